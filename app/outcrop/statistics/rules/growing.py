"""Choosing the terms of a rule, from sources that come in order of their contribution."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.statistics.rules.terms import (
    MOST_LABELS_TOLD,
    Accuracy,
    Among,
    Labels,
    Quantity,
    Range,
    Source,
    Term,
    Values,
    weighted_sum,
)
from outcrop.table.arrays import Floats, Mask

_TRIMS = np.array([0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2])  # shares of the members, off one end
_LEAST_GAIN = 0.01  # in F1, for a term to be worth its words
_MOST_SOURCES_TRIMMED = 100
_MOST_TRIED_ALONE = 10

_Score = Callable[[Floats], Floats]
"""Gives the F1 score from (2, ...) covered weights: of the members, and of all the rows."""


@dataclass(frozen=True, eq=False)
class Examples:
    """The weighted rows on which a rule is grown. Every array is (n_rows,)."""

    values: Mapping[Source, Values]
    is_member: Mask
    weights: Floats
    """How many rows each stands for."""

    def covered(self, terms: Sequence[Term]) -> Mask:
        """Mark the rows that satisfy every term."""
        covered = np.ones(len(self.weights), dtype=bool)
        for term in terms:
            covered &= term.covers(self.values[term.source])
        return covered

    def accuracy(self, terms: Sequence[Term]) -> Accuracy:
        """Return the weighted precision and recall of a rule with these terms."""
        return Accuracy.of(self.covered(terms), self.is_member, self.weights)

    def n_false_positives(self, terms: Sequence[Term]) -> float:
        """Return the weight of the non-members that these terms cover."""
        return weighted_sum(self.weights, self.covered(terms) & ~self.is_member)


def enclosing(source: Source, members: Values) -> Term:
    """Return the narrowest term that covers all of these values."""
    if isinstance(source, Labels):
        codes = set(np.unique(members).tolist())
        if source.is_ordered and (known_codes := codes - {-1}):
            codes.update(range(min(known_codes), max(known_codes)))
        return Among(source, frozenset(codes))
    known = members[~np.isnan(members)]
    low, high = float(known.min(initial=np.inf)), float(known.max(initial=-np.inf))
    return Range(source, low, high, takes_missing=len(known) < len(members))


def exact_terms(
    examples: Examples, sources: Sequence[Source], most_terms: int | None, allowance: int
) -> list[Term]:
    """Grow a rule that covers every member, by Mirkin's approximate conjunctive concept learning.

    ACCL takes each range that shuts out more non-members, and then drops those that have become
    needless. The limit on terms comes last, as stopping early would keep the wrong ones.
    """
    terms: list[Term] = []
    n_false_positives = examples.n_false_positives(terms)
    for source in sources:
        if n_false_positives <= allowance:
            break
        term = enclosing(source, examples.values[source][examples.is_member])
        fewer = examples.n_false_positives([*terms, term])
        if fewer < n_false_positives:
            terms = [*terms, term]
            n_false_positives = fewer
    for term in reversed(terms.copy()):
        if examples.n_false_positives(_without(terms, term)) <= n_false_positives:
            terms.remove(term)
    while most_terms and len(terms) > most_terms:
        terms = min(
            (_without(terms, term) for term in reversed(terms)), key=examples.n_false_positives
        )
    return terms


def trimmed_terms(examples: Examples, sources: Sequence[Source], most_terms: int) -> list[Term]:
    """Grow a rule by forward selection on its F1 score, refitting its terms after each step.

    Unlike in ACCL, a range may leave out a few members, or one outlier would spoil it.
    """
    terms: list[Term] = []
    f1 = examples.accuracy(terms).f1
    for source in sources[:_MOST_SOURCES_TRIMMED]:
        if len(terms) == most_terms or f1 > 1 - _LEAST_GAIN:
            break
        term = _best_term(examples, source, terms)
        if examples.accuracy([*terms, term]).f1 >= f1 + _LEAST_GAIN:
            terms.append(term)
            for index, old in enumerate(terms):
                terms[index] = _best_term(examples, old.source, _without(terms, old))
            for old in terms[:-1]:
                f1_without = examples.accuracy(_without(terms, old)).f1
                if f1_without > examples.accuracy(terms).f1 - _LEAST_GAIN:
                    terms.remove(old)
            f1 = examples.accuracy(terms).f1
    if len(terms) > 1:  # a column of less weight may do alone what these do together
        alone = ([_best_term(examples, source, [])] for source in sources[:_MOST_TRIED_ALONE])
        return max([*alone, terms], key=lambda tried: examples.accuracy(tried).f1)
    return terms


def _best_term(examples: Examples, source: Source, others: Sequence[Term]) -> Term:
    """Return the term on this source that gives the highest F1 score, given the other terms."""
    values = examples.values[source]
    is_member = examples.is_member
    weights = examples.weights * examples.covered(others)
    both_weights = np.array([weights * is_member, weights])
    n_members = weighted_sum(examples.weights, is_member)

    def f1(sums: Floats) -> Floats:
        return np.asarray(2 * sums[0] / (n_members + sums[1]))

    if not isinstance(source, Labels):
        return _best_range(source, values, is_member, both_weights, f1)
    n_bins = len(source.levels) + 1
    counts = np.array([np.bincount(values + 1, own, n_bins) for own in both_weights], dtype=float)
    return _best_run(source, counts, f1) if source.is_ordered else _best_set(source, counts, f1)


def _best_range(
    source: Quantity, values: Values, is_member: Mask, both_weights: Floats, f1: _Score
) -> Range:
    """Return the range with the highest F1 score, among those that trim a few members.

    `both_weights` is (2, n_rows): the weights of the members, and those of all the rows.
    """
    members = np.sort(values[is_member & ~np.isnan(values)])
    if not len(members):
        return Range(source, np.inf, -np.inf, takes_missing=True)
    cuts = (_TRIMS * len(members)).astype(int)
    lows, highs = np.r_[-np.inf, members[cuts]], np.r_[np.inf, members[-1 - cuts]]
    missing = np.array([weighted_sum(row, np.isnan(values)) for row in both_weights])
    below, above = (
        np.einsum("wi,ki->wk", both_weights, 1.0 * is_out)
        for is_out in (values < lows[:, None], values > highs[:, None])
    )
    known = both_weights.sum(axis=1) - missing
    inside = known[:, None, None] - below[:, :, None] - above[:, None, :]
    with_missing = f1(inside + missing[:, None, None]) - _LEAST_GAIN  # it costs words
    scores = np.array([f1(inside), with_missing]).round(12)
    if f1(missing) > scores.max():
        return Range(source, np.inf, -np.inf, takes_missing=True)
    takes_missing, low, high = np.unravel_index(scores.argmax(), scores.shape)
    return Range(source, float(lows[low]), float(highs[high]), bool(takes_missing))


def _best_set(source: Labels, counts: Floats, f1: _Score) -> Among:
    """Return the set of levels with the highest F1 score. `counts` is as in `_best_run`."""
    # The best set is the levels with the highest shares of members, down to some point.
    order = np.argsort(-counts[0] / np.maximum(counts[1], 1e-300), kind="stable")
    scores = f1(counts[:, order].cumsum(axis=1))
    # A long list is no short rule, and among many labels it only overfits.
    scores[MOST_LABELS_TOLD : max(len(scores) - MOST_LABELS_TOLD - 1, 0)] = -1
    n_taken = scores.argmax() + 1
    return Among(source, frozenset((order[:n_taken] - 1).tolist()))


def _best_run(source: Labels, counts: Floats, f1: _Score) -> Among:
    """Return the run of ordered levels with the highest F1 score.

    `counts` is (2, n_levels + 1): the weights of the members and of all rows, with missing first.
    """
    missing = counts[:, 0]
    before = np.cumsum(counts, axis=1) - missing[:, None]
    starts, stops = np.triu_indices(len(source.levels) + 1, 1)
    inside = before[:, stops] - before[:, starts]
    with_missing = f1(inside + missing[:, None]) - _LEAST_GAIN  # it costs words
    scores = np.array([f1(inside), with_missing]).round(12)
    if f1(missing) > scores.max():
        return Among(source, frozenset({-1}))
    # Of equal runs, one that reaches an end is the simplest to read.
    scores += 1e-13 * ((starts == 0) | (stops == len(source.levels)))
    takes_missing, run = np.unravel_index(scores.argmax(), scores.shape)
    codes = frozenset(range(starts[run], stops[run]))
    return Among(source, codes | {-1} if takes_missing else codes)


def _without(terms: Sequence[Term], left_out: Term) -> list[Term]:
    return [term for term in terms if term is not left_out]
