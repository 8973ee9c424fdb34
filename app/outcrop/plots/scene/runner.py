"""How a plot gets its slow work done, without knowing of the window's jobs."""

from collections.abc import Callable
from typing import Any

Runner = Callable[[str, Callable[[], Any], Callable[[Any], None]], None]
"""A function that does some named work, at once or later, and passes on its answer or else None."""


def run_at_once(name: str, work: Callable[[], Any], take: Callable[[Any], None]) -> None:
    """Do the work on this thread, and pass on its answer."""
    take(work())
