"""Doing a document's steps again: on its own reading, or on another."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import GroupsColumn
from outcrop.project.document import Document, Step
from outcrop.project.edits import Edit, KeepColumns, UsePicked
from outcrop.project.edits.labels import respellings
from outcrop.project.rows import RowSet
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Table


def after_step(document: Document, step: Step, edit: Edit | None = None) -> Document:
    """Do another document's step on this one. If it fails, it is kept and marked as failed.

    `edit` is done in place of the step's own, if it is given.
    """
    edit = edit or step.edit
    try:
        outcome = edit.apply_to_rows(document.table, document.rows)
    except OutcropError as error:
        return _with_failed(document, step, error.cause)
    done = document.after(edit, outcome)
    last = replace(
        done.steps[-1],
        labels=step.labels or outcome.labels,
        failure=" ".join(respellings(step.labels, outcome.labels)),
    )
    return done.with_steps([*document.steps, last])


def replayed_on(fresh: Document, document: Document, progress: Progress) -> Document:
    """Do all the steps of a document on another reading of its file."""
    for step in steps_to_repeat(document, progress):
        progress.check()
        fresh = after_step(fresh, step)
    return fresh


def fitted_steps(document: Document, progress: Progress) -> Sequence[Step]:
    """Return the steps, each with what it estimated from the document's own table.

    Where a project was saved without that, it is worked out from the table as it was read.
    """
    if all(step.fitted or step.failure for step in document.steps):
        return document.steps
    [last] = deque(_stages_of(document, progress), maxlen=1)
    if changed := _differing_columns(last.table, document.table):
        raise OutcropError(
            f"The steps no longer give the {phrases.named(changed)} that this result was found "
            "with. Swap in the project's own file to do it all again."
        )
    replayed = iter(last.steps)
    steps = []
    for step in document.steps:
        again = next(replayed) if step.was_done else step
        steps.append(step if step.fitted else again)
    return steps


def steps_to_repeat(document: Document, progress: Progress) -> Sequence[Step]:
    """Return the steps to be fitted afresh, with the labels that they named if those are known."""
    try:
        return fitted_steps(document, progress)
    except OutcropError:
        return document.steps


def revised(document: Document, new_edits: dict[Step, list[Edit]], progress: Progress) -> Document:
    """Put other edits in the places of some steps, and do the steps after them again.

    Rows that were picked by hand stay picked. A later step that no longer fits is marked as failed.
    """
    fresh = document.unedited()
    stages = _stages_of(document, progress)
    for old_step, before in zip(document.steps, stages, strict=False):
        if old_step in new_edits:
            fresh = fresh.edited(new_edits[old_step], progress)
        else:
            fresh = _after_carrying_over(fresh, old_step, before)
    has_the_same_rows = fresh.rows.has_the_rows_of(document.rows)
    return replace(fresh, rows=document.rows) if has_the_same_rows else fresh


def before_step(document: Document, step: Step, progress: Progress) -> Document:
    """Return the document as it was before one of its steps."""
    return next(islice(_stages_of(document, progress), document.steps.index(step), None))


def _after_carrying_over(document: Document, step: Step, before: Document) -> Document:
    """Do a step that was first done on `before`, which has the same reading and other edits."""
    edit = step.edit
    if isinstance(edit, UsePicked) and (picked := _picked_rows(edit, step, before)) is not None:
        rows = picked.found_in(document.rows)
        is_intact = len(picked) == len(rows) < document.table.n_rows
        carried = UsePicked.of(edit.use, document.table, rows, edit.picked_by)
        carried = replace(carried, first_picked=None if is_intact else picked)
        return after_step(document, replace(step, edit=carried))
    if isinstance(edit, KeepColumns):
        kept = step.fitted or edit
        assert isinstance(kept, KeepColumns)
        if kept.result and not kept.has_the_same_cells(document.table):
            failure = "The columns that it was found in have changed. Run it again, and keep those."
            return _with_failed(document, replace(step, edit=kept), failure)
        return after_step(document, step, kept)
    return after_step(document, step)


def _picked_rows(edit: UsePicked, step: Step, before: Document) -> RowSet | None:
    """Return the rows that were picked for a step, or None if they were those of another file."""
    if edit.first_picked is not None and edit.first_picked.reading is before.reading:
        return edit.first_picked
    return before.rows.narrowed(edit.mask(before.table.n_rows)) if step.was_done else None


def _with_failed(document: Document, step: Step, failure: str) -> Document:
    failed = Step(step.edit, [], labels=step.labels, failure=failure)
    return document.with_steps([*document.steps, failed])


def _stages_of(document: Document, progress: Progress) -> Iterator[Document]:
    """Yield the document as it was before each of its steps, and after the last."""
    stage = document.unedited()
    yield stage
    for number, step in enumerate(document.steps):
        progress.report(number / len(document.steps), "Going through the steps")
        if step.was_done:
            edit = step.fitted or _with_named_groups(step.edit, document.table)
            if isinstance(edit, UsePicked):
                # A checksum would fail on a last digit that differs between processors.
                outcome = edit.apply_unchecked(stage.table)
            else:
                outcome = edit.apply_to_rows(stage.table, stage.rows)
            stage = stage.after(step.edit, replace(outcome, fitted=outcome.fitted or edit))
        yield stage


def _with_named_groups(edit: Edit, table: Table) -> Edit:
    """Take the names of kept groups from the edited table, for a step that did not store them."""
    if not isinstance(edit, KeepColumns) or edit.result is None:
        return edit
    named = (
        column
        for column in table.columns
        if isinstance(column, GroupsColumn)
        and column.meta.made_by == edit.analysis.capitalize()
        and len(column.levels) == len(edit.result.findings)
    )
    return edit.with_groups(next(named, None))


def _differing_columns(replayed: Table, stored: Table) -> list[str]:
    """Name the columns made by an analysis that a replay, which may run it afresh, has changed."""

    def agree(one: Column, other: Column) -> bool:
        if one.kind == other.kind == "number" and len(one) == len(other):
            return np.allclose(one.values, other.values, rtol=1e-6, atol=1e-6, equal_nan=True)
        return one.to_list() == other.to_list()

    return [
        column.name
        for column in stored.columns
        if column.meta.made_by
        and not (column.name in replayed and agree(replayed[column.name], column))
    ]
