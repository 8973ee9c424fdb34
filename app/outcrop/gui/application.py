"""Starting the window."""

import signal
import sys
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from outcrop import log
from outcrop.bundled import resource
from outcrop.gui.window import Window
from outcrop.version import VERSION

# The window needs the interpreter for every cell that it paints, and would wait 5 ms for each
# while a job runs.
SWITCH_INTERVAL = 0.0002
# pyqtgraph is loaded while the user reads the first page, and not when a figure is waited for.
_QUIET_MILLISECONDS = 200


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
    sys.excepthook = window.mishaps.take
    if isinstance(application, _MacApplication):
        application.file_sent.connect(window.open_file)
    if window.has_its_own_place or window.screen().availableSize().height() > 1.1 * window.height():
        window.show()
    else:
        window.showMaximized()
    if file is not None:
        window.open_file(file)
    QTimer.singleShot(_QUIET_MILLISECONDS, lambda: import_module("outcrop.plots.screen"))
    return application.exec()
