"""The case weights in the analyst's own plots, and what their captions say of them."""

from functools import lru_cache

import numpy as np

from outcrop import phrases
from outcrop.table import Column
from outcrop.table.arrays import Floats


@lru_cache(maxsize=2)
def weights_in(column: Column | None) -> Floats | None:
    """Return (n_rows,) weights of at most 1, so that no sum overflows. A missing one is 0."""
    if column is None:
        return None
    weights = np.where(np.isfinite(column.values) & (column.values > 0), column.values, 0)
    return np.asarray(weights / (weights.max(initial=0) or 1))


def weighted_caption(column: Column | None, summaries: str) -> list[str]:
    """Say that some summaries follow the weights, if there are any, and count the rows without."""
    weights = weights_in(column)
    if column is None or weights is None:
        return []
    sentences = [f"{summaries} are weighted by {column.title}; counts of rows are not."]
    if n_left_out := int(np.count_nonzero(weights == 0)):
        sentences.append(f"Left out: {phrases.counted(n_left_out, 'row')} with no weight.")
    return sentences


def unweighted_caption(column: Column | None) -> list[str]:
    """Say that a plot of the rows themselves ignores the weights, if there are any."""
    if column is None:
        return []
    return [f"Unweighted: each row counts once, whatever its {column.title}."]
