"""Ranges in words, with as few digits as still cover exactly the same rows."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.statistics.common_limits import common_limits
from outcrop.table import Column, DateColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.formatting import MICROSECONDS_IN, as_date, format_date, format_number
from outcrop.table.measurement import Measurement

_MOST_WIDENING = 0.02
_MOST_DECIMALS = 12


@dataclass(frozen=True, eq=False)
class Ranges:
    """Ranges of one column's measures, in which the rows run from `least` to `greatest`.

    The printed bounds may be wider, as long as they stay above `floor` and go no higher than
    `ceiling`. All four are (n_ranges,).
    """

    least: Floats
    greatest: Floats
    floor: Floats
    ceiling: Floats


def format_ranges(column: Column, ranges: Ranges) -> list[str]:
    """Return `2.1 to 3.4` for each range, with both ends included, or `3` where they are equal."""
    measurement = Measurement.of(column)
    if column.is_ordered:
        return [
            " to ".join(dict.fromkeys(measurement.format_measure(rank, 1) for rank in ranks))
            for ranks in zip(ranges.least.tolist(), ranges.greatest.tolist(), strict=True)
        ]
    if not measurement.is_plain:
        ranges = _in_own_units(column, ranges)
    if column.meta.limits is not None:
        ranges = _within_limits(column, ranges)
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
    labels = measurement.level_labels
    return [
        f"“{labels[low]}”"
        if low == high and low in labels
        else measurement.with_unit(low if low == high else f"{low} to {high}")
        for low, high in ends
    ]


def _in_own_units(column: Column, ranges: Ranges) -> Ranges:
    """Undo the column's scale. Its own values are looked up, as the inverse is not exact."""
    scale = column.meta.scale
    values = np.unique(column.values[np.isfinite(scale.transform(column.values))])
    measures = scale.transform(values)
    padded = np.r_[-np.inf, values, np.inf]
    below = padded[np.searchsorted(measures, ranges.floor, "right")]
    above = padded[np.searchsorted(measures, ranges.ceiling, "right") + 1]
    return Ranges(
        least=values[np.searchsorted(measures, ranges.least)],
        greatest=padded[np.searchsorted(measures, ranges.greatest, "right")],
        floor=np.maximum(scale.inverse(ranges.floor), below),
        ceiling=np.minimum(scale.inverse(ranges.ceiling), np.nextafter(above, -np.inf)),
    )


def _within_limits(column: Column, ranges: Ranges) -> Ranges:
    """Keep the printed bounds from passing a detection limit, beyond which no row was used."""
    low, high = common_limits(column)
    floor = np.maximum(ranges.floor, np.nextafter(low, -np.inf))
    return replace(ranges, floor=floor, ceiling=np.minimum(ranges.ceiling, high))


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
