"""A column of categories in each group: counts and shares, of the cases or of each sample."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.figures import GroupsColumn
from outcrop.runtime.progress import Progress
from outcrop.statistics.comparison.comparison import (
    Comparison,
    Line,
    difference_of_means,
    difference_of_shares,
    ratio_of_shares,
)
from outcrop.statistics.comparison.estimates import GroupEstimates, means_of, shares_of
from outcrop.statistics.comparison.groups import Cases, Groups
from outcrop.statistics.comparison.numbers import NO_VALUE, format_counts, shown_as_counts
from outcrop.statistics.comparison.significance import (
    Test,
    compare_counts,
    compare_means,
    compare_ranks,
    compare_shares_of_samples,
    indicator_of,
    rank_scores,
)
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.wording import (
    NO_WORDS,
    YES_WORDS,
    answers_in_words,
    brief_answer,
    brief_title,
    direction_of,
)

# Surveys report the top two answers of five or more, and the top three of nine or more.
_FEWEST_ANSWERS_FOR_TOP_BOXES = (5, 9)


@dataclass(frozen=True, eq=False)
class Levels:
    """The levels that some rows have, or all those of an ordered column."""

    column: Column
    words: list[str]
    codes: Floats
    """(n_rows,): the position of each row's level in `words`, or NaN."""
    is_ordered: bool = False
    counted: int | None = None
    """Of two levels, the one that alone is shown, such as yes."""
    are_groups: bool = False
    """Whether the words are the names of groups, which need no title."""

    @classmethod
    def of(cls, column: Column) -> "Levels":
        """Read a column's levels. Those of a number are ordered, unless they are labelled codes."""
        found = as_categories(column)
        meaning = Measurement.of(column)
        kept = np.flatnonzero(found.counts())
        has_order = column.is_ordered or (column.kind == "number" and not meaning.level_labels)
        is_ordered = has_order and len(kept) > 2
        if is_ordered:
            kept = np.arange(len(found.levels))
        words = [meaning.words_for(found.levels[place]) for place in kept]
        codes = np.where(found.missing(), np.nan, np.searchsorted(kept, found.values))
        if isinstance(column, GroupsColumn):
            words = [f"Group {own}" if own.isdecimal() else own for own in words]
            return cls(column, words, codes, is_ordered, are_groups=True)
        are_yes = [own.casefold() in YES_WORDS for own in words]
        has_a_no = any(own.casefold() in NO_WORDS for own in words)
        counted = are_yes.index(True) if len(words) == 2 and any(are_yes) and has_a_no else None
        return cls(column, words, codes, is_ordered, counted)

    @property
    def shown(self) -> list[int]:
        return list(range(len(self.words))) if self.counted is None else [self.counted]

    @property
    def could_lead(self) -> list[int]:
        """The levels that a finding may be about. Of two it is the second, as 1 is beside 0."""
        return self.shown[-1:] if len(self.words) == 2 else self.shown

    def subjects_for(self, level: int) -> tuple[str, str]:
        """Word a level, in full and for a headline."""
        words = self.words[level]
        title = self.column.title
        brief = brief_title(self.column)
        if self.counted is not None and words.casefold() in YES_WORDS:
            return title, brief
        if self.are_groups:
            return words, brief_answer(words)
        return f"{title} = {words}", f"{brief} = {brief_answer(words)}"


def compare_levels(levels: Levels, groups: Groups, seed: int, progress: Progress) -> Comparison:
    """Summarise and test the levels of the rows in use. The level that differs most leads."""
    if groups.cases.are_averaged(levels.codes):
        comparison = _sample_by_sample(levels, groups)
    else:
        comparison = _case_by_case(levels, groups, seed, progress)
    if levels.is_ordered:
        return _in_order(comparison, levels)
    is_a_number = levels.column.kind == "number" and not levels.are_groups and levels.words[0]
    if is_a_number and len(levels.words) == 2:
        return _with_the_unit_of_the_numbers(comparison, levels)
    return comparison


def _led_by(
    levels: Levels, lead: int, shares: list[GroupEstimates], lines: list[Line], groups: Groups
) -> Comparison:
    subject, brief_subject = levels.subjects_for(lead)
    return Comparison(
        columns=[levels.column],
        groups=groups,
        is_known=~np.isnan(levels.codes),
        n_missing=int(np.isnan(groups.cases.values_of(levels.codes)).sum()),
        lines=lines,
        subject=subject,
        brief_subject=brief_subject,
        measure="share",
        averages=percentages(shares[lead]),
        estimates=shares[lead],
        effect=difference_of_shares(shares[lead]),
        ratio=ratio_of_shares(shares[lead]),
        shares=np.nan_to_num(np.column_stack([own.values for own in shares])),
    )


def _case_by_case(levels: Levels, groups: Groups, seed: int, progress: Progress) -> Comparison:
    """Compare the counts of cases at each level, with one test for all the levels."""
    cases = groups.cases
    codes = cases.values_of(levels.codes)
    shares = [shares_of(indicator_of(codes, k), cases) for k in range(len(levels.words))]
    test = None if levels.is_ordered else compare_counts(codes, shares, cases, seed, progress)
    lines = [
        Line(
            label=levels.words[level],
            shown=shown_as_counts(cases),
            cells=format_counts(indicator_of(codes, level), cases),
            difference=difference_of_shares(shares[level]),
            test=test if level == levels.shown[0] else None,
        )
        for level in levels.shown
    ]
    lead = max(levels.could_lead, key=lambda level: shares[level].size)
    return _led_by(levels, lead, shares, lines, groups)


def _sample_by_sample(levels: Levels, groups: Groups) -> Comparison:
    """Compare each level's share of each subject's rows, with a test for each level."""
    cases = groups.cases
    subjects = cases.of_rows.subjects
    assert subjects is not None
    n_levels = len(levels.words)
    of_samples = np.array([cases.values_of(indicator_of(levels.codes, k)) for k in range(n_levels)])
    n_rows = np.bincount(subjects, ~np.isnan(levels.codes)).astype(float)
    shares = [means_of(own, cases) for own in of_samples]
    tested = [] if levels.is_ordered else levels.could_lead
    tests = {level: compare_shares_of_samples(of_samples[level], n_rows, cases) for level in tested}
    lines = [
        Line(
            label=levels.words[level],
            shown="mean % (SD)",
            cells=_mean_shares(of_samples[level], shares[level], cases),
            difference=difference_of_shares(shares[level]),
            test=tests.get(level),
        )
        for level in levels.shown
    ]

    def weakness(level: int) -> tuple[float, float]:
        test = tests.get(level)
        return test.p_value if test else 1, -shares[level].size

    comparison = _led_by(levels, min(tested or levels.shown, key=weakness), shares, lines, groups)
    return replace(
        comparison,
        measure="mean share",
        has_a_test_for_each_line=len(tested) > 1,
        values=of_samples[levels.shown],
    )


def _in_order(comparison: Comparison, levels: Levels) -> Comparison:
    """Test ordered levels by their ranks. The effect is that on the top boxes, or on the mean."""
    column = levels.column
    cases = comparison.groups.cases
    n_levels = len(levels.words)
    direction = direction_of(levels.words) or 1
    ranks = cases.values_of(direction * levels.codes)
    is_averaged = cases.are_averaged(levels.codes)
    scores = ranks if is_averaged else rank_scores(ranks, ranks, cases.sampling.case_weights)
    estimates = means_of(scores, cases)
    test: Test | None = (compare_means if is_averaged else compare_ranks)(scores, estimates, cases)
    lines = [replace(comparison.lines[0], test=test), *comparison.lines[1:]]
    comparison = replace(comparison, lines=lines, estimates=estimates, ratio=None)
    if column.kind == "number":
        return _with_the_unit_of_the_numbers(comparison, levels)
    n_top = 1 + int(np.searchsorted(_FEWEST_ANSWERS_FOR_TOP_BOXES, n_levels, side="right"))
    top = np.arange(n_levels)[::direction][-n_top:]
    is_top = cases.values_of(indicator_of(levels.codes, top))
    shares = (means_of if is_averaged else shares_of)(is_top, cases)
    effect = difference_of_shares(shares, order=estimates)
    lines = [replace(line, difference=None) for line in lines]
    if n_top == 1:
        lines[top[0]] = replace(lines[top[0]], difference=effect)
    else:
        cells = _mean_shares(is_top, shares, cases) if is_averaged else format_counts(is_top, cases)
        end = "last" if direction > 0 else "first"
        label = f"{end} {'two' if n_top == 2 else 'three'} together"
        lines.append(replace(lines[-1], label=label, cells=cells, difference=effect))
    return replace(
        comparison,
        lines=lines,
        subject=f"{answers_in_words(levels.words, top.tolist())} for {column.title}",
        brief_subject=brief_title(column),
        towards=brief_answer(levels.words[top[-1]]),
        averages=percentages(shares),
        effect=effect,
    )


def _with_the_unit_of_the_numbers(comparison: Comparison, levels: Levels) -> Comparison:
    """Give a number with few values its difference of means, unless that is one of shares."""
    column = levels.column
    numbers = column.values
    if len(levels.words) == 2 and np.nanmax(numbers) - np.nanmin(numbers) == 1:
        return comparison
    means = means_of(comparison.groups.cases.values_of(numbers), comparison.groups.cases)
    spread = float(means.deviations.max() or means.unit) / 3
    return replace(
        comparison,
        subject=column.title,
        brief_subject=brief_title(column),
        measure="mean",
        averages=[
            NO_VALUE if np.isnan(own) else phrases.about(own, spread) for own in means.values
        ],
        effect=difference_of_means(means, comparison.estimates, column.unit),
        ratio=None,
    )


def percentages(shares: GroupEstimates) -> list[str]:
    """Write each group's share for a sentence, with a decimal if they would otherwise be alike."""
    known = shares.values[~np.isnan(shares.values)]
    is_narrow = len(known) and np.ptp(known) < 0.05

    def written(share: float) -> str:
        if np.isnan(share):
            return NO_VALUE
        if is_narrow and 0.001 <= share <= 0.999:
            return f"{share:.1%}"
        return phrases.percent(round(share, 12))

    return list(map(written, shares.values))


def _mean_shares(of_samples: Floats, shares: GroupEstimates, cases: Cases) -> list[str]:
    """Write the mean percentage of all the samples and of each group, with its deviation."""
    whole = means_of(of_samples, cases.pooled)
    decimals = 1 if np.nanmax(shares.values) >= 0.02 else 2

    def cell(estimates: GroupEstimates, group: int) -> str:
        if np.isnan(estimates.values[group]):
            return NO_VALUE
        mean = f"{100 * estimates.values[group]:.{decimals}f}"
        deviation = f"{100 * estimates.deviations[group]:.{decimals}f}"
        return f"{mean} ({deviation})" if estimates.freedoms[group] else mean

    return [cell(whole, 0), *(cell(shares, group) for group in range(cases.n_groups))]
