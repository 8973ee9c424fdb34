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
def progress_bar() -> Iterator[Progress]:
    """Shown only on a terminal, and only if the work takes a while."""
    from tqdm import tqdm

    style = "{desc} {bar} {percentage:3.0f}%"
    with tqdm(total=1, bar_format=style, disable=None, leave=False, delay=0.5) as bar:

        def show(fraction: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(fraction - bar.n)

        def warn(warning: SlowWork) -> None:
            flags = [f"--{name.replace('_', '-')} {own}" for name, own in warning.settings.items()]
            bar.write(f"outcrop: {warning} Add {' '.join(flags)} for that.", file=sys.stderr)

        yield Progress(show, warn=warn)


@contextmanager
def interrupt_settles(progress: Progress) -> Iterator[None]:
    """At a terminal, the first Ctrl+C ends a search with its best so far, and the second stops."""
    if not sys.stderr.isatty() or threading.current_thread() is not threading.main_thread():
        yield
        return

    def settle(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        progress.settle()

    usual = signal.signal(signal.SIGINT, settle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def tell(notices: list[str]) -> None:
    for notice in notices:
        print(f"Note: {notice}")


def complain(error: BaseException, about: str = "") -> int:
    place = "" if is_foreseen(error) else log.record(log.details_of(error))
    print(readable(f"outcrop: {about}{explain(error)} {place}".rstrip()), file=sys.stderr)
    return 1
