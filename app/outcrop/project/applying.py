"""Placing the rows of another file by a result, after the steps that led to it."""

from outcrop import phrases
from outcrop.errors import AbsentColumn, OutcropError
from outcrop.project.document import Step
from outcrop.project.edits import Bin, KeepColumns, MarkSubsets, Outcome, UsePicked
from outcrop.project.edits.labels import respellings
from outcrop.project.entry import Entry
from outcrop.project.replay import fitted_steps
from outcrop.project.rows import RowSet
from outcrop.runtime.progress import Progress
from outcrop.table import Table

_SKIPPED = "was skipped:"


def prepared_for(
    entry: Entry, table: Table, progress: Progress, rows: RowSet | None = None
) -> Table:
    """Do a result's steps on new rows, with the constants of the table that it was found in.

    The notices say which steps left rows or values out, and which were skipped. `rows` are the
    table's, in its reading, from which a step learns what each new file declares.
    """
    notices = []
    for step in fitted_steps(entry.found_in, progress):
        progress.check()
        outcome, said = _after_fitted(table, rows, step)
        table = outcome.table
        if rows is not None and outcome.kept is not None:
            rows = rows.narrowed(outcome.kept)
        notices += said
    if entry.within:
        table, notice = _within_the_subset(entry, entry.within, table)
        notices.append(notice)
    elif entry.is_of_a_part:
        n_selected = phrases.counted(len(entry.rows), "row")
        notices.append(
            f"The result was found in {n_selected} selected by hand. All are placed here."
        )
    return table.with_notices([*notices, *table.notices])


def placed(entry: Entry, table: Table) -> Table:
    """Return prepared rows, followed by what the result's model says of them."""
    try:
        applied = entry.result.apply(table)
    except AbsentColumn as error:
        skipped = [notice for notice in table.notices if _SKIPPED in notice]
        raise OutcropError(" ".join([str(error), *skipped])) from error
    answers = entry.annotations.answers_of(entry.result, applied)
    return table.extended(answers).with_notices([*table.notices, *applied.notices])


def _within_the_subset(entry: Entry, key: str, table: Table) -> tuple[Table, str]:
    """Return the rows that are in a result's subset or, if it does not fit, all; and say which."""
    found = f"The result was found within {phrases.quoted(entry.subsets.name_of(key))}"
    membership = entry.subsets.fitted_to(entry.found_in.table).membership(key, table)
    if membership.rows is None:
        return table, f"{found}, but all rows are placed here. {membership.problem}"
    if not len(membership.rows):
        raise OutcropError(f"{found}, and no row of this file is in that subset.")
    share = f"{len(membership.rows):,} of {phrases.counted(table.n_rows, 'row')}"
    return table.take(membership.rows), f"{found}, which has {share} here. Only those are placed."


def _after_fitted(table: Table, rows: RowSet | None, step: Step) -> tuple[Outcome, list[str]]:
    """Return the outcome of one step, and what there is to say about it."""
    same = Outcome(table)
    if step.fitted is None:
        return same, [f"{step.name} {_SKIPPED} it had failed before the result was found."]
    try:
        edit = step.fitted.within(table)
        if edit is None:
            return same, []
        if isinstance(edit, UsePicked) and not (edit.use == "mark" and edit.fits(table)):
            return same, [f"{step.name} {_SKIPPED} those rows were selected by hand."]
        outcome = edit.apply_to_rows(table, rows)
    except AbsentColumn as error:
        return same, [f"{step.name} {_SKIPPED} there is no column {phrases.quoted(error.name)}."]
    except OutcropError as error:
        if isinstance(step.fitted, MarkSubsets):
            return same, [f"{step.name} {_SKIPPED} it does not fit. {error}"]
        raise OutcropError(f"{step.name} cannot be done on this file. {error}") from error

    cautions = respellings(step.labels, outcome.labels)
    if outcome.counts_rows:
        cautions.append("It uses row(), which counts the rows of this file.")
    only_tallies = isinstance(edit, Bin | KeepColumns | MarkSubsets)
    if _loses_data(table, outcome) and not only_tallies:
        cautions += outcome.remarks
    return outcome, [f"{step.name}: {' '.join(cautions)}"] if cautions else []


def _loses_data(table: Table, outcome: Outcome) -> bool:
    def n_missing(own: Table) -> int:
        return sum(column.n_missing for column in own.columns)

    return outcome.kept is not None or n_missing(outcome.table) > n_missing(table)
