"""A gate that is being drawn. It is on the figure's own axes, whatever columns are behind them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.figures import Axis
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.gate_geometry import Placement
from outcrop.plots.painting.gate_marks import GateMark
from outcrop.plots.painting.gates import Gate, Tally
from outcrop.project.subsets.gates import (
    GateAxis,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
    Shape,
)
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats, Integers

_DIRECTIONS = "across", "up"


@dataclass(frozen=True, eq=False)
class Draft:
    """A draft makes shapes from points of a frame. Their columns are named "across" and "up"."""

    frame: Frame
    rows: Integers | None
    """The table's row for each value of the axes, unless they are all its rows in order."""

    @cached_property
    def axes(self) -> dict[str, Axis]:
        """The frame's axes of rows, by the names that the shapes give them."""
        scales = zip(_DIRECTIONS, (self.frame.across, self.frame.up), strict=True)
        return {name: scale.axis for name, scale in scales if scale.axis}

    def rectangle(self, corner: QPointF, opposite: QPointF) -> list[Shape]:
        """Make the rectangle between two corners."""
        x, y = np.sort(self._values_at([corner, opposite]), axis=0).T.tolist()
        return [RectangleGate(self._axis(0), self._axis(1), tuple(x), tuple(y))]

    def range(self, start: QPointF, end: QPointF) -> list[Shape]:
        """Make the range between two points, along the axis of rows that they differ on most."""
        lengths = abs(end.x() - start.x()), abs(end.y() - start.y())
        direction = max(self.frame.row_directions, key=lengths.__getitem__)
        low, high = sorted(self._values_at([start, end], (direction,)).ravel().tolist())
        return [RangeGate(self._axis(direction), (low, high))]

    def quadrants(self, centre: QPointF) -> list[Shape]:
        """Make the four quadrants about a point, in reading order."""
        [[x, y]] = self._values_at([centre]).tolist()
        return [
            QuadrantGate(self._axis(0), self._axis(1), (x, y), is_right=is_right, is_upper=is_upper)
            for is_upper, is_right in product((True, False), (False, True))
        ]

    def polygon(self, corners: Sequence[QPointF]) -> list[Shape]:
        """Make the polygon through some corners, or nothing if fewer than three differ."""
        vertices = tuple(dict.fromkeys(map(tuple, self._values_at(corners).tolist())))
        return [PolygonGate(self._axis(0), self._axis(1), vertices)] if len(vertices) > 2 else []

    def marks_of(self, shapes: Sequence[Shape]) -> list[GateMark]:
        """Return the marks that show some of the draft's shapes, which have no names yet."""
        return [
            GateMark(
                Gate(f"draft {index}", "", shape, self._count, lambda *_: True),
                shape,
                Placement(self.frame, tuple(map(_DIRECTIONS.index, shape.columns))),
                tally=None,
            )
            for index, shape in enumerate(shapes)
        ]

    def rows_in(self, shape: Shape) -> Integers:
        """Return the indices of the table's rows that are in one of the draft's shapes."""
        inside = np.flatnonzero(shape.mask(self._table, None))
        return inside if self.rows is None else np.sort(self.rows[inside])

    @cached_property
    def _table(self) -> Table:
        axes = self.axes.items()
        return Table([NumberColumn(name, axis.scale.inverse(axis.values)) for name, axis in axes])

    def _count(self, shape: Shape) -> Tally:
        return Tally(int(np.count_nonzero(shape.mask(self._table, None))), self._table.n_rows)

    def _axis(self, direction: int) -> GateAxis:
        name = _DIRECTIONS[direction]
        return GateAxis(name, self.axes[name].scale)

    def _values_at(self, points: Sequence[QPointF], directions: tuple[int, ...] = (0, 1)) -> Floats:
        placement = Placement(self.frame, directions)
        return np.array([placement.values_at(placement.within_frame(point)) for point in points])
