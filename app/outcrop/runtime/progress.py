"""How long work says where it has got to, and learns that it should stop."""

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from itertools import islice
from threading import Event
from typing import Any, TypeVar

from outcrop.errors import Cancelled, SlowWork

Listener = Callable[[float, str], None]
Item = TypeVar("Item")

_ITEMS_AT_ONCE = 1_000


class Progress:
    """Shared between the thread that works and the one that may cancel it.

    Work that improves an answer as it goes also shows the best so far to the `watcher`, and can
    be told to settle for it. An analysis that turns out to be long says so to `warn`.
    """

    def __init__(
        self,
        listener: Listener | None = None,
        watcher: Callable[[Any], None] | None = None,
        warn: Callable[[SlowWork], None] | None = None,
        give_way: Callable[[], None] = lambda: None,
    ) -> None:
        self._listener = listener
        self.watcher = watcher
        self.warn = warn
        self._give_way = give_way
        self._cancelled = Event()
        self._settling = Event()
        self._last_told = (-1, "")
        self._n_steps = 100
        """Into how many steps the listener divides the bar."""
        self._on_check: Callable[[], None] = lambda: None

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    @property
    def settling(self) -> bool:
        """Whether the work has been asked to end with its best answer so far."""
        return self._settling.is_set()

    def cancel(self) -> None:
        """Ask the work to stop at its next check."""
        self._cancelled.set()

    def settle(self) -> None:
        """Ask the work to end with its best answer so far."""
        self._settling.set()

    def part(self, number: int, n_parts: int, of: float = 1) -> "Progress":
        """Return the progress of one of several like stages, which fill `of` the bar."""
        return self._with_listener(
            lambda done, activity: self.report(of * (number + done) / n_parts, activity)
        )

    def between(self, start: float, stop: float) -> "Progress":
        """Return the progress of a stage that fills the bar from `start` to `stop`."""
        return self._with_listener(
            lambda done, activity: self.report(start + done * (stop - start), activity)
        )

    def as_one_activity(self, activity: str) -> "Progress":
        """Return the progress of other work that is one step of this, under one name."""
        step = self.unwatched()
        step._listener = lambda done, _: self.report(done, activity)
        self.report(0, activity)
        return step

    def once(self, event: Event) -> "Progress":
        """Return the progress of concurrent work, which is shown only once the event is set."""

        def listen(fraction: float, activity: str) -> None:
            if event.is_set():
                self.report(fraction, activity)

        return self._with_listener(listen)

    def timed(self, on_report: Listener, on_check: Callable[[], None]) -> "Progress":
        """Return a progress that also tells of each report and check. Nothing within it warns."""

        def listen(fraction: float, activity: str) -> None:
            on_report(fraction, activity)
            self.report(fraction, activity)

        timed = self._with_listener(listen)
        timed._n_steps = 10_000  # the first hundredth of an hour's work is long to wait for
        timed._on_check = on_check
        timed.warn = None
        return timed

    def unless_settling(self) -> "Progress":
        """Return the progress of work that has no best so far, and so is cancelled by settling."""

        def check() -> None:
            self._on_check()
            if self.settling:
                raise Cancelled

        stage = self._with_listener(self._listener)
        stage._on_check = check
        return stage

    def unwatched(self) -> "Progress":
        """Return a progress that shows nothing, but can still be cancelled."""
        silent = self._with_listener(None)
        silent.watcher = None
        return silent

    def check(self) -> None:
        """Raise `Cancelled` if the work has been asked to stop."""
        if self.cancelled:
            raise Cancelled
        self._on_check()

    def give_way(self) -> None:
        """Check, and wait while a window is busy. Long stretches of Python call this."""
        self.check()
        self._give_way()

    def giving_way(self, items: Iterable[Item]) -> Iterator[Item]:
        """Yield the items, giving way every so often."""
        rest = iter(items)
        while some := list(islice(rest, _ITEMS_AT_ONCE)):
            self.give_way()
            yield from some

    def report(self, fraction: float, activity: str) -> None:
        """Tell the listener, if it would see a change; raise `Cancelled` if asked to stop."""
        self.check()
        visible = (int(self._n_steps * fraction), activity)
        if self._listener and visible != self._last_told:
            self._last_told = visible
            self._listener(fraction, activity)

    def _with_listener(self, listener: Listener | None) -> "Progress":
        """Return a copy that reports elsewhere, and is cancelled together with this one."""
        other = copy(self)
        other._listener = listener
        return other
