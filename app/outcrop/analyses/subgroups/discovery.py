"""Sequential covering: find a rule, test it, set its rows aside, and search again."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.subgroups.rounds import Round
from outcrop.analyses.subgroups.search import BeamSearch
from outcrop.analyses.subgroups.study import Study
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import is_significant
from outcrop.statistics.rules.terms import Among, Rule, Source, Term, Values
from outcrop.table.arrays import Mask

_GOING_ON = 0.6  # about the chance of one more round, by which the rounds share the progress bar
_MOST_REPEATS = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Subgroup:
    """A rule, and the rows that fit it and no earlier one. Masks are over all the rows in use."""

    rule: Rule
    sign: int
    p_value: float
    has_passed: bool
    is_member: Mask
    is_rest: Mask
    """The rows with which it is compared, which are in neither it nor an earlier subgroup."""
    found_in: Study
    """Its own rows and the rest."""


def discover(
    whole: Study,
    search: BeamSearch,
    *,
    most_subgroups: int,
    significance: float,
    seed: int,
    progress: Progress,
) -> list[Subgroup]:
    """Find subgroups until one fails its test. That one is kept only if it is the first.

    A rule that repeats an earlier one is not kept, and later searches are adjusted for its columns.
    """
    subgroups: list[Subgroup] = []
    adjusted_for = set[Source]()
    study = whole
    is_free = np.ones(len(whole.rows), dtype=bool)
    n_rounds = most_subgroups + _MOST_REPEATS
    for number in range(n_rounds):
        this_round = Round(
            whole=whole,
            study=study,
            search=search,
            significance=significance,
            seed=(seed, number),
            progress=progress.between(1 - _GOING_ON**number, 1 - _GOING_ON ** (number + 1)),
        )
        found = (
            this_round.best_rule_beyond(adjusted_for) if adjusted_for else this_round.best_rule()
        )
        has_passed = found is not None and is_significant(found.p_value, significance)
        if found is None or (subgroups and not has_passed):
            break
        covered = whole.covered_by(*found.rule.terms)
        subgroup = Subgroup(
            rule=found.rule,
            sign=found.sign,
            p_value=found.p_value,
            has_passed=has_passed,
            is_member=is_free & covered,
            is_rest=is_free & ~covered,
            found_in=study,
        )
        if subgroups and not _adds_to(subgroups, subgroup, whole):
            sources = {term.source for term in found.rule.terms}
            if sources <= adjusted_for:
                break
            adjusted_for |= sources
            continue
        subgroups.append(subgroup)
        is_free = subgroup.is_rest
        rows = np.flatnonzero(is_free)
        # The rows of one last subject would pass for independent.
        is_used_up = len(rows) < 2 * search.fewest_rows or whole.sampling.count_subjects(rows) == 1
        if not has_passed or len(subgroups) == most_subgroups or is_used_up:
            break
        study = whole.take(rows)
    return subgroups


def _adds_to(earlier: list[Subgroup], new: Subgroup, whole: Study) -> bool:
    """Say whether a subgroup says something new.

    After a high outcome at `x ≥ 5`, neither a high one at `x ≥ 3` nor a low one at `x ≤ 1` is new.
    """
    said = set[Hashable]().union(*(_claims_of(old, whole) for old in earlier))
    return not _claims_of(new, whole) <= said


def _claims_of(subgroup: Subgroup, whole: Study) -> set[Hashable]:
    """Return what each term says of its column: which end or levels go with a higher outcome."""
    claims = set[Hashable]()
    for term in subgroup.rule.terms:
        values = whole.all_values[term.source]
        if end := _end_taken(term, values):
            claims.add((term.source.name, end * subgroup.sign))
        else:
            is_higher = term.covers(values) == (subgroup.sign > 0)
            is_between = not isinstance(term, Among) and math.isfinite(term.high - term.low)
            claims.add((term.source.name, "between" if is_between else is_higher.tobytes()))
    return claims


def _end_taken(term: Term, values: Values) -> int:
    """Return 1 if a term takes the top of an order, -1 if it takes the bottom, and otherwise 0."""
    if isinstance(term, Among):
        if not term.source.is_ordered:
            return 0
        known = values[values >= 0]
    else:
        known = values[~np.isnan(values)]
    takes_bottom, takes_top = term.covers(np.array([known.min(), known.max()]))
    return int(takes_top) - int(takes_bottom)
