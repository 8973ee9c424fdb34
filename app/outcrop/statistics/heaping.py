"""Heaped values: minutes that pile up at 30, 60 and 90, ages at fives, prices at 9.99 and 19.99.

Between two heaps lies a valley that only rounding made. Spreading every value over the distance
between heaps closes it, and cannot open one in a single cloud.
"""

import math

import numpy as np

from outcrop.table.arrays import Floats, Integers

_ROUND_DIGITS = (1, 2, 2.5, 5)
_PERIODS_OF_TIME = (6, 7, 12, 15, 24, 30, 60)  # of months, days, hours and minutes
_MOST_HEAPS = 100  # across the middle 90% of a column; finer ones could not pass for groups
_FEWEST_IN_A_HEAP = 5
_TICKS = 6_000  # in a period; values that agree to one are taken as equal
# A heap has this many times the rows of the commonest values to its sides. A smooth peak can only
# match that if it is under a step and a half wide.
_LEAST_RATIO = 1.25
_LEAST_Z = 3
_SHOULDER_RATIO = 1.5


def heaping_step(values: Floats, step: float) -> float:
    """Return the coarsest period at which (n_rows,) values heap, or else their recording `step`."""
    known = values[np.isfinite(values)]
    if (known >= 0).all():
        known = known[known > 0]  # a pile at zero then means none, and not rounding
    distinct, counts = np.unique(known, return_counts=True)
    if np.count_nonzero(counts >= _FEWEST_IN_A_HEAP) < 2:
        return step
    low, high = np.quantile(known, [0.05, 0.95], method="nearest")
    is_near = np.abs(distinct / 2 - low / 2) <= 2 * (high / 2 - low / 2)
    offsets = distinct[is_near] - distinct[counts.argmax()]
    for period in _round_periods(max(1.5 * step, (high - low) / _MOST_HEAPS), high - low):
        ticks = np.rint(offsets / period * _TICKS).astype(np.int64)
        if _heaps_at_whole_periods(ticks, counts[is_near]):
            return period
    return step


def _round_periods(finest: float, coarsest: float) -> list[float]:
    """List the periods to which people round, within these bounds, the coarsest first."""
    if not 0 < finest <= coarsest < math.inf:
        return []
    powers = range(math.floor(math.log10(finest)), math.floor(math.log10(coarsest)) + 1)
    periods = {float(f"{digits}e{power}") for power in powers for digits in _ROUND_DIGITS}
    periods.update(map(float, _PERIODS_OF_TIME))
    return sorted((p for p in periods if finest <= p <= coarsest * (1 + 1e-6)), reverse=True)


def _heaps_at_whole_periods(ticks: Integers, counts: Integers) -> bool:
    """Say whether values, ascending and counted in ticks from the commonest, heap at each period.

    Two neighbouring multiples must stand out, with a dip between them, and most of the rows at
    any multiple must be in such heaps.
    """
    cells, phases = np.divmod(ticks, _TICKS)
    is_multiple = phases == 0
    if np.count_nonzero(counts[is_multiple] >= _FEWEST_IN_A_HEAP) < 2:
        return False
    cells -= cells[0] - 1
    at_multiples = np.bincount(cells, counts * is_multiple)
    between = np.zeros(len(at_multiples))
    np.maximum.at(between, cells, counts * ~is_multiple)
    before = np.roll(between, 1)
    beside = (before + between) / 2
    if is_multiple[0]:  # the least and the greatest values have only one side
        beside[1] = between[1]
    if is_multiple[-1]:
        beside[-1] = before[-1]
    is_heap = at_multiples >= np.maximum(_LEAST_RATIO * beside, _FEWEST_IN_A_HEAP)
    has_dip = (at_multiples[1:] + at_multiples[:-1]) / 2 >= _LEAST_RATIO * between[:-1]
    if not (is_heap[1:] & is_heap[:-1] & has_dip).any():
        return False
    n_heaped, n_beside = at_multiples[is_heap].sum(), beside[is_heap].sum()
    is_chance = n_heaped - n_beside < _LEAST_Z * math.sqrt(n_heaped + n_beside / 2)
    is_usual = n_heaped >= 2 / 3 * at_multiples.sum()
    return bool(is_usual and not is_chance and not _have_shoulders(ticks, counts))


def _have_shoulders(ticks: Integers, counts: Integers) -> bool:
    """Say whether rows gather on both sides of each multiple, as they do in real, narrow groups."""
    offsets = (ticks + _TICKS // 2) % _TICKS - _TICKS // 2
    mirrored = ticks - 2 * offsets
    places = np.searchsorted(ticks, mirrored).clip(max=len(ticks) - 1)
    on_both_sides = np.minimum(counts, counts[places] * (ticks[places] == mirrored))
    is_far = np.abs(offsets) > _TICKS // 4
    n_near = on_both_sides[~is_far & (offsets != 0)].sum()
    return bool(n_near > _SHOULDER_RATIO * counts[is_far].sum() + _FEWEST_IN_A_HEAP)
