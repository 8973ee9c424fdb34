"""Letting the window go first.

Qt lets go of the interpreter at each of the hundreds of calls in a repaint. A thread that is busy
in Python takes it every time, and the repaint then lasts three or four times as long.
"""

from collections.abc import Callable
from threading import Event
from time import monotonic

_SECONDS_IN_A_TURN = 0.003
_SECONDS_OF_PATIENCE = 0.2


class GilYield:
    """One job's. `post` has a function called on the window's thread, once that is free."""

    def __init__(self, post: Callable[[Callable[[], None]], None]) -> None:
        self._post, self._end_of_turn = post, 0.0
        self._has_answered = Event()
        self._has_answered.set()

    def give_way(self) -> None:
        # A window that never answered is not painting, and may be waiting for this very job.
        if monotonic() >= self._end_of_turn and self._has_answered.is_set():
            self._has_answered.clear()
            self._post(self._has_answered.set)
            self._has_answered.wait(_SECONDS_OF_PATIENCE)
            self._end_of_turn = monotonic() + _SECONDS_IN_A_TURN
