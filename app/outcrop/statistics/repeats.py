"""Telling records that were repeated from values that agree by rounding."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers

_MIXER = np.uint64(0x9E3779B97F4A7C15)


def repeating_rows(columns: Sequence[Column]) -> Integers:
    """Those that agree with an earlier one in every column."""
    keys = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        keys = _mixed_in(keys, column.values.astype(np.float64) + 0.0)
    return np.delete(np.arange(len(keys)), np.unique(keys, return_index=True)[1])


def n_sharing(values: Floats, rows: Integers) -> Integers:
    """For each of these rows, how many have its value."""
    ascending, found = np.sort(values), values[rows]
    return np.searchsorted(ascending, found, "right") - np.searchsorted(ascending, found)


def _mixed_in(keys: NDArray[np.uint64], cells: Floats) -> NDArray[np.uint64]:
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
            keys = _mixed_in(keys, cells)
        keys.sort()
        return int(np.count_nonzero(keys[1:] == keys[:-1]))

    observed = n_repeats(0)
    if observed < max(5, 0.005 * len(columns[0])):
        return 0
    by_chance = n_repeats(1)
    return observed if observed > 1.5 * by_chance + 4 * math.sqrt(by_chance) else 0
