"""Comparing groups in many columns, with Holm's correction over all the tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop.declaration.outcomes import Outcome
from outcrop.runtime.progress import Progress
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.comparison.categories import Levels, compare_levels
from outcrop.statistics.comparison.comparison import Comparison
from outcrop.statistics.comparison.groups import Groups, is_fixed_within
from outcrop.statistics.comparison.numbers import Averages, compare_numbers
from outcrop.statistics.comparison.risks import compare_risks
from outcrop.statistics.comparison.significance import Test
from outcrop.statistics.inference import holm, is_significant
from outcrop.statistics.rao_scott import MANY_SUBJECTS
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Mask
from outcrop.table.formatting import format_number
from outcrop.table.measurement import Measurement

MOST_LEVELS = 50
_MOST_VALUES_COUNTED = 5  # a number with so few, such as a stage, is shown by counts
_FEWEST_ROWS_FOR_A_VALUE = 5  # or else it has few values only for want of rows


@dataclass(frozen=True, eq=False)
class Comparisons:
    """Some groups, and how they compare in each column, in the order of the summary table."""

    groups: Groups
    each: Sequence[Comparison]
    significance: float

    @cached_property
    def corrected(self) -> dict[Test, float]:
        """The p-value of each test, after Holm's correction."""
        tests = [test for comparison in self.each for test in comparison.tests]
        p_values = holm(np.array([test.p_value for test in tests]))
        return dict(zip(tests, p_values.tolist(), strict=True))

    def is_confirmed(self, comparison: Comparison) -> bool:
        """Say whether a comparison's test passes, once it is corrected."""
        test = comparison.test
        return is_significant(self.corrected[test] if test else None, self.significance)


def compare_column(
    column: Column, groups: Groups, seed: int, progress: Progress, averages: Averages = "auto"
) -> Comparison:
    """Compare the groups in one column of the rows in use, in the way that suits it."""
    if isinstance(column, NumberColumn) and not _is_counted(column, averages):
        return _unless_circular(compare_numbers(column, groups, averages))
    return _compare_levels(Levels.of(column), groups, seed, progress)


def compare_outcome(
    outcome: Outcome,
    column: Column,
    is_known: Mask,
    groups: Groups,
    *,
    time: float | None,
    seed: int,
    progress: Progress,
) -> Comparison:
    """Compare an event, or a time to it. `column` and `is_known` are of the rows in use."""
    if outcome.kind == "time to event":
        return _unless_circular(compare_risks(outcome, is_known, groups, time))
    codes = np.full(len(is_known), np.nan)
    codes[is_known] = outcome.values
    words = ["", Measurement.of(column).words_for(outcome.event)]
    comparison = _compare_levels(Levels(column, words, codes, counted=1), groups, seed, progress)
    return comparison if comparison.turned else replace(comparison, subject=outcome.title)


def _is_counted(column: NumberColumn, averages: Averages) -> bool:
    """Say whether a number is shown by counts: if it has labelled codes, or only a few values."""
    known = column.values[~column.missing()]
    labels = column.meta.level_labels
    most = MOST_LEVELS if labels else _MOST_VALUES_COUNTED
    if not np.isfinite(known).all() or len(np.unique(known[:1_000])) > most:
        return False
    values = np.unique(known).tolist()
    if len(values) > most:
        return False
    if len(values) == 2 or (labels and all(format_number(own) in labels for own in values)):
        return True
    has_few = len(values) <= min(_MOST_VALUES_COUNTED, len(known) / _FEWEST_ROWS_FOR_A_VALUE)
    return averages == "auto" and has_few and not labels


def _compare_levels(levels: Levels, groups: Groups, seed: int, progress: Progress) -> Comparison:
    comparison = compare_levels(levels, groups, seed, progress)
    if _sorts_a_few_samples(levels, groups):
        is_known = comparison.is_known
        samples = Groups.by_levels(levels.column.take(is_known), groups.sampling.take(is_known))
        codes = groups.labels[is_known].astype(float)
        populations = Levels(groups.column, groups.names, codes, are_groups=True)
        comparison = replace(
            comparison,
            lines=[replace(line, test=None, difference=None) for line in comparison.lines],
            turned=compare_levels(populations, samples, seed, progress),
        )
    return _unless_circular(comparison)


def _sorts_a_few_samples(levels: Levels, groups: Groups) -> bool:
    """Say whether the levels are conditions of a few samples, which the groups cut across.

    The question is then how the groups' shares of a sample depend on its condition.
    """
    sampling = groups.sampling
    subjects = sampling.subjects
    if subjects is None or sampling.n_subjects >= MANY_SUBJECTS or groups.cases.are_subjects:
        return False
    n_levels = len(np.unique(levels.codes[~np.isnan(levels.codes)]))
    return 2 <= n_levels < sampling.n_subjects and is_fixed_within(subjects, levels.codes)


def _unless_circular(comparison: Comparison) -> Comparison:
    is_circular = any(are_circular(comparison.groups.column, own) for own in comparison.columns)
    return comparison.untested() if is_circular else comparison
