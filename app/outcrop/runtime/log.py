"""The file that keeps the errors nobody foresaw, so that they can be reported."""

import faulthandler
import os
import platform
import sys
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from outcrop.version import VERSION

_MOST_BYTES = 1_000_000


def log_path() -> Path:
    """Return where the log is kept on this system."""
    if sys.platform == "win32":
        folder = Path(os.environ.get("LOCALAPPDATA") or Path.home(), "Outcrop")
    elif sys.platform == "darwin":
        folder = Path.home() / "Library/Logs/Outcrop"
    else:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state", "outcrop")
    return folder / "outcrop.log"


def details_of(error: BaseException) -> str:
    """Describe an error for a report of it: the versions, and its traceback."""
    system = f"Outcrop {VERSION}, Python {platform.python_version()}, {platform.platform()}"
    return f"{system}\n{''.join(traceback.format_exception(error))}"


def record(details: str) -> str:
    """Add to the log, and return a sentence that says where; empty if it cannot be written."""
    try:
        with _rotated_log().open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}\n{details}\n")
    except OSError:
        return ""
    return f"The details are in {log_path()}."


def record_crashes() -> None:
    """Log the crashes that end the process and raise nothing."""
    with suppress(OSError):
        faulthandler.enable(os.open(_rotated_log(), os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666))


def _rotated_log() -> Path:
    """Return the path to append to, after moving the log aside if it has grown large."""
    path = log_path()
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):  # there may be none yet, or another window may hold it
        if path.stat().st_size > _MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
    return path
