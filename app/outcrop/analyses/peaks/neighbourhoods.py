"""The rows around a point, by their values as recorded.

The test works on dithered values, which would tell identical rows apart. A peak's rows are taken
from the recorded ones, so that the model gives a row the same peak whenever it meets it.
"""

from collections.abc import Sequence

import numpy as np

from outcrop.analyses.peaks.space import MetricSpace
from outcrop.table.arrays import Floats, Integers

_TOLERANCE = 1 + 1e-12  # so that rounding error cannot part rows that are equally far


class Neighbourhoods:
    """Finds those of some complete rows that lie within a distance of a centre."""

    def __init__(self, space: MetricSpace, values: Sequence[Floats]) -> None:
        self._space = space
        self._points = space.embed(values)

    def within(self, centre: Floats, radius: float) -> Integers:
        """Return the rows, ascending. The centre has a measure for each column."""
        rows, _ = self._within(centre, radius**2)
        return rows

    def radius_holding(self, centre: Floats, some_rows: Integers) -> float:
        """Return the least radius that holds as many rows as are given, which bound the search."""
        origin = self._embedded(centre)
        squares = sum(self._differences(k, some_rows, at) ** 2 for k, at in enumerate(origin))
        _, nearer = self._within(centre, float(np.max(squares)))
        last = len(some_rows) - 1
        return float(np.sqrt(np.partition(nearer, last)[last]))

    def _within(self, centre: Floats, squared_radius: float) -> tuple[Integers, Floats]:
        """Drop rows column by column, as soon as their partial squared distance is too great."""
        first, *others = self._embedded(centre)
        squares = self._differences(0, slice(None), first) ** 2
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
