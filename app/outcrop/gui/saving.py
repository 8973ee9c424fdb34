"""Saving the project, and asking before unsaved work is left behind."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from outcrop.gui import file_dialogs, recent
from outcrop.gui.jobs import Jobs
from outcrop.gui.workspace import Workspace
from outcrop.progress import Progress

Button = QMessageBox.StandardButton


class Saving(QObject):
    saved = Signal(Path)
    failed = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(window)
        self._window, self._workspace, self._jobs = window, workspace, jobs
        self._one_at_a_time = Lock()
        self.question: QMessageBox | None = None

    def save(self, then: Callable[[], object] = lambda: None) -> None:
        if path := self._workspace.history.home.path:
            self._write(path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Callable[[], object] = lambda: None) -> None:
        stem = Path(self._workspace.history.home.path or self._workspace.table.source).stem
        if path := file_dialogs.ask_where_to_save(
            self._window, stem, {"outcrop": "Outcrop project"}, "outcrop"
        ):
            self._write(path, then)

    def when_safe(self, action: Callable[[], object]) -> None:
        """At once if nothing would be lost, and otherwise if the user says so."""
        if not self._workspace.is_unsaved:
            action()
            return
        if self.question:
            return
        question = self.question = QMessageBox(self._window)
        question.setWindowTitle("Outcrop")
        question.setTextFormat(Qt.TextFormat.PlainText)
        question.setText(f"Save your work on {self._workspace.table.source}?")
        question.setStandardButtons(Button.Save | Button.Discard | Button.Cancel)
        question.button(Button.Discard).setText("Don't save")

        def follow() -> None:
            answer, self.question = question.standardButton(question.clickedButton()), None
            question.deleteLater()
            if answer == Button.Save:
                self.save(then=lambda: self.when_safe(action))
            elif answer == Button.Discard:
                action()

        question.finished.connect(follow)
        question.open()

    def _write(self, path: Path, then: Callable[[], object]) -> None:
        workspace = self._workspace
        home, state, project = workspace.history.home, workspace.project, workspace.as_it_stands()

        def write(progress: Progress) -> None:
            from outcrop.project.storage.file import save_project

            with self._one_at_a_time:  # or an older save could end last
                save_project(project, path, progress)
            recent.remember(path)

        def finish(_: None) -> None:
            home.path, home.saved = path, state
            self.saved.emit(path)
            then()

        self.failed.emit("")
        self._jobs.start(f"saving {path}", f"Saving {path.name}", write, finish, self.failed.emit)
