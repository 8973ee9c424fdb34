"""A table of solutions, beside an alluvial diagram of how their groups split."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

from outcrop.figures import SolutionLine, SolutionsChart, SolutionsColumn
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import BADGE, SMALL, TINY, Canvas, TextStyle, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_TALLEST_LINE = 56
_TALLEST_BAR = 16
_BETWEEN_COLUMNS = 11
_BETWEEN_GROUPS = 3
_LEAST_SHARE_FOR_FLOWS = 0.25  # of the width; with less, the table's text is made smaller
_THINNEST_FLOW = 0.3  # a thinner one would only be a haze
_CAPTION = "Bars are the groups, and bands follow their rows, in the colours of the solution shown."


@dataclass(frozen=True)
class _Bars:
    """Where the groups of one line are drawn. `lefts` is (n_groups,)."""

    lefts: Floats
    unit: float
    """The width that all the rows would take."""
    top: float
    bottom: float


def draw_solutions(canvas: Canvas, figure: SolutionsChart, view: View) -> Drawn:
    """Draw a line for each solution, with its criteria and its groups. The one shown is marked."""
    room = frame.draw_title_and_caption(canvas, figure.title, [_CAPTION, figure.caption])
    heading_height = 2 * SMALL.line_height + 4
    height = min(max(room.height() - heading_height, 1) / len(figure.lines), _TALLEST_LINE)
    top = room.top() + heading_height
    lines = [
        QRectF(room.left(), top + place * height, room.width(), height)
        for place in range(len(figure.lines))
    ]
    theme = canvas.theme
    marker = canvas.style(fill=with_opacity(theme.gate, 0.1), edge=theme.gate)
    marker.drawRoundedRect(lines[figure.shown].adjusted(-4, 1, 4, -1), 5, 5)
    left = _draw_table(canvas, figure, lines) + _BETWEEN_COLUMNS
    canvas.draw_line(lines[0].topLeft(), lines[0].topRight(), theme.grid)
    diagram = QRectF(left, top, max(room.right() - left, 1), len(lines) * height)
    bars = [_bars_of(figure, place, diagram) for place in range(len(lines))]
    for (upper, lower), line in zip(pairwise(bars), figure.lines[1:], strict=True):
        if line.flows is not None:
            _draw_flows(canvas, line.flows, upper, lower, view)
    for place, line in enumerate(figure.lines):
        _draw_groups(canvas, line, bars[place], place == figure.shown, view)
    return Drawn(diagram, alternatives=lines)


def _draw_table(canvas: Canvas, figure: SolutionsChart, lines: list[QRectF]) -> float:
    """Write the numbers of groups and the criteria, and return the x at which they end."""
    muted = canvas.theme.muted_foreground
    room = lines[0]
    for size in range(SMALL.size, 5, -1):
        plain = TextStyle(size)
        bold = TextStyle(size, is_bold=True)
        first_width = max(plain.width_of(figure.noun), TINY.width_of("suggested"))
        widths = [_width_of(column, bold) + size for column in figure.columns]
        is_narrow_enough = first_width + sum(widths) < (1 - _LEAST_SHARE_FOR_FLOWS) * room.width()
        if is_narrow_enough and plain.size < room.height():
            break

    canvas.draw_text([figure.noun], room.topLeft() - QPointF(0, 4), plain, (0, 1), muted)
    for line, area in zip(figure.lines, lines, strict=True):
        has_room = line.note and area.height() > bold.line_height + TINY.line_height
        at = QPointF(area.left() + 2, area.center().y() - (TINY.size / 2 if has_room else 0))
        canvas.draw_text([str(len(line.shares))], at, bold, (0, 0.5))
        if has_room:
            canvas.draw_text([line.note], at + QPointF(0, bold.size / 2), TINY, (0, 0), muted)
    right = room.left() + first_width
    for column, width in zip(figure.columns, widths, strict=True):
        right += width
        canvas.draw_text(_heading_of(column), QPointF(right, room.top() - 4), plain, (1, 1), muted)
        for value, text, area in zip(column.values, _cells_of(column), lines, strict=True):
            style = bold if value == column.best else plain
            canvas.draw_text([text], QPointF(right, area.center().y()), style, (1, 0.5))
    return right


def _heading_of(column: SolutionsColumn) -> list[str]:
    return column.name.replace(", ", "\n").replace("–", "–\n").splitlines()


def _cells_of(column: SolutionsColumn) -> list[str]:
    return [
        f"{value:,.{column.decimals}f}".replace("-", "−") if np.isfinite(value) else "–"
        for value in column.values
    ]


def _width_of(column: SolutionsColumn, bold: TextStyle) -> float:
    headings = map(TextStyle(bold.size).width_of, _heading_of(column))
    return max([*headings, *map(bold.width_of, _cells_of(column))])


def _bars_of(figure: SolutionsChart, place: int, diagram: QRectF) -> _Bars:
    """Lay out one line's groups. A share has the same width on every line."""
    most_gaps = max(len(line.shares) for line in figure.lines) - 1
    gap = min(_BETWEEN_GROUPS, diagram.width() / 5 / max(most_gaps, 1))
    unit = diagram.width() - gap * most_gaps
    widths = unit * figure.lines[place].shares.sum(axis=1) + gap
    lefts = diagram.center().x() - (widths.sum() - gap) / 2 + np.cumsum(widths) - widths
    height = diagram.height() / len(figure.lines)
    middle = diagram.top() + (place + 0.5) * height
    half = min(_TALLEST_BAR, 0.45 * height) / 2
    return _Bars(lefts, unit, middle - half, middle + half)


def _colour_of(canvas: Canvas, finding: int, n_findings: int, view: View) -> str:
    is_faded = finding == n_findings or view.selected_finding not in (None, finding)
    return canvas.theme.unknown if is_faded else canvas.theme.colour_of(finding)


def _draw_flows(canvas: Canvas, flows: Floats, upper: _Bars, lower: _Bars, view: View) -> None:
    """Draw a band for the rows of each finding that go from one group to another."""
    starts = upper.lefts.copy()
    ends = lower.lefts.copy()
    middle = (upper.bottom + lower.top) / 2
    for source, target, finding in np.argwhere(flows > 0):
        width = flows[source, target, finding] * upper.unit
        start = starts[source]
        end = ends[target]
        starts[source] += width
        ends[target] += width
        if width < _THINNEST_FLOW:
            continue
        band = QPainterPath(QPointF(start, upper.bottom))
        band.cubicTo(start, middle, end, middle, end, lower.top)
        band.lineTo(end + width, lower.top)
        band.cubicTo(end + width, middle, start + width, middle, start + width, upper.bottom)
        colour = _colour_of(canvas, finding, flows.shape[2] - 1, view)
        canvas.style(fill=with_opacity(colour, 0.3)).drawPath(band)


def _draw_groups(
    canvas: Canvas, line: SolutionLine, bars: _Bars, is_shown: bool, view: View
) -> None:
    """Draw a bar for each group: a finding with its number, and any other with its share."""
    theme = canvas.theme
    for left, shares in zip(bars.lefts, line.shares, strict=True):
        bar = QRectF(left, bars.top, max(bars.unit * shares.sum(), 1), bars.bottom - bars.top)
        finding = int(shares.argmax())
        if is_shown:
            fill = _colour_of(canvas, finding, len(shares) - 1, view)
            canvas.style(fill=fill).drawRoundedRect(bar, 2, 2)
            canvas.targets.append(ClickTarget.for_findings(bar, [finding]))
            text, style, colour = str(finding + 1), BADGE, theme.background
        else:
            painter = canvas.style(fill=theme.grid, edge=theme.muted_foreground, width=0.6)
            painter.drawRoundedRect(bar, 2, 2)
            text, style, colour = f"{shares.sum():.0%}", TINY, theme.foreground
        if style.width_of(text) < bar.width() - 1 and style.size < bar.height():
            canvas.draw_text([text], bar.center(), style, (0.5, 0.5), colour)
