"""Whether a candidate only repeats what a broader one says.

A correlation makes dense boxes all along its diagonal, and two classes make a correlation. So rows
are simulated that have the confirmed classes and the correlations within them, and nothing else.
"""

from collections.abc import Sequence

import numpy as np

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.ranks import mid_ranks, pairwise_correlations
from outcrop.results.labels import labels_of
from outcrop.statistics.copula import GaussianCopula
from outcrop.statistics.rules.terms import Rule
from outcrop.table.arrays import Floats, Mask

_N_SIMULATED = 20_000  # over all the classes
_FEWEST_SIMULATED = 2_000  # of one class
_LEAST_RATIO = 1.7  # of observed to simulated rows, for a box to be a finding of its own
_LEAST_RATIO_IF_CORRELATED = 3  # a strong correlation need not be Gaussian
_STRONG_CORRELATION = 0.7
_LEAST_SHARE_WITHIN_CLASSES = 0.5  # of a correlation, for it to be a finding of its own


class NullModel:
    """Models the rows as a Gaussian copula within each confirmed class, and one for the rest."""

    def __init__(self, data: CleanedData, classes: Sequence[Candidate]) -> None:
        self._data = data
        self._weights = data.sampling_of_sample.case_weights
        sampled = labels_of([own.rows for own in classes], data.n_rows)[data.sample]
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
        weights = self._weights
        within = sum(
            weights[rows].sum() * _spearman(ranks[:, rows], weights[rows])[0, 1]
            for rows in self._strata
        )
        overall = weights.sum() * pairwise_correlations(ranks, weights)[0][0, 1]
        return bool(within / overall < _LEAST_SHARE_WITHIN_CLASSES)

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
        weights = self._weights
        expected = sum(
            self._simulated_count(values[:, rows], meets[:, rows], weights[rows])
            for rows in self._strata
        )
        is_correlated = (abs(np.triu(_spearman(values, weights), 1)) >= _STRONG_CORRELATION).any()
        least_ratio = _LEAST_RATIO_IF_CORRELATED if is_correlated else _LEAST_RATIO
        observed = weights @ meets.all(axis=0)
        if_independent = weights.sum() * np.average(meets, axis=1, weights=weights).prod()
        return bool(observed < least_ratio * expected and expected**2 > observed * if_independent)

    def _simulated_count(self, values: Floats, meets: Mask, weights: Floats) -> float:
        """Return the weight that a Gaussian copula of one class's rows puts in a box.

        `values` and `meets` are (n_terms, n_rows); `meets` says which rows satisfy each term.
        """
        is_complete = ~np.isnan(values).any(axis=0)
        if not (meets & ~np.isnan(values)).any(axis=1).all():
            return 0
        n_simulated = max(_N_SIMULATED * len(weights) // len(self._weights), _FEWEST_SIMULATED)
        copula = GaussianCopula.fit(list(values), weights)
        drawn = copula.draw(n_simulated, np.random.default_rng(self._data.seed))
        is_inside = np.ones(n_simulated, dtype=bool)
        for column, column_meets, column_drawn in zip(values, meets, drawn, strict=True):
            # Only the column's own values are drawn, so each can be looked up.
            met = np.unique(column[column_meets])
            nearest = met[np.minimum(np.searchsorted(met, column_drawn), len(met) - 1)]
            is_inside &= nearest == column_drawn
        return float(is_inside.mean() * weights[is_complete].sum())


def _spearman(values: Floats, weights: Floats) -> Floats:
    ranks = np.array([mid_ranks(column, weights) for column in values])
    return pairwise_correlations(ranks, weights)[0]
