"""Ranges in words, with as few digits as still cover exactly the same rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.table import Column, DateColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.formatting import MICROSECONDS_IN, as_date, format_date, format_number

_MOST_WIDENING = 0.02
_MOST_DECIMALS = 12


@dataclass(frozen=True, eq=False)
class Ranges:
    """Ranges of one column, in which the rows run from `least` to `greatest`.

    The printed bounds may be wider, as long as they stay above `floor` and go no higher than
    `ceiling`. All four are (n_ranges,).
    """

    least: Floats
    greatest: Floats
    floor: Floats
    ceiling: Floats


def format_ranges(column: Column, ranges: Ranges) -> list[str]:
    """Return `2.1 to 3.4` for each range, with both ends included, or `3` where they are equal."""
    if isinstance(column, DateColumn):
        units = list(MICROSECONDS_IN)
        lows, highs, chosen = _round_outwards(ranges, [(MICROSECONDS_IN[u], 1) for u in units])
        ends = [
            (format_date(as_date(low), units[unit]), format_date(as_date(high), units[unit]))
            for low, high, unit in zip(lows, highs, chosen, strict=True)
        ]
    else:
        steps = [(1, 10**decimals) for decimals in range(_MOST_DECIMALS + 1)]
        lows, highs, chosen = _round_outwards(ranges, steps)
        ends = [
            (f"{low:.{decimals}f}", f"{high:.{decimals}f}")
            if decimals >= 0 and -1e15 < low <= high < 1e15
            else (format_number(low), format_number(high))
            for low, high, decimals in zip(
                lows.tolist(), highs.tolist(), chosen.tolist(), strict=True
            )
        ]
    return [low if low == high else f"{low} to {high}" for low, high in ends]


def _round_outwards(
    ranges: Ranges, steps: list[tuple[int, int]]
) -> tuple[Floats, Floats, Integers]:
    """Round each range to the first step that suits it, and say which: -1 if none does.

    A step is a numerator and a denominator, since 0.1 is not exact but dividing by 10 is.
    """
    lows, highs = ranges.least.copy(), ranges.greatest.copy()
    chosen = np.full(len(lows), -1)
    for index, (numerator, denominator) in enumerate(steps):
        pending = np.flatnonzero(chosen < 0)
        least, greatest = lows[pending], highs[pending]
        with np.errstate(over="ignore", invalid="ignore"):
            low = _round_down(least, numerator, denominator)
            high = 0.0 - _round_down(-greatest, numerator, denominator)
            suits = (
                (ranges.floor[pending] < low)
                & (low <= least)
                & (greatest <= high)
                & (high <= ranges.ceiling[pending])
                & (high - low <= (1 + _MOST_WIDENING) * (greatest - least))
            )
        settled = pending[suits]
        lows[settled] = low[suits]
        highs[settled] = high[suits]
        chosen[settled] = index
    return lows, highs, chosen


def _round_down(values: Floats, numerator: int, denominator: int) -> Floats:
    nearest = np.rint(values * denominator / numerator)
    nearest -= nearest * numerator / denominator > values
    return np.asarray(nearest * numerator / denominator + 0.0)  # adding zero turns -0 into 0
