"""Yielding the global interpreter lock (GIL) from a job to the window's thread.

Qt releases the GIL at each of the hundreds of calls in a repaint. A thread that is busy in Python
takes it every time, and the repaint then lasts three or four times as long.
"""

from collections.abc import Callable
from threading import Event
from time import monotonic

_SECONDS_BETWEEN_YIELDS = 0.003
_TIMEOUT_SECONDS = 0.2


class GilYield:
    """Pauses one job now and then, until the window's event loop is free.

    `post` must have a function called on the window's thread, once that is free.
    """

    def __init__(self, post: Callable[[Callable[[], None]], None]) -> None:
        self._post = post
        self._next_yield = 0.0
        self._window_responded = Event()
        self._window_responded.set()

    def give_way(self) -> None:
        """Wait for the window to handle its pending events, unless this job just did so."""
        # A window that never answered is not painting, and may be waiting for this very job.
        if monotonic() >= self._next_yield and self._window_responded.is_set():
            self._window_responded.clear()
            self._post(self._window_responded.set)
            self._window_responded.wait(_TIMEOUT_SECONDS)
            self._next_yield = monotonic() + _SECONDS_BETWEEN_YIELDS
