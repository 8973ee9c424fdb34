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
from outcrop.runtime.file_locks import CLOSE_IT
from outcrop.runtime.files import ANOTHER_PLACE, make_folder
from outcrop.runtime.progress import Progress

if TYPE_CHECKING:
    from outcrop.project.project import Project

_DELAY_MS = 10_000
_JOB_KEY = "autosave"


class Autosave(QObject):
    """Writes unsaved work to a recovery file, and finds orphans: the files of crashed windows."""

    failed = Signal(str)
    failure_cleared = Signal(str)
    """Carries the text of a failure that no longer holds."""

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._write_lock = Lock()
        self._has_file = False
        self._failure = ""
        self._folder = settings.settings_folder() / "recovery"
        self._recovery_file = _RecoveryFile(self._folder / f"{secrets.token_hex(8)}.outcrop")
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self.timer.timeout.connect(self._write)
        workspace.changed.connect(self.schedule)
        self.orphan: _RecoveryFile | None = None
        self._find_orphan()

    def _find_orphan(self) -> None:
        """Claim a recovery file whose window has gone without removing it, if there is one."""
        files = (
            _RecoveryFile(path)
            for path in self._folder.glob("*.outcrop")
            if path != self._recovery_file.path
        )
        self.orphan = next((file for file in files if file.claim()), None)

    def adopt_orphan(self) -> None:
        """Take over the orphan, which has now been opened, as this window's recovery file."""
        if self.orphan:
            self.stop()
            self._recovery_file = self.orphan
            self.orphan = None
            self._has_file = True
            self._find_orphan()

    def discard_orphan(self) -> None:
        """Delete the orphan, and look for another."""
        if self.orphan:
            self.orphan.remove()
            self._find_orphan()

    def schedule(self) -> None:
        """Start the timer if there is unsaved work, and otherwise remove the recovery file."""
        if not self._workspace.is_unsaved:
            self.timer.stop()
            if self._has_file:
                self._has_file = False
                file = self._recovery_file
                self._run_locked(lambda _: file.remove())
        elif not self.timer.isActive():
            self.timer.start()

    def stop(self) -> None:
        """Stop any writing, and remove this window's recovery file."""
        self.timer.stop()
        self._workspace.background.cancel(_JOB_KEY)
        with self._write_lock:
            self._recovery_file.remove()

    def _write(self) -> None:
        if _JOB_KEY in self._workspace.background.running:
            self.timer.start()
            return
        self._has_file = True
        self._run_locked(
            partial(self._recovery_file.write, self._workspace.project_with_view_state())
        )

    def _run_locked(self, work: Callable[[Progress], None]) -> None:
        """Run work on the file in the background, since even removing a large one would block."""

        def run(progress: Progress) -> None:
            with self._write_lock:
                progress.check()
                work(progress)

        self._workspace.background.start(_JOB_KEY, "", run, self._succeed, self._fail)

    def _succeed(self, _: None) -> None:
        if failure := self._failure:
            self._failure = ""
            self.failure_cleared.emit(failure)

    def _fail(self, problem: str) -> None:
        """Say so once, and try again after the usual delay for as long as the work is unsaved."""
        # The user neither chose this file nor opened it.
        cause = problem.removesuffix(ANOTHER_PLACE).removesuffix(CLOSE_IT).rstrip()
        failure = f"Your work is not being kept for recovery. {cause} Outcrop will try again."
        if failure != self._failure:
            self._failure = failure
            self.failed.emit(failure)
        self.schedule()


class _RecoveryFile:
    """An autosaved project, with a lock that tells other windows that it is in use."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = QLockFile(f"{path}.lock")
        self._lock.setStaleLockTime(0)  # only a lock whose process has ended is stale

    @property
    def time(self) -> str:
        """When the file was last written, in words for the user."""
        with suppress(OSError):
            modified = datetime.fromtimestamp(self.path.stat().st_mtime).astimezone()
            return f"{modified:%Y-%m-%d %H:%M}"
        return "an unknown time"

    def claim(self) -> bool:
        """Take the lock, and return whether this window now holds it."""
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
