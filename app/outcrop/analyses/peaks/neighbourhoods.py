"""The rows around a point, by their values as recorded.

The test works on dithered values, which would tell identical rows apart. A peak's rows are taken
from the recorded ones, so that the model gives a row the same peak whenever it meets it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.analyses.peaks.space import MetricSpace
from outcrop.table.arrays import Floats, Integers

_TOLERANCE = 1 + 1e-12  # so that rounding error cannot part rows that are equally far
_SLACK = 1e-12  # the same for an extent of no width


@dataclass(frozen=True, eq=False)
class Extent:
    """An extent is a disc on the globe, if there is one, and an interval in each other column."""

    centre: Floats
    """(n_columns,), as measures."""
    reaches: Floats
    """(2, n_columns): the lengths down and up each column, in the space's unit.

    For the longitude and the latitude, all four are the disc's radius.
    """

    def widened(self, factor: float) -> "Extent":
        """Return the extent that reaches so many times its mean reach, both ways."""
        return Extent(self.centre, np.tile(factor * self.reaches.mean(axis=0), (2, 1)))


class Neighbourhoods:
    """Finds those of some complete rows that lie within a distance of a centre."""

    def __init__(self, space: MetricSpace, values: Sequence[Floats]) -> None:
        self._space = space
        self._points = space.embed(values)
        self._flat = space.flat_columns  # which come first among the points

    def within(self, centre: Floats, radius: float) -> Integers:
        """Return the rows, ascending. The centre has a measure for each column."""
        rows, _ = self._within(centre, radius**2)
        return rows

    def nearest(self, centre: Floats, some_rows: Integers) -> tuple[Integers, float]:
        """Return as many of the nearest rows as are given, with any that tie, and their radius.

        The given rows bound the search.
        """
        rows, squares = self._within(centre, float(self._squares(centre, some_rows).max()))
        last = len(some_rows) - 1
        radius = float(np.sqrt(np.partition(squares, last)[last]))
        return rows[squares <= radius**2 * _TOLERANCE], radius

    def farthest(self, centre: Floats, rows: Integers) -> float:
        """Return the distance from a centre to the farthest of some rows."""
        return float(np.sqrt(self._squares(centre, rows).max()))

    def inside(self, extent: Extent) -> Integers:
        """Return the rows in an extent, ascending. They are dropped column by column."""
        rows = np.arange(len(self._points[0]))
        below, above = extent.reaches * _TOLERANCE + _SLACK
        origin = self._embedded(extent.centre)
        for k in np.argsort(below + above).tolist():
            some = slice(None) if len(rows) == len(self._points[0]) else rows
            offsets = self._offsets_along(k, origin, some)
            rows = rows[(-below[k] <= offsets) & (offsets <= above[k])]
        return rows

    def offsets(self, centre: Floats, rows: Integers) -> Floats:
        """Return the lengths from a centre to some rows along each column, (n_columns, n_rows).

        Both the longitude and the latitude have the whole distance on the globe.
        """
        origin = self._embedded(centre)
        return np.array([self._offsets_along(k, origin, rows) for k in range(len(centre))])

    def to_ends(self, centre: Floats) -> Floats:
        """Return the lengths down and up each column to its last rows, (2, n_columns).

        They are infinite on the globe, and half of the period in a column that wraps around.
        """
        space = self._space
        if space.periods is not None:
            return np.tile(space.periods / space.scales / 2, (2, 1))
        lengths = np.full((2, len(centre)), np.inf)
        for k, at, (low, high) in zip(self._flat, self._embedded(centre), self._ends, strict=False):
            lengths[:, k] = max(at - low, 0), max(high - at, 0)
        return lengths

    @cached_property
    def _ends(self) -> list[tuple[float, float]]:
        return [(own.min(), own.max()) for own in self._points[: len(self._flat)]]

    def _offsets_along(self, column: int, origin: list[float], rows: Integers | slice) -> Floats:
        if column in self._flat:
            k = self._flat.index(column)
            return self._differences(k, rows, origin[k])
        on_the_globe = range(len(self._flat), len(origin))
        return np.sqrt(sum(self._differences(k, rows, origin[k]) ** 2 for k in on_the_globe))

    def _squares(self, centre: Floats, rows: Integers) -> Floats:
        origin = self._embedded(centre)
        return np.asarray(sum(self._differences(k, rows, at) ** 2 for k, at in enumerate(origin)))

    def _within(self, centre: Floats, squared_radius: float) -> tuple[Integers, Floats]:
        """Drop rows column by column, as soon as their partial squared distance is too great."""
        first, *others = self._embedded(centre)
        squares = self._differences(0, slice(None), first)
        squares *= squares
        rows = np.flatnonzero(squares <= squared_radius * _TOLERANCE)
        squares = squares[rows]
        for k, at in enumerate(others, 1):
            squares += self._differences(k, rows, at) ** 2
            is_near = squares <= squared_radius * _TOLERANCE
            rows = rows[is_near]
            squares = squares[is_near]
        return rows, squares

    def _embedded(self, centre: Floats) -> list[float]:
        return [float(own[0]) for own in self._space.embed(list(centre[:, None]))]

    def _differences(self, k: int, rows: Integers | slice, at: float) -> Floats:
        differences = self._points[k][rows] - at
        if self._space.periods is not None:
            period = self._space.periods[k] / self._space.scales[k]
            differences -= period * np.rint(differences / period)
        return differences
