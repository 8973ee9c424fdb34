"""Slow work, off the window's thread. This is the only way in which the window uses threads."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from threading import Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from outcrop.errors import Cancelled, SlowWork, explain, is_foreseen
from outcrop.gui.state.gil_yield import GilYield
from outcrop.runtime.progress import Progress

Outcome = TypeVar("Outcome")


@dataclass(eq=False)
class Job:
    """A piece of running work, with the progress that it last reported."""

    activity: str
    progress: Progress
    fraction: float | None = None
    warning: SlowWork | None = None


class Jobs(QObject):
    """Runs each job on a thread of its own, and delivers its outcome on the window's thread.

    A job has a key, and replaces any running job with the same key. So a late result never takes
    the place of a newer one.
    """

    changed = Signal()
    _arrived = Signal(object)
    _posted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.running: dict[str, Job] = {}
        self._threads: list[Thread] = []
        self._is_closed = False
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        key: str,
        activity: str,
        work: Callable[[Progress], Outcome],
        on_result: Callable[[Outcome], object],
        on_error: Callable[[str], object],
        on_interim: Callable[[Any], object] | None = None,
    ) -> None:
        """Start `work` on a new thread, in place of any job with this key.

        `work` must not touch a widget. The callbacks run on the window's thread, and `on_error`
        gets the error in words for the user. `activity` is the text for the status bar.
        """
        if self._is_closed:
            return
        self.cancel(key)
        progress = Progress(
            listener=lambda *report: send(partial(record_progress, *report)),
            watcher=(lambda interim: send(partial(on_interim, interim))) if on_interim else None,
            warn=lambda warning: send(partial(setattr, job, "warning", warning)),
            give_way=GilYield(self._posted.emit).give_way,
        )
        job = self.running[key] = Job(activity, progress)

        def send(action: Callable[[], object], is_last: bool = False) -> None:
            self._arrived.emit((key, job, action, is_last))

        def record_progress(fraction: float, activity: str) -> None:
            job.fraction = fraction
            job.activity = activity

        def run() -> None:
            try:
                send(partial(on_result, work(progress)), is_last=True)
            except Cancelled:
                pass
            except BaseException as error:  # a panic in polars is no Exception
                if not is_foreseen(error):
                    sys.excepthook(type(error), error, error.__traceback__)
                send(partial(on_error, explain(error)), is_last=True)

        thread = Thread(target=run, name=key)
        self._threads = [*filter(Thread.is_alive, self._threads), thread]
        thread.start()
        self.changed.emit()

    def cancel(self, *keys: str) -> None:
        """Cancel the jobs with these keys.

        This takes effect at once for the user; each thread ends at its next check.
        """
        for key in keys:
            if job := self.running.pop(key, None):
                job.progress.cancel()
        self.changed.emit()

    def cancel_all(self) -> None:
        self.cancel(*self.running)

    def close(self) -> None:
        """Wait for every thread. No result is delivered after this, and no job starts."""
        self._is_closed = True
        self.running.clear()
        self.wait()

    def wait(self) -> None:
        """Block until every thread has ended, including those of cancelled jobs."""
        for thread in self._threads:
            thread.join()

    def _call(self, action: Callable[[], None]) -> None:
        action()

    def _deliver(self, message: tuple[str, Job, Callable[[], Any], bool]) -> None:
        key, job, action, is_last = message
        if self.running.get(key) is job:
            if is_last:
                del self.running[key]
            try:
                action()
            finally:
                self.changed.emit()
