"""The one place that decides how many threads work, and runs kernels on them."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import pairwise
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread, current_thread
from typing import Any, Generic, TypeVar

from outcrop.runtime.memory import reusing_memory
from outcrop.runtime.progress import Progress

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_Work = Callable[[], None]

ROWS_PER_TASK = 32_768
_NAME = "outcrop-kernel"
_SECONDS_BETWEEN_CHECKS = 0.02
_IDLE_SECONDS = 0.02

_idle_inboxes: list[SimpleQueue[_Work]] = []
"""The inboxes of the threads that have no work."""
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle_inboxes.clear)


def thread_count() -> int:
    """Return how many threads work: `OUTCROP_THREADS`, or else one for each usable core."""
    chosen = os.environ.get("OUTCROP_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def map_in_threads(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    progress: Progress,
    on_answer: Callable[[int], None] = lambda n_answered: None,
) -> list[Answer]:
    """Map a function over items in threads, and return the answers in the items' order.

    So no answer depends on the number of threads. Cancelling does not wait for calls under way:
    they finish unseen, and the rest never start.
    """
    items = list(items)
    progress.check()
    # Nobody is waiting on a kernel's own thread to be cancelled, so it may do one item itself.
    if not items or (len(items) == 1 and current_thread().name == _NAME):
        return list(map(function, items))
    pool = _WorkerPool(function, items)
    try:
        pool.start(pool.size)
        while not pool.has_ended.wait(_SECONDS_BETWEEN_CHECKS):
            progress.check()
            on_answer(len(pool.answers))
    finally:
        pool.waiting.clear()
    answers = pool.in_order()
    on_answer(len(items))
    return answers


class _WorkerPool(Generic[Item, Answer]):
    """Threads that take items until none is left. Futures would wake the caller for every one."""

    def __init__(self, function: Callable[[Item], Answer], items: list[Item]) -> None:
        self._function = function
        self._counting = Lock()
        self.size = min(thread_count(), len(items))
        self._n_working = self.size
        self.waiting = deque(enumerate(items))
        self.has_ended = Event()
        self.answers: dict[int, Answer] = {}
        self.errors: dict[int, BaseException] = {}

    def start(self, n_threads: int) -> None:
        for _ in range(n_threads):
            _start_on_another_thread(self.work)

    def in_order(self) -> list[Answer]:
        if self.errors:
            raise self.errors[min(self.errors)]
        return [self.answers[place] for place in range(len(self.answers))]

    def work(self) -> None:
        while task := self._next():
            place, item = task
            try:
                self.answers[place] = self._function(item)
            except BaseException as error:
                self.errors[place] = error
                self.waiting.clear()
        with self._counting:
            self._n_working -= 1
            if not self._n_working:
                self.has_ended.set()

    def _next(self) -> tuple[int, Item] | None:
        try:
            return self.waiting.popleft()
        except IndexError:
            return None


def _start_on_another_thread(work: _Work) -> None:
    try:
        _idle_inboxes.pop().put(work)
    except IndexError:
        inbox: SimpleQueue[_Work] = SimpleQueue()
        inbox.put(work)
        Thread(target=_serve, args=[inbox], name=_NAME).start()


@reusing_memory()
def _serve(inbox: SimpleQueue[_Work]) -> None:
    """Do work as it arrives, and wait a moment for more: starting a thread takes as long."""
    while True:
        try:
            inbox.get(timeout=_IDLE_SECONDS)()
        except Empty:
            with suppress(ValueError):  # it has just been taken, and its work is on the way
                _idle_inboxes.remove(inbox)
                return
        else:
            _idle_inboxes.append(inbox)


def over_rows(work: Callable[[int, int], Answer], n_rows: int, progress: Progress) -> list[Answer]:
    """Call `work(start, stop)` on ranges of rows in threads, and return the answers in order.

    The ranges do not depend on the number of threads. The tasks are short, and are asked for in
    many quick rounds, so the caller takes its share.
    """

    def checked(rows: tuple[int, int]) -> Answer:
        progress.check()
        return work(*rows)

    if n_rows <= ROWS_PER_TASK:
        return [checked((0, n_rows))]
    n_tasks = 2 * math.ceil(n_rows / ROWS_PER_TASK / 2)  # equal and even, so that none is left over
    cuts = [n_rows * number // n_tasks for number in range(n_tasks + 1)]
    pool = _WorkerPool(checked, list(pairwise(cuts)))
    pool.start(pool.size - 1)
    pool.work()
    pool.has_ended.wait()
    return pool.in_order()


def aside(work: Callable[[], Answer], progress: Progress) -> Answer:
    """Run one long call on another thread, so that cancelling need not wait for it."""
    return map_in_threads(lambda work: work(), [work], progress)[0]


def both(
    one: Callable[[], Answer], other: Callable[[], Item], progress: Progress
) -> tuple[Answer, Item]:
    """Run two different calls at the same time, and return both answers."""
    works: list[Callable[[], Any]] = [one, other]
    first, second = map_in_threads(lambda work: work(), works, progress)
    return first, second
