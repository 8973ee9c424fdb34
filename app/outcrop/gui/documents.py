"""Opening, editing and exporting the table: what the File and Prepare menus do.

The readers and the edits load polars, so they are imported on first use, mostly inside a job.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from outcrop.bundled import samples
from outcrop.gui import file_dialogs, recent
from outcrop.gui.editing.catalogue import CYTOMETRY, Tool
from outcrop.gui.jobs import Jobs
from outcrop.gui.preview_dialog import PreviewDialog
from outcrop.gui.workspace import Workspace
from outcrop.progress import Progress
from outcrop.readers.cytometry import CYTOMETRY_REMEDY
from outcrop.readers.options import Note, Options
from outcrop.readers.source import Source
from outcrop.table import Table
from outcrop.table.pixels import Picture

if TYPE_CHECKING:
    from outcrop.project.document import Document

LANE = "document"
_STEPS_FORMAT = {"json": "Outcrop steps"}


class Documents(QObject):
    failed = Signal(str)
    """Empty when a new attempt starts."""
    told = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(window)
        self._window, self._workspace, self._jobs = window, workspace, jobs
        self.dialog: PreviewDialog[Any] | None = None
        self.unreadable: Source | None = None
        """The file that last failed to open, if other settings might help."""

    def browse(self) -> None:
        if path := file_dialogs.ask_what_to_open(self._window):
            self.open(Source.of(path))

    def browse_for_pictures(self) -> None:
        if folder := file_dialogs.ask_for_pictures(self._window):
            self.open(Source.of(folder))

    def paste(self) -> None:
        clipboard = QGuiApplication.clipboard()
        if files := [url.toLocalFile() for url in clipboard.mimeData().urls() if url.isLocalFile()]:
            self.open(Source.of(Path(files[0])))
        elif clipboard.text().strip():
            self.open(Source("Pasted table", pasted=clipboard.text()))
        else:
            self.failed.emit("There is no text to paste. Copy some cells, with their names, first.")

    def open(self, source: Source) -> None:
        """What is open stays open until the new table has been read."""

        def read(progress: Progress) -> "Document":
            from outcrop.project.document import Document

            return Document.read(source, Options(), progress)

        def fail(message: str) -> None:
            has_contents = not source.path or (source.path.is_file() and source.path.stat().st_size)
            self.unreadable = source if has_contents else None
            self.failed.emit(message)

        self._clear_problem()
        self._jobs.start(LANE, f"Opening {source.name}", read, self._opened, fail)

    def show_import_settings(self, source: Source | None = None) -> None:
        """For a file that failed to open, or else for the one that is open."""
        from outcrop.gui.import_dialog import ImportDialog

        if source:
            self._ask(ImportDialog(source, Options(), self._jobs, self._window), self._opened)
        else:
            current = self._workspace.document
            dialog = ImportDialog(current.source, current.options, self._jobs, self._window)
            self._ask(dialog, lambda fresh: self._read_again(lambda _: fresh))

    def remedy(self, note: Note) -> None:
        from outcrop.project.steps_file import from_data

        current = self._workspace.document
        if note.edits:
            self._change(partial(current.edited, list(map(from_data, note.edits))))
        elif note.overrides:
            options = current.options.overridden(note.overrides)
            self._read_again(partial(current.read, current.source, options))
        elif note.remedy == CYTOMETRY_REMEDY:
            self.use(CYTOMETRY, "")
        else:
            self.show_import_settings()

    def use(self, tool: Tool, column: str) -> None:
        from outcrop.gui.editing.dialog import EditDialog

        current = self._workspace.document
        self._ask(EditDialog(tool, current, column, self._jobs, self._window), self._changed)

    def remove_column(self, column: str) -> None:
        from outcrop.project.edits import Remove

        self._change(partial(self._workspace.document.edited, [Remove(column)]))

    def keep_columns(self) -> None:
        if result := self._workspace.shown:
            self._jobs.cancel(LANE)
            self._changed(self._workspace.document.keeping(result))

    def undo(self) -> None:
        self._jobs.cancel(LANE)
        self._workspace.undo()

    def redo(self) -> None:
        self._jobs.cancel(LANE)
        self._workspace.redo()

    def export_table(self) -> None:
        self.save_table(self._workspace.table_with_new_columns(), "prepared")

    def save_table(self, table: Table, label: str) -> None:
        from outcrop.writers.saving import save_table

        write = partial(save_table, table, for_excel=True)
        self._save(
            table.source or self._workspace.table.source, label, file_dialogs.TABLE_FORMATS, write
        )

    def save_picture(self, make: Callable[[], Picture]) -> None:
        from outcrop.writers.pictures import write_picture

        source, formats = self._workspace.table.source, {"png": "PNG picture"}
        self._save(source, "approximation", formats, lambda path, _: write_picture(make(), path))

    def apply_result(self) -> None:
        """The result that is shown, on the rows of another file."""
        from outcrop.gui.apply_dialog import ApplyDialog

        result, edits = self._workspace.shown, self._workspace.document.edits
        own = self._workspace.document.source.path
        ask = (
            file_dialogs.ask_for_pictures if own and own.is_dir() else file_dialogs.ask_what_to_open
        )
        if result and (path := ask(self._window)):
            dialog = ApplyDialog(result, Source.of(path), edits, self._jobs, self._window)
            self._ask(dialog, lambda table: self.save_table(table, result.provenance.analysis))

    def save_steps(self) -> None:
        from outcrop.project.steps_file import save_steps

        source, edits = self._workspace.table.source, self._workspace.document.edits
        self._save(source, "steps", _STEPS_FORMAT, lambda path, _: save_steps(edits, path))

    def replay_steps(self) -> None:
        from outcrop.project.steps_file import load_steps

        current = self._workspace.document
        if path := file_dialogs.ask_for_steps(self._window):
            self._change(lambda progress: current.edited(load_steps(path), progress))

    def _save(
        self,
        source: str,
        label: str,
        formats: dict[str, str],
        write: Callable[[Path, Progress], None],
    ) -> None:
        stem = f"{Path(source).stem} {label}"
        if path := file_dialogs.ask_where_to_save(self._window, stem, formats, next(iter(formats))):
            self._clear_problem()
            self._jobs.start(
                f"saving {path}",
                f"Writing {path.name}",
                partial(write, path),
                lambda _: self.told.emit(f"Saved {path}"),
                self.failed.emit,
            )

    def _ask(self, dialog: PreviewDialog[Any], on_accept: Callable[[Any], None]) -> None:
        def finish() -> None:
            self.dialog = None
            dialog.deleteLater()
            if dialog.result() and dialog.answer is not None:
                on_accept(dialog.answer)

        self._jobs.cancel(LANE)  # its answer would change the table beneath the dialog
        self._clear_problem()
        self.dialog = dialog
        dialog.finished.connect(finish)
        dialog.open()

    def _read_again(self, read: Callable[[Progress], "Document"]) -> None:
        """The edits so far are replayed on the new reading."""

        def show(answer: tuple["Document", list[str]]) -> None:
            self._workspace.change(answer[0])
            self.failed.emit(" ".join(answer[1]))

        def work(progress: Progress) -> tuple["Document", list[str]]:
            return read(progress).with_edits_that_fit(edits, progress)

        edits = self._workspace.document.edits
        self._jobs.start(LANE, "Reading", work, show, self.failed.emit)

    def _change(self, work: Callable[[Progress], "Document"]) -> None:
        self._clear_problem()
        self._jobs.start(LANE, "Editing", work, self._changed, self.failed.emit)

    def _changed(self, document: "Document") -> None:
        steps = document.steps[len(self._workspace.document.steps) :]
        if steps:
            self._workspace.change(document)
            self.told.emit(" ".join(remark for step in steps for remark in step.remarks))

    def _opened(self, document: "Document") -> None:
        replaces_work = self._workspace.can_undo or bool(self._workspace.results)
        self._workspace.open(document)
        if (path := document.source.path) and path not in [sample.path for sample in samples()]:
            recent.remember(path)
        if replaces_work:
            self.told.emit("Undo goes back to the table before, with its steps and results.")

    def _clear_problem(self) -> None:
        self.unreadable = None
        self.failed.emit("")
