"""Saving the project, and asking before unsaved work is left behind."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from outcrop.gui.state import settings
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets import file_dialogs
from outcrop.runtime.files import readable
from outcrop.runtime.progress import Progress

Button = QMessageBox.StandardButton


class SaveController(QObject):
    """Writes the project file in a job, and asks the user before work would be lost."""

    saved = Signal(Path)
    failed = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._jobs = jobs
        self._write_lock = Lock()
        self.question: QMessageBox | None = None

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        """Save to the project's file, asking for one if it has none. On success, call `then`."""
        if path := self._workspace.history.file_state.path:
            self._write(path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        """Ask for a file and save to it. On success, call `then`."""
        stem = Path(self._workspace.history.file_state.path or self._workspace.table.source).stem
        if path := file_dialogs.ask_where_to_save(
            self._window, stem, {"outcrop": "Outcrop project"}, "outcrop"
        ):
            self._write(path, then)

    def when_safe(self, action: Callable[[], object]) -> None:
        """Call `action` now if no work is unsaved, or once the user saves or discards it."""
        if not self._workspace.is_unsaved:
            action()
            return
        path = self._workspace.history.file_state.path
        self._ask(
            f"Save your work on {readable(path.name) if path else self._workspace.table.source}?",
            {
                Button.Save: ("", lambda: self.save(then=lambda: self.when_safe(action))),
                Button.Discard: ("Don't save", action),
            },
        )

    def _ask(self, text: str, answers: dict[Button, tuple[str, Callable[[], object]]]) -> None:
        """Ask a question, unless one is already open.

        Each answer has a label, which is empty for Qt's own, and an action. Cancel is added.
        """
        if self.question:
            return
        question = self.question = QMessageBox(self._window)
        question.setWindowTitle("Outcrop")
        question.setTextFormat(Qt.TextFormat.PlainText)
        question.setText(text)
        for kind, (words, _) in answers.items():
            choice = question.addButton(kind)
            choice.setText(words or choice.text())
        question.addButton(Button.Cancel)
        question.setDefaultButton(Button.Save)

        def act_on_answer() -> None:
            answer = question.standardButton(question.clickedButton())
            self.question = None
            question.deleteLater()
            if answer in answers:
                _, action = answers[answer]
                action()

        question.finished.connect(act_on_answer)
        question.open()

    def _write(self, path: Path, then: Callable[[], object], *, overwrites: bool = False) -> None:
        """Save, unless the file has changed elsewhere and the user has not chosen to overwrite."""
        workspace = self._workspace
        file_state = workspace.history.file_state
        state = workspace.project
        project = workspace.project_with_view_state()

        def write(progress: Progress) -> str:
            """Return the conflict in words, if there is one."""
            from outcrop.project.storage.file import ChangedElsewhere, save_project

            key = path.resolve()
            with self._write_lock:  # or an older save could end last
                expected = None if overwrites else file_state.fingerprints.get(key)
                try:
                    # Set here, since a save whose answer is never delivered may still have landed.
                    file_state.fingerprints[key] = save_project(project, path, progress, expected)
                except ChangedElsewhere as conflict:
                    return str(conflict)
            settings.add_recent_file(path)
            return ""

        def finish(conflict: str) -> None:
            if conflict:
                self._ask_about_conflict(conflict, path, then)
                return
            file_state.path = path
            file_state.saved = state
            self.saved.emit(path)
            then()

        self.failed.emit("")
        self._jobs.start(f"saving {path}", f"Saving {path.name}", write, finish, self.failed.emit)

    def _ask_about_conflict(self, conflict: str, path: Path, then: Callable[[], object]) -> None:
        self._ask(
            f"{conflict}\n\nSave your work under another name to keep both.",
            {
                Button.Save: ("Save as…", lambda: self.save_as(then)),
                Button.Discard: ("Replace it", lambda: self._write(path, then, overwrites=True)),
            },
        )
