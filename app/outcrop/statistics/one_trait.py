"""The baseline for items: answers that are all cut from one normal cloud.

People far up a trait say yes to every item, and those far down say no. So totals pile up at both
ends, with a valley between, though there are no kinds of people. A gap among items must be deeper
than that one.
"""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
from scipy.special import ndtr

from outcrop.statistics.copula import correlated_normals, polychoric_correlations, quantile_bins
from outcrop.table.arrays import Floats, Integers, Mask

_MOST_ANSWERS = 11  # a scale from 0 to 10
_FEWEST_IN_A_BATTERY = 3
_ROUNDING = 0.02  # of a difference between two numbers that were written with two decimals
_N_BINS = 5
_N_DRAWN = 20_000


def has_few_values(values: Floats) -> bool:
    """Say whether (n_rows,) numbers or ranks could be the answers to an item."""
    glimpse = values[:500]
    return len(np.unique(glimpse[np.isfinite(glimpse)])) <= _MOST_ANSWERS


def are_centred_answers(values: Floats) -> bool:
    """Say whether (n_rows, n_columns) numbers are ratings less each row's own mean.

    They then take many values, but those of one row still differ by whole steps of the scale.
    """
    differences = np.diff(values, axis=1)
    steps = differences[np.isfinite(differences)]
    if not len(steps) or any(map(has_few_values, values.T)):
        return False
    return bool(abs(steps).max() < _MOST_ANSWERS and abs(steps - steps.round()).max() < _ROUNDING)


def which_are_items(levels: Sequence[Collection[str]]) -> list[bool]:
    """Say of each category, given its levels, whether they could be cuts of a trait.

    A yes or no could. So could the answers that a battery of questions share, in whatever order.
    """
    n_columns_with = Counter(level for own in levels for level in own)
    return [
        len(own) <= 2 or sum(n_columns_with[level] >= _FEWEST_IN_A_BATTERY for level in own) > 2
        for own in levels
    ]


def rows_of_one_cloud(
    values: Floats, columns: Integers, keys: Floats, are_cut: Mask, weights: Floats
) -> Floats:
    """Draw rows from a Gaussian copula that is fitted to `values`, (n_rows, n_features).

    `columns` gives the column of each feature, numbered from 0. `keys`, (n_columns, n_rows), puts
    each column's cells in order, with NaN for a missing one. A column that `are_cut` marks keeps
    its own shares of answers. Any other is drawn as a normal, so that it keeps no gap of its own.
    """
    bins = [quantile_bins(key, _N_BINS) for key in keys]
    rng = np.random.default_rng(0)  # it only stands in for an integral
    normals = correlated_normals(polychoric_correlations(bins, weights), _N_DRAWN, rng)
    drawn = np.full((_N_DRAWN, values.shape[1]), np.nan)
    for column, (key, normal) in enumerate(zip(keys, normals, strict=True)):
        rows = np.argsort(key)[: np.count_nonzero(~np.isnan(key))]
        if not len(rows):
            continue
        shares = np.cumsum(weights[rows]) / weights[rows].sum()
        donors = rows[np.searchsorted(shares, ndtr(normal)).clip(max=len(rows) - 1)]
        own = values[:, columns == column][donors]
        if not are_cut[column]:
            own = own.mean() + own.std() * normal[:, None]
        drawn[:, columns == column] = own
    return drawn
