"""Telling records that were repeated from values that agree by rounding."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers

_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio


def repeating_rows(columns: Sequence[Column]) -> Integers:
    """Return the rows that agree with an earlier one in every column."""
    hashes = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        hashes = _updated_hashes(hashes, column.values.astype(np.float64) + 0.0)
    return np.delete(np.arange(len(hashes)), np.unique(hashes, return_index=True)[1])


def n_sharing(values: Floats, rows: Integers) -> Integers:
    """Count, for each of these rows, how many rows have its value, itself included."""
    ascending = np.sort(values)
    found = values[rows]
    return np.searchsorted(ascending, found, "right") - np.searchsorted(ascending, found)


def _updated_hashes(hashes: NDArray[np.uint64], cells: Floats) -> NDArray[np.uint64]:
    """Return the hash of each row after one more column."""
    hashes = (hashes ^ cells.view(np.uint64)) * _HASH_MULTIPLIER
    return hashes ^ hashes >> np.uint64(29)


def count_repeated_records(
    columns: Sequence[Floats], steps: Sequence[float], rng: np.random.Generator
) -> int:
    """Count the rows that repeat another, or return 0 if rounding explains as many.

    Rounding alone would leave about as many repeats after each value is moved a step at random.
    `steps` has the recording step of each column.
    """

    def n_repeats(jitter: int) -> int:
        hashes = np.zeros(len(columns[0]), dtype=np.uint64)
        for values, step in zip(columns, steps, strict=True):
            with np.errstate(over="ignore"):
                cells = np.rint((values - np.median(values[:999])) / step) + 0.0
            if jitter:
                cells += rng.integers(-jitter, jitter + 1, len(cells), dtype=np.int8)
            hashes = _updated_hashes(hashes, cells)
        hashes.sort()
        return int(np.count_nonzero(hashes[1:] == hashes[:-1]))

    observed = n_repeats(0)
    if observed < max(5, 0.005 * len(columns[0])):
        return 0
    by_chance = n_repeats(1)
    return observed if observed > 1.5 * by_chance + 4 * math.sqrt(by_chance) else 0
