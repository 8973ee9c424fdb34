"""The one place that decides how many threads work, and runs kernels on them."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import current_thread
from typing import TypeVar

from outcrop.progress import Progress

Item = TypeVar("Item")
Answer = TypeVar("Answer")

ROWS_PER_TASK = 32_768
_NAME = "outcrop-kernel"
_SECONDS_BETWEEN_CHECKS = 0.02


def thread_count() -> int:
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
    """Answers come in the order of the items, so none depends on the number of threads.

    Cancelling does not wait for calls under way: they finish unseen, and the rest never start.
    """
    items = list(items)
    if len(items) == 1 and current_thread().name.startswith(_NAME):
        progress.check()
        return [function(items[0])]  # nobody is waiting on this thread to be cancelled
    pool = ThreadPoolExecutor(thread_count(), thread_name_prefix=_NAME)
    answers = []
    try:
        for future in [pool.submit(function, item) for item in items]:
            progress.check()
            while not wait([future], _SECONDS_BETWEEN_CHECKS).done:
                progress.check()
            answers.append(future.result())
            on_answer(len(answers))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return answers


def over_rows(work: Callable[[int, int], Answer], n_rows: int, progress: Progress) -> list[Answer]:
    """`work` takes a start and a stop. The cuts do not depend on the number of threads."""
    if n_rows <= ROWS_PER_TASK:
        progress.check()
        return [work(0, n_rows)]
    return map_in_threads(
        lambda start: work(start, min(start + ROWS_PER_TASK, n_rows)),
        range(0, n_rows, ROWS_PER_TASK),
        progress,
    )
