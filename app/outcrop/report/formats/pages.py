"""A report on pages of A4. The preview and the PDF are painted by the same code.

Lengths are logical pixels, 96 to the inch.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from outcrop.plots.painting.canvas import TextStyle
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.drawing import paint
from outcrop.plots.render.fitting import measure
from outcrop.report.blocks import (
    CAUTION_COLOUR,
    MM_PER_PIXEL,
    RULE_COLOUR,
    TEXT_WIDTH,
    Block,
    FigureBlock,
    FindingBlock,
    Picture,
    Style,
    TableBlock,
    TextBlock,
)
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.table_layout import PAGE_SIZES, TablePart, lay_out_table
from outcrop.report.formats.wrapping import wrapped
from outcrop.report.text import as_a_sentence, is_right_to_left
from outcrop.runtime.progress import Progress

PAGE = QRectF(0, 0, 794, 1123)
_BODY = QRectF(76, 64, TEXT_WIDTH, 983)
_INDENT = 30
_BULLET_INDENT = 16
# To fit the rest of a page, a figure is drawn this much lower, or else scaled down this far.
_LEAST_HEIGHT = 0.65
_LEAST_SCALE = 0.85
_MOST_ROWS_KEPT_TOGETHER = 12
_CAPTION = TextStyle(12)
_STYLES: dict[Style, tuple[TextStyle, str, float]] = {
    "title": (TextStyle(24, is_bold=True), LIGHT.foreground, 0),
    "subtitle": (TextStyle(13), LIGHT.muted_foreground, 2),
    "heading": (TextStyle(17, is_bold=True), LIGHT.foreground, 24),
    "subheading": (TextStyle(13, is_bold=True), LIGHT.foreground, 12),
    "text": (TextStyle(13), LIGHT.foreground, 6),
    "bullet": (TextStyle(13), LIGHT.foreground, 4),
    "reference": (TextStyle(12), LIGHT.foreground, 4),
    "caution": (TextStyle(12, is_bold=True), CAUTION_COLOUR, 6),
    "small": (TextStyle(11), LIGHT.muted_foreground, 4),
}
"""The lettering, the colour and the space above, for each style."""

PaintFunction = Callable[[QPainter, float], None]
"""Paints from the painter's origin. The number is how many device pixels make a logical one."""


@dataclass(frozen=True)
class Strip:
    """A band as wide as the text, which a page break never splits: a line, a row or a figure."""

    height: float
    paint: PaintFunction
    space_above: float = 0
    keeps_with_next: bool = False
    repeated_header: tuple["Strip", ...] = ()
    """What goes above it if it starts a page."""
    picture: Picture | None = None
    """What it shows, if it is a figure, which may be made lower to fill the rest of a page."""


PageLayout = list[tuple[float, Strip]]
"""The strips of one page, each with its distance from the top of the text."""


def paginate(blocks: list[Block], progress: Progress) -> list[PageLayout]:
    """Break a report into pages. Strips that keep with the next go to a new page together."""
    pages: list[PageLayout] = [[]]
    y = 0.0
    for run in _runs(blocks, progress):
        needed = sum(strip.space_above + strip.height for strip in run)
        excess = y + needed - _BODY.height()
        for place, strip in enumerate(run):
            if excess > 0 and strip.picture and (lower := _lowered(strip.picture, excess + 1)):
                run[place] = _picture_strip(lower)
                excess = 0
        for place, strip in enumerate(run):
            starts_a_page = place == 0 and excess > 0 and needed <= _BODY.height()
            if pages[-1] and (
                starts_a_page or y + strip.space_above + strip.height > _BODY.height()
            ):
                pages.append([])
                y = 0
                for header in strip.repeated_header:
                    pages[-1].append((y, header))
                    y += header.height
            y += strip.space_above if pages[-1] else 0
            pages[-1].append((y, strip))
            y += strip.height
    return pages


def paint_page(painter: QPainter, pages: list[PageLayout], number: int, resolution: float) -> None:
    """Paint the page with this index, and its footer.

    `resolution` is the number of device pixels in a logical one.
    """
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for y, strip in pages[number]:
        painter.save()
        painter.translate(_BODY.left(), _BODY.top() + y)
        strip.paint(painter, resolution)
        painter.restore()
    footer = f"{number + 1} of {len(pages)}"
    lettering = _STYLES["small"][0]
    at = QPointF(_BODY.right() - lettering.width_of(footer), _BODY.bottom() + 24)
    _draw_line(painter, footer, at, lettering, LIGHT.muted_foreground)


def _runs(blocks: list[Block], progress: Progress) -> Iterator[list[Strip]]:
    """Yield the strips in runs, of which each is to stay on one page."""
    run: list[Strip] = []
    for block in blocks:
        progress.check()
        for strip in _strips_of(block):
            run.append(strip)
            if not strip.keeps_with_next:
                yield run
                run = []
    yield run


def _strips_of(block: Block) -> Iterator[Strip]:
    match block:
        case TextBlock():
            for line in block.text.split("\n") if block.style == "text" else [block.text]:
                yield from _text_strips(replace(block, text=line))
        case FigureBlock():
            for picture in block.printed:
                yield _picture_strip(picture)
                yield from _caption_strips(picture.label, picture.words, block.caution)
        case FindingBlock():
            yield from _kept_with_next(_text_strips(TextBlock("caution", block.caution)))
            yield from _finding_strips(block)
        case TableBlock():
            yield from _table_strips(block)


def _kept_with_next(strips: Iterator[Strip]) -> list[Strip]:
    return [replace(strip, keeps_with_next=True) for strip in strips]


def _text_strips(block: TextBlock) -> Iterator[Strip]:
    lettering, colour, space_above = _STYLES[block.style]
    if block.part == "appendix" and block.style == "bullet":
        lettering = _CAPTION
    is_a_bullet = block.style == "bullet"
    strips = _paragraph(block.text, lettering, colour, left=_BULLET_INDENT if is_a_bullet else 0)
    for index, strip in enumerate(strips):
        if index == 0:
            first = _with_text(strip, "•", lettering) if is_a_bullet else strip
            strip = replace(first, space_above=space_above)
        yield (
            replace(strip, keeps_with_next=True)
            if lettering.is_bold and block.style != "caution"
            else strip
        )


def _paragraph(
    text: str,
    lettering: TextStyle,
    colour: str,
    left: float = 0,
    right: float = TEXT_WIDTH,
    first_indent: float = 0,
) -> list[Strip]:
    """Return a strip for each line. Neither the first nor the last is left alone on a page."""
    lines = wrapped(text, lettering, right - left, first_indent)

    def draw(index: int, painter: QPainter, _: float) -> None:
        x = left + (0 if index else first_indent)
        if is_right_to_left(text) and not first_indent:
            x = right - lettering.width_of(lines[index])
        _draw_line(painter, lines[index], QPointF(x, 0), lettering, colour)

    return [
        Strip(
            _line_height(lettering),
            partial(draw, index),
            keeps_with_next=index in (0, len(lines) - 2) and index < len(lines) - 1,
        )
        for index in range(len(lines))
    ]


def _with_text(strip: Strip, text: str, lettering: TextStyle) -> Strip:
    """Add a bullet or a label at the start of a line."""

    def draw(painter: QPainter, resolution: float) -> None:
        _draw_line(painter, text, QPointF(), lettering, LIGHT.foreground)
        strip.paint(painter, resolution)

    return replace(strip, paint=draw)


def _caption_strips(label: str, words: str, caution: str) -> list[Strip]:
    """Return the lines of a caption, of which all but the last keep with the next."""
    bold = replace(_CAPTION, is_bold=True)
    label = f"{label}. " if label else ""
    first, *others = _paragraph(
        words or " ", _CAPTION, LIGHT.foreground, first_indent=bold.width_of(label)
    )
    warning = _paragraph(caution, bold, CAUTION_COLOUR)
    *kept, last = _with_text(first, label, bold), *others, *warning
    return [*_kept_with_next(iter(kept)), last]


def _lowered(picture: Picture, excess: float) -> Picture | None:
    """Return a picture that is this much lower and shows as much, if there is one."""
    page = picture.page
    share = 1 - excess * MM_PER_PIXEL / page.height_mm
    lower = replace(page, height_mm=share * page.height_mm)
    if share >= _LEAST_HEIGHT and not lower.shrinks_text:
        before, after = (
            measure(picture.figure, picture.view, own.logical_size) for own in (page, lower)
        )
        if before.lines is None and before.caption == after.caption:
            return replace(picture, page=lower)
    scaled = replace(lower, width_mm=share * page.width_mm, text_points=share * page.text_points)
    return replace(picture, page=scaled) if share >= _LEAST_SCALE else None


def _picture_strip(picture: Picture) -> Strip:
    left = (TEXT_WIDTH - picture.page.width_mm / MM_PER_PIXEL) / 2
    return Strip(
        picture.page.height_mm / MM_PER_PIXEL,
        partial(_draw_picture, picture, left),
        space_above=14,
        keeps_with_next=True,
        picture=picture,
    )


def _finding_strips(block: FindingBlock) -> Iterator[Strip]:
    """Yield a finding's lines. Those that stand beside its badge or its picture are one strip."""
    plain, ink, _ = _STYLES["text"]
    small, faint, _ = _STYLES["small"]
    picture = block.thumbnail
    left = TEXT_WIDTH - picture.page.width_mm / MM_PER_PIXEL if picture else TEXT_WIDTH
    paragraph = partial(_paragraph, left=_INDENT, right=left - 14 if picture else left)
    finding = block.finding
    first = [
        *paragraph(finding.headline, replace(plain, is_bold=True), ink),
        *paragraph(finding.at_a_glance, small, faint),
    ]
    rest = paragraph(finding.details, _CAPTION, ink)
    picture_height = picture.page.height_mm / MM_PER_PIXEL if picture else 0
    while rest and sum(own.height for own in first) < picture_height:
        first.append(rest.pop(0))

    def draw(painter: QPainter, resolution: float) -> None:
        _draw_badge(painter, block.number, block.colour)
        if picture:
            _draw_picture(picture, left, painter, resolution)
        for line in first:
            line.paint(painter, resolution)
            painter.translate(0, line.height)

    height = max(sum(own.height for own in first), picture_height)
    yield Strip(height, draw, space_above=12, keeps_with_next=bool(rest))
    yield from rest


def _draw_badge(painter: QPainter, number: str, colour: str) -> None:
    lettering = TextStyle(11, is_bold=True)
    badge = QRectF(0, 0, max(19, lettering.width_of(number) + 8), 19)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRoundedRect(badge, 9.5, 9.5)
    at = QPointF(badge.center().x() - lettering.width_of(number) / 2, 2.5)
    _draw_line(painter, number, at, lettering, LIGHT.background)


def _table_strips(block: TableBlock) -> Iterator[Strip]:
    """Yield a table's caption and rows. On a new page, its label and its header come again."""
    cells = FormattedTable.for_reading(block.table)
    continued = _caption_strips(block.label, "Continued.", "")
    for number, part in enumerate(lay_out_table(cells, TEXT_WIDTH, PAGE_SIZES)):
        words = "Continued, with further columns." if number else as_a_sentence(block.title)
        first, *others = _kept_with_next(iter(_caption_strips(block.label, words, block.caution)))
        header = _row_strip(part, None)
        yield from [replace(first, space_above=16), *others, header]
        n_rows = len(part.cells.rows)
        for row in range(n_rows):
            is_at_an_end = n_rows <= _MOST_ROWS_KEPT_TOGETHER or row in (0, n_rows - 2)
            keeps = is_at_an_end or part.heads_the_next(row)
            yield replace(
                _row_strip(part, row),
                keeps_with_next=keeps if row < n_rows - 1 else bool(cells.remark),
                repeated_header=(*continued, header),
            )
    yield from _text_strips(TextBlock("small", cells.remark))


def _row_strip(part: TablePart, row: int | None) -> Strip:
    """Return the strip of a row, or of the header. A group's cell has a bar of its colour."""
    cells = part.cells
    is_header = row is None
    lettering = TextStyle(part.size, is_header)
    lines = part.lines_of(cells.names if row is None else cells.rows[row], is_header)
    colours = [""] * len(lines) if row is None else cells.colours[row]
    pitch = lettering.line_height
    height = max(1, *map(len, lines)) * pitch + (8 if is_header else 4)

    def draw(painter: QPainter, _: float) -> None:
        x = 0.0
        for column, width in enumerate(part.widths):
            if colours[column]:
                painter.fillRect(QRectF(x - 1, 2, 3, height - 4), QColor(colours[column]))
            top = height - 2 - len(lines[column]) * pitch if is_header else 2
            for index, line in enumerate(lines[column]):
                spare = width - 2 * part.padding - lettering.width_of(line)
                left = x + part.padding + (spare if cells.are_numbers[column] else 0)
                _draw_line(
                    painter, line, QPointF(left, top + index * pitch), lettering, LIGHT.foreground
                )
            x += width
        painter.setPen(QPen(QColor(LIGHT.foreground if is_header else RULE_COLOUR), 0.6))
        painter.drawLine(QPointF(0, height), QPointF(x, height))

    return Strip(height, draw, keeps_with_next=is_header)


def _draw_picture(picture: Picture, left: float, painter: QPainter, resolution: float) -> None:
    size = picture.page.logical_size
    scale = picture.page.width_mm / MM_PER_PIXEL / size[0]
    painter.save()
    painter.translate(left, 0)
    painter.scale(scale, scale)
    paint(picture.figure, picture.view, LIGHT, painter, size, resolution * scale)
    painter.restore()


def _line_height(lettering: TextStyle) -> float:
    return 1.4 * lettering.size


def _draw_line(
    painter: QPainter, line: str, at: QPointF, lettering: TextStyle, colour: str
) -> None:
    painter.setFont(lettering.font)
    painter.setPen(QColor(colour))
    painter.drawText(at + QPointF(0, lettering.size), line)
