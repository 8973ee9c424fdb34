"""A contingency table, shaded by how far each cell is from its expected count."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Span
from outcrop.figures.crosstab import Block, CellMap
from outcrop.plots.painting import frame, legends, old_zoom
from outcrop.plots.painting.boxes import BADGE_RADIUS
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, TextStyle
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.marks import draw_badges
from outcrop.plots.painting.picking import ClickTarget, Pick
from outcrop.plots.painting.theme import Pixels
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Floats, Integers

_TINY = TextStyle(9)
_LEAST_CELL = 4  # smaller ones are added up
_LARGEST_CELL = 130, 64
_MOST_OUTLINED_BOLDLY = 6  # later boxes get thin lines, so as not to hide these
_MOST_PARTS = 16  # a more scattered box is outlined only when it is selected
_MOST_RUNS = 30
_MOST_WITHOUT_ZOOM = 12  # rows or columns


@dataclass(frozen=True)
class _GridAxis:
    """This maps the rows, or the columns, that are in view onto the canvas."""

    shown: range
    start: float
    length: float

    @property
    def size(self) -> float:
        """The height or the width of one cell."""
        return self.length / len(self.shown)

    def at(self, index: float) -> float:
        return self.start + (index - self.shown.start) * self.size

    def index_at(self, position: float) -> int:
        return self.shown[min(int((position - self.start) / self.size), len(self.shown) - 1)]

    def bins(self) -> Integers:
        """Return where each drawn cell starts among those in view, (n_bins,)."""
        n_bins = min(len(self.shown), max(int(self.length / _LEAST_CELL), 1))
        return np.arange(n_bins) * len(self.shown) // n_bins

    def runs(self, indices: Integers) -> list[Span]:
        """Return the spans on the canvas of runs of indices. Gaps too narrow to see are closed."""
        indices = indices[(indices >= self.shown.start) & (indices < self.shown.stop)]
        gaps = np.flatnonzero(np.diff(indices) > max(_LEAST_CELL / self.size, 1)) + 1
        runs = sorted(np.split(indices, gaps), key=len, reverse=True)[:_MOST_RUNS]
        return [(self.at(run[0]), self.at(run[-1] + 1)) for run in runs if len(run)]


def draw_cell_map(canvas: Canvas, figure: CellMap, view: View) -> Drawn:
    """Draw a contingency table as a heat map of observed over expected counts.

    Cells too small to see are added up with their neighbours.
    """
    dimensions = [
        Dimension.of_grid(figure.across, len(figure.columns), scale_key="across"),
        Dimension.of_grid(figure.down, len(figure.rows), scale_key="down", is_reversed=True),
    ]
    viewport = old_zoom.restore(Viewport.first(dimensions), view)
    canvas.viewport = viewport if max(figure.cells.shape) > _MOST_WITHOUT_ZOOM else None
    columns = _in_view(len(figure.columns), viewport.spans[0])
    rows = _in_view(len(figure.rows), viewport.spans[1])
    room = frame.draw_title_and_caption(canvas, figure.title, [figure.caption])
    for_names = room.adjusted(0, 0, -legends.CHANGE_BAR_ROOM, 0)
    down, across = _write_names(canvas, figure, for_names, rows, columns)
    area = QRectF(across.start, down.start, across.length, down.length)

    across_scale = frame.Scale("", (columns.start, columns.stop), has_ticks=False, key="across")
    down_scale = frame.Scale(
        "", (rows.start, rows.stop), has_ticks=False, key="down", is_reversed=True
    )
    canvas.scene_parts.append(frame.Frame(area, across_scale, down_scale))

    changes, expected_shares = _relative_changes(figure.cells, down, across)
    # A ratio and its inverse get equally strong shades.
    strengths = changes / (changes + 2)
    typical = math.sqrt(np.average(strengths**2, weights=expected_shares + 1e-300))
    strongest = max(min(float(abs(strengths).max()), 3 * typical, 0.9), 0.01)
    theme = canvas.theme
    places = np.clip(strengths / strongest, -1, 1) / 2 + 0.5
    pixels = theme.shades(places, (theme.below, theme.background, theme.above))
    if min(down.size, across.size) < _TINY.size:
        canvas.draw_pixels(pixels, area)
    else:
        texts = [[legends.signed_percent(change) for change in line] for line in changes]
        if figure.writes_counts:
            texts = [[f"{figure.cells[row, column]:,.0f}" for column in columns] for row in rows]
        _draw_cells(canvas, pixels, np.where(expected_shares > 0, texts, "").tolist(), down, across)
    if figure.row_of is not None:
        canvas.targets.append(ClickTarget(area, partial(_pick_cell, figure, down, across)))
    canvas.style(edge=theme.muted_foreground, width=0.8).drawRect(area)
    bar_room = QRectF(
        area.topRight(), QPointF(area.right() + legends.CHANGE_BAR_ROOM, room.bottom())
    )
    legends.draw_change_bar(canvas, strongest, bar_room, extent=(changes.min(), changes.max()))
    _outline_blocks(canvas, figure, view, down, across, area)
    _mark_selected(canvas, figure, view, down, across)
    return Drawn(area)


def _pick_cell(figure: CellMap, down: _GridAxis, across: _GridAxis, point: QPointF) -> Pick:
    is_inside = figure.row_of == down.index_at(point.y())
    if figure.column_of is not None:
        is_inside &= figure.column_of == across.index_at(point.x())
    return Pick(rows=np.flatnonzero(is_inside))


def _in_view(count: int, span: Span) -> range:
    n_shown = min(max(round(span[1] - span[0]), 1), count)
    start = min(max(round(span[0]), 0), count - n_shown)
    return range(start, start + n_shown)


def _relative_changes(cells: Floats, down: _GridAxis, across: _GridAxis) -> tuple[Floats, Floats]:
    """Return observed over expected less 1, and the expected share, of each drawn cell.

    Both are (n_bins_down, n_bins_across). The expectation is that under independence.
    """
    rows, columns = (slice(side.shown.start, side.shown.stop) for side in (down, across))
    binned_rows = np.add.reduceat(cells[rows, columns], down.bins(), axis=0)
    observed = np.add.reduceat(binned_rows, across.bins(), axis=1)
    total = cells.sum()
    expected = np.outer(
        np.add.reduceat(cells[rows].sum(axis=1), down.bins()) / total,
        np.add.reduceat(cells[:, columns].sum(axis=0), across.bins()) / total,
    )
    ratios = np.divide(observed / total, expected, out=np.ones_like(expected), where=expected > 0)
    return ratios - 1, expected


def _write_names(
    canvas: Canvas, figure: CellMap, room: QRectF, rows: range, columns: range
) -> tuple[_GridAxis, _GridAxis]:
    """Write the names above and to the left, and return the layouts of the rows and columns.

    Where there is no room for all the names, every so many are written.
    """

    def widest(names: list[str], shown: range) -> float:
        return max(SMALL.width_of(names[place]) for place in shown[:: len(shown) // 100 + 1]) + 1

    row_width = min(widest(figure.rows, rows), 0.3 * room.width())
    title_width = LABEL.line_height + 3 if figure.down else 0
    left = room.left() + title_width + row_width + frame.GAP
    across = _GridAxis(columns, left, min(room.right() - left, _LARGEST_CELL[0] * len(columns)))
    longest = widest(figure.columns, columns)
    is_upright = across.size < min(longest + 4, 60)
    height = min(longest, 0.25 * room.height())
    if not is_upright:
        n_lines_free = max(int(0.25 * room.height() / SMALL.line_height), 3)
        height = min(math.ceil(1.3 * longest / across.size - 0.2), n_lines_free) * SMALL.line_height
        height = max(height, SMALL.line_height)
    title_height = LABEL.line_height if figure.across else 0
    top = room.top() + title_height + height + 3
    down = _GridAxis(rows, top, max(min(room.bottom() - top, _LARGEST_CELL[1] * len(rows)), 1))

    for row in rows[:: math.ceil(SMALL.size / down.size)]:
        lines = SMALL.wrap(
            figure.rows[row], row_width, most_lines=max(int(down.size / SMALL.line_height), 1)
        )
        canvas.draw_text(
            lines, QPointF(left - frame.GAP, down.at(row + 0.5)), SMALL, anchor=(1, 0.5)
        )
    for column in columns[:: math.ceil(SMALL.size / across.size)]:
        name = figure.columns[column]
        at = QPointF(across.at(column + 0.5), top - 3)
        if is_upright:
            lines = SMALL.wrap(
                name, height, most_lines=max(int(across.size / SMALL.line_height), 1)
            )
            canvas.draw_text(lines, at, SMALL, anchor=(0, 0.5), upwards=True)
        else:
            lines = SMALL.wrap(name, across.size - 2, most_lines=round(height / SMALL.line_height))
            canvas.draw_text(lines, at, SMALL, anchor=(0.5, 1))
    at = QPointF(room.left(), top + down.length / 2)
    title = LABEL.wrap(canvas.reworded("down", figure.down), down.length, most_lines=1)
    canvas.draw_text(title, at, LABEL, anchor=(0.5, 0), upwards=True)
    at = QPointF(left + across.length / 2, room.top())
    title = LABEL.wrap(canvas.reworded("across", figure.across), across.length, most_lines=1)
    canvas.draw_text(title, at, LABEL, anchor=(0.5, 0))
    return down, across


def _draw_cells(
    canvas: Canvas, shades: Pixels, texts: list[list[str]], down: _GridAxis, across: _GridAxis
) -> None:
    longest = max((text for line in texts for text in line), key=len)
    fitting = [
        lettering
        for lettering in (SMALL, _TINY)
        if lettering.width_of(longest) < across.size - 2 and lettering.size < down.size
    ]
    for (i, row), (j, column) in product(enumerate(down.shown), enumerate(across.shown)):
        cell = QRectF(across.at(column), down.at(row), across.size, down.size)
        canvas.style(
            fill=f"#{shades[i, j] & 0xFFFFFF:06x}", edge=canvas.theme.grid, width=0.5
        ).drawRect(cell)
        if fitting:
            canvas.draw_text([texts[i][j]], cell.center(), fitting[0], anchor=(0.5, 0.5))


def _outline_blocks(
    canvas: Canvas, figure: CellMap, view: View, down: _GridAxis, across: _GridAxis, area: QRectF
) -> None:
    def parts_of(block: Block) -> list[tuple[float, float, float, float]]:
        pairs = product(down.runs(block.rows), across.runs(block.columns))
        return [(left, top, right, bottom) for (top, bottom), (left, right) in pairs]

    parts = {block.finding: parts_of(block) for block in figure.blocks}
    parts = {finding: found for finding, found in parts.items() if found}
    outlined = [finding for finding in parts if len(parts[finding]) <= _MOST_PARTS]
    if view.selected_finding is not None:
        outlined = [view.selected_finding] if view.selected_finding in parts else []
    badged = list(parts) if view.selected_finding is None else outlined
    inset = min(1.5, min(down.size, across.size) / 8)
    for finding in reversed(outlined):
        is_bold = finding < _MOST_OUTLINED_BOLDLY or finding == view.selected_finding
        painter = canvas.style(edge=canvas.theme.colour_of(finding), width=2 if is_bold else 1)
        for left, top, right, bottom in parts[finding]:
            part = QRectF(QPointF(left, top), QPointF(right, bottom))
            painter.drawRect(part.adjusted(inset, inset, -inset, -inset))
    corners = {finding: np.array(parts[finding][0][:2]) + BADGE_RADIUS / 2 for finding in badged}
    draw_badges(canvas, area.adjusted(-4, -4, 4, 4), corners)


def _mark_selected(
    canvas: Canvas, figure: CellMap, view: View, down: _GridAxis, across: _GridAxis
) -> None:
    """Draw a bar at the foot of each cell, as long as the share of its rows that are selected."""
    rows = view.selected_rows
    if (
        rows is None
        or view.selected_finding is not None
        or figure.row_of is None
        or down.size < _TINY.size
    ):
        return
    if figure.column_of is None:
        n_columns = 1
        cells = np.where(figure.row_of < 0, -1, figure.row_of)
    else:
        n_columns = len(figure.columns)
        cells = figure.row_of * n_columns + figure.column_of
        cells[(figure.row_of < 0) | (figure.column_of < 0)] = -1
    n_selected, n_all = (
        np.bincount(some_cells + 1, minlength=len(figure.rows) * n_columns + 1)[1:]
        for some_cells in (cells[rows], cells)
    )
    painter = canvas.style(fill=canvas.theme.colour_of(None))
    for cell in np.flatnonzero(n_selected).tolist():
        row, column = divmod(cell, n_columns)
        if row in down.shown and (n_columns == 1 or column in across.shown):
            left = across.start if n_columns == 1 else across.at(column)
            full_length = across.length if n_columns == 1 else across.size
            length = max(full_length * n_selected[cell] / n_all[cell], 2)
            painter.drawRect(QRectF(left, down.at(row + 1) - 4, length, 3))
