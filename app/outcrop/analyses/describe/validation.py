"""How a rule does on rows that it was not grown on."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.sampling import Sampling
from outcrop.statistics.association import overlap_p_value
from outcrop.statistics.effects import n_for_interval
from outcrop.statistics.linearisation import weighted_mean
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
    """The number of independent rows of equal weight that the covered rows are worth."""


def has_enough_rows(is_member: Mask) -> bool:
    """Say whether a group and the rest are both large enough to hold some rows out."""
    return bool(min(is_member.sum(), (~is_member).sum()) >= _FEWEST_ON_EACH_SIDE)


def cross_validate(
    finder: RuleFinder,
    is_member: Mask,
    options: RuleOptions,
    sampling: Sampling,
    rng: np.random.Generator,
) -> Validation | None:
    """Return the five-fold cross-validated accuracy. A subject or a block stays in one fold.

    It is None if one fold holds the whole group or all the rest, so that no rule can be grown.
    """
    rows, weights = finder.sample(is_member, rng)
    own = is_member[rows]
    of_sample = sampling.take(rows)
    folds = stratified_folds(own, _FOLDS, of_sample, rng)
    if min(len(np.unique(folds[side])) for side in (own, ~own)) < 2:
        return None
    covered = np.empty(len(rows), dtype=bool)
    for fold in np.unique(folds):
        rule = _rule_on(finder, rows[folds != fold], is_member, weights[folds != fold], options)
        covered[folds == fold] = rule.covers(finder.table.take(rows[folds == fold]))
    accuracy = Accuracy.of(covered, own, weights)
    if not covered.any():
        return Validation(accuracy, n_effective=0)
    n_effective = float(weights[covered].sum() ** 2 / np.sum(weights[covered] ** 2))  # Kish's
    if not sampling.is_simple and covered.sum() > 1:
        of_covered = replace(of_sample, weights=weights).take(covered)
        n_effective = n_for_interval(weighted_mean(own[covered].astype(float), of_covered))
    return Validation(accuracy, n_effective)


def held_out_p_value(
    finder: RuleFinder,
    is_member: Mask,
    options: RuleOptions,
    sampling: Sampling,
    rng: np.random.Generator,
) -> tuple[float, Rule]:
    """Grow a rule on one half of some independent rows, and test it on the other half.

    Returns the uncorrected p-value and that rule. Folds would not do, since they share the rows
    that they were grown on. Without case weights the test is Fisher's exact one.
    """
    # Drawn with no regard to the columns, as the test assumes.
    pools = np.flatnonzero(is_member), np.flatnonzero(~is_member)
    parts = [rng.choice(pool, min(len(pool), _MOST_ROWS_TESTED), replace=False) for pool in pools]
    drawn = np.concatenate(parts)
    weights = sampling.case_weights[drawn] * np.repeat(
        [len(a) / len(b) for a, b in zip(pools, parts, strict=True)], list(map(len, parts))
    )
    is_test = stratified_folds(is_member[drawn], 2, sampling.take(drawn), rng) == 0
    rule = _rule_on(finder, drawn[~is_test], is_member, weights[~is_test], options)
    test = drawn[is_test]
    covered = rule.covers(finder.table.take(test))
    return overlap_p_value(is_member[test], covered, sampling.take(test)), rule


def _rule_on(
    finder: RuleFinder, rows: Integers, is_member: Mask, weights: Floats, options: RuleOptions
) -> Rule:
    """Grow a rule on these rows alone, and round its bounds on them."""
    terms = finder.grown(rows, is_member[rows], weights, options)
    table = finder.table.take(rows)
    values = {term.source: term.source.values_in(table) for term in terms}
    return Rule(tuple(rounded(terms, values, options.is_exact)))
