"""What is shown of a column at a glance."""

from collections.abc import Iterable
from weakref import WeakKeyDictionary

import numpy as np

from outcrop.table.arrays import Floats
from outcrop.table.columns import CategoryColumn, Column, DateColumn, QuantityColumn

_MOST_BARS = 12
_SAMPLE_ROWS = 5_000

_sketches: WeakKeyDictionary[Column, Floats] = WeakKeyDictionary()


def take_stock(columns: Iterable[Column]) -> None:
    """Fill the columns' caches now, in a job, since that would be slow while painting."""
    for column in columns:
        _ = column.n_missing
        if isinstance(column, DateColumn):
            _ = column.resolution


def sketch(column: Column) -> Floats:
    """Return a column's shape as a few bars from 0 to 1, from a sample. Text has none."""
    if column not in _sketches:
        counts = _counts(column.take(slice(None, None, len(column) // _SAMPLE_ROWS + 1)))
        _sketches[column] = counts / counts.max(initial=1)
    return _sketches[column]


def _counts(column: Column) -> Floats:
    if isinstance(column, CategoryColumn):
        return column.counts()[:_MOST_BARS].astype(float)
    if not isinstance(column, QuantityColumn):
        return np.zeros(0)
    with np.errstate(all="ignore"):
        numbers = column.meta.scale.transform(column.as_numbers())
    halves = numbers[np.isfinite(numbers)] / 2  # so that the range cannot overflow
    distinct, counts = np.unique(halves, return_counts=True)
    gaps = np.diff(distinct)
    if len(distinct) > _MOST_BARS or not np.allclose(gaps, gaps[:1], atol=0):
        places = (halves - distinct[0]) / (distinct[-1] - distinct[0])
        counts = np.bincount(np.minimum(places * _MOST_BARS, _MOST_BARS - 1).astype(int))
    return counts.astype(float)
