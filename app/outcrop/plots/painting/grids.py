"""The layout of a grid of cells, with names beside its rows and above its columns."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Span
from outcrop.plots.painting import frame, old_zoom
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Integers

_LEAST_CELL = 4  # smaller ones are drawn together
_LARGEST_CELL = 130, 64
_MOST_RUNS = 30
_MOST_WITHOUT_ZOOM = 12  # rows or columns


@dataclass(frozen=True)
class Side:
    """These are the rows of a grid, or its columns."""

    title: str
    count: int
    name_at: Callable[[int], str]


@dataclass(frozen=True)
class GridAxis:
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

    def bins(self, least_size: float = _LEAST_CELL) -> Integers:
        """Return where each drawn cell starts among those in view, (n_bins,)."""
        n_bins = min(len(self.shown), max(int(self.length / least_size), 1))
        return np.arange(n_bins) * len(self.shown) // n_bins

    def runs(self, indices: Integers) -> list[Span]:
        """Return the spans on the canvas of runs of indices. Gaps too narrow to see are closed."""
        indices = indices[(indices >= self.shown.start) & (indices < self.shown.stop)]
        gaps = np.flatnonzero(np.diff(indices) > max(_LEAST_CELL / self.size, 1)) + 1
        runs = sorted(np.split(indices, gaps), key=len, reverse=True)[:_MOST_RUNS]
        return [(self.at(run[0]), self.at(run[-1] + 1)) for run in runs if len(run)]


def lay_out(
    canvas: Canvas, view: View, room: QRectF, rows: Side, columns: Side
) -> tuple[GridAxis, GridAxis]:
    """Name the rows and the columns that are in view, and return where they lie."""
    dimensions = [
        Dimension.of_grid(columns.title, columns.count, scale_key="across"),
        Dimension.of_grid(rows.title, rows.count, scale_key="down", is_reversed=True),
    ]
    viewport = old_zoom.restore(Viewport.first(dimensions), view)
    canvas.viewport = viewport if max(rows.count, columns.count) > _MOST_WITHOUT_ZOOM else None
    across_shown = _in_view(columns.count, viewport.spans[0])
    down_shown = _in_view(rows.count, viewport.spans[1])
    down, across = _write_names(canvas, room, (rows, columns), down_shown, across_shown)
    across_scale = frame.Scale(
        "", (across_shown.start, across_shown.stop), has_ticks=False, key="across"
    )
    down_scale = frame.Scale(
        "", (down_shown.start, down_shown.stop), has_ticks=False, key="down", is_reversed=True
    )
    canvas.scene_parts.append(frame.Frame(area_of(down, across), across_scale, down_scale))
    return down, across


def area_of(down: GridAxis, across: GridAxis) -> QRectF:
    """Return the rectangle that the cells fill."""
    return QRectF(across.start, down.start, across.length, down.length)


def _in_view(count: int, span: Span) -> range:
    n_shown = min(max(round(span[1] - span[0]), 1), count)
    start = min(max(round(span[0]), 0), count - n_shown)
    return range(start, start + n_shown)


def _write_names(
    canvas: Canvas, room: QRectF, sides: tuple[Side, Side], rows: range, columns: range
) -> tuple[GridAxis, GridAxis]:
    """Write the names above and to the left, and return the layouts of the rows and columns.

    Where there is no room for all the names, every so many are written.
    """
    row_side, column_side = sides

    def widest(side: Side, shown: range) -> float:
        return (
            max(SMALL.width_of(side.name_at(place)) for place in shown[:: len(shown) // 100 + 1])
            + 1
        )

    row_width = min(widest(row_side, rows), 0.3 * room.width())
    title_width = LABEL.line_height + 3 if row_side.title else 0
    left = room.left() + title_width + row_width + frame.GAP
    across = GridAxis(columns, left, min(room.right() - left, _LARGEST_CELL[0] * len(columns)))
    longest = widest(column_side, columns)
    is_upright = across.size < min(longest + 4, 60)
    height = min(longest, 0.25 * room.height())
    if not is_upright:
        n_lines_free = max(int(0.25 * room.height() / SMALL.line_height), 3)
        height = min(math.ceil(1.3 * longest / across.size - 0.2), n_lines_free) * SMALL.line_height
        height = max(height, SMALL.line_height)
    title_height = LABEL.line_height if column_side.title else 0
    top = room.top() + title_height + height + 3
    down = GridAxis(rows, top, max(min(room.bottom() - top, _LARGEST_CELL[1] * len(rows)), 1))

    def wrap(side: Side, place: int, width: float, most_lines: int) -> list[str]:
        shown = rows if side is row_side else columns
        others = map(side.name_at, shown[:: len(shown) // 100 + 1])
        return SMALL.wrap(side.name_at(place), width, most_lines, among=others)

    for row in rows[:: math.ceil(SMALL.size / down.size)]:
        lines = wrap(row_side, row, row_width, max(int(down.size / SMALL.line_height), 1))
        canvas.draw_text(
            lines, QPointF(left - frame.GAP, down.at(row + 0.5)), SMALL, anchor=(1, 0.5)
        )
    for column in columns[:: math.ceil(SMALL.size / across.size)]:
        at = QPointF(across.at(column + 0.5), top - 3)
        if is_upright:
            lines = wrap(column_side, column, height, max(int(across.size / SMALL.line_height), 1))
            canvas.draw_text(lines, at, SMALL, anchor=(0, 0.5), upwards=True)
        else:
            lines = wrap(column_side, column, across.size - 2, round(height / SMALL.line_height))
            canvas.draw_text(lines, at, SMALL, anchor=(0.5, 1))
    at = QPointF(room.left(), top + down.length / 2)
    title = canvas.wrap_name(
        canvas.reworded("down", row_side.title), LABEL, down.length, most_lines=1
    )
    canvas.draw_text(title, at, LABEL, anchor=(0.5, 0), upwards=True)
    at = QPointF(left + across.length / 2, room.top())
    title = canvas.wrap_name(
        canvas.reworded("across", column_side.title), LABEL, across.length, most_lines=1
    )
    canvas.draw_text(title, at, LABEL, anchor=(0.5, 0))
    return down, across
