"""A ring around whatever has the keyboard, which styles do not draw for lists and figures."""

from PySide6.QtCore import QPoint, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QApplication, QWidget

_WIDTH = 2
_POLL_MILLISECONDS = 100


class FocusRing(QWidget):
    """An outline that appears with the Tab key, and goes when the mouse moves the focus."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)  # any of its parents may move
        self._timer.timeout.connect(self._follow)
        self.hide()
        application = QApplication.instance()
        if isinstance(application, QApplication):
            application.focusChanged.connect(self._start)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QPen(self.palette().highlight(), 2 * _WIDTH))
            painter.drawRect(QRectF(self.rect()))

    def _start(self) -> None:
        has_tabbed = self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
        if has_tabbed and QGuiApplication.mouseButtons() == Qt.MouseButton.NoButton:
            self._timer.start()
            self._follow()
        else:
            self.window().setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange, False)
            self._timer.stop()
            self.hide()

    def _follow(self) -> None:
        focused = self.window().focusWidget()
        visible = _visible_rect(focused) if focused and focused.hasFocus() else QRect()
        if visible != self.geometry():
            self.setGeometry(visible)
            inside = self.rect().adjusted(_WIDTH, _WIDTH, -_WIDTH, -_WIDTH)
            self.setMask(QRegion(self.rect()).subtracted(QRegion(inside)))
            self.raise_()
        self.setVisible(not visible.isEmpty())


def _visible_rect(widget: QWidget) -> QRect:
    """Return the part of a widget that is not scrolled out of sight, in window coordinates."""
    whole = QRect(widget.mapTo(widget.window(), QPoint()), widget.size())
    parent = widget.parentWidget()
    return whole & _visible_rect(parent) if parent and not widget.isWindow() else whole
