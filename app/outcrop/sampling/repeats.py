"""Telling records that were repeated from values that agree by rounding."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers

_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2⁶⁴ over the golden ratio
_ROWS_SCREENED = 20_000
_FEWEST_COPIED = 10
_LEAST_SHARE_OF_COPIES = 0.02  # fewer change no test by much


def repeating_rows(columns: Sequence[Column]) -> Integers:
    """Return the rows that agree with an earlier one in every column."""
    hashes = _row_hashes(columns)
    return np.delete(np.arange(len(hashes)), np.unique(hashes, return_index=True)[1])


def copied_records(columns: Sequence[Column]) -> Integers | None:
    """Number the distinct records, if many were entered more than once; else return None.

    Rows that agree by coincidence are outnumbered by rows that agree in all but their finest
    column. Among copies there are hardly any of those.
    """
    if len(columns) < 2:
        return None
    glimpse = [column.take(slice(_ROWS_SCREENED)) for column in columns]
    counts = np.unique(_row_hashes(glimpse), return_counts=True)[1]
    n_copied = int(np.count_nonzero(counts > 1))
    if n_copied < _FEWEST_COPIED:
        return None
    n_values = [len(np.unique(column.values)) for column in glimpse]
    del glimpse[int(np.argmax(n_values))]
    n_near_copies = len(counts) - len(np.unique(_row_hashes(glimpse)))
    if max(n_values) < len(counts) / 2 or n_near_copies > n_copied / 4:
        return None
    records = np.unique(_row_hashes(columns), return_inverse=True)[1]
    return records if records.max() < (1 - _LEAST_SHARE_OF_COPIES) * len(records) else None


def _row_hashes(columns: Sequence[Column]) -> NDArray[np.uint64]:
    hashes = np.zeros(len(columns[0]), dtype=np.uint64)
    for column in columns:
        hashes = _updated_hashes(hashes, column.values.astype(np.float64) + 0.0)
    return hashes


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
