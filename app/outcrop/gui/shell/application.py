"""Starting the window."""

import gc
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
_QUIET_MILLISECONDS = 200
"""By then the first page is painted, and the user is reading it."""


class _MacApplication(QApplication):
    """The Finder sends a file as an event, and not as an argument."""

    file_sent = Signal(Path)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_sent.emit(Path(event.file()))
        return super().event(event)


def run_application(file: Path | None) -> int:
    log.record_crashes()
    sys.setswitchinterval(SWITCH_INTERVAL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = (_MacApplication if sys.platform == "darwin" else QApplication)(["outcrop"])
    application.setApplicationName("Outcrop")
    application.setApplicationVersion(VERSION)
    application.setWindowIcon(QIcon(str(resource("icons", "outcrop.svg"))))
    application.setDesktopFileName("outcrop")
    window = Window()
    sys.excepthook = window.error_banner.take
    if isinstance(application, _MacApplication):
        application.file_sent.connect(window.open_file)
    if file is None:
        QTimer.singleShot(_QUIET_MILLISECONDS, load_for_good)
    else:
        window.open_file(file)
        load_for_good()
    if window.has_its_own_place or window.screen().availableSize().height() > 1.1 * window.height():
        window.show()
    else:
        window.showMaximized()
    return application.exec()


def load_for_good() -> None:
    """Loads pyqtgraph, which holds the window's thread, before anyone is waiting for a figure.

    The garbage collector stops every thread while it looks through all objects. Most of them belong
    to modules, and will never be garbage, so it is told to pass over those.
    """
    import_module("outcrop.plots.scene.screen")
    gc.freeze()
