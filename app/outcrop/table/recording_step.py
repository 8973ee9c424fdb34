"""The step in which a column was recorded: 0.1 for one decimal, 5 for ages in fives."""

import math

import numpy as np

from outcrop.table.arrays import Floats

FINEST_SHARE_OF_RANGE = 1e-6
_SHARE_ON_THE_GRID = 0.95
_TOLERANCE = 0.001  # of a step; enough for 0.1 stored in single precision
_SAMPLE_VALUES = 5_000


def inferred_step(values: Floats) -> float | None:
    """Return the coarsest round step that nearly all the distinct values lie on.

    It is None if they do not vary.
    """
    values = values[np.isfinite(values)]
    distinct = np.unique(values)
    extent = float(distinct[-1]) - float(distinct[0]) if len(distinct) else 0
    if not 1e-301 < extent < 1e305:
        return None
    step = finest = FINEST_SHARE_OF_RANGE * extent
    sample = distinct[:: len(distinct) // _SAMPLE_VALUES + 1]
    for power in range(math.floor(math.log10(finest)), math.floor(math.log10(extent)) + 2):
        for candidate in (float(f"{digits}e{power}") for digits in ("1", "2", "2.5", "5")):
            misses = np.abs(sample / candidate - np.rint(sample / candidate))
            is_in_range = finest <= candidate <= extent * (1 + _TOLERANCE)
            if is_in_range and np.mean(misses <= _TOLERANCE) >= _SHARE_ON_THE_GRID:
                step = candidate
    # Values that repeat show their step by their gaps, even an odd one such as inches in cm.
    if 2 * len(distinct) <= len(values):
        gap = float(np.median(np.diff(distinct)))
        step = gap if gap > step * (1 + _TOLERANCE) else step
    return step
