"""A figure on the screen. pyqtgraph turns the mouse into pans and zooms; we redraw for each."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSizeF, Qt, QTimer, Signal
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

from outcrop.figures import Figure, Ranges, Span
from outcrop.plots.painting.canvas import tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Viewport
from outcrop.plots.render.drawing import draw_image, fitting_scale
from outcrop.plots.scene.desktop import adds_to_selection, theme_of
from outcrop.plots.scene.gestures import Gesture, Tool, gesture_from

Drawing = tuple[QImage, Drawn]
Runner = Callable[[Callable[[], Drawing], Callable[[Drawing | None], None]], None]
"""Does some work, at once or later, and passes on its answer; or None if it failed."""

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
    moved = Signal()
    """After the figure has been zoomed, panned or turned here."""
    redrawn = Signal(object)
    """With the `Drawn`, once it is up to date."""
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
    _viewport: Viewport | None = None
    """What the next pan or zoom starts from. It runs ahead of a drawing that takes a while."""
    _shrinkage = 1.0
    _is_drawing = _is_behind = False

    def __init__(self, figure: Figure, runner: Runner = lambda work, take: take(work())) -> None:
        super().__init__(background=None)
        self.figure, self.view, self._runner = figure, View(), runner
        self.setAccessibleName(figure.title)
        self._picture, self._outline = QGraphicsPixmapItem(), QGraphicsPolygonItem()
        self._mouse = pg.ViewBox(enableMenu=False, defaultPadding=0, invertY=True)
        self._mouse.disableAutoRange()
        self._area = QRectF()
        """Where the viewport lies on the canvas."""
        self._reach = QRectF()
        """Where the mouse can pan and zoom, which a zoom fills with data."""
        for item in (self._picture, self._outline, self._mouse):
            self.scene().addItem(item)
        self._mouse.sigRangeChangedManually.connect(self._follow_mouse)
        self.scene().sigMouseClicked.connect(self._follow_click)
        # However many changes arrive together, the figure is drawn once.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._draw)

    def change_view(self, **changes: Any) -> None:
        if "ranges" in changes:
            self._viewport = None
        self.view = replace(self.view, **changes)
        self._draw_soon()

    def turn(self, rightwards: float, downwards: float) -> None:
        around, above = self.view.turn
        self.change_view(turn=(around - rightwards, min(max(above + downwards, -90), 90)))
        self.moved.emit()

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
        self._keep_ranges(())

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
        elif drawn and drawn.viewport and (key in _MOVING_KEYS or key in _ZOOMING_KEYS):
            self._nudge(Qt.Key(key))
        else:
            super().keyPressEvent(event)

    def _nudge(self, key: Qt.Key) -> None:
        if key in _ZOOMING_KEYS:
            self._mouse.scaleBy([_ZOOMING_KEYS[key]] * 2, center=self._area.center())
        else:
            rightwards, upwards = _MOVING_KEYS[key]
            self._mouse.translateBy(
                x=rightwards * self._area.width(), y=-upwards * self._area.height()
            )
        self._follow_mouse()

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
        self._runner(work, partial(self._show, self.view, ratio, scale))

    def _show(self, view: View, ratio: float, scale: float, drawing: Drawing | None) -> None:
        self._is_drawing = False
        if self._is_behind:
            self._draw_soon()
        if drawing is None:
            return
        image, self.drawn = drawing
        image.setDevicePixelRatio(ratio)
        self._picture.setPixmap(QPixmap.fromImage(image))
        self._shrinkage = scale / ratio
        self.viewport().setCursor(self._cursor_over(self.drawn))
        if view is self.view:
            self._start_from(self.drawn)
            self.redrawn.emit(self.drawn)

    def _start_from(self, drawn: Drawn) -> None:
        """Lays the mouse's box over an up-to-date drawing, in the units of its canvas."""
        self._viewport = viewport = drawn.viewport
        self._area = drawn.area
        self._reach = reach = drawn.free_area or drawn.area
        n_zoomable = len(viewport.dimensions) if viewport else 0
        self._mouse.setMouseEnabled(n_zoomable > 0, n_zoomable > 1)
        self._mouse.setGeometry(
            QRectF(reach.topLeft() * self._shrinkage, reach.size() * self._shrinkage)
        )
        self._mouse.setRange(reach)
        if viewport and self.view.zoom != View.zoom:
            self._move_to(viewport)

    def _cursor_over(self, drawn: Drawn) -> Qt.CursorShape:
        if drawn.split_levels is not None:
            return Qt.CursorShape.SplitVCursor
        if drawn.turns or (self.tool == "move" and drawn.viewport):
            return Qt.CursorShape.OpenHandCursor
        return Qt.CursorShape.CrossCursor if drawn.fields else Qt.CursorShape.ArrowCursor

    def _follow_mouse(self) -> None:
        """Moves the viewport as the mouse has moved its box, and puts the box back."""
        wanted = self._mouse.targetRect()
        self._mouse.setRange(self._reach)
        if self._viewport is None:
            return
        is_a_pan = _are_alike(wanted.size(), self._reach.size())
        if is_a_pan:
            wanted = self._area.translated(wanted.center() - self._reach.center())
        elif self._viewport.aspect:  # a drag with the right button stretches each way on its own
            middle = wanted.center()
            wanted.setHeight(wanted.width() * self._reach.height() / self._reach.width())
            wanted.moveCenter(middle)
        viewport = self._viewport.moved(_shares_of(wanted, self._area))
        if viewport != self._viewport:
            self._area = self._area if is_a_pan else self._reach
            self._move_to(viewport)

    def _move_to(self, viewport: Viewport) -> None:
        self._keep_ranges(viewport.ranges)
        self._viewport = viewport

    def _keep_ranges(self, ranges: Ranges) -> None:
        self.change_view(ranges=ranges, zoom=View.zoom)
        self.moved.emit()

    def _follow_click(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton:
            self.click(click.scenePos() / self._shrinkage, adds_to_selection(click))


def _are_alike(one: QSizeF, other: QSizeF) -> bool:
    return math.isclose(one.width(), other.width()) and math.isclose(one.height(), other.height())


def _shares_of(part: QRectF, area: QRectF) -> tuple[Span, Span]:
    """Where a part lies in an area of the canvas: across from its left, and up from its foot."""
    left, right = ((x - area.left()) / area.width() for x in (part.left(), part.right()))
    foot, top = ((area.bottom() - y) / area.height() for y in (part.bottom(), part.top()))
    return (left, right), (foot, top)
