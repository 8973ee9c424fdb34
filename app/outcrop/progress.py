"""How long work says where it has got to, and learns that it should stop."""

from collections.abc import Callable
from threading import Event

from outcrop.errors import Cancelled

Listener = Callable[[float, str], None]


class Progress:
    """Shared between the thread that works and the one that may cancel it."""

    def __init__(self, listener: Listener | None = None) -> None:
        self._listener = listener
        self._cancelled = Event()
        self._last_told = (-1, "")

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def cancel(self) -> None:
        self._cancelled.set()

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
