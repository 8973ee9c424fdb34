"""Figures as PNG, TIFF, SVG and PDF. They are always light, and owe nothing to the screen."""

import io
import math
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.plots.painting.canvas import TEXT_SIZE
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.alternative_text import alternative_text
from outcrop.plots.render.drawing import SMALLEST_CANVAS, draw, draw_image, fitting_scale, paint
from outcrop.plots.render.fitting import fitting_height, measure, parts_of
from outcrop.runtime.files import refuse_protected, replacing

MOST_PIXELS = 100_000_000
_MM_PER_INCH = 25.4
_POINTS_PER_INCH = 72
_PDF_DPI = 1200
_USUAL_SHAPE = 1.5  # width over height


@dataclass(frozen=True)
class Page:
    """A page gives an exported figure its size, its resolution and the size of its text."""

    width_mm: float
    height_mm: float
    dpi: int
    text_points: float

    def size_at(self, dpi: float) -> tuple[float, float]:
        """Return the width and the height in dots, at this resolution."""
        return self.width_mm / _MM_PER_INCH * dpi, self.height_mm / _MM_PER_INCH * dpi

    def scale_at(self, dpi: float) -> float:
        """Return the dots to a logical pixel. On a page too small for its text, all shrinks."""
        wanted = self.text_points / TEXT_SIZE * dpi / _POINTS_PER_INCH
        return fitting_scale(self.size_at(dpi), wanted)

    @property
    def logical_size(self) -> tuple[float, float]:
        """The width and the height in logical pixels, in which a figure is laid out."""
        width, height = self.size_at(self.dpi)
        return width / self.scale_at(self.dpi), height / self.scale_at(self.dpi)

    def fitted_to(self, figure: Figure, view: View, tallest_mm: float) -> "Page":
        """Return a page as wide, and just high enough for the whole of a figure, up to a limit."""
        width, most = replace(self, height_mm=tallest_mm).logical_size
        usual = max(width / _USUAL_SHAPE, SMALLEST_CANVAS[1])
        height = max(fitting_height(figure, view, width, usual, most), SMALLEST_CANVAS[1])
        return replace(self, height_mm=min(math.ceil(tallest_mm * height / most), tallest_mm))

    def cut_to(self, height_mm: float) -> "Page":
        """Return a lower page, unless that would shrink the text."""
        least = self.height_mm * SMALLEST_CANVAS[1] / self.logical_size[1]
        return replace(self, height_mm=max(height_mm, least))

    @property
    def shrinks_text(self) -> bool:
        """Whether the page is too small for text of the size that was asked for."""
        return self.scale_at(_POINTS_PER_INCH) * TEXT_SIZE < 0.999 * self.text_points

    @property
    def pixels(self) -> tuple[int, int]:
        """The width and the height in pixels, at the page's own resolution."""
        width, height = self.size_at(self.dpi)
        return round(width), round(height)

    def check(self) -> None:
        """Raise an `OutcropError` if the page has too many pixels."""
        width, height = self.pixels
        if width * height > MOST_PIXELS:
            raise OutcropError(
                f"{width:,} × {height:,} pixels is beyond the limit of {MOST_PIXELS // 10**6} "
                "million. Lower the size or the resolution."
            )


FULL_PAGE = Page(width_mm=170, height_mm=125, dpi=300, text_points=9)
PRESETS = {
    "Journal column": Page(width_mm=85, height_mm=80, dpi=300, text_points=7),
    "Journal page width": FULL_PAGE,
    "Slide": Page(width_mm=338.7, height_mm=190.5, dpi=144, text_points=18),
}


def start_qt_without_a_screen() -> None:
    """Start a Qt application if there is none, since Qt cannot measure text without one."""
    if QGuiApplication.instance() is None:
        # Elsewhere the usual platform needs no screen, and it alone finds the system's fonts.
        if sys.platform == "linux":
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QGuiApplication([])


def as_image(figure: Figure, view: View, page: Page) -> QImage:
    """Draw a figure at the page's size and resolution, which the image records."""
    page.check()
    image, _ = draw_image(figure, view, LIGHT, page.pixels, page.scale_at(page.dpi))
    dots_per_metre = round(page.dpi / _MM_PER_INCH * 1000)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def preview(figure: Figure, view: View, page: Page, room: tuple[float, float]) -> QImage:
    """Draw a figure with the page's layout, at the resolution that fits it in `room` pixels."""
    inches = page.size_at(1)
    dpi = min(room[0] / inches[0], room[1] / inches[1])
    width, height = (max(round(side), 1) for side in page.size_at(dpi))
    return draw_image(figure, view, LIGHT, (width, height), page.scale_at(dpi))[0]


def save_figure(figure: Figure, view: View, page: Page, path: Path) -> list[Path]:
    """Write a figure in the format that the path's ending names, and return the files written.

    What does not fit goes on further pages of a PDF or a TIFF, and otherwise in further files.
    """
    ending = path.suffix.lower().removeprefix(".")
    ending = "tiff" if ending == "tif" else ending
    if ending not in FORMATS:
        raise OutcropError(
            f"Cannot write {path.name}: a figure's name ends in .png, .svg, .tiff or .pdf."
        )
    page.check()
    views = [view] if ending in ("pdf", "tiff") else parts_of(figure, view, page.logical_size)
    further = (path.with_stem(f"{path.stem}-continued-{k}") for k in range(2, len(views) + 1))
    paths = [path, *further]
    encoded = [FORMATS[ending](figure, own, page) for own in views]
    for own in paths:
        refuse_protected(own)
    for own, contents in zip(paths, encoded, strict=True):
        with replacing(own) as stream:
            stream.write(contents)
    return paths


def _as_png(figure: Figure, view: View, page: Page) -> bytes:
    buffer = _open_buffer()
    as_image(figure, view, page).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _as_tiff(figure: Figure, view: View, page: Page) -> bytes:
    """Encode as 8-bit RGB with LZW compression, which is what journals ask for."""
    from PIL import Image  # not every build of Qt can write a TIFF

    pictures = []
    for part in parts_of(figure, view, page.logical_size):
        image = as_image(figure, part, page).convertToFormat(QImage.Format.Format_RGB888)
        pixels = bytes(image.constBits())
        pictures.append(
            Image.frombytes("RGB", page.pixels, pixels, "raw", "RGB", image.bytesPerLine())
        )
    stream = io.BytesIO()
    first, *others = pictures
    dpi = page.dpi, page.dpi
    first.save(stream, "TIFF", compression="tiff_lzw", dpi=dpi, save_all=True, append_images=others)
    return stream.getvalue()


def _as_svg(figure: Figure, view: View, page: Page) -> bytes:
    buffer = _open_buffer()
    generator = QSvgGenerator()
    width, height = page.logical_size
    generator.setOutputDevice(buffer)
    generator.setSize(QSize(round(width), round(height)))
    generator.setViewBox(QRectF(0, 0, width, height))
    layout = measure(figure, view, page.logical_size)
    generator.setTitle(" ".join(layout.title.split()))
    generator.setDescription(alternative_text(figure, view, layout))
    draw(
        figure,
        view,
        LIGHT,
        QPainter(generator),
        size=(width, height),
        scale=1,
        resolution=page.scale_at(page.dpi),
    )

    svg = bytes(buffer.data().data()).decode()
    size = f'<svg width="{page.width_mm:g}mm" height="{page.height_mm:g}mm"'
    svg = re.sub(r'<svg width="[^"]*" height="[^"]*"', size, svg, count=1)
    # The reader may lack our font, and Qt names no other.
    svg = re.sub(r'font-family="([^"]*)"', r'''font-family="'\1', Arial, sans-serif"''', svg)
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", svg).encode()  # XML forbids them


def _as_pdf(figure: Figure, view: View, page: Page) -> bytes:
    buffer = _open_buffer()
    writer = QPdfWriter(buffer)
    writer.setTitle(" ".join(measure(figure, view, page.logical_size).title.split()))
    writer.setCreator("Outcrop")
    writer.setResolution(_PDF_DPI)
    size = QSizeF(page.width_mm, page.height_mm)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(size, QPageSize.Unit.Millimeter, "", exactly))
    writer.setPageMargins(QMarginsF())
    scale = page.scale_at(_PDF_DPI)
    logical_size = writer.width() / scale, writer.height() / scale
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.scale(scale, scale)
        for number, part in enumerate(parts_of(figure, view, logical_size)):
            if number:
                writer.newPage()
            paint(figure, part, LIGHT, painter, logical_size, page.scale_at(page.dpi))
    return bytes(buffer.data().data())


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


FORMATS: dict[str, Callable[[Figure, View, Page], bytes]] = {
    "png": _as_png,
    "svg": _as_svg,
    "pdf": _as_pdf,
    "tiff": _as_tiff,
}
"""The function that encodes a figure, for each ending of a file's name."""
