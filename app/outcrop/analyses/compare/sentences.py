"""The summary, the notices and the sentences for a report's methods."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.compare.groups import noun_of_kept_groups
from outcrop.sampling.wording import counted_subjects
from outcrop.statistics.comparison.comparing import Comparisons
from outcrop.statistics.comparison.comparison import Comparison
from outcrop.statistics.comparison.sentences import range_with_verdict
from outcrop.table.wording import brief_title

_MOST_NAMED = 3


def summary(ranked: Sequence[Comparison], comparisons: Comparisons, has_outcome: bool) -> str:
    """State any outcome, and then count the other columns in which the groups differ."""
    sentences = []
    others = ranked
    if has_outcome or len(ranked) == 1:
        first, *others = ranked
        sentences.append(range_with_verdict(first, comparisons))
    tested = [own for own in others if own.test]
    confirmed = [brief_title(own.columns[0]) for own in tested if comparisons.is_confirmed(own)]
    if any("," in title or " and " in title for title in confirmed[:_MOST_NAMED]):
        confirmed = [f"“{title}”" for title in confirmed]
    groups = comparisons.groups
    who = f"{len(groups)} groups"
    if noun := noun_of_kept_groups(groups.column):
        who = phrases.counted(len(groups), noun, phrases.plural_of(noun))
    elif groups.title not in ("", "group"):
        who += f" of {groups.title}"
    columns = phrases.counted(len(tested), "other column" if sentences else "column")
    if len(confirmed) > _MOST_NAMED:
        leading = phrases.listed(confirmed[:_MOST_NAMED])
        sentences.append(f"The {who} differ in {len(confirmed):,} of {columns}, most in {leading}.")
    elif confirmed:
        leading = phrases.listed(confirmed)
        sentences.append(f"The {who} differ in {len(confirmed)} of {columns}: {leading}.")
    elif len(tested) == 1:
        title = brief_title(tested[0].columns[0])
        sentences.append(f"No difference between the {who} is confirmed in {title}.")
    elif tested:
        sentences.append(f"No difference between the {who} is confirmed in {columns}.")
    if n_circular := sum(own.is_circular for own in others):
        count = phrases.counted(n_circular, "column")
        verb = "is" if n_circular == 1 else "are"
        sentences.append(f"The {count} that made the groups {verb} shown, but not tested.")
    return " ".join(sentences) or f"The {who} are described, but are too small to test."


def notices(comparisons: Comparisons) -> list[str]:
    """Say what counted once, which groups were too small, and what was not tested."""
    groups = comparisons.groups
    cases = groups.cases
    sentences = []
    if cases.are_subjects:
        subjects = counted_subjects(len(cases.labels), groups.sampling)
        sentences.append(
            f"No {cases.noun} is in two groups, so each of the {subjects} counts once: by its own "
            "value, or by the mean or the shares of its rows."
        )
    if single := [groups.names[group] for group in np.flatnonzero(cases.counts == 1)]:
        sentences.append(
            f"Shown, but left out of the tests, for having only one {cases.noun}: "
            f"{phrases.listed(single, 5)}."
        )
    if circular := [own.columns[0].title for own in comparisons.each if own.is_circular]:
        sentences.append(
            f"Shown, but not tested: {phrases.listed(circular, 5)}. Groups differ in the columns "
            "that made them, even in pure noise."
        )
    if groups.column.meta.verdict:
        sentences.append(groups.column.meta.verdict)
    if codes := [own.columns[0].title for own in comparisons.each if _may_be_codes(own)]:
        sentences.append(
            f"Taken as amounts, though with few values: {phrases.listed(codes, 5)}. If such "
            "numbers only name categories, change the column's type."
        )
    if len(groups) == 2 and any(own.effect for own in comparisons.each):
        sentences.append(f"Each difference is {groups.names[1]} less {groups.names[0]}.")
    return sentences


def _may_be_codes(comparison: Comparison) -> bool:
    """Say whether a number has so few values that it is shown by counts, yet has a mean."""
    return comparison.measure == "mean" and len(comparison.lines) > 2


def method(comparisons: Comparisons) -> str:
    """Say how each column was summarised and tested, as a journal asks."""
    by_test = defaultdict(list)
    for own in comparisons.each:
        if own.test:
            by_test[own.test.name].append(own.columns[0].title)
    measures = {own.leading.measure for own in comparisons.each}
    shown = [
        words
        for measure, words in [
            ("mean", "numbers by their means and standard deviations"),
            ("median", "skewed or censored numbers by their medians and quartiles"),
            ("share", "categories by their counts and their shares of the known values"),
            ("mean share", "categories within subjects by each subject's shares"),
            ("risk", "the time to the event by Kaplan-Meier estimates, with log-log intervals"),
        ]
        if measure in measures
    ]
    sentences = [f"The groups were summarised as follows: {'; '.join(shown)}."]
    if by_test:
        tests = (f"{name} for {phrases.listed(titles, 12)}" for name, titles in by_test.items())
        sentences.append(f"The tests were two-sided: {'; '.join(tests)}.")
    if (n_tests := len(comparisons.corrected)) > 1:
        sentences.append(f"The {n_tests:,} p-values were corrected by Holm's method.")
    if len(comparisons.groups) > 2:
        sentences.append(
            "Each difference is between the highest and the lowest group, and its interval allows "
            "for every pair of groups."
        )
    return " ".join(sentences)
