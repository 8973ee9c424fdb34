"""Explains why Qt could not start.

Qt aborts if it cannot load a platform plug-in, and blames xcb-cursor whatever the cause was.
"""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from outcrop.errors import OutcropError
from outcrop.runtime import linux_packages


def lack_of_libraries(for_window: bool) -> OutcropError | None:
    """Return an error that names the packages to install, if Qt lacks system libraries."""
    bindings = find_spec("PySide6")
    if sys.platform != "linux" or bindings is None or bindings.origin is None:
        return None
    missing = linux_packages.missing_libraries(Path(bindings.origin).with_name("Qt"), for_window)
    if not missing:
        return None
    advice = linux_packages.advice_for(missing)
    return OutcropError(f"Qt needs system libraries that are not installed. {advice}")


@contextmanager
def explaining_an_abort(report: Callable[[OutcropError], int]) -> Iterator[None]:
    """Where Qt would abort, give the cause to `report`, and exit with the status it returns."""
    from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler

    warnings: list[str] = []

    def handle(kind: QtMsgType, _: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            error = lack_of_libraries(for_window=True) or _error_from([*warnings, message])
            os._exit(report(error))  # no exception can pass through Qt, which aborts on return
        warnings.append(message)

    previous_handler = qInstallMessageHandler(handle)
    try:
        yield
    finally:
        qInstallMessageHandler(previous_handler)
        for warning in warnings:
            print(warning, file=sys.stderr)


def _error_from(messages: list[str]) -> OutcropError:
    """Quote the first of Qt's messages, which is nearest to the cause."""
    cause = next((text for text in messages if "xcb-cursor" not in text), messages[-1])
    return OutcropError(f"Qt cannot open a window: {cause.strip().rstrip('.')}.")
