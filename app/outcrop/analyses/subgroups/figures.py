"""The figures of the subgroups: their outcomes side by side, their terms, and their rows."""

from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.subgroups.estimates import Estimator
from outcrop.analyses.subgroups.findings import Reporter, subgroups_before
from outcrop.figures.comparisons import Forest, ForestLine, GroupKey
from outcrop.results.effect import Effect
from outcrop.results.finding import Finding
from outcrop.statistics.axes import axis_of_categories, scale_of, scaled_axis_of
from outcrop.statistics.survival_figure import survival_figure
from outcrop.table import Column, QuantityColumn, Table
from outcrop.table.arrays import Mask
from outcrop.table.wording import as_labelled_categories

_NONE = "In no subgroup"
_MOST_VALUES_SPREAD = 8


def figures_of(reporter: Reporter, findings: list[Finding], table: Table) -> list[kinds.Figure]:
    """Return the figures, with survival curves first if the outcome is a time to an event."""
    if not findings:
        return []
    of_terms = [_terms(reporter, index, finding) for index, finding in enumerate(findings)]
    return [
        *([] if reporter.study.outcome.times is None else [_survival(reporter)]),
        _forest(reporter, findings),
        kinds.ForEachFinding("terms", "What each term adds", of_terms),
        _scatter(reporter, findings, table),
    ]


def _survival(reporter: Reporter) -> kinds.Figure:
    estimator = reporter.estimator
    curves = [
        (GroupKey(name=f"Subgroup {index + 1}", finding=index), own.is_member)
        for index, own in enumerate(reporter.subgroups)
    ]
    curves.append((GroupKey(name=_NONE), reporter.is_in_none))
    rules = [f"{index + 1}: {reporter.condition(index)}." for index in range(len(curves) - 1)]
    caution = "The rules were chosen on these rows, so new rows will differ less."
    return survival_figure(
        f"Time to {estimator.outcome.title}, by subgroup",
        estimator.outcome,
        [(key, estimator.curve(np.flatnonzero(rows))) for key, rows in curves],
        marked_time=estimator.time,
        caption=" ".join([*rules, caution]),
    )


def _forest(reporter: Reporter, findings: list[Finding]) -> Forest:
    lines = [
        _subgroup_line(reporter, f"{index + 1}. {reporter.condition(index)}", index, finding)
        for index, finding in enumerate(findings)
    ]
    caption = "A subgroup's 95% interval allows for its rule having been chosen."
    if not findings[0].confirmed:
        caption += " The hollow marker could be chance."
    title = f"{phrases.capitalised(reporter.subject)}, by subgroup"
    lines.append(_plain_line(reporter, _NONE, reporter.is_in_none))
    return _of_lines(reporter, "subgroups", title, lines, caption)


def _terms(reporter: Reporter, index: int, finding: Finding) -> Forest:
    """Show the outcome as a rule's terms are added, and then in the rest."""
    subgroup = reporter.subgroups[index]
    inside = subgroup.is_member | subgroup.is_rest
    lines = [
        _plain_line(reporter, f"Outside {subgroups_before(index)}" if index else "All", inside)
    ]
    *leading, last = subgroup.rule.terms
    for term in leading:
        inside = inside & reporter.study.covered_by(term)
        lines.append(_plain_line(reporter, f"{'and ' if lines[1:] else ''}{term}", inside))
    lines.append(_subgroup_line(reporter, f"{'and ' if leading else ''}{last}", index, finding))
    lines.append(_plain_line(reporter, "The rest", subgroup.is_rest))
    caption = (
        "Each term is added to those above. Only the subgroup's own 95% interval allows for the "
        "rule having been chosen."
    )
    return _of_lines(reporter, "terms", f"Subgroup {index + 1}, term by term", lines, caption)


def _plain_line(reporter: Reporter, name: str, rows: Mask) -> ForestLine:
    estimator = reporter.estimator.reaching(rows)
    return _line(reporter, name, rows, estimator.effect(rows), estimator)


def _subgroup_line(reporter: Reporter, name: str, index: int, finding: Finding) -> ForestLine:
    estimate = reporter.estimates[index]
    rows = reporter.subgroups[index].is_member
    line = _line(reporter, name, rows, estimate.effect, estimate.estimator)
    return replace(line, finding=index, is_confirmed=finding.confirmed)


def _line(
    reporter: Reporter, name: str, rows: Mask, effect: Effect, estimator: Estimator
) -> ForestLine:
    """Make a line. A risk at another time than the plot's is written, but not drawn."""
    estimates = reporter.factor * np.array([[effect.value, *effect.interval]])
    text = reporter.format_estimate(effect)
    if estimator.time != reporter.estimator.time:
        estimates *= np.nan
        text += reporter.by_when(estimator)
    return ForestLine(
        name=f"{name} (n={np.count_nonzero(rows):,})",
        estimates=estimates,
        text=text,
        is_confirmed=True,
    )


def _of_lines(
    reporter: Reporter, key: str, title: str, lines: list[ForestLine], caption: str
) -> Forest:
    estimator = reporter.estimator
    n_rows = len(reporter.table_rows)
    label = f"{phrases.capitalised(reporter.subject)}{reporter.by_when(estimator)}, %"
    if reporter.measure == "mean":
        label = f"Mean of {estimator.outcome.column.heading}"
    return Forest(
        key,
        title,
        lines,
        label=label,
        caption=f"{caption} The upright line is for all {phrases.counted(n_rows, 'row')}.",
        reference=reporter.factor * estimator.value(np.arange(n_rows)),
        has_finding_colours=True,
        heading=f"{reporter.measure.capitalize()} (95% interval)",
    )


def _scatter(reporter: Reporter, findings: list[Finding], table: Table) -> kinds.Figure:
    """Plot the rows on the first rule's columns, or against an outcome that is a number."""
    outcome = reporter.study.outcome
    first, *others = (name for finding in findings for name in finding.columns)
    names = [first, *others, *reversed(outcome.names)]
    if outcome.kind == "number":
        names.insert(1, outcome.column.name)
    rows = kinds.GroupedRows(
        [finding.rows for finding in findings],
        reporter.table_rows[reporter.is_in_none],
        are_others_outliers=False,
        noun="subgroup",
    )
    axes = tuple(_axis(table[name]) for name in dict.fromkeys(names))
    return kinds.ScatterPlot("scatter", "The rows, by subgroup", axes, (rows,))


def _axis(column: Column) -> kinds.Axis:
    """Spread the rows of a column with few values, or they would hide each other."""
    if isinstance(column, QuantityColumn):
        values = column.as_numbers()
        if len(np.unique(values[~np.isnan(values)])) > _MOST_VALUES_SPREAD:
            return scaled_axis_of(column, scale_of(column))
    return axis_of_categories(as_labelled_categories(column), is_jittered=True)
