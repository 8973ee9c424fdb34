"""Sharing lines or columns among pages, so that the last page is not left nearly empty."""

from collections.abc import Callable, Sized
from typing import TypeVar

_Parts = TypeVar("_Parts", bound=Sized)

_N_STEPS = 20


def evenly(split: Callable[[float], _Parts], room: float) -> _Parts:
    """Return the split into the least room that takes no more parts than the whole room does.

    `split` fills each part up to a limit. Limits are tried from half the room upwards.
    """
    fullest = split(room)
    tries = (split(room * step / _N_STEPS) for step in range(_N_STEPS // 2, _N_STEPS))
    return next((parts for parts in tries if len(parts) == len(fullest)), fullest)
