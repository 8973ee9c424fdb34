"""Ranks, quantiles and correlations of rows that may have case weights. None is equal weights."""

import numpy as np
from numpy.typing import ArrayLike

from outcrop.table.arrays import Floats


def mid_ranks(values: Floats, weights: Floats | None = None) -> Floats:
    """Return ranks scaled from 0 to 1. Ties share their mean rank, and NaN stays NaN."""
    ranks = np.full(len(values), np.nan)
    is_known = ~np.isnan(values)
    inverse = np.unique(values[is_known], return_inverse=True)[1]
    counts = np.bincount(inverse, None if weights is None else weights[is_known])
    ranks[is_known] = ((counts.cumsum() - counts / 2) / (counts.sum() or 1))[inverse]
    return ranks


def quantiles(values: Floats, shares: ArrayLike, weights: Floats | None) -> Floats:
    """Return the quantiles of the values that are not NaN."""
    is_known = ~np.isnan(values)
    if weights is None:
        return np.asarray(np.quantile(values[is_known], np.asarray(shares)))
    order = np.argsort(values[is_known])
    cumulative = np.cumsum(weights[is_known][order])
    positions = np.searchsorted(cumulative / cumulative[-1], np.asarray(shares))
    return np.asarray(values[is_known][order[positions]])


def pairwise_correlations(columns: Floats, weights: Floats | None = None) -> tuple[Floats, Floats]:
    """Return Pearson's correlations on pairwise complete rows, and the counts of those rows.

    `columns` is (n_columns, n_rows). Ranks from 0 to 1 make these Spearman's correlations. Both
    results are (n_columns, n_columns).
    """
    known = 1.0 * ~np.isnan(columns)
    values = np.nan_to_num(columns - 0.5)
    counts = known @ known.T
    weighted_known = known if weights is None else known * weights
    weighted_values = values if weights is None else values * weights
    totals = counts if weights is None else known @ weighted_known.T
    sums = values @ weighted_known.T
    spreads = totals * (values**2 @ weighted_known.T) - sums**2
    products = totals * (values @ weighted_values.T) - sums * sums.T
    scale = np.sqrt(np.maximum(spreads * spreads.T, 0))
    rho = np.divide(products, scale, out=np.zeros_like(scale), where=scale > 1e-9)
    return np.clip(rho, -1, 1), counts
