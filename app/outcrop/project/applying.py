"""Placing the rows of another file by a result, after the steps that led to it."""

from outcrop import phrases
from outcrop.errors import AbsentColumn, OutcropError
from outcrop.project.document import Step
from outcrop.project.edits import Bin, KeepColumns, Outcome, UsePicked
from outcrop.project.edits.labels import respellings
from outcrop.project.entry import Entry
from outcrop.project.replay import fitted_steps
from outcrop.runtime.progress import Progress
from outcrop.table import Table

_SKIPPED = "was skipped:"


def prepared_for(entry: Entry, table: Table, progress: Progress) -> Table:
    """Do a result's steps on new rows, with the constants of the table that it was found in.

    The notices say which steps left rows or values out, and which were skipped.
    """
    notices = []
    for step in fitted_steps(entry.found_in, progress):
        progress.check()
        table, said = _after_fitted(table, step)
        notices += said
    if entry.is_of_a_part:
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


def _after_fitted(table: Table, step: Step) -> tuple[Table, list[str]]:
    """Return the table after one step, and what there is to say about it."""
    if step.fitted is None:
        return table, [f"{step.name} {_SKIPPED} it had failed before the result was found."]
    try:
        edit = step.fitted.within(table)
        if edit is None:
            return table, []
        if isinstance(edit, UsePicked) and not (edit.use == "mark" and edit.fits(table)):
            return table, [f"{step.name} {_SKIPPED} those rows were picked by hand."]
        outcome = edit.apply(table)
    except AbsentColumn as error:
        return table, [f"{step.name} {_SKIPPED} there is no column {phrases.quoted(error.name)}."]
    except OutcropError as error:
        raise OutcropError(f"{step.name} cannot be done on this file. {error}") from error

    cautions = respellings(step.labels, outcome.labels)
    if outcome.counts_rows:
        cautions.append("It uses row(), which counts the rows of this file.")
    if _loses_data(table, outcome) and not isinstance(edit, Bin | KeepColumns):  # they only tally
        cautions += outcome.remarks
    return outcome.table, [f"{step.name}: {' '.join(cautions)}"] if cautions else []


def _loses_data(table: Table, outcome: Outcome) -> bool:
    def n_missing(own: Table) -> int:
        return sum(column.n_missing for column in own.columns)

    return outcome.kept is not None or n_missing(outcome.table) > n_missing(table)
