"""Opening a table or a project, reading it another way, and swapping, adding or joining files.

The readers load polars, so they are imported on first use, mostly inside a job.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.controllers.saving import SaveController
from outcrop.gui.controllers.table_actions import JOB_KEY, TableActions
from outcrop.gui.data.editing.catalogue import CYTOMETRY
from outcrop.gui.state import settings as stored_settings
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.readers.cytometry import CYTOMETRY_REMEDY
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import source_of, study_of, with_files_added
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
        """Ask for a file, or for several to stack, and open that."""
        if paths := file_dialogs.ask_what_to_open(self._window):
            self.open_paths(paths)

    def browse_for_pictures(self) -> None:
        """Ask for a folder of pictures, and open it."""
        if folder := file_dialogs.ask_for_a_folder(self._window, "pictures"):
            self.open(Source.of(folder))

    def browse_for_tables(self) -> None:
        """Ask for a folder, and open its tables as one, whatever pictures it has too."""
        if folder := file_dialogs.ask_for_a_folder(self._window, "tables"):
            self._with_source(partial(study_of, [folder]), self.open)

    def open_paths(self, paths: list[Path]) -> None:
        """Open a file or a folder, or several as one table."""
        self._with_source(partial(source_of, paths), self.open)

    def paste(self) -> None:
        """Open the file or the cells that are on the clipboard."""
        clipboard = QGuiApplication.clipboard()
        if paths := local_paths(clipboard.mimeData()):
            self.open_paths(paths)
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
            path = source.path
            has_contents = source.parts or not path or (path.is_file() and path.stat().st_size)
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
        """Ask for other files, and do every step and result again on them, in place of these."""
        if source := file_dialogs.ask_for_another(self._window, self._workspace.document.source):
            self._run_again(source, done=f"Swapped in {source.name}.")

    def add_files(self) -> None:
        """Ask for more files, and do every step and result again on all of them as one table."""
        current = self._workspace.document

        def run(study: Source) -> None:
            n_new = len(study.parts) - max(len(current.source.parts), 1)
            caution = "The last row that was set in Import settings no longer applies."
            cautions = [caution] if current.options.last_row else []
            self._run_again(study, f"Added {phrases.counted(n_new, 'file')}.", cautions)

        if paths := file_dialogs.ask_what_to_open(self._window, "Add files"):
            self._with_source(partial(with_files_added, current.source, paths), run)

    def join(self) -> None:
        """Ask for a second table, read it, and open the dialog that joins it by a key."""
        path = file_dialogs.ask_what_to_join(self._window, self._workspace.document.source)
        if path is None:
            return
        source = Source.of(path)

        def read(progress: Progress) -> Reading:
            from outcrop.readers.opening import read_source

            return read_source(source, Options(), progress)

        def show(reading: Reading) -> None:
            from outcrop.gui.data.join_dialog import JoinDialog

            dialog = JoinDialog(self._workspace.document, source, reading, self._jobs, self._window)
            self._table_actions.ask(dialog, commit)

        def commit(joined: "Document") -> None:
            self._workspace.change(joined)
            self.status_reported.emit(joined.steps[-1].remarks[0])  # the dialog showed the rest

        self._fail("")
        self._jobs.start(JOB_KEY, f"Opening {source.name}", read, show, self._fail)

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
        from outcrop.readers.weights import weight_offered_by

        current = self._workspace.document
        if weights := weight_offered_by(note):
            self._table_actions.weight_by(weights)
        elif note.edits:
            self._table_actions.change(partial(current.edited, list(map(from_data, note.edits))))
        elif note.overrides:
            options = current.options.overridden(note.overrides)
            self._read_again(partial(current.read, current.source, options))
        elif note.remedy == CYTOMETRY_REMEDY:
            self._table_actions.use(CYTOMETRY)
        else:
            self.show_import_settings()

    def _with_source(self, make: Callable[[], Source], use: Callable[[Source], None]) -> None:
        """Use the source that `make` gives, or show why there is none, as in an empty folder."""
        try:
            source = make()
        except OutcropError as error:
            self._fail(str(error))
        else:
            use(source)

    def _run_again(self, source: Source, done: str, cautions: Sequence[str] = ()) -> None:
        """Do every step and result again on another source, and then report `done`."""
        from outcrop.project.rerun import on_another_file

        workspace = self._workspace
        before = workspace.project

        def work(progress: Progress) -> tuple["Project", list[str], list[str]]:
            answer = on_another_file(viewed, source, options, progress)
            take_stock(answer[0].table.columns)
            return answer

        def show(answer: tuple["Project", list[str], list[str]]) -> None:
            if workspace.project is not before:
                self._fail(f"The work changed while {source.name} was being run. Try it again.")
                return
            project, problems, notices = answer
            workspace.commit(project, project.view_state)
            self._fail(_summarise_problems([*cautions, *problems]))
            self.status_reported.emit(" ".join([done, *notices]))

        viewed = workspace.project_with_view_state()
        options = before.document.options_for_another_file
        self._fail("")
        self._jobs.start(JOB_KEY, f"Opening {source.name}", work, show, self._fail)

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


def local_paths(contents: QMimeData | None) -> list[Path]:
    """List the files and folders among what was dropped or pasted."""
    urls = contents.urls() if contents else []
    return [Path(url.toLocalFile()) for url in urls if url.isLocalFile()]


def _summarise_problems(problems: list[str]) -> str:
    """Give the first few problems a line each. The lists on the left mark them all."""
    lines = problems[:_MOST_PROBLEMS_SHOWN]
    if n_more := len(problems) - len(lines):
        lines.append(f"The lists on the left mark these and {n_more:,} more.")
    return "\n".join(lines)


def _remember(source: Source) -> None:
    """Add a source to the recent files. Of several, the first stands for their folder."""
    path = source.path or next((part.path for part in source.parts), None)
    if path and not sample_at(path):
        stored_settings.add_recent_file(path)
