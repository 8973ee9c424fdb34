"""From the command to a usable window, against showing an empty pyqtgraph plot.

Needs a display; on Linux, xvfb-run gives it one.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial

from measuring import compare

# Each ends once its window has been painted and the event loop is idle.
_ENDING = """
import os
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False

def until_painted(*_):
    watcher = Watcher()
    QApplication.instance().installEventFilter(watcher)
    QEventLoop().exec()

from PySide6.QtCore import QEventLoop
QApplication.exec = until_painted
"""
_OURS = "from outcrop.cli import main; main([])"
_THEIRS = (
    "import pyqtgraph as pg; app = pg.mkQApp(); plot = pg.PlotWidget(); plot.show(); app.exec()"
)

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as settings:
        environment = os.environ | {"XDG_CONFIG_HOME": settings, "PYTHONPYCACHEPREFIX": settings}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
        ours, theirs = (
            partial(
                subprocess.run, [sys.executable, "-c", _ENDING + code], env=environment, check=True
            )
            for code in (_OURS, _THEIRS)
        )
        compare("Launch", ours, theirs, n_rounds=9)
