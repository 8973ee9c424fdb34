"""A beam search for the conjunction of terms whose rows differ most from the rest."""

from dataclasses import dataclass

import numpy as np

from core_cy import beam
from outcrop.analyses.subgroups.binning import Binning
from outcrop.analyses.subgroups.response import Response
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Codes, Floats

_BEAM_WIDTH = 20
# It is the smaller side of a split that is unusual. The margin lets the high side of an even split
# be the one that is named.
LARGEST_SHARE = 0.55
# Rules overlap, so the best of chance grows by only about this share of their cost. Charging
# the test more would spend nearly all its power on rules of one term.
CHARGE_IN_THE_TEST = 0.7
_CELLS_WORTH_THREADS = 200_000
_DECIMALS = 7  # scores that differ only in the order of their sums are ties


@dataclass(frozen=True)
class Candidate:
    """The best rule of one length."""

    terms: tuple[int, ...]
    """Indices into the binning's terms."""
    score: float
    sign: int
    """It is 1 if the outcome is high in the rule's rows, and -1 if it is low."""
    cost: float
    """Minus the log of its prior: about the log of the number of rules of its length."""

    @property
    def statistic(self) -> float:
        """What is set against the shuffles. Under chance it is alike for every length."""
        return self.score - CHARGE_IN_THE_TEST * self.cost


@dataclass(frozen=True, kw_only=True)
class BeamSearch:
    """The limits of a search."""

    most_terms: int
    fewest_rows: int
    sign: int = 0
    """It is 1 or -1 to look only for a high or a low outcome."""

    def best_of_each_length(
        self, binning: Binning, response: Response, threaded: Progress | None = None
    ) -> list[Candidate]:
        """Search, in threads if a progress is given. A length with no allowed rule is skipped."""
        largest = len(binning.bins) * LARGEST_SHARE
        rules = np.zeros((1, 0), dtype=np.int32)
        candidates = []
        for length in range(1, self.most_terms + 1):
            signed, sizes = self._extended(binning, response, rules, threaded)
            scores = self.sign * signed if self.sign else abs(signed)
            costs = binning.costs[rules].sum(axis=1)[:, None] + binning.costs
            merits = np.where(scores > 0, (scores - costs).round(_DECIMALS), -np.inf)
            allowed = np.where(sizes <= largest, merits, -np.inf)
            if (best := allowed.max(initial=-np.inf)) > -np.inf:
                index = int(np.where(allowed == best, np.sign(signed), -2).argmax())
                rule, term = divmod(index, len(binning.terms))
                terms = (*rules[rule].tolist(), term)
                score = float(signed[rule, term])
                sign = 1 if score > 0 else -1
                candidates.append(Candidate(terms, abs(score), sign, binning.cost_of(terms)))
            if length == self.most_terms:
                break
            rules = _next_beam(rules, merits)
            if not len(rules):
                break
        return candidates

    def _extended(
        self, binning: Binning, response: Response, rules: Codes, threaded: Progress | None
    ) -> tuple[Floats, Floats]:
        arrays = (binning.bins, binning.offsets, response.summands, response.whole, binning.terms)
        family = beam.FAMILIES[response.family]

        def scored(some: Codes) -> tuple[Floats, Floats]:
            return beam.score_extensions(*arrays, some, family, self.fewest_rows)

        if threaded is None or binning.bins.size < _CELLS_WORTH_THREADS:
            return scored(rules)
        scores, sizes = zip(*map_in_threads(scored, rules[:, None], threaded), strict=True)
        return np.concatenate(scores), np.concatenate(sizes)


def chosen(candidates: list[Candidate]) -> Candidate:
    """Choose a length by the score less the cost, as in minimum description length."""
    return max(candidates, key=lambda own: own.score - own.cost)


def _next_beam(rules: Codes, merits: Floats) -> Codes:
    """Keep the best extensions, each set of terms once. `merits` is (n_rules, n_terms)."""
    flat = merits.ravel()
    n_needed = min(_BEAM_WIDTH * (rules.shape[1] + 1), len(flat))  # a set comes in so many orders
    if not n_needed:
        return rules[:0]
    least = np.partition(flat, -n_needed)[-n_needed]
    leading = np.flatnonzero((flat >= least) & (flat > -np.inf))
    leading = leading[np.argsort(-flat[leading], kind="stable")[:n_needed]]
    parents, terms = np.divmod(leading, merits.shape[1])
    extended = np.sort(np.column_stack([rules[parents], terms]), axis=1)
    distinct = list(dict.fromkeys(map(tuple, extended.tolist())))
    return np.array(distinct[:_BEAM_WIDTH], dtype=np.int32)
