"""How long work says where it has got to, and learns that it should stop."""

from collections.abc import Callable
from threading import Event
from typing import Any

from outcrop.errors import Cancelled

Listener = Callable[[float, str], None]


class Progress:
    """Shared between the thread that works and the one that may cancel it.

    Work that improves an answer as it goes also shows the best so far to the `watcher`, and can
    be told to settle for it.
    """

    def __init__(
        self, listener: Listener | None = None, watcher: Callable[[Any], None] | None = None
    ) -> None:
        self._listener, self.watcher = listener, watcher
        self._cancelled, self._settling = Event(), Event()
        self._last_told = (-1, "")

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    @property
    def settling(self) -> bool:
        return self._settling.is_set()

    def cancel(self) -> None:
        self._cancelled.set()

    def settle(self) -> None:
        self._settling.set()

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def report(self, fraction: float, activity: str) -> None:
        """Tell the listener, if it would see a change; raise `Cancelled` if asked to stop."""
        self.check()
        visible = (int(100 * fraction), activity)
        if self._listener and visible != self._last_told:
            self._last_told = visible
            self._listener(fraction, activity)
