"""Columns that only repeat another, perhaps in other units or under other labels."""

from collections.abc import Sequence

import numpy as np

from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Floats

_FEWEST_ROWS = 20  # with fewer, columns agree by chance
_SAMPLE_ROWS = 2_000
_LEAST_RANK_CORRELATION = 0.99  # on the sample; it only screens the pairs for an exact check


def find_copies(columns: Sequence[Column]) -> dict[str, str]:
    """Map the name of each column that is a copy to that of the earlier column that it repeats."""
    if len(columns[0]) < _FEWEST_ROWS:
        return {}
    quantities = [column for column in columns if isinstance(column, QuantityColumn)]
    categories = [column for column in columns if isinstance(column, CategoryColumn)]
    return _among_quantities(quantities) | _among_categories(categories)


def _among_quantities(columns: list[QuantityColumn]) -> dict[str, str]:
    """Find the columns that order the rows as an earlier one does, or in reverse."""
    if len(columns) < 2:
        return {}
    sample = slice(None, None, len(columns[0]) // _SAMPLE_ROWS + 1)
    ranks = np.array([_unit_ranks(column.take(sample).as_numbers()) for column in columns])
    correlations = np.tril(ranks @ ranks.T, -1)
    copies: dict[str, str] = {}
    for later, earlier in np.argwhere(np.abs(correlations) > _LEAST_RANK_CORRELATION):
        copy = columns[later]
        original = columns[earlier]
        if copy.name not in copies and original.name not in copies:
            direction = np.sign(correlations[later, earlier])
            if _is_monotone(direction * copy.as_numbers(), original.as_numbers()):
                copies[copy.name] = original.name
    return copies


def _unit_ranks(values: Floats) -> Floats:
    """Return centred ranks of unit length, whose dot products are Spearman's correlations."""
    known = np.sort(values[np.isfinite(values)])
    ranks = np.searchsorted(known, values) + np.searchsorted(known, values, "right") - len(known)
    centred = np.where(np.isfinite(values), ranks, 0.0)
    return np.asarray(centred / (np.linalg.norm(centred) or 1))


def _is_monotone(values: Floats, along: Floats) -> bool:
    known = np.isfinite(values)
    if known.sum() < _FEWEST_ROWS or not np.isfinite(along[known]).all():
        return False
    ordered = values[known][np.lexsort([values[known], along[known]])]
    return bool((ordered[1:] >= ordered[:-1]).all())


def _among_categories(columns: list[CategoryColumn]) -> dict[str, str]:
    """Find the columns that partition the rows as an earlier one does."""
    originals: dict[bytes, list[CategoryColumn]] = {}
    copies = {}
    for column in columns:
        sorted_counts = np.sort(np.bincount(column.values + 1))
        with_same_counts = originals.setdefault(sorted_counts.tobytes(), [])
        matches = (other for other in with_same_counts if _is_determined_by(column, other))
        if original := next(matches, None):
            copies[column.name] = original.name
        else:
            with_same_counts.append(column)
    return copies


def _is_determined_by(column: CategoryColumn, other: CategoryColumn) -> bool:
    translation = np.empty(len(other.levels) + 1, dtype=np.int32)
    translation[other.values] = column.values
    return bool((translation[other.values] == column.values).all())
