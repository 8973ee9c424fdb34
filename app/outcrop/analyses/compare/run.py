"""One run of Compare, from the chosen columns to the result."""

from dataclasses import replace
from functools import partial

import numpy as np

from outcrop.analyses.compare import sentences
from outcrop.analyses.compare.counts import counts_by_sample
from outcrop.analyses.compare.groups import groups_of
from outcrop.analyses.compare.model import CompareModel
from outcrop.analyses.compare.parameters import CompareParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.declaration.outcomes import read_outcome
from outcrop.errors import OutcropError
from outcrop.results.result import Result
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics.comparison.comparing import (
    MOST_LEVELS,
    Comparisons,
    compare_column,
    compare_outcome,
)
from outcrop.statistics.comparison.comparison import Comparison
from outcrop.statistics.comparison.figures import figures_of
from outcrop.statistics.comparison.groups import Groups
from outcrop.statistics.comparison.sentences import finding_of
from outcrop.statistics.comparison.tables import tables_of
from outcrop.statistics.given_groups import leave_out_restatements
from outcrop.table import CategoryColumn, Column

# All findings share this place in the palette, which is seldom reached: colours mean groups here.
_COLOUR_OF_FINDINGS = 12


def compare_groups(run: Run[CompareParameters]) -> Result:
    """Summarise and test each column in each group, and rank the columns by size of effect."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Comparing the groups")
    groups = groups_of(run)
    leave_out_restatements(inputs, groups.column)
    columns = _comparable_columns(inputs, groups)
    outcomes, outcome_notices = _compare_the_outcome(run, groups)
    if not (columns or outcomes):
        raise OutcropError(
            " ".join(["There is no column in which to compare the groups.", *inputs.notices()])
        )
    others = map_in_threads(
        lambda column: compare_column(column, groups, run.seed, progress, parameters.averages),
        columns,
        progress,
        lambda n_done: progress.report(0.8 * n_done / len(columns), "Comparing the groups"),
    )
    comparisons = Comparisons(
        groups,
        sorted([*others, *outcomes], key=lambda own: own.is_circular),
        parameters.significance,
    )
    ranked = [*outcomes, *sorted(others, key=partial(_rank, comparisons))]
    table_rows = np.flatnonzero(inputs.used)
    progress.report(0.8, "Drawing the groups")
    return Result(
        summary=sentences.summary(ranked, comparisons, has_outcome=bool(outcomes)),
        findings=[finding_of(own, comparisons, table_rows) for own in ranked],
        labels=np.full(inputs.table.n_rows, -1),
        tables=tables_of(comparisons) | counts_by_sample(ranked, inputs),
        figures=aside(lambda: figures_of(ranked, comparisons, inputs.table, inputs.used), progress),
        new_columns=[],
        notices=[*inputs.notices(), *outcome_notices, *sentences.notices(comparisons)],
        model=_model(parameters.by, groups, outcomes),
        provenance=replace(run.provenance(), method=sentences.method(comparisons)),
        colours=np.full(len(ranked), _COLOUR_OF_FINDINGS),
    )


def _rank(comparisons: Comparisons, comparison: Comparison) -> tuple[bool, bool, float]:
    """Order by size of effect: what is confirmed, what is not, and then what made the groups.

    By size alone, chance in a nearly empty column would lead.
    """
    is_doubtful = not comparisons.is_confirmed(comparison)
    return comparison.is_circular, is_doubtful, -comparison.leading.estimates.size


def _comparable_columns(inputs: Inputs, groups: Groups) -> list[Column]:
    """Return the rows in use of each column, after leaving out any that cannot be compared."""
    comparable = []
    for column in list(inputs.columns):
        own = column.take(inputs.used) if inputs.rows_left_out else column
        if reason := why_useless(own):
            inputs.leave_out_column(column, f"{reason} in the rows used")
        elif column.name == groups.sampling.design.subject and groups.sampling.subjects is not None:
            inputs.leave_out_column(column, "the subject")
        elif isinstance(own, CategoryColumn) and np.count_nonzero(own.counts()) > MOST_LEVELS:
            inputs.leave_out_column(column, f"over {MOST_LEVELS} categories")
        else:
            comparable.append(own)
    return comparable


def _compare_the_outcome(
    run: Run[CompareParameters], groups: Groups
) -> tuple[list[Comparison], tuple[str, ...]]:
    """Compare the outcome, if there is one. Rows without it still count in the other columns."""
    inputs = run.inputs
    parameters = run.parameters
    _check_outcome_settings(parameters)
    if parameters.outcome is None:
        return [], ()
    narrowed = replace(inputs, rows_left_out={})
    narrowed.used = inputs.used.copy()
    outcome = read_outcome(narrowed, parameters.outcome, parameters.event, parameters.follow_up)
    inputs.keep_columns([*inputs.columns, *(inputs.table[name] for name in outcome.names)], "")
    column = outcome.column.take(inputs.used)
    if outcome.kind == "number":
        return [compare_column(column, groups, run.seed, run.progress, parameters.averages)], ()
    comparison = compare_outcome(
        outcome,
        column,
        narrowed.used[inputs.used],
        groups,
        time=parameters.risk_at,
        seed=run.seed,
        progress=run.progress,
    )
    return [comparison], outcome.notices


def _check_outcome_settings(parameters: CompareParameters) -> None:
    if parameters.outcome is None and (parameters.event or parameters.follow_up):
        raise OutcropError(
            "An event or a follow-up needs an outcome: the column that says what happened."
        )
    if parameters.risk_at is not None and parameters.follow_up is None:
        raise OutcropError("A risk at a time needs a follow-up: the column that says how long.")
    if parameters.by is not None and parameters.by in (parameters.outcome, parameters.follow_up):
        raise OutcropError("The column of the groups cannot also be the outcome or the follow-up.")


def _model(by: str | None, groups: Groups, outcomes: list[Comparison]) -> CompareModel:
    model = CompareModel(by, groups.levels, tuple(groups.names))
    for own in outcomes:
        if own.measure not in ("mean", "median") and not (own.towards or own.turned):
            name = own.subject if own.measure == "risk" else f"share with {own.subject}"
            return replace(model, outcome=f"Group's {name}", risks=own.estimates.values)
    return model
