"""Whether a lead only says again what a broader one says.

A correlation makes dense boxes all along its diagonal, and two classes make a correlation. So rows
are simulated that have the confirmed classes and the correlations within them, and nothing else.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from outcrop.analyses.regions.boxes.search import MOST_TERMS
from outcrop.exploring.leads import Lead
from outcrop.exploring.model import AnyRule
from outcrop.exploring.searches.correlations import correlations
from outcrop.exploring.study import Study, mid_ranks
from outcrop.statistics.rules.terms import Rule
from outcrop.table.arrays import Floats, Integers, Mask

_N_SIMULATED = 20_000
_LEAST_SURPLUS = 1.7
_LEAST_SURPLUS_IN_A_BAND = 3  # a tight correlation need not be bell-shaped
_TIGHT = 0.7
_LEAST_SHARE_LEFT = 0.5


class Background:
    def __init__(self, study: Study, classes: Sequence[Lead]) -> None:
        self._study, self._rng = study, np.random.default_rng(study.seed)
        strata = np.zeros(study.n_rows, dtype=np.int64)
        for number, lead in reversed(list(enumerate(classes, 1))):
            strata[lead.rows] = number
        own = strata[study.sample]
        self._strata = [np.flatnonzero(own == number) for number in np.unique(own)]

    def explains(self, lead: Lead) -> bool:
        if lead.kind == "correlation":
            return len(self._strata) > 1 and self._explains_pair(*lead.columns[:2])
        is_a_rule = lead.kind == "box" and isinstance(lead.picker, AnyRule)
        return is_a_rule and self._explains_box(lead.picker.rules[0])  # type: ignore[union-attr]

    def _explains_pair(self, *names: str) -> bool:
        ranks = np.array([self._study.ranks[name] for name in names])
        within = (
            sum(len(rows) * _correlation(ranks[:, rows])[0, 1] for rows in self._strata)
            / ranks.shape[1]
        )
        return bool(within / correlations(ranks)[0][0, 1] < _LEAST_SHARE_LEFT)

    def _explains_box(self, rule: Rule) -> bool:
        study = self._study
        names = [term.source.name for term in rule.terms]
        meets = np.array(
            [term.covers(term.source.values_in(study.table)[study.sample]) for term in rule.terms]
        )
        # A label has no order, so being in the box takes its place.
        values = np.array(
            [study.ranks.get(name, 1.0 * own) for name, own in zip(names, meets, strict=True)]
        )
        expected = sum(
            len(rows) * self._share_in(values[:, rows], meets[:, rows]) for rows in self._strata
        )
        is_in_a_band = (abs(np.triu(_correlation(values), 1)) >= _TIGHT).any()
        least = _LEAST_SURPLUS_IN_A_BAND if is_in_a_band else _LEAST_SURPLUS
        observed, unrelated = meets.all(axis=0).sum(), meets.shape[1] * meets.mean(axis=1).prod()
        return bool(
            observed < least * expected and expected > (observed / unrelated) ** 0.5 * unrelated
        )

    def _share_in(self, values: Floats, meets: Mask) -> float:
        """In a Gaussian copula with these columns' own values and rank correlations."""
        rho = 2 * np.sin(np.pi / 6 * _correlation(values))
        np.fill_diagonal(rho, 1)
        sizes, axes = np.linalg.eigh(rho)
        drawn = ndtr((axes * np.sqrt(np.maximum(sizes, 0))) @ self._normals[: len(rho)])
        is_inside = np.ones(_N_SIMULATED, dtype=bool)
        for own, own_meets, places in zip(values, meets, drawn, strict=True):
            order: Integers = np.argsort(own)[: np.count_nonzero(~np.isnan(own))]
            if not len(order):
                return 0
            is_inside &= own_meets[
                order[np.minimum(places * len(order), len(order) - 1).astype(int)]
            ]
        return float(is_inside.mean() * np.mean(~np.isnan(values).any(axis=0)))

    @cached_property
    def _normals(self) -> Floats:
        return self._rng.normal(size=(MOST_TERMS, _N_SIMULATED))


def _correlation(values: Floats) -> Floats:
    return correlations(np.array([mid_ranks(own) for own in values]))[0]
