"""Editing and exporting the table.

The edits and the writers load polars, so they are imported on first use, mostly inside a job.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from outcrop.gui.data.editing.catalogue import CYTOMETRY, SUBJECTS, EditTool
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.pixels import Picture
from outcrop.table.sketch import take_stock

if TYPE_CHECKING:
    from outcrop.gui.data.editing.dialog import Edited, StepInPlace
    from outcrop.project.document import Document, Step
    from outcrop.project.edits.picked import Use

JOB_KEY = "document"
_STEPS_FORMAT = {"json": "Outcrop steps"}


class TableActions(QObject):
    """Carries out the menus' commands on the table: edits, Undo, and exports."""

    failed = Signal(str)
    """Carries the problem, which is empty when a new attempt starts."""
    status_reported = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._jobs = jobs
        self.dialog: PreviewDialog[Any] | None = None

    def use(self, tool: EditTool, names: Sequence[str] = ()) -> None:
        """Open the dialog of an edit, with those of these columns chosen that suit it."""
        self._open_tool(tool, list(names), None)

    def ask_what_a_row_is(self) -> None:
        """Open the dialog for the table's design, and for the words for a row and a subject."""
        from outcrop.gui.data.design_dialog import DesignAnswer, DesignDialog

        before = self._workspace.project
        dialog = DesignDialog(before, self._jobs, self._window)

        def commit(answer: DesignAnswer) -> None:
            typed = dialog.project_with(answer)
            now = self._workspace.project  # a run may have ended meanwhile
            after = replace(now, row_noun=typed.row_noun, subject_noun=typed.subject_noun)
            if answer.document is not before.document:
                self._workspace.commit(after.with_document(answer.document))
            elif (after.row_noun, after.subject_noun) != (now.row_noun, now.subject_noun):
                self._workspace.commit(after)

        self.ask(dialog, commit)

    def weight_by(self, column: str) -> None:
        """Make a column the case weights, as a new step that keeps the rest of the design."""
        from outcrop.project.edits import SetDesign

        current = self._workspace.document
        edit = SetDesign.of(replace(current.table.design, case_weights=column))
        self.change(partial(current.edited, [edit]))

    def reduce_to_subjects(self, subject: str) -> None:
        """Open the dialog that leaves one row for each value of a column."""
        self.use(SUBJECTS, [subject])

    def edit_step(self, step: "Step") -> None:
        """Open the dialog that made a step, on the table as it was before that step."""
        from outcrop.gui.data.editing.dialog import StepInPlace
        from outcrop.gui.data.editing.tools import columns_named_by, tool_for
        from outcrop.project.edits import SetDesign
        from outcrop.project.replay import before_step

        if isinstance(step.edit, SetDesign):
            self.ask_what_a_row_is()
            return
        current = self._workspace.document
        tool = tool_for(step, current)
        if tool is None:
            self.failed.emit(f"{step.name} has no settings to change. Remove it, and make another.")
            return
        if tool is CYTOMETRY:
            self.use(tool)
            return

        def open_tool(before: "Document") -> None:
            if self._workspace.document is current and self.dialog is None:
                self._open_tool(tool, columns_named_by(step.edit), StepInPlace(step, before))

        work = partial(before_step, current, step)
        self._jobs.start(JOB_KEY, "Going through the steps", work, open_tool, self.failed.emit)

    def remove_step(self, step: "Step") -> None:
        """Take a step out of the list, and do the later ones again."""
        from outcrop.project.replay import revised

        current = self._workspace.document
        if step.was_done:
            self.change(partial(revised, current, {step: []}))
        else:
            self._jobs.cancel(JOB_KEY)
            self.failed.emit("")
            self._workspace.change(current.dismissing(step))

    def _open_tool(self, tool: EditTool, names: list[str], replacing: "StepInPlace | None") -> None:
        from outcrop.gui.data.editing.dialog import EditDialog

        current = self._workspace.document
        dialog = EditDialog(
            tool,
            current,
            names,
            replacing=replacing,
            vocabulary=self._workspace.project.vocabulary,
            jobs=self._jobs,
            parent=self._window,
        )

        def commit(edited: "Edited") -> None:
            self._commit(edited.document)
            if tool is CYTOMETRY:
                self._start_gating(current)

        self.ask(dialog, commit)

    def _start_gating(self, before: "Document") -> None:
        """After the first treatment of cytometry files, tick the markers and plot the scatter."""
        from outcrop.project.cytometry import treatment_steps
        from outcrop.project.flow_channels import gating_plot_of, marker_columns

        workspace = self._workspace
        if treatment_steps(before) or workspace.document is before:
            return
        workspace.tick(workspace.ticked or marker_columns(workspace.document))
        if not workspace.project.subjects and (plot := gating_plot_of(workspace.document)):
            workspace.amend(workspace.project.plotting(plot, workspace.scope))

    def remove_column(self, column: str) -> None:
        """Remove a column, as a new step."""
        from outcrop.project.edits import Remove

        self.change(partial(self._workspace.document.edited, [Remove(column)]))

    def use_selection(self, use: "Use") -> None:
        """Add a step that marks, excludes or keeps the selected rows."""
        from outcrop.project.edits import UsePicked

        current = self._workspace.document
        selection = self._workspace.selection
        if use == "mark" and selection and (key := selection.subset):
            self.mark_subsets(self._workspace.project.subsets.name_of(key), [key])
        elif selection and (rows := self._workspace.selected_rows()) is not None:
            edit = partial(UsePicked.of, use, current.table, rows, selection.meta.made_from)
            self.change(lambda progress: current.edited([edit()], progress))

    def mark_subsets(
        self, name: str, keys: list[str], then: Callable[[str], None] = lambda name: None
    ) -> None:
        """Add a step that makes a column of some subsets. `then` gets the column's name."""
        from outcrop.project.edits import MarkSubsets

        project = self._workspace.project
        edit = MarkSubsets.of(name, project.subsets, keys, project.table)
        self.change(partial(project.document.edited, [edit]), lambda: then(edit.name))

    def export_selection(self) -> None:
        """Export the selected rows, with the shown result's new columns."""
        if (rows := self._workspace.selected_rows()) is not None:
            self.save_table(self._workspace.table_with_new_columns(), "selected", rows)

    def keep_columns(self, columns: list[Column]) -> None:
        """Add some of the shown result's columns to the table, as a new step."""
        if entry := self._workspace.entry:
            self._jobs.cancel(JOB_KEY)
            self._commit(self._workspace.project.document_keeping(entry, columns))

    def undo(self) -> None:
        """Cancel any edit that is running, and undo the last change."""
        self._jobs.cancel(JOB_KEY)
        self.failed.emit("")
        self._workspace.undo()

    def redo(self) -> None:
        """Cancel any edit that is running, and redo the last undone change."""
        self._jobs.cancel(JOB_KEY)
        self.failed.emit("")
        self._workspace.redo()

    def export_table(self) -> None:
        """Export the table with the shown result's columns, and warn if they are out of date."""
        workspace = self._workspace
        entry = workspace.entry if workspace.columns_to_keep() else None
        self.save_table(
            workspace.table_with_new_columns(), entry.analysis.name if entry else "prepared"
        )
        if entry and not workspace.is_up_to_date(entry.result):
            self.failed.emit(
                f"The columns from {entry.analysis.title} are out of date, as the data has "
                "changed. Press Run again, and then export."
            )

    def save_table(self, table: Table, label: str, rows: Integers | None = None) -> None:
        """Ask for a file, and write a table or some of its rows.

        `label` ends the suggested name.
        """
        from outcrop.writers.saving import save_table
        from outcrop.writers.workbook import fits_a_sheet

        def write(path: Path, progress: Progress) -> list[str]:
            chosen = table if rows is None else table.take(rows)
            return save_table(chosen, path, progress, for_excel=True)

        formats = file_dialogs.TABLE_FORMATS
        fits = fits_a_sheet(table.n_rows if rows is None else len(rows), len(table.columns))
        source = table.source or self._workspace.table.source
        self._save(source, label, formats, write, ending="xlsx" if fits else "csv")

    def save_picture(self, make: Callable[[], Picture]) -> None:
        """Ask for a file, and write the picture that `make` computes on the job's thread."""
        from outcrop.writers.pictures import write_picture

        source = self._workspace.table.source
        formats = {"png": "PNG picture"}
        self._save(source, "approximation", formats, lambda path, _: write_picture(make(), path))

    def apply_result(self) -> None:
        """Ask for another file, and preview the shown result's model on its rows."""
        from outcrop.gui.findings.apply_dialog import ApplyDialog

        entry = self._workspace.entry
        source = self._workspace.document.source
        if entry is None:
            return
        if other := file_dialogs.ask_for_another(self._window, source):
            dialog = ApplyDialog(entry, other, self._jobs, self._window)
            self.ask(dialog, lambda table: self.save_table(table, entry.analysis.name))

    def save_steps(self) -> None:
        """Ask for a file, and write the table's steps to it."""
        from outcrop.project.steps_file import save_steps

        source = self._workspace.table.source
        edits = self._workspace.document.edits
        self._save(source, "steps", _STEPS_FORMAT, lambda path, _: save_steps(edits, path))

    def replay_steps(self) -> None:
        """Ask for a file of steps, and apply them to the table."""
        from outcrop.project.steps_file import load_steps

        current = self._workspace.document
        if path := file_dialogs.ask_for_steps(self._window):
            self.change(lambda progress: current.edited(load_steps(path), progress))

    def _save(
        self,
        source: str,
        label: str,
        formats: dict[str, str],
        write: Callable[[Path, Progress], list[str] | None],
        *,
        ending: str = "",
    ) -> None:
        """Ask for a file, and write it in a job. `write` may return remarks for the user."""
        stem = f"{Path(source).stem} {label}"
        suggested = ending or next(iter(formats))
        if path := file_dialogs.ask_where_to_save(self._window, stem, formats, suggested):
            self.failed.emit("")
            self._jobs.start(
                f"saving {path}",
                f"Writing {path.name}",
                partial(write, path),
                lambda remarks: self.status_reported.emit(_saved(path, remarks)),
                self.failed.emit,
            )

    def ask(self, dialog: PreviewDialog[Any], on_accept: Callable[[Any], None]) -> None:
        """Open a preview dialog, and pass its answer to `on_accept` if the user accepts it."""

        def finish() -> None:
            self.dialog = None
            dialog.deleteLater()
            if dialog.result() and dialog.answer is not None:
                on_accept(dialog.answer)

        self._jobs.cancel(JOB_KEY)  # its answer would change the table beneath the dialog
        self.failed.emit("")
        self.dialog = dialog
        dialog.finished.connect(finish)
        dialog.open()

    def change(
        self, work: Callable[[Progress], "Document"], then: Callable[[], None] = lambda: None
    ) -> None:
        """Compute an edited document in a job, commit it, and then go on."""

        def edit(progress: Progress) -> "Document":
            document = work(progress)
            take_stock(document.table.columns)
            return document

        def commit(document: "Document") -> None:
            self._commit(document)
            then()

        self.failed.emit("")
        self._jobs.start(JOB_KEY, "Editing", edit, commit, self.failed.emit)

    def _commit(self, document: "Document") -> None:
        current = self._workspace.document
        known = current.failure_notices
        if failures := [own for own in document.failure_notices if own not in known]:
            self.failed.emit(" ".join([*failures, "Undo, or change the steps, to mend that."]))
        if document.steps != current.steps:
            self._workspace.change(document)
            self.status_reported.emit(" ".join(document.remarks_since(current)))


def _saved(path: Path, remarks: list[str] | None) -> str:
    # The remarks matter more than the folder, and the line is short.
    return " ".join([f"Saved {path.name}.", *remarks]) if remarks else f"Saved {path}"
