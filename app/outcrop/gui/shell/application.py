"""Starting the window."""

import gc
import os
import signal
import sys
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from outcrop.gui.shell.window import Window
from outcrop.runtime import log
from outcrop.runtime.bundled import resource
from outcrop.version import VERSION

# The window needs the interpreter for every cell that it paints, and would wait 5 ms for each
# while a job runs.
SWITCH_INTERVAL = 0.0002
_PRELOAD_DELAY_MILLISECONDS = 200
"""By then the first page is painted, and the user is reading it."""


class _MacApplication(QApplication):
    """The application on macOS, where the Finder sends a file as an event and not an argument."""

    file_sent = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_sent.emit(Path(event.file()))
        return super().event(event)


def create_application() -> QApplication:
    """Start Qt, which ends the process if it cannot reach a screen."""
    log.record_crashes()
    if sys.platform == "darwin":
        return _MacApplication(_arguments_to_ignore())
    return QApplication(["outcrop"])


def _arguments_to_ignore() -> list[str]:
    """List the process's arguments for Qt on macOS.

    Cocoa sends each one as a file to open, the launcher's own path too, unless Qt was given it.
    """
    given = [argument for argument in [*sys.orig_argv, *sys.argv] if not argument.startswith("-")]
    return ["outcrop", *given, *map(os.path.abspath, given), *map(os.path.realpath, given)]


def run_application(application: QApplication, file: Path | None) -> int:
    """Show the window, with this file if any, and return the exit status when it closes."""
    sys.setswitchinterval(SWITCH_INTERVAL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application.setApplicationName("Outcrop")
    application.setApplicationVersion(VERSION)
    application.setWindowIcon(QIcon(str(resource("icons", "outcrop.svg"))))
    application.setDesktopFileName("outcrop")
    window = Window()
    sys.excepthook = window.error_banner.report_exception
    if isinstance(application, _MacApplication):
        application.file_sent.connect(window.open_file)
    if file is None:
        QTimer.singleShot(_PRELOAD_DELAY_MILLISECONDS, preload_and_freeze)
    else:
        window.open_file(file)
        preload_and_freeze()
    fits_screen = window.screen().availableSize().height() > 1.1 * window.height()
    if window.has_restored_geometry or fits_screen:
        window.show()
    else:
        window.showMaximized()
    return application.exec()


def preload_and_freeze() -> None:
    """Import pyqtgraph, which blocks the window's thread, before anyone is waiting for a figure.

    Then freeze the garbage collector's objects, and start it. It stops every thread while it looks
    through them, and most belong to modules and will never be garbage.
    """
    import_module("outcrop.gui.plotting.gate_controller")
    gc.freeze()
    gc.enable()
