"""Figures as PNG, SVG and PDF. They are always light, and owe nothing to the screen."""

import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.plots.painting.canvas import TEXT_SIZE
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw, draw_image, fitting_scale
from outcrop.runtime.files import replacing

MOST_PIXELS = 100_000_000
_MM_PER_INCH = 25.4
_POINTS_PER_INCH = 72
_PDF_DPI = 1200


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


def save_figure(figure: Figure, view: View, page: Page, path: Path) -> None:
    """Write a figure to a file, in the format that the path's ending names."""
    encode = FORMATS.get(path.suffix.lower().removeprefix("."))
    if encode is None:
        raise OutcropError(f"Cannot write {path.name}: a figure's name ends in .png, .svg or .pdf.")
    page.check()
    contents = encode(figure, view, page)
    with replacing(path) as stream:
        stream.write(contents)


def _as_png(figure: Figure, view: View, page: Page) -> bytes:
    buffer = _open_buffer()
    as_image(figure, view, page).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def _as_svg(figure: Figure, view: View, page: Page) -> bytes:
    buffer = _open_buffer()
    generator = QSvgGenerator()
    width, height = (side / page.scale_at(page.dpi) for side in page.size_at(page.dpi))
    generator.setOutputDevice(buffer)
    generator.setSize(QSize(round(width), round(height)))
    generator.setViewBox(QRectF(0, 0, width, height))
    generator.setTitle(" ".join(figure.title.split()))
    generator.setDescription("")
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
    writer.setTitle(figure.title)
    writer.setCreator("Outcrop")
    writer.setResolution(_PDF_DPI)
    size = QSizeF(page.width_mm, page.height_mm)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(size, QPageSize.Unit.Millimeter, "", exactly))
    writer.setPageMargins(QMarginsF())
    painter = QPainter(writer)
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    dots = writer.width(), writer.height()
    draw(
        figure,
        view,
        LIGHT,
        painter,
        size=dots,
        scale=page.scale_at(_PDF_DPI),
        resolution=page.scale_at(page.dpi),
    )
    return bytes(buffer.data().data())


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


FORMATS: dict[str, Callable[[Figure, View, Page], bytes]] = {
    "png": _as_png,
    "svg": _as_svg,
    "pdf": _as_pdf,
}
"""The function that encodes a figure, for each ending of a file's name."""
