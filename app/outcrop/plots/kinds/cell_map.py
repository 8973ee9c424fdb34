"""A table of counts, shaded by how far each cell is from what the totals predict."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Span
from outcrop.figures.crosstab import Block, CellMap
from outcrop.plots.painting import frame, keys, old_zoom
from outcrop.plots.painting.boxes import BADGE_RADIUS
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, Lettering
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.marks import draw_badges
from outcrop.plots.painting.picking import Pick, Target
from outcrop.plots.painting.theme import Pixels
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Floats, Integers

_TINY = Lettering(9)
_LEAST_CELL = 4  # smaller ones are added up
_LARGEST_CELL = 130, 64
_MOST_OUTLINED = 6
_MOST_PARTS = 16  # a more scattered box is outlined only when it is selected
_MOST_RUNS = 30
_MOST_WITHOUT_ZOOM = 12  # rows or columns


@dataclass(frozen=True)
class _Stretch:
    """The rows or columns in view, and where they lie on the canvas."""

    shown: range
    start: float
    length: float

    @property
    def size(self) -> float:
        return self.length / len(self.shown)

    def at(self, place: float) -> float:
        return self.start + (place - self.shown.start) * self.size

    def place_at(self, position: float) -> int:
        return self.shown[min(int((position - self.start) / self.size), len(self.shown) - 1)]

    def bins(self) -> Integers:
        """Where each drawn cell starts, among those in view."""
        n_bins = min(len(self.shown), max(int(self.length / _LEAST_CELL), 1))
        return np.arange(n_bins) * len(self.shown) // n_bins

    def runs(self, places: Integers) -> list[Span]:
        """On the canvas. Gaps too narrow to see are closed."""
        places = places[(places >= self.shown.start) & (places < self.shown.stop)]
        gaps = np.flatnonzero(np.diff(places) > max(_LEAST_CELL / self.size, 1)) + 1
        runs = sorted(np.split(places, gaps), key=len, reverse=True)[:_MOST_RUNS]
        return [(self.at(run[0]), self.at(run[-1] + 1)) for run in runs if len(run)]


def draw_cell_map(canvas: Canvas, figure: CellMap, view: View) -> Drawn:
    dimensions = [
        Dimension.of_grid(figure.across, len(figure.columns)),
        Dimension.of_grid(figure.down, len(figure.rows), is_reversed=True),
    ]
    viewport = old_zoom.restore(Viewport.first(dimensions), view)
    canvas.viewport = viewport if max(figure.cells.shape) > _MOST_WITHOUT_ZOOM else None
    columns = _in_view(len(figure.columns), viewport.spans[0])
    rows = _in_view(len(figure.rows), viewport.spans[1])
    room = frame.draw_title_and_caption(canvas, figure.title, [figure.caption])
    for_names = room.adjusted(0, 0, -keys.CHANGE_BAR_ROOM, 0)
    down, across = _write_names(canvas, figure, for_names, rows, columns)
    area = QRectF(across.start, down.start, across.length, down.length)

    changes, weights = _changes(figure.cells, down, across)
    # A ratio and its inverse get equally strong shades.
    strengths = changes / (changes + 2)
    typical = math.sqrt(np.average(strengths**2, weights=weights + 1e-300))
    strongest = max(min(float(abs(strengths).max()), 3 * typical, 0.9), 0.01)
    theme = canvas.theme
    places = np.clip(strengths / strongest, -1, 1) / 2 + 0.5
    pixels = theme.shades(places, (theme.below, theme.paper, theme.above))
    if min(down.size, across.size) < _TINY.size:
        canvas.paste(pixels, area)
    else:
        texts = [[keys.signed_percent(c) for c in line] for line in changes]
        if figure.writes_counts:
            texts = [[f"{figure.cells[row, column]:,.0f}" for column in columns] for row in rows]
        _draw_cells(canvas, pixels, np.where(weights > 0, texts, "").tolist(), down, across)
    if figure.row_of is not None:
        canvas.targets.append(Target(area, partial(_cell_at, figure, down, across)))
    canvas.style(edge=theme.faint_ink, width=0.8).drawRect(area)
    bar_room = QRectF(area.topRight(), QPointF(area.right() + keys.CHANGE_BAR_ROOM, room.bottom()))
    keys.draw_change_bar(canvas, strongest, bar_room)
    _outline(canvas, figure, view, down, across, area)
    _mark_selected(canvas, figure, view, down, across)
    return Drawn(area)


def _cell_at(figure: CellMap, down: _Stretch, across: _Stretch, point: QPointF) -> Pick:
    is_inside = figure.row_of == down.place_at(point.y())
    if figure.column_of is not None:
        is_inside &= figure.column_of == across.place_at(point.x())
    return Pick(rows=np.flatnonzero(is_inside))


def _in_view(count: int, span: Span) -> range:
    n_shown = min(max(round(span[1] - span[0]), 1), count)
    start = min(max(round(span[0]), 0), count - n_shown)
    return range(start, start + n_shown)


def _changes(cells: Floats, down: _Stretch, across: _Stretch) -> tuple[Floats, Floats]:
    """And the expected shares."""
    rows, columns = (slice(side.shown.start, side.shown.stop) for side in (down, across))
    observed = np.add.reduceat(np.add.reduceat(cells[rows, columns], down.bins()), across.bins(), 1)
    total = cells.sum()
    expected = np.outer(
        np.add.reduceat(cells[rows].sum(axis=1), down.bins()) / total,
        np.add.reduceat(cells[:, columns].sum(axis=0), across.bins()) / total,
    )
    ratios = np.divide(observed / total, expected, out=np.ones_like(expected), where=expected > 0)
    return ratios - 1, expected


def _write_names(
    canvas: Canvas, figure: CellMap, room: QRectF, rows: range, columns: range
) -> tuple[_Stretch, _Stretch]:
    """Above and to the left. Where there is no room for all, every so many are written."""

    def widest(names: list[str], shown: range) -> float:
        return max(SMALL.width_of(names[place]) for place in shown[:: len(shown) // 100 + 1]) + 1

    row_width = min(widest(figure.rows, rows), 0.3 * room.width())
    left = room.left() + bool(figure.down) * (LABEL.line_height + 3) + row_width + frame.GAP
    across = _Stretch(columns, left, min(room.right() - left, _LARGEST_CELL[0] * len(columns)))
    longest = widest(figure.columns, columns)
    is_upright = across.size < min(longest + 4, 60)
    height = min(longest, 0.25 * room.height())
    if not is_upright:
        height = min(math.ceil(1.15 * longest / across.size - 0.2), 3) * SMALL.line_height
        height = max(height, SMALL.line_height)
    top = room.top() + bool(figure.across) * LABEL.line_height + height + 3
    down = _Stretch(rows, top, max(min(room.bottom() - top, _LARGEST_CELL[1] * len(rows)), 1))

    for row in rows[:: math.ceil(SMALL.size / down.size)]:
        lines = SMALL.wrap(figure.rows[row], row_width, max(int(down.size / SMALL.line_height), 1))
        canvas.write(lines, QPointF(left - frame.GAP, down.at(row + 0.5)), SMALL, (1, 0.5))
    for column in columns[:: math.ceil(SMALL.size / across.size)]:
        name, at = figure.columns[column], QPointF(across.at(column + 0.5), top - 3)
        if is_upright:
            lines = SMALL.wrap(name, height, max(int(across.size / SMALL.line_height), 1))
            canvas.write(lines, at, SMALL, (0, 0.5), upwards=True)
        else:
            lines = SMALL.wrap(name, across.size - 2, round(height / SMALL.line_height))
            canvas.write(lines, at, SMALL, (0.5, 1))
    at = QPointF(room.left(), top + down.length / 2)
    canvas.write(
        LABEL.wrap(canvas.reworded("down", figure.down), down.length, 1),
        at,
        LABEL,
        (0.5, 0),
        upwards=True,
    )
    at = QPointF(left + across.length / 2, room.top())
    canvas.write(
        LABEL.wrap(canvas.reworded("across", figure.across), across.length, 1), at, LABEL, (0.5, 0)
    )
    return down, across


def _draw_cells(
    canvas: Canvas, shades: Pixels, texts: list[list[str]], down: _Stretch, across: _Stretch
) -> None:
    longest = max((text for line in texts for text in line), key=len)
    fitting = [
        lettering
        for lettering in (SMALL, _TINY)
        if lettering.width_of(longest) < across.size - 2 and lettering.size < down.size
    ]
    for (i, row), (j, column) in product(enumerate(down.shown), enumerate(across.shown)):
        cell = QRectF(across.at(column), down.at(row), across.size, down.size)
        canvas.style(f"#{shades[i, j] & 0xFFFFFF:06x}", canvas.theme.grid, 0.5).drawRect(cell)
        if fitting:
            canvas.write([texts[i][j]], cell.center(), fitting[0], (0.5, 0.5))


def _outline(
    canvas: Canvas, figure: CellMap, view: View, down: _Stretch, across: _Stretch, area: QRectF
) -> None:
    def parts_of(block: Block) -> list[tuple[float, float, float, float]]:
        pairs = product(down.runs(block.rows), across.runs(block.columns))
        return [(left, top, right, bottom) for (top, bottom), (left, right) in pairs]

    parts = {block.finding: parts_of(block) for block in figure.blocks}
    parts = {finding: found for finding, found in parts.items() if found}
    outlined = [
        finding
        for finding in parts
        if finding < _MOST_OUTLINED and len(parts[finding]) <= _MOST_PARTS
    ]
    if view.selected_finding is not None:
        outlined = [view.selected_finding] if view.selected_finding in parts else []
    inset = min(1.5, min(down.size, across.size) / 8)
    for finding in reversed(outlined):
        painter = canvas.style(edge=canvas.theme.colour_of(finding), width=2)
        for left, top, right, bottom in parts[finding]:
            painter.drawRect(
                QRectF(QPointF(left, top), QPointF(right, bottom)).adjusted(
                    inset, inset, -inset, -inset
                )
            )
    corners = {finding: np.array(parts[finding][0][:2]) + BADGE_RADIUS / 2 for finding in outlined}
    draw_badges(canvas, area.adjusted(-4, -4, 4, 4), corners)


def _mark_selected(
    canvas: Canvas, figure: CellMap, view: View, down: _Stretch, across: _Stretch
) -> None:
    """A bar at the foot of each cell, as long as the share of its rows that are selected."""
    rows = view.selected_rows
    if (
        rows is None
        or view.selected_finding is not None
        or figure.row_of is None
        or down.size < _TINY.size
    ):
        return
    width = 1 if figure.column_of is None else len(figure.columns)
    cells = figure.row_of * width + (0 if figure.column_of is None else figure.column_of)
    cells[(figure.row_of < 0) | (False if figure.column_of is None else figure.column_of < 0)] = -1
    n_selected, n_all = (
        np.bincount(own + 1, minlength=len(figure.rows) * width + 1)[1:]
        for own in (cells[rows], cells)
    )
    painter = canvas.style(canvas.theme.colour_of(None))
    for cell in np.flatnonzero(n_selected).tolist():
        row, column = divmod(cell, width)
        if row in down.shown and (width == 1 or column in across.shown):
            left, length = (
                (across.start, across.length) if width == 1 else (across.at(column), across.size)
            )
            painter.drawRect(
                QRectF(
                    left, down.at(row + 1) - 4, max(length * n_selected[cell] / n_all[cell], 2), 3
                )
            )
