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

Answer = TypeVar("Answer")


@dataclass(eq=False)
class Job:
    activity: str
    progress: Progress
    fraction: float | None = None
    warning: SlowWork | None = None


class Jobs(QObject):
    """Each job runs in a named lane, and replaces the one before it there.

    So a late answer never takes the place of a newer one.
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
        lane: str,
        activity: str,
        work: Callable[[Progress], Answer],
        on_answer: Callable[[Answer], object],
        on_problem: Callable[[str], object],
        on_interim: Callable[[Any], object] | None = None,
    ) -> None:
        """`work` must not touch a widget. The others are called on the window's thread."""
        if self._is_closed:
            return
        self.cancel(lane)
        progress = Progress(
            lambda *report: send(partial(note, *report)),
            None if on_interim is None else lambda interim: send(partial(on_interim, interim)),
            lambda warning: send(partial(setattr, job, "warning", warning)),
            GilYield(self._posted.emit).give_way,
        )
        job = self.running[lane] = Job(activity, progress)

        def send(action: Callable[[], object], is_last: bool = False) -> None:
            self._arrived.emit((lane, job, action, is_last))

        def note(fraction: float, activity: str) -> None:
            job.fraction, job.activity = fraction, activity

        def run() -> None:
            try:
                send(partial(on_answer, work(progress)), is_last=True)
            except Cancelled:
                pass
            except BaseException as error:  # a panic in polars is no Exception
                if not is_foreseen(error):
                    sys.excepthook(type(error), error, error.__traceback__)
                send(partial(on_problem, explain(error)), is_last=True)

        self._threads = [*filter(Thread.is_alive, self._threads), Thread(target=run, name=lane)]
        self._threads[-1].start()
        self.changed.emit()

    def cancel(self, *lanes: str) -> None:
        """Takes effect at once for the user; the thread ends at its next check."""
        for lane in lanes:
            if job := self.running.pop(lane, None):
                job.progress.cancel()
        self.changed.emit()

    def cancel_all(self) -> None:
        self.cancel(*self.running)

    def close(self) -> None:
        """Waits for every thread. No answer is delivered after this, and no job starts."""
        self._is_closed = True
        self.running.clear()
        self.wait()

    def wait(self) -> None:
        for thread in self._threads:
            thread.join()

    def _call(self, action: Callable[[], None]) -> None:
        action()

    def _deliver(self, message: tuple[str, Job, Callable[[], Any], bool]) -> None:
        lane, job, action, is_last = message
        if self.running.get(lane) is job:
            if is_last:
                del self.running[lane]
            try:
                action()
            finally:
                self.changed.emit()
