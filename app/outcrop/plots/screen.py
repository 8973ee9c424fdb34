"""A figure on the screen. pyqtgraph turns the mouse into pans and zooms; we redraw for each."""

from dataclasses import replace
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QPalette,
    QPixmap,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsPixmapItem, QWidget

from outcrop.plots.drawing import draw_image, fitting_scale
from outcrop.plots.drawn import Drawn
from outcrop.plots.theme import DARK, LIGHT, Theme
from outcrop.plots.view import View
from outcrop.results.figures import Dendrogram, Figure
from outcrop.results.result import Result

_DEEPEST_ZOOM = 1e-6
_WIDEST_ZOOM = 1e3
_LINES_PER_NOTCH = 3
_SCROLLING_KEYS = {
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_PageUp: -10,
    Qt.Key.Key_PageDown: 10,
}
_TURNING_KEYS = {
    Qt.Key.Key_Left: (-10, 0),
    Qt.Key.Key_Right: (10, 0),
    Qt.Key.Key_Up: (0, -10),
    Qt.Key.Key_Down: (0, 10),
}
_DEGREES_PER_PIXEL = 0.5


def theme_of(widget: QWidget, result: Result | None = None) -> Theme:
    """With the colours that suit a result's findings."""
    theme = DARK if widget.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT
    return theme if result is None or result.colours is None else theme.colouring(result.colours)


class Plot(pg.GraphicsView):  # type: ignore[misc]
    view_changed = Signal()
    finding_clicked = Signal(object)
    """Its position in the findings, or None for a click beside them all."""
    setting_dragged = Signal(str, object)
    pointed_at = Signal(float, float)
    """The values across and up."""

    drawn: Drawn | None = None
    _redraw: QTimer | None = None
    _held_at: QPointF | None = None

    def __init__(self, figure: Figure) -> None:
        super().__init__(background=None)
        self.figure, self.view = figure, View()
        self.setAccessibleName(figure.title)
        self._picture = QGraphicsPixmapItem()
        self._mouse = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self._mouse.setRange(QRectF(0, 0, 1, 1))
        self._mouse.setLimits(
            minXRange=_DEEPEST_ZOOM,
            minYRange=_DEEPEST_ZOOM,
            maxXRange=_WIDEST_ZOOM,
            maxYRange=_WIDEST_ZOOM,
        )
        self.scene().addItem(self._picture)
        self.scene().addItem(self._mouse)
        self._mouse.sigRangeChangedManually.connect(self._follow_mouse)
        self.scene().sigMouseClicked.connect(self._click)
        # However many changes arrive together, the figure is drawn once.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._draw)

    def change_view(self, **changes: Any) -> None:
        self.view = replace(self.view, **changes)
        self._draw_soon()
        self.view_changed.emit()

    def reset_zoom(self, **changes: Any) -> None:
        self._mouse.setRange(QRectF(0, 0, 1, 1))
        self.change_view(zoom=View.zoom, **changes)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._draw_soon()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw_soon()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.drawn and self.drawn.lines:
            self._scroll(-round(_LINES_PER_NOTCH * event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drawn and self.drawn.turns:
            self._held_at = event.position()
        elif not self._drag_cut(event):
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held_at is not None:
            moved, self._held_at = event.position() - self._held_at, event.position()
            self._turn(moved.x() * _DEGREES_PER_PIXEL, moved.y() * _DEGREES_PER_PIXEL)
        elif not (self.view.dragged_count and self._drag_cut(event)):
            super().mouseMoveEvent(event)
        if self.drawn and (frame := self.drawn.frame):
            point = event.position() / self._shrinkage
            if frame.area.contains(point):
                self.pointed_at.emit(*frame.values_at(point))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held_at is not None:
            self._held_at = None
            return
        if not (count := self.view.dragged_count):
            super().mouseReleaseEvent(event)
            return
        self.change_view(dragged_count=None)
        if isinstance(self.figure, Dendrogram) and count != self.figure.n_clusters:
            self.setting_dragged.emit(self.figure.setting, count)

    def _drag_cut(self, event: QMouseEvent) -> bool:
        if self.drawn is None or self.drawn.split_levels is None:
            return False
        n_above = (self.drawn.split_levels < event.position().y() / self._shrinkage).sum()
        self.change_view(dragged_count=int(n_above) + 1)
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.drawn and self.drawn.lines and event.key() in _SCROLLING_KEYS:
            self._scroll(_SCROLLING_KEYS[Qt.Key(event.key())])
        elif self.drawn and self.drawn.turns and event.key() in _TURNING_KEYS:
            self._turn(*_TURNING_KEYS[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)

    def _turn(self, rightwards: float, downwards: float) -> None:
        around, above = self.view.turn
        self.change_view(turn=(around - rightwards, min(max(above + downwards, -90), 90)))

    def _scroll(self, n_lines: int) -> None:
        if self.drawn and self.drawn.lines:
            self.change_view(first_line=self.drawn.lines.start + n_lines)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange):
            self._draw_soon()

    def _draw_soon(self) -> None:
        if self._redraw is not None:  # pyqtgraph sends events while it is being built
            self._redraw.start()

    def _draw(self) -> None:
        if not self.isVisible():
            return
        ratio = self.devicePixelRatioF()
        size = max(round(self.width() * ratio), 1), max(round(self.height() * ratio), 1)
        scale = fitting_scale(size, ratio)
        image, self.drawn = draw_image(self.figure, self.view, theme_of(self), size, scale)
        image.setDevicePixelRatio(ratio)
        self._picture.setPixmap(QPixmap.fromImage(image))
        self._shrinkage = scale / ratio
        area = self.drawn.area
        self._mouse.setGeometry(
            QRectF(area.topLeft() * self._shrinkage, area.size() * self._shrinkage)
        )
        self._mouse.setMouseEnabled(*self.drawn.zooms)
        if self.drawn.split_levels is not None:
            self.viewport().setCursor(Qt.CursorShape.SplitVCursor)
        elif self.drawn.turns:
            self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)

    def _follow_mouse(self) -> None:
        across, up = self._mouse.viewRange()
        self.change_view(zoom=(tuple(across), tuple(up)))

    def _click(self, click: Any) -> None:
        if click.double():
            self.reset_zoom()
        elif click.button() == Qt.MouseButton.LeftButton and self.drawn and self.drawn.rectangles:
            point = click.scenePos() / self._shrinkage
            self.finding_clicked.emit(self.drawn.rectangles.finding_at(point))
