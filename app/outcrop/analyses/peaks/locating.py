"""Where and when the rows lie, if that is among the columns.

A concentration of rows on a map is the question itself. It is one patch and one stretch of time by
its nature, and an even spread is the right baseline for it. A smooth field that was measured at
evenly spread places makes crowds in the other columns, but none on the map.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop.analyses.peaks.design import log_p_under_design
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.analyses.peaks.scan import Scan
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.sampling.candidates import coordinates_in
from outcrop.table import Column, Table

# A neighbourhood with more of the rows measures the outline of the area that was surveyed.
_LARGEST_SHARE = 0.25
# A coast or a corner of that area lowers the mean share of evenly spread rows about this far.
_GREATEST_MEAN_SHARE = 0.4


def locating_columns(columns: Sequence[Column], sampling: Sampling) -> list[int]:
    """Return the indices of the columns that say where or when a row lies.

    The time of a subject's visit does not, since it follows the study's schedule.
    """
    names = [column.name for column in columns]
    place = sampling.design.place
    if not (place and {*place} <= {*names}):
        place = coordinates_in(Table(columns))
    locating = {*(place or ())}
    if not sampling.design.subject:
        locating |= {c.name for c in columns if c.kind == "date" or c.name == sampling.design.time}
    return [k for k, name in enumerate(names) if name in locating]


class ConcentrationTest:
    """Tests for a concentration around a row in some locating columns, without the others."""

    def __init__(self, prepared: PreparedRows, columns: list[int], progress: Progress) -> None:
        values = [prepared.values[k] for k in columns]
        pair = prepared.space.coordinates
        coordinates = None
        if pair and {*pair} <= {*columns}:
            coordinates = columns.index(pair[0]), columns.index(pair[1])
        space = MetricSpace.of(
            values,
            [prepared.spreads[k] for k in columns],
            coordinates,
            standardises=not prepared.has_same_units,
            wraps=prepared.space.periods is not None,
        )
        self._scan = Scan(values, space, prepared.plan, progress)
        self._places = np.argsort(self._scan.neighbours.rows)
        self._sampling = replace(prepared.sampling, times=None, places=None)
        first, *larger = prepared.plan.sizes
        self._sizes = [first, *(n for n in larger if n <= _LARGEST_SHARE * prepared.n_rows)]

    def log_p_value(self, row: int) -> float:
        """Return the least log p over the sizes, corrected for them but not for the rows."""
        place = int(self._places[row])
        least = min(
            log_p_under_design(self._scan, place, size, self._sampling, _GREATEST_MEAN_SHARE)
            for size in self._sizes
        )
        return min(least + math.log(len(self._sizes)), 0)
