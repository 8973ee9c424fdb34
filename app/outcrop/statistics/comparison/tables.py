"""The summary table that a journal expects, and the numbers behind it."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.results.effect import Effect
from outcrop.results.tables import table_of_records
from outcrop.sampling.wording import plural_of_subjects
from outcrop.statistics.comparison.comparing import Comparisons
from outcrop.statistics.comparison.comparison import Comparison, Line, pair_in
from outcrop.statistics.comparison.groups import Groups
from outcrop.statistics.comparison.numbers import shown_as_counts
from outcrop.statistics.comparison.significance import Test
from outcrop.table import Table, TextColumn
from outcrop.table.table import distinct_names

INDENT = "\u00a0" * 4
_COUNTED_CODE = "1"


def tables_of(comparisons: Comparisons) -> dict[str, Table]:
    """Build the tables by name. Only Summary and Effects are always there."""
    each = comparisons.each
    tables = {"Summary": _summary(comparisons.groups, each, comparisons)}
    for own in each:
        if own.table is not None:
            tables["Survival"] = own.table
    turned = [own.turned for own in each if own.turned]
    names = distinct_names([f"Shares by {own.groups.title}" for own in turned])
    for name, own in zip(names, turned, strict=True):
        tables[name] = _summary(own.groups, [own], comparisons)
    records = (_record(own, comparisons) for own in each)
    return tables | {"Effects": table_of_records(records)}


def format_difference(effect: Effect | None) -> str:
    """Write a difference for a cell, with its interval in brackets."""
    if effect is None:
        return ""
    value, low, high = map(effect.format, (effect.value, *effect.interval))
    unit = " pts" if effect.scale == "points" else ""
    return _with_minus_signs(f"{value}{unit} ({low}, {high})")


def format_p_value(p_value: float) -> str:
    """Write a p-value for a cell, such as `0.017` or `<0.001`."""
    return phrases.p_value(p_value).removeprefix("p").replace(" ", "").removeprefix("=")


def _with_minus_signs(cell: str) -> str:
    """Use the typographic sign, which a spreadsheet does not take for the start of a formula."""
    return cell.replace("-", "−")


def _summary(groups: Groups, each: Sequence[Comparison], comparisons: Comparisons) -> Table:
    """Lay out a line for each number and for each level, and a column for each group.

    A column that would be empty, such as that of missing values, is left out.
    """
    headings = [
        "Column",
        "Shown",
        "All",
        *groups.names,
        "Missing",
        "Difference (95% CI)",
        "p",
        "p (Holm)",
    ]
    rows = [[*own, "", "", "", ""] for own in _sizes(groups)]
    has_missing = any(own.n_missing for own in each)
    for comparison in each:
        rows += _rows_of(comparison, comparisons, has_missing)
    table = Table(
        TextColumn(heading, np.array([cell or None for cell in cells], dtype=object))
        for heading, cells in zip(distinct_names(headings), zip(*rows, strict=True), strict=True)
        if any(cells)
    )
    return table.with_notices(_footnotes(table, each))


def _footnotes(summary: Table, each: Sequence[Comparison]) -> list[str]:
    """Explain what a reader who has only the table cannot know."""
    notes = []
    if any(len(own.lines) == 1 and own.lines[0].label == _COUNTED_CODE for own in each):
        notes.append("For a column of 0 and 1, the figures are those of 1.")
    if "p (Holm)" in summary:
        notes.append("The p-value after Holm's correction allows for all the tests.")
    if any(own.is_circular for own in each):
        notes.append("A column is not tested if it went into making the groups.")
    return notes


def _rows_of(
    comparison: Comparison, comparisons: Comparisons, has_missing: bool
) -> list[list[str]]:
    """Give a column one row or, if it has several lines, a heading with those indented below."""
    lines = comparison.lines
    title = comparison.title or comparison.columns[0].name or "Group"
    missing = f"{comparison.n_missing:,}" if has_missing else ""
    by_line = comparison.has_a_test_for_each_line and not comparison.turned
    p_values = _p_values(None if by_line else comparison.test, comparisons)
    if comparison.is_circular:
        p_values = ["not tested", ""]

    def cells(line: Line, missing: str) -> list[str]:
        difference = format_difference(line.difference) if len(comparison.groups) == 2 else ""
        return [*map(_with_minus_signs, line.cells), missing, difference]

    if len(lines) == 1:
        [line] = lines
        has_a_label = line.label not in ("", _COUNTED_CODE)
        shown = f"{line.label}, {line.shown}" if has_a_label else line.shown
        return [[title, shown, *cells(line, missing), *p_values]]
    common = lines[0].shown if len({line.shown for line in lines}) == 1 else ""
    rows = [[title, common, *[""] * len(lines[0].cells), missing, "", *p_values]]
    for line in lines:
        own = _p_values(line.test if by_line else None, comparisons)
        rows.append([INDENT + line.label, "" if common else line.shown, *cells(line, ""), *own])
    return rows


def _sizes(groups: Groups) -> list[list[str]]:
    """Count each group's cases and then, if those are subjects, its rows."""
    cases = groups.cases
    sampling = groups.sampling
    totals = np.bincount(cases.labels, cases.sampling.case_weights)
    shares = (
        f"{count:,} ({share:.1%})"
        for count, share in zip(cases.counts, totals / totals.sum(), strict=True)
    )
    counted = [shown_as_counts(cases), f"{len(cases.labels):,}", *shares]
    if sampling.subjects is None:
        return [["Group size", *counted]]
    subjects = plural_of_subjects(sampling).capitalize()
    members = [groups.labels >= 0, *(groups.labels == group for group in range(len(groups)))]
    if cases.are_subjects:
        return [[subjects, *counted], ["Rows", "n", *(f"{own.sum():,}" for own in members)]]
    return [
        ["Rows", *counted],
        [subjects, "n", *(f"{sampling.count_subjects(own):,}" for own in members)],
    ]


def _p_values(test: Test | None, comparisons: Comparisons) -> list[str]:
    if test is None:
        return ["", ""]
    return [format_p_value(test.p_value), format_p_value(comparisons.corrected[test])]


def _record(comparison: Comparison, comparisons: Comparisons) -> dict[str, object]:
    leading = comparison.leading
    estimates = leading.estimates
    test = comparison.test
    record: dict[str, object] = {"Column": comparison.columns[0].name, "Of": leading.subject}
    pair = pair_in(estimates) if estimates.can_be_compared else None
    record["Group"] = pair and leading.groups.names[pair[1]]
    record["Against"] = pair and leading.groups.names[pair[0]]
    record["Effect"] = leading.effect and leading.effect.name
    for name, effect in [("Difference", leading.effect), ("Ratio", leading.ratio)]:
        record[name] = effect and effect.value
        record[f"{name}, low"] = effect and effect.interval[0]
        record[f"{name}, high"] = effect and effect.interval[1]
    return record | {
        "Standardised difference": comparison.standardised_difference,
        "Test": test and test.name,
        "Statistic": test and test.statistic,
        "Degrees of freedom": test and test.degrees_of_freedom,
        "p-value": test and test.p_value,
        "Corrected p-value": test and comparisons.corrected[test],
        "Confirmed": "yes" if comparisons.is_confirmed(comparison) else "no",
    }
