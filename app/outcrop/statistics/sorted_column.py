"""What sorting a column once tells about it."""

from dataclasses import dataclass

import numpy as np

from outcrop.figures import Span
from outcrop.statistics.rounding_intervals import RoundingIntervals
from outcrop.table.arrays import Codes, Floats

_TAIL_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class SortedColumn:
    """A column with its order, range and recording step."""

    values: Floats
    """(n_rows,), in the rows' order, with differences of mere rounding error removed."""
    order: Codes
    """The rows, from that of the least value to that of the greatest."""
    extent: Span
    bulk: Span
    step: float
    """The smallest gap between distinct values; 0 if there is only one."""
    intervals: RoundingIntervals | None = None
    """What was rounded to each value, if the column's scale makes its steps uneven."""


def sort_column(values: Floats) -> SortedColumn:
    """Sort (n_rows,) finite values, and make ties of those that differ only by rounding error."""
    order = np.argsort(values)
    ascending = values[order]
    gaps = np.diff(ascending)
    extent = float(ascending[0]), float(ascending[-1])
    step = _smallest_positive(gaps)

    # 0.1 + 0.2 and 0.3 are one reading. Kept apart, they make a tiny and very dense cell.
    tolerance = 4 * np.finfo(float).eps
    if 0 < step <= tolerance * max(map(abs, extent)):
        tied = gaps <= np.minimum(tolerance * np.abs(ascending[1:]), 1e-9 * (extent[1] - extent[0]))
        first_of_tie = np.maximum.accumulate(np.r_[0, np.where(tied, 0, np.arange(1, len(order)))])
        values = np.empty_like(values)
        values[order] = ascending[first_of_tie]
        step = _smallest_positive(gaps[~tied])
    return SortedColumn(values, order.astype(np.int32), extent, bulk_of(ascending), step)


def _smallest_positive(gaps: Floats) -> float:
    smallest = float(gaps.min(where=gaps > 0, initial=np.inf))
    return smallest if smallest < np.inf else 0.0


def bulk_of(ascending: Floats) -> Span:
    """Return the range of sorted values without their outliers.

    An outlier lies beyond the middle 98% by more than half of its width.
    """
    in_tail = int(_TAIL_SHARE * len(ascending))
    if len(ascending) >= 20:
        in_tail = max(in_tail, 1)
    low, high = float(ascending[in_tail]), float(ascending[-1 - in_tail])
    if low == high:
        return float(ascending[0]), float(ascending[-1])
    reach = (high - low) / 2
    first = np.searchsorted(ascending, low - reach)
    last = np.searchsorted(ascending, high + reach, side="right") - 1
    return float(ascending[first]), float(ascending[last])
