"""Editing and exporting the table.

The edits and the writers load polars, so they are imported on first use, mostly inside a job.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from outcrop.gui.data.editing.catalogue import Tool
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.arrays import Integers
from outcrop.table.pixels import Picture
from outcrop.table.sketch import take_stock

if TYPE_CHECKING:
    from outcrop.project.document import Document
    from outcrop.project.edits.picked import Use

LANE = "document"
_STEPS_FORMAT = {"json": "Outcrop steps"}


class TableActions(QObject):
    failed = Signal(str)
    """Empty when a new attempt starts."""
    told = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(window)
        self._window, self._workspace, self._jobs = window, workspace, jobs
        self.dialog: PreviewDialog[Any] | None = None

    def use(self, tool: Tool, column: str) -> None:
        from outcrop.gui.data.editing.dialog import EditDialog

        current = self._workspace.document
        self.ask(EditDialog(tool, current, column, self._jobs, self._window), self._changed)

    def remove_column(self, column: str) -> None:
        from outcrop.project.edits import Remove

        self.change(partial(self._workspace.document.edited, [Remove(column)]))

    def use_selection(self, use: "Use") -> None:
        from outcrop.project.edits import UsePicked

        current = self._workspace.document
        if (rows := self._workspace.selected_rows()) is not None:
            self.change(
                lambda progress: current.edited([UsePicked.of(use, current.table, rows)], progress)
            )

    def export_selection(self) -> None:
        if (rows := self._workspace.selected_rows()) is not None:
            self.save_table(self._workspace.table_with_new_columns(), "selected", rows)

    def keep_columns(self) -> None:
        if result := self._workspace.shown:
            self._jobs.cancel(LANE)
            self._changed(
                self._workspace.document.keeping(result, self._workspace.columns_to_keep())
            )

    def undo(self) -> None:
        self._jobs.cancel(LANE)
        self.failed.emit("")
        self._workspace.undo()

    def redo(self) -> None:
        self._jobs.cancel(LANE)
        self.failed.emit("")
        self._workspace.redo()

    def export_table(self) -> None:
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
        from outcrop.writers.saving import save_table

        def write(path: Path, progress: Progress) -> None:
            save_table(table if rows is None else table.take(rows), path, progress, for_excel=True)

        self._save(
            table.source or self._workspace.table.source, label, file_dialogs.TABLE_FORMATS, write
        )

    def save_picture(self, make: Callable[[], Picture]) -> None:
        from outcrop.writers.pictures import write_picture

        source, formats = self._workspace.table.source, {"png": "PNG picture"}
        self._save(source, "approximation", formats, lambda path, _: write_picture(make(), path))

    def apply_result(self) -> None:
        """The result that is shown, on the rows of another file."""
        from outcrop.gui.findings.apply_dialog import ApplyDialog

        entry, own = self._workspace.entry, self._workspace.document.source
        if entry and (path := file_dialogs.ask_for_another(self._window, own)):
            dialog = ApplyDialog(entry, Source.of(path), self._jobs, self._window)
            self.ask(dialog, lambda table: self.save_table(table, entry.analysis.name))

    def save_steps(self) -> None:
        from outcrop.project.steps_file import save_steps

        source, edits = self._workspace.table.source, self._workspace.document.edits
        self._save(source, "steps", _STEPS_FORMAT, lambda path, _: save_steps(edits, path))

    def replay_steps(self) -> None:
        from outcrop.project.steps_file import load_steps

        current = self._workspace.document
        if path := file_dialogs.ask_for_steps(self._window):
            self.change(lambda progress: current.edited(load_steps(path), progress))

    def _save(
        self,
        source: str,
        label: str,
        formats: dict[str, str],
        write: Callable[[Path, Progress], None],
    ) -> None:
        stem = f"{Path(source).stem} {label}"
        if path := file_dialogs.ask_where_to_save(self._window, stem, formats, next(iter(formats))):
            self.failed.emit("")
            self._jobs.start(
                f"saving {path}",
                f"Writing {path.name}",
                partial(write, path),
                lambda _: self.told.emit(f"Saved {path}"),
                self.failed.emit,
            )

    def ask(self, dialog: PreviewDialog[Any], on_accept: Callable[[Any], None]) -> None:
        def finish() -> None:
            self.dialog = None
            dialog.deleteLater()
            if dialog.result() and dialog.answer is not None:
                on_accept(dialog.answer)

        self._jobs.cancel(LANE)  # its answer would change the table beneath the dialog
        self.failed.emit("")
        self.dialog = dialog
        dialog.finished.connect(finish)
        dialog.open()

    def change(self, work: Callable[[Progress], "Document"]) -> None:
        def edit(progress: Progress) -> "Document":
            document = work(progress)
            take_stock(document.table.columns)
            return document

        self.failed.emit("")
        self._jobs.start(LANE, "Editing", edit, self._changed, self.failed.emit)

    def _changed(self, document: "Document") -> None:
        current = self._workspace.document
        if document.steps != current.steps:
            self._workspace.change(document)
            self.told.emit(" ".join(document.remarks_since(current)))
