"""Waiting for a file that another program has locked, as Excel and virus scanners do on Windows."""

import errno
import sys
import time
from collections.abc import Callable
from typing import TypeVar

from outcrop.errors import Refusal

Answer = TypeVar("Answer")

CLOSE_IT = "Close it there, and try again."
# Python gives Windows's sharing violation the number of a denied permission. Elsewhere only a
# network share locks files.
_LOCK_ERRORS = {errno.EBUSY, errno.EACCES} if sys.platform == "win32" else {errno.EBUSY}
_PAUSES_IN_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)
"""A scanner soon lets go of a file. Excel never does, so a longer wait would not help."""


def when_unlocked(action: Callable[[], Answer], failure: str = "") -> Answer:
    """Return `action()`, trying again for a while if its file is locked.

    If the file stays locked, the error starts with the sentence `failure`, and says to close it.
    """
    pauses = iter(_PAUSES_IN_SECONDS)
    while True:
        try:
            return action()
        except OSError as error:
            if error.errno not in _LOCK_ERRORS:
                raise
            if (pause := next(pauses, None)) is None:
                cause = "Another program, such as Excel or a virus scanner, seems to have it open."
                raise Refusal(f"{failure} {cause} {CLOSE_IT}".lstrip()) from error
        time.sleep(pause)
