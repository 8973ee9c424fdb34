"""After its test, a rule's cuts move to their best round values, and idle terms are dropped."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.subgroups.binning import gaps_between
from outcrop.analyses.subgroups.response import Response
from outcrop.analyses.subgroups.search import LARGEST_SHARE
from outcrop.statistics.rules.bounds import lower_bound, simplest, upper_bound
from outcrop.statistics.rules.terms import Among, Range, Rule, Source, Term, Values
from outcrop.table.arrays import Mask

_N_SWEEPS = 2
_AS_GOOD = 1.5  # the data cannot tell a cut whose score is this close from the best one
_WORTH_LEAVING_A_LIMIT = 5  # about what a term costs; a detection limit is the plainest of cuts
_AROUND = np.array([-1, 0])


@dataclass(frozen=True, eq=False, kw_only=True)
class Refiner:
    """Refines rules on the rows that were searched."""

    values: Mapping[Source, Values]
    response: Response
    sign: int
    fewest_rows: int

    def refined(self, terms: list[Term], charge: float) -> Rule:
        """Return the rule with its most telling term first, and one term for each column.

        A term that added to the score only by making up for a coarse cut now adds under `charge`.
        """
        terms = self._with_best_cuts(terms)
        while len(terms) > 1:
            weakest = min(range(len(terms)), key=lambda index: self._gain(terms, index))
            fewer = self._with_best_cuts(_without(terms, weakest))
            if self._score(terms) - self._score(fewer) >= charge:
                break
            if self._narrows_most_rows(terms, weakest, charge):
                break
            terms = fewer
        order = sorted(range(len(terms)), key=lambda index: -self._gain(terms, index))
        merged: dict[Source, Term] = {}
        for term in (terms[index] for index in order):
            merged[term.source] = _both(merged.get(term.source, term), term)
        return Rule(tuple(merged.values()))

    def _narrows_most_rows(self, terms: list[Term], index: int, charge: float) -> bool:
        """Say whether a term picks a real part out of rows that are too many for a subgroup."""
        fits_others = self._covered(_without(terms, index))
        if fits_others.mean() <= LARGEST_SHARE:
            return False
        rows = np.flatnonzero(fits_others)
        return self.sign * self.response.take(rows).score_of(self._covered(terms)[rows]) >= charge

    def _with_best_cuts(self, terms: list[Term]) -> list[Term]:
        terms = list(terms)
        for _ in range(min(_N_SWEEPS, len(terms))):
            for index, term in enumerate(terms):
                if isinstance(term, Range) and math.isinf(term.low) != math.isinf(term.high):
                    terms[index] = self._best_cut(term, self._covered(_without(terms, index)))
        return terms

    def _best_cut(self, term: Range, fits_others: Mask) -> Range:
        """Move a term's one bound to a round value among those that score about the best."""
        values = self.values[term.source]
        rows = np.flatnonzero(fits_others & ~np.isnan(values))
        rows = rows[np.argsort(values[rows])]
        has_gap = gaps_between(values[rows], term.source)
        is_upper = math.isinf(term.low)
        if not is_upper:
            rows, has_gap = rows[::-1], has_gap[::-1]
        sizes = np.flatnonzero(has_gap) + 1
        sizes = sizes[(sizes >= self.fewest_rows) & (sizes <= len(values) - self.fewest_rows)]
        if not len(sizes):
            return term
        sums = self.response.summands.take(rows, axis=0).cumsum(axis=0)
        scores = self.sign * self.response.scores_of(sums[sizes - 1])
        best = int(scores.argmax())
        worse = np.flatnonzero(scores < scores[best] - _AS_GOOD)
        first = worse[worse < best].max(initial=-1) + 1
        last = worse[worse > best].min(initial=len(scores)) - 1
        for end in {0, len(sizes) - 1}:
            is_at_a_limit = any(map(term.source.censoring_at, values[rows[sizes[end] + _AROUND]]))
            if is_at_a_limit and scores[end] >= scores[best] - _WORTH_LEAVING_A_LIMIT:
                first = last = end
        inside, outside = values[rows[[sizes[first] - 1, sizes[last]]]].tolist()
        is_date = term.source.kind == "date"
        if is_upper:
            return replace(term, high=upper_bound(inside, outside, None, is_date))
        return replace(term, low=lower_bound(inside, outside, None, is_date))

    def _covered(self, terms: list[Term]) -> Mask:
        covered = np.ones(len(self.response.values), dtype=bool)
        for term in terms:
            covered &= term.covers(self.values[term.source])
        return covered

    def _score(self, terms: list[Term]) -> float:
        return self.sign * self.response.score_of(self._covered(terms))

    def _gain(self, terms: list[Term], index: int) -> float:
        return self._score(terms) - self._score(_without(terms, index))


def simplified(rule: Rule, values: Mapping[Source, Values]) -> Rule:
    """Write each range that covers one value of the whole table as an equality."""
    return Rule(
        tuple(
            simplest(term, values[term.source]) if isinstance(term, Range) else term
            for term in rule.terms
        )
    )


def _both(one: Term, other: Term) -> Term:
    """Return the conjunction of two terms on one column."""
    if isinstance(one, Among):
        assert isinstance(other, Among)
        return replace(one, codes=one.codes & other.codes)
    assert isinstance(other, Range)
    return replace(one, low=max(one.low, other.low), high=min(one.high, other.high))


def _without(terms: list[Term], index: int) -> list[Term]:
    return [*terms[:index], *terms[index + 1 :]]
