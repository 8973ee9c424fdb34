"""Telling values that were rounded from records that were repeated, and undoing the rounding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats
from outcrop.table.recording_step import inferred_step

_MIXER = np.uint64(0x9E3779B97F4A7C15)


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


def mixed_in(keys: NDArray[np.uint64], cells: Floats) -> NDArray[np.uint64]:
    """A hash for each row, after one more column."""
    keys = (keys ^ cells.view(np.uint64)) * _MIXER
    return keys ^ keys >> np.uint64(29)


def count_repeated_records(
    columns: Sequence[Floats], steps: Sequence[float], rng: np.random.Generator
) -> int:
    """The rows that repeat another, if they are more than rounding explains; otherwise 0.

    Rounding alone would leave about as many repeats after each value is moved a step at random.
    """

    def n_repeats(reach: int) -> int:
        keys = np.zeros(len(columns[0]), dtype=np.uint64)
        for values, step in zip(columns, steps, strict=True):
            with np.errstate(over="ignore"):
                cells = np.rint((values - np.median(values[:999])) / step) + 0.0
            if reach:
                cells += rng.integers(-reach, reach + 1, len(cells), dtype=np.int8)
            keys = mixed_in(keys, cells)
        keys.sort()
        return int(np.count_nonzero(keys[1:] == keys[:-1]))

    observed = n_repeats(0)
    if observed < max(5, 0.005 * len(columns[0])):
        return 0
    by_chance = n_repeats(1)
    return observed if observed > 1.5 * by_chance + 4 * math.sqrt(by_chance) else 0
