"""Columns that only repeat another, perhaps in other units or under other labels."""

from collections.abc import Sequence

import numpy as np

from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Floats

_FEWEST_ROWS = 20  # with fewer, columns agree by chance
_SAMPLE_ROWS = 2_000
_LEAST_RANK_CORRELATION = 0.99


def find_copies(columns: Sequence[Column]) -> dict[str, str]:
    """The name of the earlier column that each copy repeats."""
    if len(columns[0]) < _FEWEST_ROWS:
        return {}
    quantities = [column for column in columns if isinstance(column, QuantityColumn)]
    categories = [column for column in columns if isinstance(column, CategoryColumn)]
    return _among_quantities(quantities) | _among_categories(categories)


def _among_quantities(columns: list[QuantityColumn]) -> dict[str, str]:
    """A copy puts the rows in the same order as its original, or in the reverse."""
    if len(columns) < 2:
        return {}
    sample = slice(None, None, len(columns[0]) // _SAMPLE_ROWS + 1)
    ranks = np.array([_unit_ranks(column.take(sample).as_numbers()) for column in columns])
    correlations = np.tril(ranks @ ranks.T, -1)
    copies: dict[str, str] = {}
    for later, earlier in np.argwhere(np.abs(correlations) > _LEAST_RANK_CORRELATION):
        copy, original = columns[later], columns[earlier]
        if copy.name not in copies and original.name not in copies:
            direction = np.sign(correlations[later, earlier])
            if _never_falls(direction * copy.as_numbers(), original.as_numbers()):
                copies[copy.name] = original.name
    return copies


def _unit_ranks(values: Floats) -> Floats:
    known = np.sort(values[np.isfinite(values)])
    ranks = np.searchsorted(known, values) + np.searchsorted(known, values, "right") - len(known)
    centred = np.where(np.isfinite(values), ranks, 0.0)
    return np.asarray(centred / (np.linalg.norm(centred) or 1))


def _never_falls(values: Floats, along: Floats) -> bool:
    known = np.isfinite(values)
    if known.sum() < _FEWEST_ROWS or not np.isfinite(along[known]).all():
        return False
    ordered = values[known][np.lexsort([values[known], along[known]])]
    return bool((ordered[1:] >= ordered[:-1]).all())


def _among_categories(columns: list[CategoryColumn]) -> dict[str, str]:
    """A copy divides the rows in the same way."""
    originals: dict[bytes, list[CategoryColumn]] = {}
    copies = {}
    for column in columns:
        alike = originals.setdefault(np.sort(np.bincount(column.values + 1)).tobytes(), [])
        if original := next((other for other in alike if _follows(column, other)), None):
            copies[column.name] = original.name
        else:
            alike.append(column)
    return copies


def _follows(column: CategoryColumn, other: CategoryColumn) -> bool:
    translation = np.empty(len(other.levels) + 1, dtype=np.int32)
    translation[other.values] = column.values
    return bool((translation[other.values] == column.values).all())
