"""A report on pages of A4. The preview and the PDF are painted by the same code.

Lengths are logical pixels, 96 to the inch.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from outcrop.plots.painting.canvas import TextStyle
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.drawing import paint
from outcrop.report.blocks import Block, FigureBlock, FindingBlock, Style, TableBlock, TextBlock
from outcrop.report.formats.cells import FormattedTable

PAGE = QRectF(0, 0, 794, 1123)
_BODY = PAGE.adjusted(72, 64, -72, -76)
_FIGURE_HEIGHT = 400
_PICTURE_SIZE = (246, 170)
_PICTURE_SCALE = 0.8
_INDENT = 30
_PADDING = 4
_MOST_ROWS = 40
_MOST_COLUMNS = 20
_WIDEST_CELL = 260
_MOST_LINES_WRAPPED = 4
_CELL = TextStyle(10)
_CELL_HEADING = TextStyle(10, is_bold=True)
_STYLES: dict[Style, tuple[TextStyle, str, float]] = {
    "title": (TextStyle(24, is_bold=True), LIGHT.foreground, 0),
    "heading": (TextStyle(17, is_bold=True), LIGHT.foreground, 24),
    "subheading": (TextStyle(13, is_bold=True), LIGHT.muted_foreground, 14),
    "lead": (TextStyle(14), LIGHT.foreground, 6),
    "text": (TextStyle(13), LIGHT.foreground, 10),
    "caution": (TextStyle(13, is_bold=True), "#a33b00", 6),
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
    repeated_header: "Strip | None" = None
    """What goes above it if it starts a page."""


PageLayout = list[tuple[float, Strip]]
"""The strips of one page, each with its distance from the top of the text."""


def paginate(blocks: list[Block]) -> list[PageLayout]:
    """Break a report into pages.

    A strip that keeps with the next moves to a new page with it, up to most of a page of them.
    """
    strips = [strip for block in blocks for strip in _strips_of(block)]
    pages: list[PageLayout] = [[]]
    y = 0.0
    for index, strip in enumerate(strips):
        needed = strip.height
        last = index
        while (
            strips[last].keeps_with_next
            and last + 1 < len(strips)
            and needed < 0.7 * _BODY.height()
        ):
            last += 1
            needed += strips[last].space_above + strips[last].height
        if pages[-1] and y + strip.space_above + needed > _BODY.height():
            pages.append([(0, strip.repeated_header)] if strip.repeated_header else [])
            y = strip.repeated_header.height if strip.repeated_header else 0
        if pages[-1]:
            y += strip.space_above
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
    _draw_lines(painter, [footer], at, lettering, LIGHT.muted_foreground)


def _strips_of(block: Block) -> Iterator[Strip]:
    match block:
        case TextBlock():
            yield from _text_strips(block)
        case FigureBlock():
            rect = QRectF(0, 0, _BODY.width(), _FIGURE_HEIGHT)
            yield Strip(_FIGURE_HEIGHT, partial(_draw_figure, block, rect, 1), space_above=12)
        case FindingBlock():
            yield _finding_strip(block)
        case TableBlock():
            yield from _text_strips(TextBlock("subheading", block.name))
            yield from _table_strips(FormattedTable.of(block.table, _MOST_ROWS, _MOST_COLUMNS))


def _text_strips(block: TextBlock) -> Iterator[Strip]:
    """Yield a strip for each line, so that a long paragraph can go over a page break."""
    lettering, colour, space_above = _STYLES[block.style]
    lines = _wrapped(block.text, lettering, _BODY.width())

    def draw(line: str, painter: QPainter, _: float) -> None:
        _draw_lines(painter, [line], QPointF(), lettering, colour)

    for index, line in enumerate(lines):
        # A paragraph leaves neither its first line nor its last alone on a page.
        would_strand_a_line = index in (0, len(lines) - 2) and index < len(lines) - 1
        is_heading = block.style in ("heading", "subheading", "lead")
        yield Strip(
            _height(1, lettering),
            partial(draw, line),
            space_above=0 if index else space_above,
            keeps_with_next=is_heading or would_strand_a_line,
        )


def _finding_strip(block: FindingBlock) -> Strip:
    plain, ink, _ = _STYLES["text"]
    small, faint, _ = _STYLES["small"]
    width = _BODY.width() - _INDENT - (_PICTURE_SIZE[0] + 14 if block.drawing else 0)
    bold = replace(plain, is_bold=True)
    finding = block.finding
    paragraphs = [
        (_wrapped(finding.headline, bold, width)[:10], bold, ink),
        (_wrapped(finding.at_a_glance, small, width)[:4], small, faint),
        (_wrapped(finding.details, small, width)[:40], small, ink),
    ]
    tops = list(
        accumulate((_height(len(lines), style) + 2 for lines, style, _ in paragraphs), initial=1)
    )

    def draw(painter: QPainter, resolution: float) -> None:
        number = TextStyle(11, is_bold=True)
        badge = QRectF(0, 0, max(19, number.width_of(block.number) + 8), 19)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(block.colour))
        painter.drawRoundedRect(badge, 9.5, 9.5)
        at = QPointF(badge.center().x() - number.width_of(block.number) / 2, 2.5)
        _draw_lines(painter, [block.number], at, number, LIGHT.background)
        for (lines, style, colour), top in zip(paragraphs, tops, strict=False):
            _draw_lines(painter, lines, QPointF(_INDENT, top), style, colour)
        if block.drawing:
            rect = QRectF(_BODY.width() - _PICTURE_SIZE[0], 0, *_PICTURE_SIZE)
            _draw_figure(block.drawing, rect, _PICTURE_SCALE, painter, resolution)

    height = max(tops[-1], _PICTURE_SIZE[1] if block.drawing else 0)
    return Strip(height, draw, space_above=12 if block.drawing else 8)


def _table_strips(cells: FormattedTable) -> Iterator[Strip]:
    """Yield a table's rows. Columns that do not fit go in a part below, which repeats the first."""
    widths = _column_widths(cells)
    parts = [[0]]
    for k in range(1, len(widths)):
        if sum(widths[j] for j in parts[-1]) + widths[k] > _BODY.width():
            parts.append([0])
        parts[-1].append(k)
    for part in parts:
        spare = min((_BODY.width() - sum(widths[k] for k in part)) / len(part), 30)
        columns = [(k, widths[k] + spare, cells.are_numbers[k]) for k in part]
        heading = _row_strip(cells.names, columns, None)
        yield heading
        for row, colours in zip(cells.rows, cells.colours, strict=True):
            yield _row_strip(row, columns, heading, colours)
    yield from _text_strips(TextBlock("small", cells.remark))


def _column_widths(cells: FormattedTable) -> list[float]:
    """Give each column the width of its cells or, if the table then fits the page, wrap them."""
    columns = range(len(cells.names))
    whole = [_column_width(cells, k, is_wrapped=False) for k in columns]
    wrapped = [_column_width(cells, k, is_wrapped=True) for k in columns]
    spare = _BODY.width() - sum(wrapped) - 1
    if sum(whole) <= _BODY.width() or spare < 0:
        return whole
    for k in sorted(columns, key=lambda k: whole[k] - wrapped[k]):  # so that the fewest wrap
        extra = min(whole[k] - wrapped[k], spare)
        wrapped[k] += extra
        spare -= extra
    return wrapped


def _column_width(cells: FormattedTable, column: int, is_wrapped: bool) -> float:
    texts = [row[column] for row in cells.rows]
    widest = max(map(_CELL.width_of, texts))
    if is_wrapped:
        words = (word for text in texts for word in _words_of(text))
        widest = max([*map(_CELL.width_of, words), widest / _MOST_LINES_WRAPPED])
    widest = max(widest, *map(_CELL_HEADING.width_of, cells.names[column].split()), 20)
    return 2 * _PADDING + 1 + min(widest, _WIDEST_CELL)


def _words_of(text: str) -> list[str]:
    """Split a text at white space, but for any that must not break."""
    return re.findall(r"(?:\S|\u00a0)+", text)


def _row_strip(
    texts: list[str],
    columns: list[tuple[int, float, bool]],
    heading: Strip | None,
    colours: list[str] | None = None,
) -> Strip:
    """Return the strip of a row, or of the header if `heading` is None.

    Each of `columns` is an index into `texts`, a width, and whether it holds numbers. A cell
    that has one of `colours` gets a bar of it at its left.
    """
    lettering = _CELL if heading else _CELL_HEADING
    lines = [_wrapped(texts[k], lettering, width - 2 * _PADDING)[:12] for k, width, _ in columns]
    height = _height(max(1, *map(len, lines)), lettering) + _PADDING

    def draw(painter: QPainter, _: float) -> None:
        x = 0.0
        for cell_lines, (k, width, is_number) in zip(lines, columns, strict=True):
            if colours and colours[k]:
                painter.fillRect(QRectF(x - 1, 2, _PADDING - 1, height - 4), QColor(colours[k]))
            for index, line in enumerate(cell_lines):
                left = x + (width - _PADDING - lettering.width_of(line) if is_number else _PADDING)
                top = 2 + _height(index, lettering)
                _draw_lines(painter, [line], QPointF(left, top), lettering, LIGHT.foreground)
            x += width
        painter.setPen(QPen(QColor("#d5d8dc" if heading else LIGHT.foreground), 0.6))
        painter.drawLine(QPointF(0, height), QPointF(x, height))

    return Strip(
        height,
        draw,
        space_above=0 if heading else 8,
        keeps_with_next=heading is None,
        repeated_header=heading,
    )


def _draw_figure(
    drawing: FigureBlock, rect: QRectF, scale: float, painter: QPainter, resolution: float
) -> None:
    painter.save()
    painter.translate(rect.topLeft())
    painter.scale(scale, scale)
    size = rect.width() / scale, rect.height() / scale
    paint(drawing.figure, drawing.view, LIGHT, painter, size, resolution * scale)
    painter.restore()


def _wrapped(text: str, lettering: TextStyle, width: float) -> list[str]:
    metrics = QFontMetricsF(lettering.font)
    lines: list[str] = []
    for paragraph in text.splitlines():
        lines.append("")
        indent = paragraph.removesuffix(paragraph.lstrip("\u00a0"))
        for word in _words_of(paragraph):
            joined = f"{lines[-1]} {word}".lstrip(" ")
            if metrics.horizontalAdvance(joined) <= width:
                lines[-1] = joined
            elif indent and lines[-1] and metrics.horizontalAdvance(indent + word) <= width:
                lines.append(indent + word)
            else:
                lines[-1:] = [
                    *filter(None, lines[-1:]),
                    *lettering.wrap(word, width, most_lines=100),
                ]
    return lines


def _height(n_lines: int, lettering: TextStyle) -> float:
    return 1.4 * lettering.size * n_lines


def _draw_lines(
    painter: QPainter, lines: list[str], at: QPointF, lettering: TextStyle, colour: str
) -> None:
    painter.setFont(lettering.font)
    painter.setPen(QColor(colour))
    for index, line in enumerate(lines):
        painter.drawText(at + QPointF(0, _height(index, lettering) + lettering.size), line)
