"""The layout of a grid of cells, with names beside its rows and above its columns."""

import math
from collections.abc import Callable, Iterator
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
_MOST_NAMES_READ = 100
_MOST_WITHOUT_ZOOM = 12  # rows or columns


@dataclass(frozen=True)
class Side:
    """These are the rows of a grid, or its columns."""

    title: str
    count: int
    name_at: Callable[[int], str]

    def widest_in(self, shown: range) -> float:
        """Return about the width of the widest name in view."""
        return max(map(SMALL.width_of, self._sample_of(shown))) + 1

    def wrap(self, place: int, shown: range, width: float, most_lines: int) -> list[str]:
        """Break a name into lines, and keep what tells it from the others in view."""
        return SMALL.wrap(self.name_at(place), width, most_lines, among=self._sample_of(shown))

    def _sample_of(self, shown: range) -> Iterator[str]:
        return map(self.name_at, shown[:: len(shown) // _MOST_NAMES_READ + 1])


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

    @property
    def named(self) -> range:
        """Those in view that are named: all, or every so many if there is no room for all."""
        return self.shown[:: math.ceil(SMALL.size / self.size)]

    @property
    def n_text_lines(self) -> int:
        """How many lines of a name go beside one cell."""
        return max(int(self.size / SMALL.line_height), 1)

    def at(self, index: float) -> float:
        """Return where a row or a column starts on the canvas."""
        return self.start + (index - self.shown.start) * self.size

    def index_at(self, position: float) -> int:
        """Return the row or the column at a place on the canvas."""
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
    """Write the names above and to the left, and return the layouts of the rows and columns."""
    row_side, column_side = sides
    row_width = min(row_side.widest_in(rows), 0.3 * room.width())
    title_width = LABEL.line_height + 3 if row_side.title else 0
    left = room.left() + title_width + row_width + frame.GAP
    across = GridAxis(columns, left, min(room.right() - left, _LARGEST_CELL[0] * len(columns)))
    longest = column_side.widest_in(columns)
    is_upright = across.size < min(longest + 4, 60)
    height = min(longest, 0.25 * room.height())
    if not is_upright:
        n_lines_free = max(int(0.25 * room.height() / SMALL.line_height), 3)
        height = min(math.ceil(1.3 * longest / across.size - 0.2), n_lines_free) * SMALL.line_height
        height = max(height, SMALL.line_height)
    title_height = LABEL.line_height if column_side.title else 0
    top = room.top() + title_height + height + 3
    down = GridAxis(rows, top, max(min(room.bottom() - top, _LARGEST_CELL[1] * len(rows)), 1))

    for row in down.named:
        lines = row_side.wrap(row, rows, row_width, down.n_text_lines)
        at = QPointF(left - frame.GAP, down.at(row + 0.5))
        canvas.draw_text(lines, at, SMALL, anchor=(1, 0.5))
    for column in across.named:
        at = QPointF(across.at(column + 0.5), top - 3)
        if is_upright:
            lines = column_side.wrap(column, columns, height, across.n_text_lines)
            canvas.draw_text(lines, at, SMALL, anchor=(0, 0.5), upwards=True)
        else:
            n_lines = round(height / SMALL.line_height)
            lines = column_side.wrap(column, columns, across.size - 2, n_lines)
            canvas.draw_text(lines, at, SMALL, anchor=(0.5, 1))

    def write_title(key: str, side: Side, at: QPointF, length: float) -> None:
        lines = canvas.wrap_name(canvas.reworded(key, side.title), LABEL, length, most_lines=1)
        canvas.draw_text(lines, at, LABEL, anchor=(0.5, 0), upwards=key == "down")

    write_title("down", row_side, QPointF(room.left(), top + down.length / 2), down.length)
    write_title("across", column_side, QPointF(left + across.length / 2, room.top()), across.length)
    return down, across
