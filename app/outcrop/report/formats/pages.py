"""A report on pages of A4. The preview and the PDF are painted by the same code.

Lengths are logical pixels, 96 to the inch.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from outcrop.plots.painting.canvas import Lettering
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.drawing import paint
from outcrop.report.blocks import Block, Drawing, Listing, Point, Style, Words
from outcrop.report.formats.cells import Cells

PAGE = QRectF(0, 0, 794, 1123)
_BODY = PAGE.adjusted(72, 64, -72, -76)
_FIGURE_HEIGHT = 400
_PICTURE, _PICTURE_SCALE = (246, 170), 0.8
_INDENT, _PADDING = 30, 4
_MOST_ROWS, _MOST_COLUMNS, _WIDEST_CELL = 40, 20, 260
_CELL, _CELL_HEADING = Lettering(10), Lettering(10, is_bold=True)
_STYLES: dict[Style, tuple[Lettering, str, float]] = {
    "title": (Lettering(24, is_bold=True), LIGHT.ink, 0),
    "heading": (Lettering(17, is_bold=True), LIGHT.ink, 24),
    "subheading": (Lettering(13, is_bold=True), LIGHT.faint_ink, 14),
    "lead": (Lettering(14), LIGHT.ink, 6),
    "text": (Lettering(13), LIGHT.ink, 10),
    "caution": (Lettering(13, is_bold=True), "#a33b00", 6),
    "small": (Lettering(11), LIGHT.faint_ink, 4),
}
"""With the colour, and the space above."""

Painting = Callable[[QPainter, float], None]
"""From the painter's origin. The number is how many real pixels make a logical one."""


@dataclass(frozen=True)
class Strip:
    """As wide as the text, and never parted by the end of a page."""

    height: float
    paint: Painting
    above: float = 0
    keeps_with_next: bool = False
    repeated: "Strip | None" = None
    """What goes above it if it starts a page."""


Sheet = list[tuple[float, Strip]]


def paginated(blocks: list[Block]) -> list[Sheet]:
    strips = [strip for block in blocks for strip in _strips_of(block)]
    sheets: list[Sheet] = [[]]
    y = 0.0
    for place, strip in enumerate(strips):
        needed, last = strip.height, place
        while (
            strips[last].keeps_with_next and last + 1 < len(strips) and needed < _BODY.height() / 2
        ):
            last += 1
            needed += strips[last].above + strips[last].height
        if sheets[-1] and y + strip.above + needed > _BODY.height():
            sheets.append([(0, strip.repeated)] if strip.repeated else [])
            y = strip.repeated.height if strip.repeated else 0
        y += strip.above * bool(sheets[-1])
        sheets[-1].append((y, strip))
        y += strip.height
    return sheets


def paint_sheet(painter: QPainter, sheets: list[Sheet], number: int, resolution: float) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for y, strip in sheets[number]:
        painter.save()
        painter.translate(_BODY.left(), _BODY.top() + y)
        strip.paint(painter, resolution)
        painter.restore()
    footing, lettering = f"{number + 1} of {len(sheets)}", _STYLES["small"][0]
    at = QPointF(_BODY.right() - lettering.width_of(footing), _BODY.bottom() + 24)
    _write(painter, [footing], at, lettering, LIGHT.faint_ink)


def _strips_of(block: Block) -> Iterator[Strip]:
    match block:
        case Words():
            yield from _of_words(block)
        case Drawing():
            yield Strip(
                _FIGURE_HEIGHT,
                partial(_draw, block, QRectF(0, 0, _BODY.width(), _FIGURE_HEIGHT), 1),
                12,
            )
        case Point():
            yield _of_point(block)
        case Listing():
            yield from _of_words(Words("subheading", block.name))
            yield from _of_cells(Cells.of(block.table, _MOST_ROWS, _MOST_COLUMNS))


def _of_words(words: Words) -> Iterator[Strip]:
    """A strip for each line, so that a long paragraph can go over the page."""
    lettering, colour, above = _STYLES[words.style]
    lines = _wrapped(words.text, lettering, _BODY.width())
    for place, line in enumerate(lines):
        is_tied = words.style in ("heading", "subheading", "lead") or (
            place in (0, len(lines) - 2) and place < len(lines) - 1
        )
        yield Strip(
            _height(1, lettering),
            lambda painter, _, line=line: _write(painter, [line], QPointF(), lettering, colour),  # type: ignore[misc]
            0 if place else above,
            is_tied,
        )


def _of_point(point: Point) -> Strip:
    (plain, ink, _), (small, faint, _) = _STYLES["text"], _STYLES["small"]
    width = _BODY.width() - _INDENT - (_PICTURE[0] + 14 if point.drawing else 0)
    text, support = (
        _wrapped(point.text, plain, width)[:40],
        _wrapped(point.support, small, width)[:10],
    )
    below = _height(len(text), plain) + _PADDING

    def draw(painter: QPainter, resolution: float) -> None:
        number = Lettering(11, is_bold=True)
        badge = QRectF(0, 0, max(19, number.width_of(point.number) + 8), 19)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(point.colour))
        painter.drawRoundedRect(badge, 9.5, 9.5)
        at = QPointF(badge.center().x() - number.width_of(point.number) / 2, 2.5)
        _write(painter, [point.number], at, number, LIGHT.paper)
        _write(painter, text, QPointF(_INDENT, 1), plain, ink)
        _write(painter, support, QPointF(_INDENT, below), small, faint)
        if point.drawing:
            _draw(
                point.drawing,
                QRectF(_BODY.width() - _PICTURE[0], 0, *_PICTURE),
                _PICTURE_SCALE,
                painter,
                resolution,
            )

    height = max(below + _height(len(support), small), _PICTURE[1] if point.drawing else 0)
    return Strip(height, draw, 12 if point.drawing else 8)


def _of_cells(cells: Cells) -> Iterator[Strip]:
    """Columns that do not fit go into another part below, which repeats the first."""
    widths = [
        2 * _PADDING
        + 1
        + min(
            max(
                *(_CELL.width_of(row[k]) for row in cells.rows),
                *map(_CELL_HEADING.width_of, name.split()),
                20,
            ),
            _WIDEST_CELL,
        )
        for k, name in enumerate(cells.names)
    ]
    parts = [[0]]
    for k in range(1, len(widths)):
        if sum(widths[j] for j in parts[-1]) + widths[k] > _BODY.width():
            parts.append([0])
        parts[-1].append(k)
    for part in parts:
        spare = min((_BODY.width() - sum(widths[k] for k in part)) / len(part), 30)
        columns = [(k, widths[k] + spare, cells.are_numbers[k]) for k in part]
        heading = _of_row(cells.names, columns, None)
        yield heading
        yield from (_of_row(row, columns, heading) for row in cells.rows)
    yield from _of_words(Words("small", cells.remark))


def _of_row(
    texts: list[str], columns: list[tuple[int, float, bool]], heading: Strip | None
) -> Strip:
    lettering = _CELL if heading else _CELL_HEADING
    lines = [_wrapped(texts[k], lettering, width - 2 * _PADDING)[:12] for k, width, _ in columns]
    height = _height(max(1, *map(len, lines)), lettering) + _PADDING

    def draw(painter: QPainter, _: float) -> None:
        x = 0.0
        for own, (_k, width, is_number) in zip(lines, columns, strict=True):
            for place, line in enumerate(own):
                left = x + (width - _PADDING - lettering.width_of(line) if is_number else _PADDING)
                _write(
                    painter,
                    [line],
                    QPointF(left, 2 + _height(place, lettering)),
                    lettering,
                    LIGHT.ink,
                )
            x += width
        painter.setPen(QPen(QColor("#d5d8dc" if heading else LIGHT.ink), 0.6))
        painter.drawLine(QPointF(0, height), QPointF(x, height))

    return Strip(
        height, draw, 0 if heading else 8, keeps_with_next=heading is None, repeated=heading
    )


def _draw(
    drawing: Drawing, place: QRectF, scale: float, painter: QPainter, resolution: float
) -> None:
    painter.save()
    painter.translate(place.topLeft())
    painter.scale(scale, scale)
    paint(
        drawing.figure,
        drawing.view,
        LIGHT,
        painter,
        (place.width() / scale, place.height() / scale),
        resolution * scale,
    )
    painter.restore()


def _wrapped(text: str, lettering: Lettering, width: float) -> list[str]:
    metrics, lines = QFontMetricsF(lettering.font), list[str]()
    for paragraph in text.splitlines():
        lines.append("")
        for word in paragraph.split():
            if metrics.horizontalAdvance(joined := f"{lines[-1]} {word}".lstrip()) <= width:
                lines[-1] = joined
            else:
                lines[-1:] = [
                    *filter(None, lines[-1:]),
                    *lettering.wrap(word, width, most_lines=100),
                ]
    return lines


def _height(n_lines: int, lettering: Lettering) -> float:
    return 1.4 * lettering.size * n_lines


def _write(
    painter: QPainter, lines: list[str], at: QPointF, lettering: Lettering, colour: str
) -> None:
    painter.setFont(lettering.font)
    painter.setPen(QColor(colour))
    for place, line in enumerate(lines):
        painter.drawText(at + QPointF(0, _height(place, lettering) + lettering.size), line)
