"""Holding BLAS to one thread inside our own threads, with which its own would only compete."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from threading import Lock

from threadpoolctl import ThreadpoolController


class _SharedLimit:
    """The limit is the whole process's, so the first to ask sets it and the last lifts it."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._n_holders = 0
        self._limit = ExitStack()

    def hold(self) -> None:
        with self._lock:
            if not self._n_holders:
                self._limit.enter_context(_controller().limit(limits=1, user_api="blas"))
            self._n_holders += 1

    def release(self) -> None:
        with self._lock:
            self._n_holders -= 1
            if not self._n_holders:
                self._limit.close()


_LIMIT = _SharedLimit()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Run NumPy's and SciPy's matrix routines on the calling thread alone. Calls may overlap."""
    _LIMIT.hold()
    try:
        yield
    finally:
        _LIMIT.release()


@cache
def _controller() -> ThreadpoolController:
    import_module("scipy.linalg")  # it has a BLAS of its own, which is found only once loaded
    return ThreadpoolController()
