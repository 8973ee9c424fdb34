"""One round of the search: the best rule in the rows that are left, with its test."""

import math
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.subgroups.refining import Refiner, simplified
from outcrop.analyses.subgroups.response import Response
from outcrop.analyses.subgroups.search import CHARGE_IN_THE_TEST, BeamSearch, Candidate, chosen
from outcrop.analyses.subgroups.study import Study
from outcrop.analyses.subgroups.testing import CLEAR, bonferroni_bound, permutation_p_values
from outcrop.runtime.progress import Progress
from outcrop.statistics.association import association_p_values
from outcrop.statistics.linearisation import excess_p_value
from outcrop.statistics.rules.terms import Rule, Source
from outcrop.table.arrays import Mask

_NEARLY = 0.7  # of a score; a rule with less is about something else


@dataclass(frozen=True)
class TestedRule:
    """A refined rule, with 1 or -1 for a high or a low outcome, and its corrected p-value."""

    rule: Rule
    sign: int
    p_value: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Round:
    """Searches `study`, which is what earlier subgroups have left of `whole`."""

    whole: Study
    study: Study
    search: BeamSearch
    significance: float
    seed: tuple[int, int]
    progress: Progress

    def best_rule(self) -> TestedRule | None:
        """Return the best rule, or None if no rule has enough rows."""
        study = self.study
        if not (candidates := self._candidates(study.response)):
            return None
        can_shuffle = study.resampler.can_shuffle
        enough = min(CLEAR, self.significance) if can_shuffle else self.significance
        best = chosen(candidates)
        if self._bound(best) <= enough:
            return self._by_the_bound(best, study.response)
        if (blocks := study.resampler.blocks) is not None:
            # Chance differences between subjects or areas can hide a sure one within them.
            local = study.response.within(blocks)
            found = self._candidates(local)
            if found and self._bound(chosen(found)) <= enough:
                return self._by_the_bound(chosen(found), local)
        if can_shuffle:
            return self._by_shuffles(candidates)
        return self._by_the_bound(best, study.response)

    def best_rule_beyond(self, sources: set[Source]) -> TestedRule | None:
        """Search what is left of the outcome once some columns' own effects are taken out.

        Such residuals cannot be shuffled, so the bound must hold both for them and for the outcome.
        """
        binning = self.study.binning
        adjusted = self.study.response
        for index, column in enumerate(binning.columns):
            if column.source in sources:
                adjusted = adjusted.within(
                    np.unique(binning.bins[:, index], return_inverse=True)[1]
                )
        if not (candidates := self._candidates(adjusted)):
            return None
        best = chosen(candidates)
        tested = self._by_the_bound(best, adjusted)
        return replace(tested, p_value=max(tested.p_value, self._bound(best, adjusted)))

    def _candidates(self, response: Response) -> list[Candidate]:
        """Search, and look the other way if the best stands out only from the rows that are left.

        Once the highest rows are gone, middling ones are high beside the rest, but not unusual.
        The low side of much the same split then says more.
        """
        self.progress.report(0, "Looking for rules")
        binning = self.study.binning
        found = self.search.best_of_each_length(binning, response, self.progress)
        if not found or self.search.sign or self.study is self.whole:
            return found
        best = chosen(found)
        if self.whole.is_unusual(self.study.rows[binning.covers(best.terms)], best.sign):
            return found
        other_way = replace(self.search, sign=-best.sign)
        others = other_way.best_of_each_length(binning, response, self.progress)
        return others if others and chosen(others).score >= _NEARLY * best.score else found

    def _bound(self, candidate: Candidate, response: Response | None = None) -> float:
        study = self.study
        covered = study.binning.covers(candidate.terms)
        response = response or study.response
        return bonferroni_bound(
            candidate, covered, response, study.sampling, self.search.most_terms
        )

    def _by_the_bound(self, candidate: Candidate, response: Response) -> TestedRule:
        candidate = self._without_chance_terms(candidate)
        rule = self._refined(candidate, response, share_charged=1)
        return TestedRule(rule, candidate.sign, self._bound(candidate))

    def _by_shuffles(self, candidates: list[Candidate]) -> TestedRule:
        study = self.study
        p_values = permutation_p_values(
            candidates,
            self.search,
            study.binning,
            study.response,
            study.resampler,
            significance=self.significance,
            seed=self.seed,
            progress=self.progress,
        )
        tested = dict(zip(candidates, p_values, strict=True))
        best = chosen([own for own in candidates if tested[own] <= self.significance] or candidates)
        shorter = self._without_chance_terms(best)
        p_value = tested[best] if shorter is best else max(tested[best], self._bound(shorter))
        rule = self._refined(shorter, study.response, share_charged=CHARGE_IN_THE_TEST)
        return TestedRule(rule, best.sign, p_value)

    def _without_chance_terms(self, candidate: Candidate) -> Candidate:
        """Drop each term that does not earn its cost under the design, if the others still pass.

        The score counts every row as evidence, so a sure rule picks up terms that only mark a few
        subjects, or one stretch of time.
        """
        study = self.study
        binning = study.binning
        if study.sampling.is_independent or len(candidate.terms) == 1:
            return candidate
        for term in sorted(candidate.terms, key=lambda own: -binning.costs[own]):
            others = tuple(own for own in candidate.terms if own != term)
            shorter = replace(candidate, terms=others, cost=binning.cost_of(others))
            p_value = self._p_value_within(binning.covers(others), term, candidate.sign)
            is_chance = p_value > math.exp(shorter.cost - candidate.cost)
            if is_chance and self._bound(shorter) <= self.significance:
                return self._without_chance_terms(shorter)
        return candidate

    def _p_value_within(self, fits_others: Mask, term: int, sign: int) -> float:
        """Test a term among the rows that fit the others, by the spread of subjects or blocks.

        Blocks of a slow series are not independent, so there the term must also pass on its own.
        """
        study = self.study
        weights = study.sampling.case_weights * fits_others
        both = np.array([study.binning.covers([term]), study.response.residuals])
        fits, residuals = both - np.average(both, axis=1, weights=weights, keepdims=True)
        p_value = excess_p_value(sign * fits * residuals * fits_others, study.sampling)
        if study.resampler.can_shuffle:
            return p_value
        return max(p_value, association_p_values(both[:1], both[1:], study.sampling).item())

    def _refined(self, candidate: Candidate, response: Response, *, share_charged: float) -> Rule:
        """Refine a rule. A term is charged as in the test that the rule took, so it still holds."""
        study = self.study
        terms = list(map(study.binning.term, candidate.terms))
        refiner = Refiner(
            values={term.source: study.all_values[term.source][study.rows] for term in terms},
            response=response,
            sign=candidate.sign,
            fewest_rows=self.search.fewest_rows,
        )
        costs = study.binning.costs[list(candidate.terms)]
        charge = share_charged * (float(costs.min()) - math.log(len(terms)))
        return simplified(refiner.refined(terms, charge), study.all_values)
