"""Answers the requests of `isolation.py` in a worker, within limits of time and memory."""

import ctypes
import faulthandler
import os
import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread
from typing import IO, Any, NamedTuple, NoReturn, Self

from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress

if sys.platform != "win32":
    import fcntl
    import resource

GREETING = b"outcrop reader worker\n"
TIMEOUT_STATUS = 1
"""The exit status that `faulthandler` gives."""
_FAILURE_STATUS = 2

# Both limits are many times what sound files were seen to need.
_BASE_SECONDS = 30
_SECONDS_PER_BYTE = 20 / 2**20
_BASE_MEMORY = 2 * 2**30
_MEMORY_PER_CORE = 2**25  # each pool of threads has its stacks and arenas
_MEMORY_PER_BYTE = 1_000
_MEMORY_PER_CELL = 100
_SECONDS_PER_CELL = 1e-6
_PIPE_BYTES = 2**20
_NO_WINDOWS_ERROR_DIALOGS = 0x0003


class ReadRequest(NamedTuple):
    """Asks the worker to call a function, within limits."""

    function: Callable[[Progress], Any]
    timeout: float
    """In seconds, between one report of progress and the next."""
    memory: int
    """In bytes."""

    @classmethod
    def for_file(cls, function: Callable[[Progress], Any], n_bytes: int) -> "ReadRequest":
        """Make a request whose limits suit a file of this size."""
        memory = _BASE_MEMORY + _MEMORY_PER_CORE * (os.cpu_count() or 1)
        return cls(
            function,
            timeout=_BASE_SECONDS + _SECONDS_PER_BYTE * n_bytes,
            memory=memory + _MEMORY_PER_BYTE * n_bytes,
        )


class ProgressReport(NamedTuple):
    """Tells the parent process how far a request has got."""

    fraction: float
    activity: str


class _LimitedProgress(Progress):
    """Sends progress to the parent, and enforces the limits of a request."""

    def __init__(self, request: ReadRequest, replies: IO[bytes]) -> None:
        super().__init__(self._send_report)
        self._request = request
        self._replies = replies
        self._inherited_limit = _memory_limit()
        self._sending = Lock()

    def __enter__(self) -> Self:
        self.allow_cells(0)
        return self

    def __exit__(self, *_: object) -> None:
        faulthandler.cancel_dump_traceback_later()
        _limit_memory(self._inherited_limit)

    def allow_cells(self, n_cells: int) -> None:
        self._timeout = self._request.timeout + _SECONDS_PER_CELL * n_cells
        self._restart_watchdog()
        _limit_memory(min(self._request.memory + _MEMORY_PER_CELL * n_cells, self._inherited_limit))

    def _send_report(self, fraction: float, activity: str) -> None:
        with self._sending:
            send(ProgressReport(fraction, activity), self._replies)
            self._restart_watchdog()

    def _restart_watchdog(self) -> None:
        # Unlike a Python thread, this one runs while a native reader holds the GIL.
        faulthandler.dump_traceback_later(self._timeout, exit=True, file=1)


def allow_cells(n_cells: int, progress: Progress) -> None:
    """Widen a worker's limits for this many cells, which a small compressed file may hold."""
    if isinstance(progress, _LimitedProgress):
        progress.allow_cells(n_cells)


def send(message: object, stream: IO[bytes]) -> None:
    """Write a pickle. Protocol 5 streams an array from its own memory, with no copy."""
    pickle.dump(message, stream, protocol=5)
    stream.flush()


def serve() -> NoReturn:
    """Answer requests until the parent closes the pipe or ends."""
    try:
        requests, replies = _take_standard_streams()
        _silence_crashes()
        inbox: SimpleQueue[ReadRequest] = SimpleQueue()
        Thread(target=_receive, args=[requests, inbox], daemon=True).start()
        replies.write(b"\n" + GREETING)
        replies.flush()
        while True:
            send(_answer(inbox.get(), replies), replies)
    finally:
        os._exit(_FAILURE_STATUS)


def _receive(requests: IO[bytes], inbox: SimpleQueue[ReadRequest]) -> NoReturn:
    """Read on a thread of its own, so that the parent's end is seen during a request too."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(_FAILURE_STATUS)


def _answer(request: ReadRequest, replies: IO[bytes]) -> object:
    """Return the answer or the error. A panic or a lack of memory ends the worker instead."""
    try:
        with _LimitedProgress(request, replies) as progress:
            return request.function(progress)
    except OutcropError as error:
        return OutcropError(str(error))
    except MemoryError:
        raise
    except Exception as error:
        # Not every exception can be pickled, and none keeps its traceback.
        failure = RuntimeError(f"{type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        return failure


def _take_standard_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes to private descriptors, where nothing that a library prints can reach."""
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    null = os.open(os.devnull, os.O_RDWR)
    os.dup2(null, 0)
    os.dup2(null, 1)
    if sys.platform == "linux":  # a large table crosses a wide pipe in fewer turns
        for pipe in (requests, replies):
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return requests, replies


def _silence_crashes() -> None:
    """Leave no core file or dialog, and be the first to go if the system runs out of memory."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetErrorMode(_NO_WINDOWS_ERROR_DIALOGS)
    else:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


def _limit_memory(n_bytes: int) -> None:
    if sys.platform == "linux":  # macOS ignores this limit, and Windows has none like it
        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (n_bytes, hard))


def _memory_limit() -> int:
    if sys.platform == "linux":
        soft, _ = resource.getrlimit(resource.RLIMIT_DATA)
        if soft != resource.RLIM_INFINITY:
            return soft
    return sys.maxsize
