"""A report's pages as a PDF file, or as pictures for a preview."""

from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from outcrop.plots.painting.theme import LIGHT
from outcrop.report.blocks import Block, title_in
from outcrop.report.formats.pages import PAGE, Pagination, paint_strips
from outcrop.report.formats.pdf_tags import tagged
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress

_DPI = 1200
_RESOLUTION_OF_IMAGES = 3


def write_pdf(blocks: list[Block], path: Path, progress: Progress) -> None:
    """Write a report as a tagged PDF of A4 pages."""
    pages = [
        [list(strips) for _, strips in groupby(page, key=lambda placed: placed.strip.tag)]
        for page in Pagination(blocks, progress).pages
    ]
    layers = [layer for page in pages for layer in page]
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title_in(blocks))
    writer.setCreator("Outcrop")
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        scale = writer.width() / PAGE.width()
        painter.scale(scale, scale)
        for number, layer in enumerate(layers):
            progress.report(number / len(layers), f"Writing {path.name}")
            if number:
                writer.newPage()
            paint_strips(painter, layer, _RESOLUTION_OF_IMAGES)
    tags = [[layer[0].strip.tag for layer in page] for page in pages]
    with replacing(path) as stream:
        stream.write(tagged(bytes(buffer.data().data()), tags))


def page_images(
    blocks: list[Block], width: int, most_pages: int, progress: Progress
) -> tuple[list[QImage], int]:
    """Return images of the first pages, `width` pixels wide, and the number of pages in all."""
    pages = Pagination(blocks, progress).pages
    scale = width / PAGE.width()
    images = []
    for page in pages[:most_pages]:
        progress.check()
        image = QImage(width, round(scale * PAGE.height()), QImage.Format.Format_RGB32)
        image.fill(LIGHT.background)
        with QPainter(image) as painter:
            painter.scale(scale, scale)
            paint_strips(painter, page, scale)
        images.append(image)
    return images, len(pages)
