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
class Spread:
    """Of a column's bulk, since one wild value would spoil each of these."""

    bulk: tuple[float, float]
    mean: float
    deviation: float
    step: float

    @classmethod
    def of(cls, column: Column, ascending: Floats) -> "Spread":
        """`ascending` are the column's values that are in use. They must vary."""
        low, high = bulk_of(ascending)
        first, last = np.searchsorted(ascending, low), np.searchsorted(ascending, high, "right")
        if (step := inferred_step(ascending[first:last])) is None:
            raise OutcropError(
                f"The values of {phrases.quoted(column.name)} are too large or too small to "
                "compute with. Rescale the column."
            )
        declared = column.step if isinstance(column, NumberColumn) else None
        return cls((low, high), *bulk_moments(ascending, low, high), declared or step)


def bulk_moments(values: Floats, low: float, high: float) -> tuple[float, float]:
    """The mean and deviation, with values beyond the bulk brought to its ends."""
    width = high - low or 1
    places = (np.clip(values, low, high) - low) / width
    return low + width * float(places.mean()), width * float(places.std()) or 1


def dithered(values: Floats, step: float, rng: np.random.Generator) -> Floats:
    """Each anywhere in the step that was rounded to it."""
    return values + rng.uniform(-step / 2, step / 2, len(values))
