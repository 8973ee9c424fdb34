"""Whether a candidate only repeats what a broader one says.

A correlation makes dense boxes all along its diagonal, and two classes make a correlation. So rows
are simulated that have the confirmed classes and the correlations within them, and nothing else.
"""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from scipy.special import ndtr

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData, mid_ranks
from outcrop.exploring.searches.correlations import pairwise_correlations
from outcrop.statistics.rules.terms import Rule
from outcrop.table.arrays import Floats, Integers, Mask

_N_SIMULATED = 20_000
_LEAST_RATIO = 1.7  # of observed to simulated rows, for a box to be a finding of its own
_LEAST_RATIO_IF_CORRELATED = 3  # a strong correlation need not be Gaussian
_STRONG_CORRELATION = 0.7
_LEAST_SHARE_WITHIN_CLASSES = 0.5  # of a correlation, for it to be a finding of its own


class NullModel:
    """Models the rows as a Gaussian copula within each confirmed class, and one for the rest."""

    def __init__(self, data: CleanedData, classes: Sequence[Candidate]) -> None:
        self._data = data
        self._normals = cache(partial(_standard_normals, data.seed))
        strata = np.zeros(data.n_rows, dtype=np.int64)
        for number, candidate in reversed(list(enumerate(classes, 1))):
            strata[candidate.rows] = number
        sampled = strata[data.sample]
        self._strata = [np.flatnonzero(sampled == number) for number in np.unique(sampled)]

    def explains(self, candidate: Candidate) -> bool:
        """Say whether the model accounts for a correlation or a box. It explains no other kind."""
        if candidate.kind == "correlation":
            return len(self._strata) > 1 and self._explains_pair(*candidate.columns[:2])
        if candidate.kind == "region" and isinstance(candidate.selector, Rule):
            return self._explains_box(candidate.selector)
        return False

    def _explains_pair(self, *names: str) -> bool:
        ranks = np.array([self._data.ranks[name] for name in names])
        within = (
            sum(len(rows) * _spearman(ranks[:, rows])[0, 1] for rows in self._strata)
            / ranks.shape[1]
        )
        return bool(within / pairwise_correlations(ranks)[0][0, 1] < _LEAST_SHARE_WITHIN_CLASSES)

    def _explains_box(self, rule: Rule) -> bool:
        data = self._data
        names = [term.source.name for term in rule.terms]
        meets = np.array(
            [term.covers(term.source.values_in(data.table)[data.sample]) for term in rule.terms]
        )
        # A label has no order, so being in the box takes its place.
        values = np.array(
            [data.ranks.get(name, 1.0 * mask) for name, mask in zip(names, meets, strict=True)]
        )
        expected = sum(
            len(rows) * self._simulated_share(values[:, rows], meets[:, rows])
            for rows in self._strata
        )
        is_correlated = (abs(np.triu(_spearman(values), 1)) >= _STRONG_CORRELATION).any()
        least_ratio = _LEAST_RATIO_IF_CORRELATED if is_correlated else _LEAST_RATIO
        observed = meets.all(axis=0).sum()
        if_independent = meets.shape[1] * meets.mean(axis=1).prod()
        return bool(
            observed < least_ratio * expected
            and expected > (observed / if_independent) ** 0.5 * if_independent
        )

    def _simulated_share(self, values: Floats, meets: Mask) -> float:
        """Return the share of simulated rows that fall in a box.

        They come from a Gaussian copula with these columns' own values and rank correlations.
        `values` and `meets` are (n_terms, n_rows); `meets` says which rows satisfy each term.
        """
        rho = 2 * np.sin(np.pi / 6 * _spearman(values))
        np.fill_diagonal(rho, 1)
        eigenvalues, eigenvectors = np.linalg.eigh(rho)
        normals = self._normals(len(rho))
        uniforms = ndtr((eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))) @ normals)
        is_inside = np.ones(_N_SIMULATED, dtype=bool)
        for column, column_meets, quantiles in zip(values, meets, uniforms, strict=True):
            order: Integers = np.argsort(column)[: np.count_nonzero(~np.isnan(column))]
            if not len(order):
                return 0
            positions = np.minimum(quantiles * len(order), len(order) - 1).astype(int)
            is_inside &= column_meets[order[positions]]
        return float(is_inside.mean() * np.mean(~np.isnan(values).any(axis=0)))


def _standard_normals(seed: int, n_columns: int) -> Floats:
    return np.random.default_rng(seed).normal(size=(n_columns, _N_SIMULATED))


def _spearman(values: Floats) -> Floats:
    return pairwise_correlations(np.array([mid_ranks(column) for column in values]))[0]
