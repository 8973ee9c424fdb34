"""A live plot, read through its pyqtgraph ViewBox and worked with the mouse."""

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

NO_KEY = Qt.KeyboardModifier.NoModifier


def pixel_of(plot, x, y, pane=0):
    """The whole pixel nearest to a place in the ViewBox's units."""
    return QPointF(plot.mapFromScene(plot.page.panes[pane].mapViewToScene(QPointF(x, y))))


def place_of(plot, pixel, pane=0):
    """The ViewBox's units at a pixel."""
    return np.array(plot.page.panes[pane].mapSceneToView(QPointF(pixel)).toTuple())


def turn_wheel(plot, point, down=0, across=0):
    """The turns are in eighths of a degree, of which a mouse's notch has 120."""
    still = Qt.MouseButton.NoButton, NO_KEY, Qt.ScrollPhase.NoScrollPhase, False
    event = QWheelEvent(point, plot.mapToGlobal(point), QPoint(), QPoint(across, down), *still)
    QApplication.sendEvent(plot.viewport(), event)


def plot_of(user, kind, *names):
    user.workspace.tick([])
    user.tick(*names)
    user.menu("P&lot", kind)
    return user.bench.tabs.figure_tab()


def view_with(user, **changes):
    """Change what the controls would, and return the plot, which new scales replace."""
    user.bench.tabs.figure_tab().controls.changed.emit(changes)
    user.wait()
    user.wait()
    return user.bench.tabs.figure_tab().plot
