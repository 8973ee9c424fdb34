"""The lines, rows and figures of a report, as strips that `pages` places and paints.

Lengths are logical pixels, 96 to the inch.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from outcrop.plots.painting.canvas import TextStyle
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.drawing import paint
from outcrop.report.blocks import (
    CAUTION_COLOUR,
    RULE_COLOUR,
    TEXT_WIDTH,
    FindingBlock,
    Picture,
    Style,
    TableBlock,
    TextBlock,
)
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.pdf_tags import Role, Tag
from outcrop.report.formats.table_layout import TablePart, printed_parts
from outcrop.report.formats.wrapping import wrapped
from outcrop.report.text import is_right_to_left

_INDENT = 30
_BULLET_INDENT = 16
_CAPTION = TextStyle(12)


@dataclass(frozen=True)
class _ParagraphStyle:
    lettering: TextStyle
    space_above: float
    colour: str = LIGHT.foreground


_STYLES: dict[Style, _ParagraphStyle] = {
    "title": _ParagraphStyle(TextStyle(24, is_bold=True), space_above=0),
    "subtitle": _ParagraphStyle(TextStyle(13), space_above=2, colour=LIGHT.muted_foreground),
    "heading": _ParagraphStyle(TextStyle(17, is_bold=True), space_above=24),
    "subheading": _ParagraphStyle(TextStyle(13, is_bold=True), space_above=12),
    "text": _ParagraphStyle(TextStyle(13), space_above=6),
    "bullet": _ParagraphStyle(TextStyle(13), space_above=4),
    "reference": _ParagraphStyle(TextStyle(12), space_above=4),
    "caution": _ParagraphStyle(TextStyle(12, is_bold=True), space_above=6, colour=CAUTION_COLOUR),
    "small": _ParagraphStyle(TextStyle(11), space_above=4, colour=LIGHT.muted_foreground),
}
_HEADING_ROLES: dict[Style, Role] = {"title": "H1", "heading": "H2", "subheading": "H3"}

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
    tag: Tag | None = None
    """The element that it is part of. A screen reader passes over one that has none."""


def strips_of(block: TextBlock | FindingBlock | TableBlock) -> Iterator[Strip]:
    """Yield the strips of any block but a figure, whose size depends on its place."""
    match block:
        case TextBlock():
            for line in block.paragraphs:
                yield from _text_strips(replace(block, text=line))
        case FindingBlock():
            yield from kept_with_next(_text_strips(TextBlock("caution", block.caution)))
            yield from _finding_strips(block)
        case TableBlock():
            yield from _table_strips(block)


def figure_strips(picture: Picture, caution: str) -> list[Strip]:
    """Return the strip of a picture, and those of its caption."""
    strip = _picture_strip(picture, left=(TEXT_WIDTH - picture.width) / 2)
    return [strip, *_caption_strips(picture.label, picture.words, caution)]


def footer_strip(text: str) -> Strip:
    """Return a faint line at the right."""
    small = _STYLES["small"]
    at = QPointF(TEXT_WIDTH - small.lettering.width_of(text), 0)
    return Strip(0, lambda painter, _: _draw_line(painter, text, at, small.lettering, small.colour))


def kept_with_next(strips: Iterable[Strip]) -> list[Strip]:
    """Return the strips, each of which must now be on the same page as the one after it."""
    return [replace(strip, keeps_with_next=True) for strip in strips]


def _text_strips(block: TextBlock) -> list[Strip]:
    style = _STYLES[block.style]
    is_a_bullet = block.style == "bullet"
    lettering = _CAPTION if is_a_bullet and block.part == "appendix" else style.lettering
    role = _HEADING_ROLES.get(block.style, "P")
    left = _BULLET_INDENT if is_a_bullet else 0
    strips = _paragraph(block.text, lettering, style.colour, role=role, left=left)
    if strips:
        first = _with_text(strips[0], "•", lettering) if is_a_bullet else strips[0]
        strips[0] = replace(first, space_above=style.space_above)
    return kept_with_next(strips) if block.style in _HEADING_ROLES else strips


def _paragraph(
    text: str,
    lettering: TextStyle,
    colour: str,
    *,
    role: Role = "P",
    left: float = 0,
    right: float = TEXT_WIDTH,
    first_indent: float = 0,
) -> list[Strip]:
    """Return a strip for each line. Neither the first nor the last is left alone on a page."""
    lines = wrapped(text, lettering, right - left, first_indent)
    tag = Tag(role)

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
            tag=tag,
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
        words or " ", _CAPTION, LIGHT.foreground, role="Caption", first_indent=bold.width_of(label)
    )
    warning = _paragraph(caution, bold, CAUTION_COLOUR)
    *kept, last = _with_text(first, label, bold), *others, *warning
    return [*kept_with_next(kept), last]


def _picture_strip(picture: Picture, left: float) -> Strip:
    return Strip(
        picture.height,
        partial(_draw_picture, picture, left),
        space_above=14,
        keeps_with_next=True,
        tag=Tag("Figure", picture.alternative_text),
    )


def _finding_strips(block: FindingBlock) -> Iterator[Strip]:
    """Yield a finding's lines. Those that stand beside its badge or its picture are one strip."""
    plain = _STYLES["text"]
    small = _STYLES["small"]
    picture = block.thumbnail
    left = TEXT_WIDTH - picture.width if picture else TEXT_WIDTH
    paragraph = partial(_paragraph, left=_INDENT, right=left - 14 if picture else left)
    finding = block.finding
    first = [
        *paragraph(finding.headline, replace(plain.lettering, is_bold=True), plain.colour),
        *paragraph(finding.at_a_glance, small.lettering, small.colour),
    ]
    rest = paragraph(finding.details, _CAPTION, plain.colour)
    picture_height = picture.height if picture else 0
    while rest and sum(own.height for own in first) < picture_height:
        first.append(rest.pop(0))

    def draw(painter: QPainter, resolution: float) -> None:
        _draw_badge(painter, block.number, block.colour)
        for line in first:
            line.paint(painter, resolution)
            painter.translate(0, line.height)

    height = max(sum(own.height for own in first), picture_height)
    if picture:
        yield replace(_picture_strip(picture, left), height=0)  # the words stand beside it
    space = 0 if picture else 12
    yield Strip(height, draw, space_above=space, keeps_with_next=bool(rest), tag=Tag("P"))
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
    cells = FormattedTable.for_reading(block.table, block.least_separated)
    continued = _caption_strips(block.label, "Continued.", "")
    for words, part in printed_parts(cells, block.title):
        first, *others = kept_with_next(_caption_strips(block.label, words, block.caution))
        header = _row_strip(part, None)
        yield from [replace(first, space_above=16), *others, header]
        n_rows = len(part.cells.rows)
        for row in range(n_rows):
            is_over_the_remark = row == n_rows - 1 and bool(cells.remark)
            yield replace(
                _row_strip(part, row),
                keeps_with_next=is_over_the_remark or part.keeps_with_next(row),
                repeated_header=(*continued, header),
            )
    yield from _text_strips(TextBlock("small", cells.remark))


def _row_strip(part: TablePart, row: int | None) -> Strip:
    """Return the strip of a row, or of the header. A group's cell has a bar of its colour."""
    cells = part.cells
    is_header = row is None
    lettering = TextStyle(part.size, is_header)
    lines = part.lines_of(cells.texts_in(row), is_header)
    colours = cells.colours_in(row)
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

    return Strip(height, draw, keeps_with_next=is_header, tag=Tag("P"))


def _draw_picture(picture: Picture, left: float, painter: QPainter, resolution: float) -> None:
    size = picture.page.logical_size
    scale = picture.width / size[0]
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
