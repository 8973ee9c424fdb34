"""The Gaussian copula: what a table would be if it had only its own margins and correlations."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from core_cy.bivariate import cell_probabilities
from outcrop.table.arrays import Floats, Integers

ALLOWANCE = 1.2
"""A region is beyond the copula only if it holds this multiple of the copula's count.

No real table is exactly a Gaussian copula, and in a large one every departure is significant.
"""
_N_BINS = 10
_FEWEST_PAIRS = 10
_MOST_CORRELATION = 0.9995
_FAR = 8.0  # stands for an infinite threshold
_N_SEARCH_STEPS = 18


@dataclass(frozen=True, eq=False)
class GaussianCopula:
    """The columns' own distributions, tied together by the correlations of normal variables."""

    correlations: Floats
    """(n_columns, n_columns), polychoric. A pair's own estimate may not fit with all the others."""
    values: list[Floats]
    """Each column's known values, ascending."""
    cumulative: list[Floats]
    """For each of those values, the share of the weight up to and including it."""

    @classmethod
    def fit(cls, columns: Sequence[Floats], weights: Floats | None = None) -> "GaussianCopula":
        """Fit (n_rows,) columns, in which NaN is missing. Each must have a known value."""
        weights = np.ones(len(columns[0])) if weights is None else weights
        values = []
        cumulative = []
        for column in columns:
            order = np.argsort(column)[: np.count_nonzero(~np.isnan(column))]
            values.append(column[order])
            cumulative.append(np.cumsum(weights[order]) / weights[order].sum())
        bins = [quantile_bins(column) for column in columns]
        return cls(polychoric_correlations(bins, weights), values, cumulative)

    def draw(self, n_rows: int, rng: np.random.Generator) -> Floats:
        """Draw rows through the columns' own values, as (n_columns, n_rows)."""
        uniforms = special.ndtr(correlated_normals(self.correlations, n_rows, rng))
        return np.array(
            [
                values[np.minimum(np.searchsorted(shares, own), len(values) - 1)]
                for values, shares, own in zip(self.values, self.cumulative, uniforms, strict=True)
            ]
        )


def correlated_normals(correlations: Floats, n_rows: int, rng: np.random.Generator) -> Floats:
    """Draw standard normals, (n_columns, n_rows), with the nearest correlations that can exist."""
    eigenvalues, eigenvectors = np.linalg.eigh(correlations)
    loadings = eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    return np.asarray(loadings @ rng.standard_normal((len(loadings), n_rows)))


def quantile_bins(values: Floats, n_bins: int = _N_BINS) -> Integers:
    """Cut values into bins of about equal counts, with ties together and -1 for NaN."""
    is_known = ~np.isnan(values)
    distinct, inverse, counts = np.unique(values[is_known], return_inverse=True, return_counts=True)
    if len(distinct) > n_bins:
        middles = (counts.cumsum() - counts / 2) / counts.sum()
        inverse = np.unique((middles * n_bins).astype(np.int64), return_inverse=True)[1][inverse]
    bins = np.full(len(values), -1)
    bins[is_known] = inverse
    return bins


def polychoric_correlations(bins: Sequence[Integers], weights: Floats) -> Floats:
    """Estimate each pair's correlation by Olsson's (1979) two-step maximum likelihood.

    Each column is (n_rows,) ordered bins from 0, with -1 for missing.
    """
    correlations = np.eye(len(bins))
    pairs = list(combinations(range(len(bins)), 2))
    if not pairs:
        return correlations
    size = max(int(own.max()) for own in bins) + 2
    counts = np.array(
        [
            np.bincount((bins[a] + 1) * size + bins[b] + 1, weights, size**2).reshape(size, size)
            for a, b in pairs
        ],
        dtype=float,
    )[:, 1:, 1:]
    estimates = _maximise_likelihood(counts)
    is_estimable = (
        (counts.sum(axis=(1, 2)) >= _FEWEST_PAIRS * weights.mean())
        & (np.count_nonzero(counts.sum(axis=1), axis=1) > 1)
        & (np.count_nonzero(counts.sum(axis=2), axis=1) > 1)
    )
    first, second = np.transpose(pairs)
    correlations[first, second] = correlations[second, first] = estimates * is_estimable
    return correlations


def thresholds_of(counts: Floats) -> Floats:
    """Return the normal quantiles at the edges of bins, (..., n_bins + 1), from their counts."""
    totals = np.maximum(counts.sum(axis=-1, keepdims=True), np.finfo(float).tiny)
    shares = np.concatenate([np.zeros_like(totals), counts.cumsum(axis=-1) / totals], axis=-1)
    return np.asarray(np.clip(special.ndtri(np.minimum(shares, 1)), -_FAR, _FAR))


def _maximise_likelihood(counts: Floats) -> Floats:
    """Search by golden sections on Fisher's z, for (n_pairs, n_bins, n_bins) tables at once."""
    down = thresholds_of(counts.sum(axis=2))
    across = thresholds_of(counts.sum(axis=1))

    def log_likelihood(z: Floats) -> Floats:
        # The floor keeps a few stray rows from deciding a close correlation.
        probabilities = cell_probabilities(down, across, np.tanh(z)) + 1e-6
        return np.asarray((counts * np.log(probabilities)).sum(axis=(1, 2)))

    shrink = (np.sqrt(5) - 1) / 2
    high = np.full(len(counts), np.arctanh(_MOST_CORRELATION))
    low = -high
    best = low + shrink * (high - low)
    best_value = log_likelihood(best)
    for _ in range(_N_SEARCH_STEPS):
        trial = low + high - best
        value = log_likelihood(trial)
        is_better = value > best_value
        worse = np.where(is_better, best, trial)
        best = np.where(is_better, trial, best)
        best_value = np.maximum(value, best_value)
        low = np.where(worse < best, worse, low)
        high = np.where(worse > best, worse, high)
    return np.asarray(np.tanh(best))
