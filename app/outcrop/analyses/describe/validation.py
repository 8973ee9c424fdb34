"""How a rule does on rows that it was not grown on."""

from dataclasses import dataclass

import numpy as np

from outcrop.sampling import Sampling
from outcrop.statistics.inference import fisher_exact
from outcrop.statistics.resampling import stratified_folds
from outcrop.statistics.rules.bounds import rounded
from outcrop.statistics.rules.finder import RuleFinder, RuleOptions
from outcrop.statistics.rules.terms import Accuracy, Rule
from outcrop.table.arrays import Floats, Integers, Mask

_FOLDS = 5
# A rule is validated only with this many members, and as many outsiders.
_FEWEST_ON_EACH_SIDE = 4
_MOST_ROWS_TESTED = 15_000


@dataclass(frozen=True)
class Validation:
    """How a rule did on rows that it was not grown on."""

    accuracy: Accuracy
    n_effective: float
    """Kish's effective number of the weighted rows that were covered."""
    p_value: float
    """The p-value, with no correction for the number of groups."""


def validate(
    finder: RuleFinder, is_member: Mask, style: RuleOptions, rng: np.random.Generator
) -> Validation | None:
    """Return the five-fold cross-validated accuracy and a p-value, or None for too few rows.

    Folds share the rows that they were grown on, so the p-value comes from one halving instead:
    it is Fisher's exact test of a rule grown on one half against the membership of the other.
    """
    if min(is_member.sum(), (~is_member).sum()) < _FEWEST_ON_EACH_SIDE:
        return None
    rows, weights = finder.sample(is_member, rng)
    own = is_member[rows]
    folds = stratified_folds(is_member[rows], _FOLDS, Sampling(len(rows)), rng)
    covered = np.empty(len(rows), dtype=bool)
    for fold in range(_FOLDS):
        rule = _rule_on(finder, rows[folds != fold], is_member, weights[folds != fold], style)
        covered[folds == fold] = rule.covers(finder.table.take(rows[folds == fold]))

    # Drawn with no regard to the columns, as the test assumes.
    pools = np.flatnonzero(is_member), np.flatnonzero(~is_member)
    parts = [rng.choice(pool, min(len(pool), _MOST_ROWS_TESTED), replace=False) for pool in pools]
    drawn = np.concatenate(parts)
    drawn_weights = np.repeat(
        [len(a) / len(b) for a, b in zip(pools, parts, strict=True)], list(map(len, parts))
    )
    is_test = stratified_folds(is_member[drawn], 2, Sampling(len(drawn)), rng) == 0
    rule = _rule_on(finder, drawn[~is_test], is_member, drawn_weights[~is_test], style)
    on_test = Accuracy.of(rule.covers(finder.table.take(drawn[is_test])), is_member[drawn[is_test]])
    counts = map(
        int, (is_test.sum(), on_test.n_members, on_test.n_covered, on_test.n_true_positives)
    )
    squares = np.sum(weights[covered] ** 2)
    return Validation(
        accuracy=Accuracy.of(covered, own, weights),
        n_effective=float(weights[covered].sum() ** 2 / squares) if squares else 0,
        p_value=fisher_exact(*counts),
    )


def _rule_on(
    finder: RuleFinder, rows: Integers, is_member: Mask, weights: Floats, style: RuleOptions
) -> Rule:
    """Grow a rule on these rows alone, and round its bounds on them."""
    terms = finder.grown(rows, is_member[rows], weights, style)
    table = finder.table.take(rows)
    values = {term.source: term.source.values_in(table) for term in terms}
    return Rule(tuple(rounded(terms, values, style.is_exact)))
