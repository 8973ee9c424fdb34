"""Starting the window."""

import signal
import sys
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from outcrop.bundled import resource
from outcrop.gui.window import Window
from outcrop.version import VERSION

# The window needs the interpreter for every cell that it paints, and would wait 5 ms for each
# while a job runs.
SWITCH_INTERVAL = 0.0002
# pyqtgraph is loaded while the user reads the first page, and not when a figure is waited for.
_QUIET_MILLISECONDS = 200


def run_application(file: Path | None) -> int:
    sys.setswitchinterval(SWITCH_INTERVAL)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = QApplication(["outcrop"])
    application.setApplicationName("Outcrop")
    application.setApplicationVersion(VERSION)
    application.setWindowIcon(QIcon(str(resource("icons", "outcrop.svg"))))
    window = Window()
    if window.has_its_own_place or window.screen().availableSize().height() > 1.1 * window.height():
        window.show()
    else:
        window.showMaximized()
    if file is not None:
        window.open_file(file)
    QTimer.singleShot(_QUIET_MILLISECONDS, lambda: import_module("outcrop.plots.screen"))
    return application.exec()
