"""Saying how long a run of over ten seconds will take, and offering a sample of its rows."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from outcrop import phrases
from outcrop.errors import SlowWork
from outcrop.runtime.pace import Pace
from outcrop.runtime.progress import Progress

LONG_SECONDS = 10
_FIRST_LOOK = 2  # seconds; the pace over a shorter time says little
_BETWEEN_LOOKS = 1
_NEARLY_DONE = 4  # seconds left, for which a first warning is not worth giving
_SECONDS_ON_A_SAMPLE = 4
_FEWEST_IN_A_SAMPLE = 1_000
# An offer stays until it is this many times too large or too small, so that it can be clicked.
_STALE_OFFER = 3


@contextmanager
def estimating(progress: Progress, n_rows: int | None, growth: float) -> Iterator[Progress]:
    """Yield the progress for a run, which warns every second once the run is seen to be long.

    `n_rows` is how many rows a sample could be drawn from, or None if none can be. The run's time
    is taken to grow as its rows to the power of `growth`.
    """
    if progress.warn is None:
        yield progress
        return
    estimator = _Estimator(Pace(), progress.warn, n_rows, growth)
    try:
        yield progress.timed(estimator.pace.note, estimator.look)
    finally:
        estimator.stop()  # a result may keep the progress, for work that it does later


class _Estimator:
    def __init__(
        self, pace: Pace, warn: Callable[[SlowWork], None], n_rows: int | None, growth: float
    ) -> None:
        self.pace = pace
        self._warn = warn
        self._n_rows = n_rows
        self._growth = growth
        self._next_look: float = _FIRST_LOOK
        self._has_warned = False
        self._offered: int | None = None

    def stop(self) -> None:
        self._next_look = math.inf

    def look(self) -> None:
        """Warn, if it is time to and the run is long."""
        elapsed = self.pace.elapsed
        if elapsed < self._next_look:
            return
        self._next_look = elapsed + _BETWEEN_LOOKS
        left = self.pace.seconds_left()
        if self._has_warned or (elapsed + left > LONG_SECONDS and left > _NEARLY_DONE):
            self._has_warned = True
            self._warn(self._warning(left, elapsed + left))

    def _warning(self, left: float, total: float) -> SlowWork:
        text = "This is taking a while, and it is too early to say how long."
        if self.pace.is_known:
            text = f"This will take about {_rounded(left)} more."
        size = self._sample_size(total)
        if size is None:
            return SlowWork(text, "", {}, total)
        text += " A random sample of the rows would be quicker, but may miss small patterns."
        return SlowWork(text, f"Use {size:,} random rows", {"sample_size": size}, total)

    def _sample_size(self, total: float) -> int | None:
        """Return a round number of rows that would take a few seconds, and at most half of all."""
        if self._n_rows is None or self._n_rows < 2 * _FEWEST_IN_A_SAMPLE:
            return None
        share = min((_SECONDS_ON_A_SAMPLE / total) ** (1 / self._growth), 0.5)
        size = max(int(share * self._n_rows), _FEWEST_IN_A_SAMPLE)
        size -= size % 10 ** (len(str(size)) - 1)  # down to one significant digit
        if self._offered is None or not 1 / _STALE_OFFER < size / self._offered < _STALE_OFFER:
            self._offered = size
        return self._offered


def _rounded(seconds: float) -> str:
    """Word a time no more exactly than it is known."""
    return phrases.duration(5 * max(round(seconds / 5), 1))
