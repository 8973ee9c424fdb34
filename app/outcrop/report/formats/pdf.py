"""A report's pages as a PDF file, or as pictures for a preview."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from outcrop.plots.painting.theme import LIGHT
from outcrop.report.blocks import Block, Words
from outcrop.report.formats.pages import PAGE, paginated, paint_sheet
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress

_DPI, _RESOLUTION_OF_IMAGES = 1200, 3


def write_pdf(blocks: list[Block], path: Path, progress: Progress) -> None:
    sheets, buffer = paginated(blocks), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(next(block.text for block in blocks if isinstance(block, Words)))
    writer.setCreator("Outcrop")
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        painter.scale(*[writer.width() / PAGE.width()] * 2)
        for number in range(len(sheets)):
            progress.report(number / len(sheets), f"Writing {path.name}")
            if number:
                writer.newPage()
            paint_sheet(painter, sheets, number, _RESOLUTION_OF_IMAGES)
    with replacing(path) as stream:
        stream.write(buffer.data().data())


def page_images(
    blocks: list[Block], width: int, most: int, progress: Progress
) -> tuple[list[QImage], int]:
    """The first few, and how many there are."""
    sheets, scale, images = paginated(blocks), width / PAGE.width(), []
    for number in range(min(len(sheets), most)):
        progress.check()
        image = QImage(width, round(scale * PAGE.height()), QImage.Format.Format_RGB32)
        image.fill(LIGHT.paper)
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            paint_sheet(painter, sheets, number, scale)
        images.append(image)
    return images, len(sheets)
