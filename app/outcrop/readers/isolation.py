"""Runs native readers in a worker process, so that no file can end or hang this one.

The worker is a plain subprocess that exchanges pickles over its standard input and output.
`multiprocessing` would import the user's script again, or need `fork`. `worker.py` is its side.
"""

import atexit
import os
import pickle
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeVar, cast

from outcrop.errors import OutcropError
from outcrop.readers import worker
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads

Answer = TypeVar("Answer")

_WORKER_FLAG = "--reader-worker"
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; from outcrop.readers.worker import serve; serve()"
)

_idle: defaultdict[int, list["_WorkerProcess"]] = defaultdict(list)
"""By the process that started them, since a forked process must not share its parent's."""
_has_freeze_support = False


class _CannotStart(Exception):
    """No worker can be run here."""


class _WorkerDied(Exception):
    """The worker ended without an answer."""

    def __init__(self, *, has_timed_out: bool) -> None:
        super().__init__("stopped responding" if has_timed_out else "crashed")
        self.has_timed_out = has_timed_out


def run_isolated(
    function: Callable[[Progress], Answer], description: str, n_bytes: int, progress: Progress
) -> Answer:
    """Return `function(progress)` as a worker computes it, or raise what it raises.

    The function and its answer must be picklable. `description` names the kind of file for the
    error, and `n_bytes`, the file's size, sets the time and memory that the worker may take.
    """
    request = worker.ReadRequest.for_file(function, n_bytes)
    try:
        return cast(Answer, _ask_a_worker(request, progress))
    except _WorkerDied as death:
        raise OutcropError(
            f"It is {description} that is damaged, or too large for the memory: its reader "
            f"{death}. Copy or save it again."
        ) from None
    except _CannotStart:
        return function(progress)  # unprotected, rather than not at all


def freeze_support() -> None:
    """Become a worker if started as one. A frozen program, being its own worker, calls this."""
    global _has_freeze_support
    _has_freeze_support = True
    if sys.argv[1:] == [_WORKER_FLAG]:
        worker.serve()


@atexit.register
def stop_idle_workers() -> None:
    """End the workers that are waiting for a request."""
    while process := _take_idle():
        process.stop()


def _ask_a_worker(request: worker.ReadRequest, progress: Progress) -> Any:
    if used := _take_idle():
        try:
            return used.ask(request, progress)
        except _WorkerDied as death:
            # An earlier file may have corrupted it, so only a fresh worker's crash is evidence.
            if death.has_timed_out:
                raise
    return _WorkerProcess().ask(request, progress)


def _take_idle() -> "_WorkerProcess | None":
    try:
        return _idle[os.getpid()].pop()
    except IndexError:
        return None


class _WorkerProcess:
    """Starts one worker, and exchanges requests and replies with it."""

    def __init__(self) -> None:
        no_console = 0
        if sys.platform == "win32":
            no_console = subprocess.CREATE_NO_WINDOW
        try:
            self._process = subprocess.Popen(
                _command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=Path(sys.executable).anchor or None,  # Windows locks a working folder
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"},
                start_new_session=True,  # Ctrl-C is for this process to handle
                creationflags=no_console,
            )
        except OSError as error:
            raise _CannotStart(error) from error
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._is_ready = False
        self._report = worker.ProgressReport(0, "Reading")

    def ask(self, request: worker.ReadRequest, progress: Progress) -> Any:
        """Return the answer and wait for another request. Cancelling kills the worker."""
        self._report = worker.ProgressReport(0, "Reading")
        try:
            [reply] = map_in_threads(
                self._exchange, [request], progress, lambda _: progress.report(*self._report)
            )
        except BaseException:
            self.stop()
            raise
        stop_idle_workers()
        _idle[os.getpid()].append(self)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):  # part of a request may be left to flush
            self._requests.close()
        self._replies.close()

    def _exchange(self, request: worker.ReadRequest) -> Any:
        # Whatever a site's start-up scripts print comes before the greeting.
        self._is_ready = self._is_ready or worker.GREETING in self._replies
        if not self._is_ready:
            raise _CannotStart("it ended as it started")
        try:
            worker.send(request, self._requests)
            while isinstance(reply := pickle.load(self._replies), worker.ProgressReport):
                self._report = reply
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout=1)
            has_timed_out = self._process.returncode == worker.TIMEOUT_STATUS
            raise _WorkerDied(has_timed_out=has_timed_out) from error
        return reply


def _command() -> list[str]:
    if _has_freeze_support and getattr(sys, "frozen", False):
        return [sys.executable, _WORKER_FLAG]
    # In somebody else's frozen or embedding program, this would start that program again.
    if getattr(sys, "frozen", False) or "python" not in Path(sys.executable or "").name.lower():
        raise _CannotStart(f"{sys.executable} is not a Python interpreter")
    return [sys.executable, "-c", _BOOTSTRAP, *(str(Path(entry).absolute()) for entry in sys.path)]
