"""How a rule does on rows that it was not grown on."""

import numpy as np

from outcrop.statistics.inference import fisher_exact
from outcrop.statistics.resampling import stratified_folds
from outcrop.statistics.rules.bounds import rounded
from outcrop.statistics.rules.finding import RuleFinder, Style
from outcrop.statistics.rules.terms import Accuracy, Rule
from outcrop.table.arrays import Floats, Integers, Mask

_FOLDS = 5
_FEWEST = 4  # members, and outsiders
_MOST_ROWS_TESTED = 15_000


def held_out(
    finder: RuleFinder, is_member: Mask, style: Style, rng: np.random.Generator
) -> tuple[Accuracy, float] | None:
    """The accuracy over five folds, and a p-value.

    Folds share the rows that they were grown on, so the p-value comes from one halving instead.
    """
    if min(is_member.sum(), (~is_member).sum()) < _FEWEST:
        return None
    rows, weights = finder.sample(is_member, rng)
    own, folds = is_member[rows], stratified_folds(is_member[rows], _FOLDS, rng)
    covered = np.empty(len(rows), dtype=bool)
    for fold in range(_FOLDS):
        rule = _rule_on(finder, rows[folds != fold], is_member, weights[folds != fold], style)
        covered[folds == fold] = rule.covers(finder.table.take(rows[folds == fold]))

    # Drawn with no regard to the columns, as the test assumes.
    pools = np.flatnonzero(is_member), np.flatnonzero(~is_member)
    parts = [rng.choice(pool, min(len(pool), _MOST_ROWS_TESTED), replace=False) for pool in pools]
    even = np.concatenate(parts)
    even_weights = np.repeat(
        [len(a) / len(b) for a, b in zip(pools, parts, strict=True)], list(map(len, parts))
    )
    is_fresh = stratified_folds(is_member[even], 2, rng) == 0
    rule = _rule_on(finder, even[~is_fresh], is_member, even_weights[~is_fresh], style)
    fresh = Accuracy.of(rule.covers(finder.table.take(even[is_fresh])), is_member[even[is_fresh]])
    counts = map(int, (is_fresh.sum(), fresh.n_members, fresh.n_covered, fresh.n_right))
    return Accuracy.of(covered, own, weights), fisher_exact(*counts)


def _rule_on(
    finder: RuleFinder, rows: Integers, is_member: Mask, weights: Floats, style: Style
) -> Rule:
    terms, table = finder.grown(rows, is_member[rows], weights, style), finder.table.take(rows)
    values = {term.source: term.source.values_in(table) for term in terms}
    return Rule(tuple(rounded(terms, values, style.is_exact)))
