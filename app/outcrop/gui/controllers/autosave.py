"""A copy of unsaved work, kept aside until it is saved or given up, and offered after a crash."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from outcrop.gui.state import settings
from outcrop.gui.state.workspace import Workspace
from outcrop.runtime.files import ANOTHER_PLACE, make_folder
from outcrop.runtime.progress import Progress

if TYPE_CHECKING:
    from outcrop.project.project import Project

_DELAY_MS = 10_000
_LANE = "autosave"


class Autosave(QObject):
    failed = Signal(str)
    recovered = Signal(str)
    """With the words of a failure that no longer holds."""

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, self._writing, self._is_kept = workspace, Lock(), False
        self._failure = ""
        self._folder = settings.own_folder() / "recovery"
        self._copy = _Copy(self._folder / f"{secrets.token_hex(8)}.outcrop")
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self.timer.timeout.connect(self._write)
        workspace.changed.connect(self.follow)
        self.left_behind: _Copy | None = None
        self.look_for_a_copy()

    def look_for_a_copy(self) -> None:
        """One whose window has gone without tidying up."""
        copies = (_Copy(path) for path in self._folder.glob("*.outcrop") if path != self._copy.path)
        self.left_behind = next((copy for copy in copies if copy.claim()), None)

    def adopt(self) -> None:
        """The copy that was left behind has been opened, so this window now keeps it current."""
        if self.left_behind:
            self.give_up()
            self._copy, self.left_behind = self.left_behind, None
            self._is_kept = True
            self.look_for_a_copy()

    def discard_what_was_left(self) -> None:
        if self.left_behind:
            self.left_behind.remove()
            self.look_for_a_copy()

    def follow(self) -> None:
        if not self._workspace.is_unsaved:
            self.timer.stop()
            if self._is_kept:
                self._is_kept, copy = False, self._copy
                self._in_turn(lambda _: copy.remove())
        elif not self.timer.isActive():
            self.timer.start()

    def give_up(self) -> None:
        self.timer.stop()
        self._workspace.background.cancel(_LANE)
        with self._writing:
            self._copy.remove()

    def _write(self) -> None:
        if _LANE in self._workspace.background.running:
            self.timer.start()
            return
        self._is_kept = True
        self._in_turn(partial(self._copy.write, self._workspace.as_it_stands()))

    def _in_turn(self, work: Callable[[Progress], None]) -> None:
        """Even removing a large copy would hold the window up."""

        def run(progress: Progress) -> None:
            with self._writing:
                progress.check()
                work(progress)

        self._workspace.background.start(_LANE, "", run, self._succeed, self._fail)

    def _succeed(self, _: None) -> None:
        if failure := self._failure:
            self._failure = ""
            self.recovered.emit(failure)

    def _fail(self, problem: str) -> None:
        """Say so once, and try again after the usual delay for as long as the work is unsaved."""
        cause = problem.removesuffix(ANOTHER_PLACE).rstrip()  # this place is not the user's choice
        failure = f"Your work is not being kept for recovery. {cause} Outcrop will try again."
        if failure != self._failure:
            self._failure = failure
            self.failed.emit(failure)
        self.follow()


class _Copy:
    """Its lock tells other windows that it is in use."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, QLockFile(f"{path}.lock")
        self._lock.setStaleLockTime(0)  # only a lock whose process has ended is stale

    @property
    def time(self) -> str:
        with suppress(OSError):
            return (
                f"{datetime.fromtimestamp(self.path.stat().st_mtime).astimezone():%Y-%m-%d %H:%M}"
            )
        return "an unknown time"

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def write(self, project: "Project", progress: Progress) -> None:
        from outcrop.project.storage.file import save_project

        make_folder(self.path.parent)
        self.claim()
        save_project(project, self.path, progress)

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()
        self._lock.unlock()
