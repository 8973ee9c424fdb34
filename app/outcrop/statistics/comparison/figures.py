"""The figures of some comparisons."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.figures import Figure, ForEachFinding, GroupBands, GroupsColumn
from outcrop.figures.comparisons import (
    Forest,
    ForestLine,
    SampleShares,
    StackedAnswers,
    SurvivalCurves,
)
from outcrop.statistics.axes import axis_of_categories, scaled_axis_of
from outcrop.statistics.comparison.comparing import Comparisons
from outcrop.statistics.comparison.comparison import Comparison, pair_in
from outcrop.statistics.comparison.tables import format_difference, format_p_value
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import ColumnMeta
from outcrop.table.scales import LinearScale, LogScale
from outcrop.table.table import distinct_names
from outcrop.table.wording import as_labelled_categories

_MOST_GROUPS_IN_A_FOREST = 8  # with more, a line has only the difference between the extremes
_REST = "#7d838a"  # a grey that shows in both themes


def figures_of(
    ranked: Sequence[Comparison], comparisons: Comparisons, table: Table, used: Mask
) -> list[Figure]:
    """Describe the figures of some comparisons, which are in the order of their findings.

    `used` marks the rows of the table that were compared.
    """
    each = [figure_of(own, comparisons, table, used) for own in ranked]
    leading = {own.key: own for own in each[::-1] if own.key in ("survival", "samples")}
    figures = [leading[key] for key in sorted(leading, reverse=True)]
    if len(each) > len(figures):
        figures.append(ForEachFinding("by-group", "A column in each group", each))
    forest = _forest(ranked, comparisons)
    if forest and len(ranked) > 1:
        figures.insert(len(leading), forest)
    return [*figures, *_answers(ranked)]


def figure_of(comparison: Comparison, comparisons: Comparisons, table: Table, used: Mask) -> Figure:
    """Describe the figure that shows one comparison best."""
    leading = comparison.leading
    test = comparison.test
    if isinstance(leading.figure, SurvivalCurves):
        verdict = f" {test.name.capitalize()}: {phrases.p_value(test.p_value)}." if test else ""
        return replace(leading.figure, caption=leading.figure.caption + verdict)
    if leading.values is not None and leading.values.ndim == 2:
        return _samples(leading, comparisons)
    return _bands(comparison, table, np.flatnonzero(used))


def _forest(ranked: Sequence[Comparison], comparisons: Comparisons) -> Forest | None:
    groups = comparisons.groups
    has_each = 2 < len(groups) <= _MOST_GROUPS_IN_A_FOREST
    lines = [
        ForestLine(
            name=_name_in_a_forest(own),
            estimates=_standardised(own, has_each),
            text=_text_in_a_forest(own, comparisons),
            is_confirmed=comparisons.is_confirmed(own),
            finding=finding,
        )
        for finding, own in enumerate(ranked)
        if own.estimates.can_be_compared and not own.turned
    ]
    if not lines:
        return None
    return Forest(
        "differences",
        f"Differences by {groups.title}" if groups.title else "Differences between the groups",
        lines,
        label="Standardised difference",
        caption=_forest_caption(ranked, groups.names, has_each),
        groups=groups.keys if has_each else (),
        heading="Difference (95% CI)" if len(groups) == 2 else "p (Holm)",
    )


def _forest_caption(ranked: Sequence[Comparison], names: Sequence[str], has_each: bool) -> str:
    sides = "one group less the others" if has_each else "the highest group less the lowest"
    if len(names) == 2:
        sides = f"{names[1]} less {names[0]}"
    sentences = [
        f"A marker is {sides}, in standard deviations within groups, with its 95% interval."
    ]
    if any(own.measure == "median" or own.towards for own in ranked):
        sentences.append("A skewed or ordered column is compared by ranks.")
    sentences.append("A filled marker is confirmed, after Holm's correction.")
    if len(names) == 2:
        sentences.append("The figures at the right are in each column's own unit.")
    if any(own.is_circular for own in ranked):
        sentences.append("The columns that made the groups come last, and are not tested.")
    return " ".join(sentences)


def _name_in_a_forest(comparison: Comparison) -> str:
    if comparison.measure == "risk":
        return phrases.capitalised(comparison.subject)
    if comparison.towards:
        return f"{comparison.columns[0].title}: towards “{comparison.towards}”"
    is_the_column = comparison.subject == comparison.columns[0].title
    return comparison.columns[0].name if is_the_column else comparison.subject


def _text_in_a_forest(comparison: Comparison, comparisons: Comparisons) -> str:
    if len(comparisons.groups) == 2:
        return format_difference(comparison.effect)
    test = comparison.test
    return format_p_value(comparisons.corrected[test]) if test else "not tested"


def _standardised(comparison: Comparison, has_each: bool) -> Floats:
    estimates = comparison.estimates
    if not has_each:
        pair = pair_in(estimates)
        found = [[estimates.between(*pair).value, *estimates.interval_between(*pair)]]
        return np.divide(found, estimates.spread, dtype=float)
    each = np.full((len(comparison.groups), 3), np.nan)
    for group in estimates.replicated:
        contrast = estimates.against_the_rest(group)
        each[group] = contrast.value, *contrast.interval()
    return np.asarray(each / estimates.spread)


def _samples(comparison: Comparison, comparisons: Comparisons) -> SampleShares:
    groups = comparison.groups
    noun = groups.cases.noun
    assert comparison.values is not None
    is_known = ~np.isnan(comparison.values[0])
    lines = comparison.lines[: len(comparison.values)]
    tests = [line.test if comparison.has_a_test_for_each_line else None for line in lines]
    if not any(tests):  # one test stands for all the levels
        tests[0] = comparison.test
    title = comparison.columns[0].title or "Groups"
    return SampleShares(
        "samples",
        f"{title} in each {noun}" + (f", by {groups.title}" if groups.title else ""),
        categories=[line.label for line in lines],
        shares=100 * comparison.values[:, is_known],
        sample_groups=groups.cases.labels[is_known],
        groups=groups.keys,
        texts=[format_p_value(comparisons.corrected[own]) if own else "" for own in tests],
        heading="p (Holm)" if any(tests) else "",
        label=f"Share of the {noun}'s rows, %",
        caption=f"A dot is one {noun}, and a bar is the mean of its group.",
    )


def _bands(comparison: Comparison, table: Table, rows: Integers) -> GroupBands:
    """Describe boxes or stacked bars. A subject that counts once is drawn at its first row."""
    groups = comparison.groups
    cases = groups.cases
    column: Column = table[comparison.columns[0].name]
    if cases.first_rows is not None:
        column = _at_first_rows(column, comparison, rows)
        rows = rows[cases.first_rows]
    labels = np.full(table.n_rows, -1, dtype=np.int32)
    labels[rows] = cases.labels
    colours = GroupsColumn(
        groups.title or "group",
        labels,
        tuple(groups.names),
        colours=tuple(_REST if key.colour is None else key.colour for key in groups.keys),
    )
    if isinstance(column, NumberColumn) and comparison.shares is None:
        scale = column.meta.scale
        is_positive = np.nanmin(column.as_numbers()[rows], initial=np.inf) > 0
        if comparison.measure == "median" and isinstance(scale, LinearScale) and is_positive:
            scale = LogScale()
        axis = scaled_axis_of(column, scale)
    else:
        is_ordered = column.is_ordered or (column.kind == "number" and comparison.measure == "mean")
        found = as_labelled_categories(column)
        words = distinct_names(list(map(Measurement.of(column).words_for, found.levels)))
        meta = ColumnMeta(label=column.label, is_ordered=is_ordered)
        column = replace(found, levels=tuple(words), meta=meta)
        axis = axis_of_categories(column, is_jittered=False)
    weights = groups.sampling.design.case_weights if groups.sampling.weights is not None else None
    by_mean = ", by the mean of its rows" if comparison.values is not None else ""
    return GroupBands(
        "distribution",
        column.title,
        (axis,),
        colours,
        (column,),
        case_weights=table[weights] if weights else None,
        omits_the_ungrouped=True,
        groups_are_findings=groups.are_findings,
        note=f"Each {cases.noun} counts once{by_mean}." if cases.are_subjects else "",
    )


def _at_first_rows(column: Column, comparison: Comparison, rows: Integers) -> Column:
    """Put each subject's mean, or the one value that it has, in its first row."""
    cases = comparison.groups.cases
    first_rows = rows[cases.first_rows]
    if comparison.values is not None:
        means = np.full(len(column), np.nan)
        means[first_rows] = comparison.values
        return NumberColumn(column.name, means, meta=replace(column.meta, limits=None))
    known = np.flatnonzero(comparison.is_known)
    assert cases.of_rows.subjects is not None
    sources = np.arange(len(column))
    sources[first_rows[cases.of_rows.subjects[known]]] = rows[known]
    return column.take(sources)


def _answers(ranked: Sequence[Comparison]) -> list[StackedAnswers]:
    """Describe stacked bars for the largest set of questions that have the same answers."""
    batteries = defaultdict(list)
    for own in ranked:
        if own.towards and isinstance(column := own.columns[0], CategoryColumn):
            batteries[tuple(map(Measurement.of(column).words_for, column.levels))].append(own)
    answers, questions = max(batteries.items(), key=lambda item: len(item[1]), default=((), []))
    if len(questions) < 2:
        return []
    groups = questions[0].groups
    is_weighted = groups.sampling.weights is not None
    figure = StackedAnswers(
        "answers",
        f"Answers by {groups.title}" if groups.title else "Answers in each group",
        questions=[own.columns[0].name for own in questions],
        answers=list(answers),
        groups=groups.names,
        shares=np.array([own.shares for own in questions]),
        caption=f"{'Weighted shares' if is_weighted else 'Shares'} of those who answered.",
    )
    return [figure]
