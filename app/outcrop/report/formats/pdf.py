"""A report's pages as a PDF file, or as pictures for a preview."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from outcrop.plots.painting.theme import LIGHT
from outcrop.report.blocks import Block, TextBlock
from outcrop.report.formats.pages import PAGE, paginate, paint_page
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress

_DPI = 1200
_RESOLUTION_OF_IMAGES = 3


def write_pdf(blocks: list[Block], path: Path, progress: Progress) -> None:
    """Write a report as a PDF of A4 pages."""
    pages = paginate(blocks, progress)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(next(block.text for block in blocks if isinstance(block, TextBlock)))
    writer.setCreator("Outcrop")
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        scale = writer.width() / PAGE.width()
        painter.scale(scale, scale)
        for number in range(len(pages)):
            progress.report(number / len(pages), f"Writing {path.name}")
            if number:
                writer.newPage()
            paint_page(painter, pages, number, _RESOLUTION_OF_IMAGES)
    with replacing(path) as stream:
        stream.write(buffer.data().data())


def page_images(
    blocks: list[Block], width: int, most_pages: int, progress: Progress
) -> tuple[list[QImage], int]:
    """Return images of the first pages, `width` pixels wide, and the number of pages in all."""
    pages = paginate(blocks, progress)
    scale = width / PAGE.width()
    images = []
    for number in range(min(len(pages), most_pages)):
        progress.check()
        image = QImage(width, round(scale * PAGE.height()), QImage.Format.Format_RGB32)
        image.fill(LIGHT.background)
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            paint_page(painter, pages, number, scale)
        images.append(image)
    return images, len(pages)
