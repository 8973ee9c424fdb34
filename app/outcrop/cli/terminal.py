"""What the commands print, and how they take Ctrl+C."""

import io
import os
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from outcrop.cli.alerts import is_stderr_unseen, show_alert
from outcrop.cli.qt_failures import lack_of_libraries
from outcrop.errors import SlowWork, explain, is_foreseen
from outcrop.runtime import log
from outcrop.runtime.files import readable
from outcrop.runtime.progress import Progress


def set_up_streams() -> None:
    """Write UTF-8 to a file or a pipe, unless PYTHONIOENCODING names another encoding.

    Windows would use a code page there, in which both ≤ and ≥ become "?".
    """
    encoding = os.environ.get("PYTHONIOENCODING", "").partition(":")[0] or "utf-8"
    for stream, errors in [(sys.stdout, "replace"), (sys.stderr, "backslashreplace")]:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else encoding, errors=errors)


def flag_for(setting: str) -> str:
    """Return the flag of a setting, such as `--sample-size` for `sample_size`."""
    return f"--{setting.replace('_', '-')}"


def quoted_for_shell(argument: str) -> str:
    """Quote an argument for this system's shell. Windows's takes no single quotes."""
    return subprocess.list2cmdline([argument]) if os.name == "nt" else shlex.quote(argument)


@contextmanager
def progress_bar(*, warns: bool = False) -> Iterator[Progress]:
    """Yield a `Progress` whose bar shows only on a terminal, and only if the work takes a while.

    If it `warns`, a long analysis is announced once, with the flags that would shorten it.
    """
    from tqdm import tqdm

    has_warned = False
    style = "{desc} {bar} {percentage:3.0f}%"
    is_hidden = not _is_interactive()
    with tqdm(total=1, bar_format=style, disable=is_hidden, leave=False, delay=0.5) as bar:

        def show(fraction: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(fraction - bar.n)

        def warn(warning: SlowWork) -> None:
            nonlocal has_warned
            flags = [f"{flag_for(name)} {value}" for name, value in warning.settings.items()]
            advice = f" Add {' '.join(flags)} for that." if flags else ""
            if not has_warned and sys.stderr is not None:
                bar.write(f"outcrop: {warning}{advice}", file=sys.stderr)
            has_warned = True

        yield Progress(show, warn=warn if warns else None)


@contextmanager
def settle_on_interrupt(progress: Progress) -> Iterator[None]:
    """Make the first Ctrl+C at a terminal end a search with its best so far. The second stops."""
    if not _is_interactive() or threading.current_thread() is not threading.main_thread():
        yield
        return

    def settle(*_: object) -> None:
        signal.signal(signal.SIGINT, previous_handler)
        progress.settle()

    previous_handler = signal.signal(signal.SIGINT, settle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous_handler)


def print_notices(notices: list[str]) -> None:
    """Print each notice on a line of standard output."""
    for notice in notices:
        print(f"Note: {notice}")


def print_error(error: BaseException, prefix: str = "") -> int:
    """Print an error on standard error, log it if it was unforeseen, and return exit status 1."""
    print(f"outcrop: {readable(prefix)}{_logged(error, for_window=False)}", file=sys.stderr)
    return 1


def report_failure_to_start(error: BaseException) -> int:
    """Print why the window could not open, in a message box too if nobody would see that."""
    message = _logged(error, for_window=True)
    print(f"outcrop: {message}", file=sys.stderr, flush=True)
    if is_stderr_unseen():
        show_alert(message)
    return 1


def _logged(error: BaseException, for_window: bool) -> str:
    """Word an error, and log it if it was unforeseen."""
    if isinstance(error, ImportError):
        error = lack_of_libraries(for_window) or error
    log_note = "" if is_foreseen(error) else log.record(log.details_of(error))
    return readable(f"{explain(error)} {log_note}".rstrip())


def _is_interactive() -> bool:
    """Say whether standard error is a terminal. A windowed program on Windows has none at all."""
    return sys.stderr is not None and sys.stderr.isatty()
