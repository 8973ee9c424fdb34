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

from outcrop.gui.controllers.saving import SaveController
from outcrop.gui.controllers.table_actions import JOB_KEY, TableActions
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


class OpenController(QObject):
    """Reads files in jobs, and puts what they hold into the workspace."""

    failed = Signal(str)
    """Carries the problem, which is empty when a new attempt starts."""
    status_reported = Signal(str)

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        jobs: Jobs,
        saving: SaveController,
        table_actions: TableActions,
    ) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._jobs = jobs
        self._saving = saving
        self._table_actions = table_actions
        self.unreadable: Source | None = None
        """The file that last failed to open, if other settings might help."""

    def browse(self) -> None:
        """Ask for a file, and open it."""
        if path := file_dialogs.ask_what_to_open(self._window):
            self.open(Source.of(path))

    def browse_for_pictures(self) -> None:
        """Ask for a folder of pictures, and open it."""
        if folder := file_dialogs.ask_for_pictures(self._window):
            self.open(Source.of(folder))

    def paste(self) -> None:
        """Open the file or the cells that are on the clipboard."""
        clipboard = QGuiApplication.clipboard()
        contents = clipboard.mimeData()
        urls = contents.urls() if contents else []
        if files := [url.toLocalFile() for url in urls if url.isLocalFile()]:
            self.open(Source.of(Path(files[0])))
        elif clipboard.text().strip():
            self.open(Source("Pasted table", pasted=clipboard.text()))
        else:
            self._fail("There is no text to paste. Copy some cells, with their names, first.")

    def open(self, source: Source) -> None:
        """Open a table or a project.

        What is open stays open until the new one has been read, and any unsaved work is dealt with.
        """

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
            project.problems_of_subsets()  # it counts them, which a model can make slow
            _remember(source)
            return project, fingerprint

        def show(answer: tuple["Project", str]) -> None:
            self._show_opened(source, *answer)

        def fail(message: str) -> None:
            has_contents = not source.path or (source.path.is_file() and source.path.stat().st_size)
            self._fail(message, source if has_contents and not source.is_project else None)

        self._fail("")
        self._jobs.start(JOB_KEY, f"Opening {source.name}", read, show, fail)

    def recover(self, copy: Path, then: Callable[[], None]) -> None:
        """Open a recovery file as unsaved work, and then call `then`."""

        def read(progress: Progress) -> "Project":
            from outcrop.project.storage.file import load_project

            return load_project(copy, progress)

        def show(project: "Project") -> None:
            self._workspace.open(project)
            then()

        def show_when_safe(project: "Project") -> None:
            self._saving.when_safe(partial(show, project))

        self._jobs.start(JOB_KEY, "Recovering", read, show_when_safe, self._fail)

    def swap(self) -> None:
        """Ask for another file, and do every step and result again on it, in place of this one."""
        from outcrop.project.rerun import on_another_file

        workspace = self._workspace
        before = self._workspace.project
        path = file_dialogs.ask_for_another(self._window, before.document.source)
        if path is None:
            return

        def show(answer: tuple["Project", list[str], list[str]]) -> None:
            if workspace.project is not before:
                self._fail(f"The work changed while {path.name} was being run. Swap it in again.")
                return
            project, problems, notices = answer
            workspace.commit(project, project.view_state)
            self._fail(_summarise_problems(problems))
            self.status_reported.emit(" ".join([f"Swapped in {path.name}.", *notices]))

        work = partial(
            on_another_file,
            workspace.project_with_view_state(),
            Source.of(path),
            before.document.options_for_another_file,
        )
        self._fail("")
        self._jobs.start(JOB_KEY, f"Opening {path.name}", work, show, self._fail)

    def try_other_settings(self) -> None:
        """Show the import dialog for the file that last failed to open."""
        from outcrop.gui.data.import_dialog import ImportDialog
        from outcrop.project.project import Project

        def show(source: Source, document: "Document") -> None:
            _remember(source)
            self._show_opened(source, Project(document))

        if source := self.unreadable:
            dialog = ImportDialog(source, Options(), self._jobs, self._window)
            self._table_actions.ask(dialog, partial(show, source))

    def show_import_settings(self) -> None:
        """Show the import dialog for the open file, and read it again on OK."""
        from outcrop.gui.data.import_dialog import ImportDialog

        current = self._workspace.document
        dialog = ImportDialog(current.source, current.options, self._jobs, self._window)
        self._table_actions.ask(dialog, lambda fresh: self._read_again(lambda _: fresh))

    def remedy(self, note: Note) -> None:
        """Apply the remedy that an import note offers, or open the dialog for it."""
        from outcrop.project.steps_file import from_data

        current = self._workspace.document
        if note.edits:
            self._table_actions.change(partial(current.edited, list(map(from_data, note.edits))))
        elif note.overrides:
            options = current.options.overridden(note.overrides)
            self._read_again(partial(current.read, current.source, options))
        elif note.remedy == CYTOMETRY_REMEDY:
            self._table_actions.use(CYTOMETRY)
        else:
            self.show_import_settings()

    def _read_again(self, read: Callable[[Progress], "Document"]) -> None:
        """Read the file again in a job, and replay the edits so far on the new reading."""

        def show(document: "Document") -> None:
            self._workspace.change(document)
            self._fail(_summarise_problems(document.failure_notices))

        def work(progress: Progress) -> "Document":
            from outcrop.project.replay import replayed_on

            return replayed_on(read(progress), current, progress)

        current = self._workspace.document
        self._jobs.start(JOB_KEY, "Reading", work, show, self._fail)

    def _show_opened(self, source: Source, project: "Project", fingerprint: str = "") -> None:
        def show() -> None:
            replaces_work = self._workspace.history.can_undo
            self._workspace.open(project, source.path if source.is_project else None, fingerprint)
            if replaces_work:
                self.status_reported.emit(
                    "Undo goes back to the table before, with its steps and results."
                )

        self._saving.when_safe(show)

    def _fail(self, message: str, unreadable: Source | None = None) -> None:
        self.unreadable = unreadable
        self.failed.emit(message)


def _summarise_problems(problems: list[str]) -> str:
    """Give the first few problems a line each. The lists on the left mark them all."""
    lines = problems[:_MOST_PROBLEMS_SHOWN]
    if n_more := len(problems) - len(lines):
        lines.append(f"The lists on the left mark these and {n_more:,} more.")
    return "\n".join(lines)


def _remember(source: Source) -> None:
    if source.path and not sample_at(source.path):
        stored_settings.add_recent_file(source.path)
