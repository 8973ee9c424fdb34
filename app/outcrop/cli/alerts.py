"""Shows an error in the desktop's own message box, which works even when Qt does not."""

import ctypes
import os
import shutil
import subprocess
import sys
from contextlib import suppress

_TITLE = "Outcrop could not start"
_ERROR_ICON_IN_FRONT = 0x10010  # MB_ICONERROR | MB_SETFOREGROUND
_APPLESCRIPT = (
    "on run words_given\n"
    "display alert (item 1 of words_given) message (item 2 of words_given) as critical\n"
    "end run"
)
# Each takes the text as its last argument.
_PROGRAMS = (
    ["osascript", "-e", _APPLESCRIPT, _TITLE],
    ["zenity", "--error", "--no-markup", "--title", _TITLE, "--text"],
    ["kdialog", "--title", _TITLE, "--error"],
    ["xmessage", "-center", "-geometry", "640x160", "-xrm", "*wrap: word", "-title", _TITLE],
)


def is_stderr_unseen() -> bool:
    """Say whether standard error leads where nobody looks, as after a click on an icon."""
    if sys.stderr is None:  # a windowed program on Windows
        return True
    try:
        stream = os.fstat(sys.stderr.fileno())
    except (OSError, ValueError):
        return False
    if sys.platform == "win32":  # a console and a pipe have no identity to compare
        return False
    is_journal = os.environ.get("JOURNAL_STREAM") == f"{stream.st_dev}:{stream.st_ino}"
    return is_journal or os.path.samestat(stream, os.stat(os.devnull))  # noqa: PTH116


def show_alert(text: str) -> None:
    """Show why Outcrop could not start, and wait until it is dismissed."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, _ERROR_ICON_IN_FRONT)
    elif command := next((own for own in _PROGRAMS if shutil.which(own[0])), None):
        variables = dict(os.environ)
        if getattr(sys, "frozen", False):
            # The system's program must not load the bundle's libraries.
            variables["LD_LIBRARY_PATH"] = variables.get("LD_LIBRARY_PATH_ORIG", "")
        with suppress(OSError):
            subprocess.run([*command, text], env=variables, check=False)
