"""What the commands print, and how they take Ctrl+C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from outcrop.errors import SlowWork, explain, is_foreseen
from outcrop.runtime import log
from outcrop.runtime.files import readable
from outcrop.runtime.progress import Progress


@contextmanager
def progress_bar(*, warns: bool = False) -> Iterator[Progress]:
    """Yield a `Progress` whose bar shows only on a terminal, and only if the work takes a while.

    If it `warns`, a long analysis is announced once, with the flags that would shorten it.
    """
    from tqdm import tqdm

    has_warned = False
    style = "{desc} {bar} {percentage:3.0f}%"
    with tqdm(total=1, bar_format=style, disable=None, leave=False, delay=0.5) as bar:

        def show(fraction: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(fraction - bar.n)

        def warn(warning: SlowWork) -> None:
            nonlocal has_warned
            flags = [
                f"--{name.replace('_', '-')} {value}" for name, value in warning.settings.items()
            ]
            advice = f" Add {' '.join(flags)} for that." if flags else ""
            if not has_warned:
                bar.write(f"outcrop: {warning}{advice}", file=sys.stderr)
            has_warned = True

        yield Progress(show, warn=warn if warns else None)


@contextmanager
def settle_on_interrupt(progress: Progress) -> Iterator[None]:
    """Make the first Ctrl+C at a terminal end a search with its best so far. The second stops."""
    if not sys.stderr.isatty() or threading.current_thread() is not threading.main_thread():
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
    log_note = "" if is_foreseen(error) else log.record(log.details_of(error))
    print(readable(f"outcrop: {prefix}{explain(error)} {log_note}".rstrip()), file=sys.stderr)
    return 1
