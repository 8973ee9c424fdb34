"""How long some work will take, from the pace at which its progress is reported."""

import time
from collections.abc import Callable


class Pace:
    """Extrapolates the time that the share done so far has taken.

    So it needs no model of the work, and holds on any machine and with any settings.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._start = clock()
        self._activity = ""
        self._fraction = 0.0
        self._restarted_at = 0.0
        """When the bar last started from nothing. This and the next are seconds from the start."""
        self._advanced_at = 0.0

    @property
    def elapsed(self) -> float:
        return self._clock() - self._start

    @property
    def is_known(self) -> bool:
        """Whether the bar has moved, without which `seconds_left` is only a guess."""
        return self._fraction > 0

    def note(self, fraction: float, activity: str) -> None:
        """Take a report of progress. A new activity that starts from 0 has a pace of its own."""
        if fraction == 0 and activity != self._activity:
            self._fraction = 0
            self._restarted_at = self.elapsed
        elif fraction > self._fraction:
            self._fraction = fraction
            self._advanced_at = self.elapsed
        self._activity = activity

    def seconds_left(self) -> float:
        """Estimate the time to the end.

        A step that overruns is taken to be half done, since nothing else is known of it.
        """
        if not self.is_known:
            return self.elapsed
        waited = self.elapsed - self._advanced_at
        per_share = (self._advanced_at - self._restarted_at) / self._fraction
        return max(per_share * (1 - self._fraction) - waited, waited)
