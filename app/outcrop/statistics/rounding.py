"""The spread and the recording step of a column, and undoing its rounding."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats
from outcrop.table.recording_step import inferred_step


@dataclass(frozen=True)
class RobustSummary:
    """Robust summaries of a column. They are of its bulk, as one outlier would spoil each."""

    bulk: tuple[float, float]
    mean: float
    deviation: float
    step: float

    @classmethod
    def of(cls, column: Column, ascending: Floats) -> "RobustSummary":
        """Summarise the column's values that are in use, `ascending`, which must vary."""
        low, high = bulk_of(ascending)
        first, last = np.searchsorted(ascending, low), np.searchsorted(ascending, high, "right")
        step = inferred_step(ascending[first:last])
        if step is None:
            raise OutcropError(
                f"The values of {phrases.quoted(column.name)} are too large or too small to "
                "compute with. Rescale the column."
            )
        declared = column.meta.step if isinstance(column, NumberColumn) else None
        mean, deviation = winsorised_moments(ascending, low, high)
        return cls(bulk=(low, high), mean=mean, deviation=deviation, step=declared or step)


def winsorised_moments(values: Floats, low: float, high: float) -> tuple[float, float]:
    """Return the mean and standard deviation after winsorising to `low` and `high`.

    A deviation of 0 is returned as 1, so that it can be divided by.
    """
    width = high - low or 1
    scaled = (np.clip(values, low, high) - low) / width
    return low + width * float(scaled.mean()), width * float(scaled.std()) or 1


def dithered(values: Floats, step: float, rng: np.random.Generator) -> Floats:
    """Add uniform noise, which puts each value anywhere in the step that was rounded to it."""
    return values + rng.uniform(-step / 2, step / 2, len(values))
