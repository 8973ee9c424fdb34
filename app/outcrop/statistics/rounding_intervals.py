"""What was rounded to each value of a column, on a log or arcsinh scale.

There the recording step is not one width: whole numbers lie far apart at 1, and close at 100.
"""

from dataclasses import dataclass

import numpy as np

from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.recording_step import inferred_step
from outcrop.table.scales import LinearScale, LogScale

_FEWEST_VALUES_FOR_A_STEP = 5  # fewer could lie on a coarse grid by chance
_SIGNIFICANT_DIGITS = (2, 3, 4)
_TOLERANCE = 0.001  # of a step
_TOLERANCE_ON_THE_SCALE = 0.02  # of a step; a geometric series is itself written rounded


@dataclass(frozen=True, eq=False)
class RoundingIntervals:
    """The distinct measures of a column, ascending, and their intervals. All are (n_distinct,)."""

    measures: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, column: Column, rows: Mask) -> "RoundingIntervals | None":
        """Find the intervals in these rows. It is None on a linear scale, or if nothing varies."""
        scale = column.meta.scale
        if isinstance(scale, LinearScale):
            return None
        values = column.values[rows]
        distinct = np.unique(values)
        if len(distinct) < 2:
            return None
        measures = scale.transform(distinct)
        step = scale.step if isinstance(scale, LogScale) else None
        if not column.meta.step and (step := step or _even_gap(measures, distinct)):
            return cls(measures, lower=measures - step / 2, upper=measures + step / 2)
        below, above = _steps_beside(distinct, values, column.meta.step)
        if isinstance(scale, LogScale):  # an interval must not reach the origin
            below = np.minimum(below, distinct - scale.origin)
        lower = scale.transform(distinct - below / 2)
        return cls(measures, lower=lower, upper=scale.transform(distinct + above / 2))

    def places_of(self, measures: Floats) -> Integers:
        """Return the position of each of the column's measures among the distinct ones."""
        return np.searchsorted(self.measures, measures).clip(max=len(self.measures) - 1)

    def dithered(self, measures: Floats, rng: np.random.Generator) -> Floats:
        """Put each of the column's measures anywhere in its interval, evenly on the scale."""
        places = self.places_of(measures)
        return np.asarray(rng.uniform(self.lower[places], self.upper[places]))

    def between_intervals(self, cuts: Floats) -> Floats:
        """Move each finite cut out of the interval that it divides, without passing a measure."""
        above = np.searchsorted(self.measures, cuts, "right").clip(1, len(self.measures) - 1)
        moved = np.minimum(np.maximum(cuts, self.upper[above - 1]), self.lower[above])
        is_between = (self.measures[above - 1] < moved) & (moved < self.measures[above])
        return np.where(np.isfinite(cuts) & is_between, moved, cuts)


def _even_gap(measures: Floats, values: Floats) -> float | None:
    """Return the step of measures that are evenly spaced while their values are not: dilutions."""
    gaps = np.diff(measures)
    step = float(np.median(gaps))
    if not step or np.diff(values).max() < 2 * np.diff(values).min():
        return None
    is_even = np.abs(gaps / step - 1) <= _TOLERANCE_ON_THE_SCALE
    return step if is_even.mean() > 0.75 else None


def _steps_beside(
    distinct: Floats, values: Floats, declared: float | None
) -> tuple[Floats, Floats]:
    """Return the recording step below and above each distinct value, in the column's own units.

    Laboratories keep significant digits, so each power of ten has a step of its own.
    """
    if declared:
        return np.full(len(distinct), declared), np.full(len(distinct), declared)
    overall = inferred_step(values) or 0
    steps = np.full(len(distinct), overall, dtype=float)
    decades = _decades(distinct)
    is_nonzero = distinct != 0
    mantissas = distinct[is_nonzero] / 10.0 ** decades[is_nonzero]
    n_digits = next((n for n in _SIGNIFICANT_DIGITS if _are_whole(mantissas * 10 ** (n - 1))), None)
    decade_of_rows = _decades(values)
    for decade in np.unique(decades[is_nonzero]):
        own = decades == decade
        if own.sum() >= _FEWEST_VALUES_FOR_A_STEP:
            steps[own] = inferred_step(np.abs(values[decade_of_rows == decade])) or 0
        else:
            by_digits = 10.0 ** (decade + 1 - n_digits) if n_digits else 0
            steps[own] = max(min(overall, np.abs(distinct[own]).min()), by_digits)
    # From 9.9 to 10 the step is still the finer one.
    finer = np.minimum(steps[1:], steps[:-1])
    return np.r_[finer[0], finer], np.r_[finer, finer[-1]]


def _decades(values: Floats) -> Floats:
    """Return the power of ten of each value's first digit, which is minus infinity for zero."""
    with np.errstate(divide="ignore"):
        return np.asarray(np.floor(np.log10(np.abs(values)) + 1e-7))


def _are_whole(numbers: Floats) -> bool:
    return bool((np.abs(numbers - np.rint(numbers)) <= _TOLERANCE).all())
