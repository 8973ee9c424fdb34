"""Opening a table or a project, reading it another way, and swapping in another file.

The readers load polars, so they are imported on first use, mostly inside a job.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from outcrop.gui.controllers.saving import Saving
from outcrop.gui.controllers.table_actions import LANE, TableActions
from outcrop.gui.data.editing.catalogue import CYTOMETRY
from outcrop.gui.state import settings as stored_settings
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.readers.cytometry import CYTOMETRY_REMEDY
from outcrop.readers.options import Note, Options
from outcrop.readers.source import Source
from outcrop.runtime.bundled import sample_at
from outcrop.runtime.progress import Progress
from outcrop.table.sketch import take_stock

if TYPE_CHECKING:
    from outcrop.project.document import Document
    from outcrop.project.project import Project

_MOST_PROBLEMS_SHOWN = 3


class Opening(QObject):
    failed = Signal(str)
    """Empty when a new attempt starts."""
    told = Signal(str)

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        jobs: Jobs,
        saving: Saving,
        table_actions: TableActions,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._jobs = window, workspace, jobs
        self._saving, self._documents = saving, table_actions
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
        urls = held.urls() if (held := clipboard.mimeData()) else []
        if files := [url.toLocalFile() for url in urls if url.isLocalFile()]:
            self.open(Source.of(Path(files[0])))
        elif clipboard.text().strip():
            self.open(Source("Pasted table", pasted=clipboard.text()))
        else:
            self._fail("There is no text to paste. Copy some cells, with their names, first.")

    def open(self, source: Source) -> None:
        """What is open stays open until the new one has been read, and its work is safe."""

        def read(progress: Progress) -> tuple["Project", str]:
            from outcrop.project.document import Document
            from outcrop.project.project import Project
            from outcrop.project.storage.file import fingerprint_of, load_project

            fingerprint = ""
            if source.path and source.is_project:
                fingerprint = fingerprint_of(source.path)  # first, so that no change slips between
                project = load_project(source.path, progress)
            else:
                project = Project(Document.read(source, Options(), progress))
            take_stock(project.table.columns)
            _remember(source)
            return project, fingerprint

        def take(answer: tuple["Project", str]) -> None:
            self._take(source, *answer)

        def fail(message: str) -> None:
            has_contents = not source.path or (source.path.is_file() and source.path.stat().st_size)
            self._fail(message, source if has_contents and not source.is_project else None)

        self._fail("")
        self._jobs.start(LANE, f"Opening {source.name}", read, take, fail)

    def recover(self, copy: Path, then: Callable[[], None]) -> None:
        def read(progress: Progress) -> "Project":
            from outcrop.project.storage.file import load_project

            return load_project(copy, progress)

        def show(project: "Project") -> None:
            self._workspace.open(project)
            then()

        self._jobs.start(
            LANE,
            "Recovering",
            read,
            lambda found: self._saving.when_safe(partial(show, found)),
            self._fail,
        )

    def swap(self) -> None:
        """Another file in place of this one, with every step and result done again."""
        from outcrop.project.rerun import on_another_file

        workspace, before = self._workspace, self._workspace.project
        if not (path := file_dialogs.ask_for_another(self._window, before.document.source)):
            return

        def show(answer: tuple["Project", list[str], list[str]]) -> None:
            if workspace.project is not before:
                self._fail(f"The work changed while {path.name} was being run. Swap it in again.")
                return
            project, problems, notices = answer
            workspace.commit(project, project.view_state)
            self._fail(_in_brief(problems))
            self.told.emit(" ".join([f"Swapped in {path.name}.", *notices]))

        work = partial(
            on_another_file,
            workspace.as_it_stands(),
            Source.of(path),
            before.document.options_for_another_file,
        )
        self._fail("")
        self._jobs.start(LANE, f"Opening {path.name}", work, show, self._fail)

    def try_other_settings(self) -> None:
        from outcrop.gui.data.import_dialog import ImportDialog
        from outcrop.project.project import Project

        def take(source: Source, document: "Document") -> None:
            _remember(source)
            self._take(source, Project(document))

        if source := self.unreadable:
            dialog = ImportDialog(source, Options(), self._jobs, self._window)
            self._documents.ask(dialog, partial(take, source))

    def show_import_settings(self) -> None:
        from outcrop.gui.data.import_dialog import ImportDialog

        current = self._workspace.document
        dialog = ImportDialog(current.source, current.options, self._jobs, self._window)
        self._documents.ask(dialog, lambda fresh: self._read_again(lambda _: fresh))

    def remedy(self, note: Note) -> None:
        from outcrop.project.steps_file import from_data

        current = self._workspace.document
        if note.edits:
            self._documents.change(partial(current.edited, list(map(from_data, note.edits))))
        elif note.overrides:
            options = current.options.overridden(note.overrides)
            self._read_again(partial(current.read, current.source, options))
        elif note.remedy == CYTOMETRY_REMEDY:
            self._documents.use(CYTOMETRY, "")
        else:
            self.show_import_settings()

    def _read_again(self, read: Callable[[Progress], "Document"]) -> None:
        """The edits so far are replayed on the new reading."""

        def show(document: "Document") -> None:
            self._workspace.change(document)
            self._fail(_in_brief(document.failure_notices))

        def work(progress: Progress) -> "Document":
            from outcrop.project.replay import replayed_on

            return replayed_on(read(progress), current, progress)

        current = self._workspace.document
        self._jobs.start(LANE, "Reading", work, show, self._fail)

    def _take(self, source: Source, project: "Project", fingerprint: str = "") -> None:
        def show() -> None:
            replaces_work = self._workspace.history.can_undo
            self._workspace.open(project, source.path if source.is_project else None, fingerprint)
            if replaces_work:
                self.told.emit("Undo goes back to the table before, with its steps and results.")

        self._saving.when_safe(show)

    def _fail(self, message: str, unreadable: Source | None = None) -> None:
        self.unreadable = unreadable
        self.failed.emit(message)


def _in_brief(problems: list[str]) -> str:
    """Give the first few problems a line each. The lists of steps and results mark them all."""
    lines = problems[:_MOST_PROBLEMS_SHOWN]
    if n_more := len(problems) - len(lines):
        lines.append(f"Steps and Results, on the left, mark these and {n_more:,} more.")
    return "\n".join(lines)


def _remember(source: Source) -> None:
    if source.path and not sample_at(source.path):
        stored_settings.remember(source.path)
