"""A figure on the screen. pyqtgraph turns the mouse into pans and zooms; we redraw for each."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPixmap,
    QPolygonF,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsPixmapItem, QGraphicsPolygonItem

from outcrop.plots.canvas import tinted
from outcrop.plots.desktop import adds_to_selection, theme_of
from outcrop.plots.drawing import draw_image, fitting_scale
from outcrop.plots.drawn import Drawn
from outcrop.plots.gestures import Gesture, Tool, gesture_from
from outcrop.plots.view import View
from outcrop.results.figures import Figure

Drawing = tuple[QImage, Drawn]
Runner = Callable[[Callable[[], Drawing], Callable[[Drawing | None], None]], None]
"""Does some work, at once or later, and passes on its answer; or None if it failed."""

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
_MOVING_KEYS = {
    Qt.Key.Key_Left: (-0.1, 0),
    Qt.Key.Key_Right: (0.1, 0),
    Qt.Key.Key_Up: (0, 0.1),
    Qt.Key.Key_Down: (0, -0.1),
}
_ZOOMING_KEYS = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


class Plot(pg.GraphicsView):  # type: ignore[misc]
    view_changed = Signal()
    picked = Signal(object, bool)
    """A `Pick`, which is empty for a click beside everything, and whether it adds to the last."""
    setting_dragged = Signal(str, object)
    pointed_at = Signal(float, float)
    """The values across and up."""
    row_hovered = Signal(object, object)
    """The row or None, and the place on the screen."""

    drawn: Drawn | None = None
    tool: Tool = "box"
    _redraw: QTimer | None = None
    _gesture: Gesture | None = None
    _shrinkage = 1.0
    _is_drawing = _is_behind = False

    def __init__(self, figure: Figure, runner: Runner = lambda work, take: take(work())) -> None:
        super().__init__(background=None)
        self.figure, self.view, self._runner = figure, View(), runner
        self.setAccessibleName(figure.title)
        self._picture, self._outline = QGraphicsPixmapItem(), QGraphicsPolygonItem()
        self._mouse = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self._mouse.setRange(QRectF(0, 0, 1, 1))
        self._mouse.setLimits(
            minXRange=_DEEPEST_ZOOM,
            minYRange=_DEEPEST_ZOOM,
            maxXRange=_WIDEST_ZOOM,
            maxYRange=_WIDEST_ZOOM,
        )
        for item in (self._picture, self._outline, self._mouse):
            self.scene().addItem(item)
        self._mouse.sigRangeChangedManually.connect(self._follow_mouse)
        self.scene().sigMouseClicked.connect(self._follow_click)
        # However many changes arrive together, the figure is drawn once.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._draw)

    def change_view(self, **changes: Any) -> None:
        if "zoom" in changes:
            self._mouse.setRange(xRange=changes["zoom"][0], yRange=changes["zoom"][1])
        self.view = replace(self.view, **changes)
        self._draw_soon()
        self.view_changed.emit()

    def reset_zoom(self, **changes: Any) -> None:
        self.change_view(zoom=View.zoom, **changes)

    def turn(self, rightwards: float, downwards: float) -> None:
        around, above = self.view.turn
        self.change_view(turn=(around - rightwards, min(max(above + downwards, -90), 90)))

    def click(self, point: QPointF, adds: bool) -> None:
        if self.drawn:
            self.picked.emit(self.drawn.pick_at(point), adds)

    def show_outline(self, outline: QPolygonF) -> None:
        colour = theme_of(self).selection
        self._outline.setPen(pg.mkPen(colour, width=1.2))
        self._outline.setBrush(tinted(colour, 0.12))
        self._outline.setScale(self._shrinkage)
        self._outline.setPolygon(outline)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._draw_soon()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw_soon()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.DevicePixelRatioChange):
            self._draw_soon()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return bool(super().viewportEvent(event))
        point = QPointF(event.pos()) / self._shrinkage
        field = self.drawn and self.drawn.field_at(point)
        self.row_hovered.emit(field.row_at(point) if field else None, event.globalPos())
        return True

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.drawn and self.drawn.lines:
            self._scroll(-round(_LINES_PER_NOTCH * event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drawn and event.button() == Qt.MouseButton.LeftButton:
            self._gesture = gesture_from(self, self.drawn, event.position() / self._shrinkage)
        if self._gesture is None:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position() / self._shrinkage
        if self._gesture:
            self._gesture.move(point)
        else:
            super().mouseMoveEvent(event)
        if self.drawn and (frame := self.drawn.frame) and frame.area.contains(point):
            self.pointed_at.emit(*frame.values_at(point))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture:
            gesture.release(adds_to_selection(event))
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        drawn, key = self.drawn, event.key()
        if drawn and drawn.lines and key in _SCROLLING_KEYS:
            self._scroll(_SCROLLING_KEYS[Qt.Key(key)])
        elif drawn and drawn.turns and key in _TURNING_KEYS:
            self.turn(*_TURNING_KEYS[Qt.Key(key)])
        elif drawn and any(drawn.zooms) and (key in _MOVING_KEYS or key in _ZOOMING_KEYS):
            self._nudge(
                drawn, _MOVING_KEYS.get(Qt.Key(key), (0, 0)), _ZOOMING_KEYS.get(Qt.Key(key), 1)
            )
        else:
            super().keyPressEvent(event)

    def _nudge(self, drawn: Drawn, shifts: tuple[float, float], factor: float) -> None:
        zoom = []
        for (low, high), shift, zooms in zip(self.view.zoom, shifts, drawn.zooms, strict=True):
            middle = (low + high) / 2 + shift * (high - low)
            half = min(max(factor * (high - low), _DEEPEST_ZOOM), _WIDEST_ZOOM) / 2
            zoom.append((middle - half, middle + half) if zooms else (low, high))
        self.change_view(zoom=tuple(zoom))

    def _scroll(self, n_lines: int) -> None:
        if self.drawn and self.drawn.lines:
            self.change_view(first_line=self.drawn.lines.start + n_lines)

    def _draw_soon(self) -> None:
        if self._redraw is not None:  # pyqtgraph sends events while it is being built
            self._redraw.start()

    def _draw(self) -> None:
        """One drawing at a time. Changes that come meanwhile make one more."""
        self._is_behind = self._is_drawing
        if self._is_drawing or not self.isVisible():
            return
        ratio = self.devicePixelRatioF()
        size = max(round(self.width() * ratio), 1), max(round(self.height() * ratio), 1)
        scale, self._is_drawing = fitting_scale(size, ratio), True
        work = partial(draw_image, self.figure, self.view, theme_of(self), size, scale)
        self._runner(work, partial(self._show, ratio, scale))

    def _show(self, ratio: float, scale: float, drawing: Drawing | None) -> None:
        self._is_drawing = False
        if self._is_behind:
            self._draw_soon()
        if drawing is None:
            return
        image, self.drawn = drawing
        image.setDevicePixelRatio(ratio)
        self._picture.setPixmap(QPixmap.fromImage(image))
        self._shrinkage = scale / ratio
        area = self.drawn.area
        self._mouse.setGeometry(
            QRectF(area.topLeft() * self._shrinkage, area.size() * self._shrinkage)
        )
        self._mouse.setMouseEnabled(*self.drawn.zooms)
        self.viewport().setCursor(self._cursor_over(self.drawn))

    def _cursor_over(self, drawn: Drawn) -> Qt.CursorShape:
        if drawn.split_levels is not None:
            return Qt.CursorShape.SplitVCursor
        if drawn.turns or (self.tool == "move" and any(drawn.zooms)):
            return Qt.CursorShape.OpenHandCursor
        return Qt.CursorShape.CrossCursor if drawn.fields else Qt.CursorShape.ArrowCursor

    def _follow_mouse(self) -> None:
        across, up = self._mouse.viewRange()
        self.view = replace(self.view, zoom=(tuple(across), tuple(up)))
        self.change_view()

    def _follow_click(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton:
            self.click(click.scenePos() / self._shrinkage, adds_to_selection(click))
