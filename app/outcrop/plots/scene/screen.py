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
from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Viewport
from outcrop.plots.render.drawing import draw_image, fitting_scale
from outcrop.plots.scene.desktop import adds_to_selection, theme_of
from outcrop.plots.scene.gestures import Gesture, Tool, gesture_from

Drawing = tuple[QImage, Drawn]
Runner = Callable[[Callable[[], Drawing], Callable[[Drawing | None], None]], None]
"""A function that does some work, at once or later, and passes on its answer or else None."""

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
    """This widget shows a figure as an image, and draws it again whenever its view changes.

    An invisible pyqtgraph ViewBox over the data area turns the mouse into pans and zooms. `runner`
    decides whether a drawing is made at once or in the background.
    """

    moved = Signal()
    """Emitted after the figure has been zoomed, panned or turned here."""
    redrawn = Signal(object)
    """Emitted with the `Drawn`, once it is up to date."""
    picked = Signal(object, bool)
    """Emitted with a `Pick`, which is empty for a click on nothing, and whether it adds."""
    setting_dragged = Signal(str, object)
    """Emitted with the name of a setting of the analysis, and the value it was dragged to."""
    pointed_at = Signal(float, float)
    """Emitted with the values across and up that are under the pointer."""
    row_hovered = Signal(object, object)
    """Emitted with the row under the pointer or None, and the place on the screen."""

    drawn: Drawn | None = None
    tool: Tool = "box"
    _redraw_timer: QTimer | None = None
    _gesture: Gesture | None = None
    _viewport: Viewport | None = None
    """What the next pan or zoom starts from. It runs ahead of a drawing that takes a while."""
    _canvas_scale = 1.0
    """The widget's pixels to one of the canvas. It is below 1 if the widget is very small."""
    _is_drawing = False
    _is_stale = False
    """Whether the view has changed since the drawing in progress began."""

    def __init__(self, figure: Figure, runner: Runner = lambda work, take: take(work())) -> None:
        super().__init__(background=None)
        self.figure = figure
        self.view = View()
        self._runner = runner
        self.setAccessibleName(figure.title)
        self._picture = QGraphicsPixmapItem()
        self._outline = QGraphicsPolygonItem()
        self._view_box = pg.ViewBox(enableMenu=False, defaultPadding=0, invertY=True)
        self._view_box.disableAutoRange()
        self._area = QRectF()
        """Where the viewport lies on the canvas."""
        self._mouse_area = QRectF()
        """Where the mouse can pan and zoom, which a zoom fills with data."""
        for item in (self._picture, self._outline, self._view_box):
            self.scene().addItem(item)
        self._view_box.sigRangeChangedManually.connect(self._follow_mouse)
        self.scene().sigMouseClicked.connect(self._follow_click)
        # However many changes arrive together, the figure is drawn once.
        self._redraw_timer = QTimer(self, singleShot=True, interval=0)
        self._redraw_timer.timeout.connect(self._draw)

    def change_view(self, **changes: Any) -> None:
        """Replace these fields of the view, and draw the figure again soon."""
        if "ranges" in changes:
            self._viewport = None
        self.view = replace(self.view, **changes)
        self._draw_soon()

    def turn(self, rightwards: float, downwards: float) -> None:
        """Rotate a 3-D figure by these angles, in degrees."""
        around, above = self.view.turn
        self.change_view(turn=(around - rightwards, min(max(above + downwards, -90), 90)))
        self.moved.emit()

    def click(self, point: QPointF, adds: bool) -> None:
        """Emit `picked` with whatever is at a point of the canvas."""
        if self.drawn:
            self.picked.emit(self.drawn.pick_at(point), adds)

    def show_outline(self, outline: QPolygonF) -> None:
        """Show the outline of a brush, given on the canvas. An empty one hides it."""
        colour = theme_of(self).selection
        self._outline.setPen(pg.mkPen(colour, width=1.2))
        self._outline.setBrush(with_opacity(colour, 0.12))
        self._outline.setScale(self._canvas_scale)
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
        point = QPointF(event.pos()) / self._canvas_scale
        brush_area = self.drawn and self.drawn.brush_area_at(point)
        self.row_hovered.emit(brush_area.row_at(point) if brush_area else None, event.globalPos())
        return True

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.drawn and self.drawn.lines:
            self._scroll(-round(_LINES_PER_NOTCH * event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drawn and event.button() == Qt.MouseButton.LeftButton:
            self._gesture = gesture_from(self, self.drawn, event.position() / self._canvas_scale)
        if self._gesture is None:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._set_ranges(())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position() / self._canvas_scale
        if self._gesture:
            self._gesture.move(point)
        else:
            super().mouseMoveEvent(event)
        frame = self.drawn.frame if self.drawn else None
        if frame and frame.area.contains(point):
            self.pointed_at.emit(*frame.values_at(point))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture:
            gesture.release(adds_to_selection(event))
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        drawn = self.drawn
        key = event.key()
        if drawn and drawn.lines and key in _SCROLLING_KEYS:
            self._scroll(_SCROLLING_KEYS[Qt.Key(key)])
        elif drawn and drawn.is_rotatable and key in _TURNING_KEYS:
            self.turn(*_TURNING_KEYS[Qt.Key(key)])
        elif drawn and drawn.viewport and (key in _MOVING_KEYS or key in _ZOOMING_KEYS):
            self._pan_or_zoom(Qt.Key(key))
        else:
            super().keyPressEvent(event)

    def _pan_or_zoom(self, key: Qt.Key) -> None:
        if key in _ZOOMING_KEYS:
            self._view_box.scaleBy([_ZOOMING_KEYS[key]] * 2, center=self._area.center())
        else:
            rightwards, upwards = _MOVING_KEYS[key]
            self._view_box.translateBy(
                x=rightwards * self._area.width(), y=-upwards * self._area.height()
            )
        self._follow_mouse()

    def _scroll(self, n_lines: int) -> None:
        if self.drawn and self.drawn.lines:
            self.change_view(first_line=self.drawn.lines.start + n_lines)

    def _draw_soon(self) -> None:
        if self._redraw_timer is not None:  # pyqtgraph sends events while it is being built
            self._redraw_timer.start()

    def _draw(self) -> None:
        """Start a drawing, unless one is in progress. Changes that come meanwhile make one more."""
        self._is_stale = self._is_drawing
        if self._is_drawing or not self.isVisible():
            return
        ratio = self.devicePixelRatioF()
        size = max(round(self.width() * ratio), 1), max(round(self.height() * ratio), 1)
        scale = fitting_scale(size, ratio)
        self._is_drawing = True
        work = partial(draw_image, self.figure, self.view, theme_of(self), size, scale)
        self._runner(work, partial(self._show, self.view, ratio, scale))

    def _show(self, view: View, ratio: float, scale: float, drawing: Drawing | None) -> None:
        self._is_drawing = False
        if self._is_stale:
            self._draw_soon()
        if drawing is None:
            return
        image, self.drawn = drawing
        image.setDevicePixelRatio(ratio)
        self._picture.setPixmap(QPixmap.fromImage(image))
        self._canvas_scale = scale / ratio
        self.viewport().setCursor(self._cursor_over(self.drawn))
        if view is self.view:
            self._place_view_box(self.drawn)
            self.redrawn.emit(self.drawn)

    def _place_view_box(self, drawn: Drawn) -> None:
        """Lay the view box over an up-to-date drawing, in the units of its canvas."""
        viewport = drawn.viewport
        mouse_area = drawn.free_area or drawn.area
        self._viewport = viewport
        self._area = drawn.area
        self._mouse_area = mouse_area
        n_zoomable = len(viewport.dimensions) if viewport else 0
        self._view_box.setMouseEnabled(n_zoomable > 0, n_zoomable > 1)
        self._view_box.setGeometry(
            QRectF(
                mouse_area.topLeft() * self._canvas_scale, mouse_area.size() * self._canvas_scale
            )
        )
        self._view_box.setRange(mouse_area)
        if viewport and self.view.zoom != View.zoom:
            self._move_to(viewport)

    def _cursor_over(self, drawn: Drawn) -> Qt.CursorShape:
        if drawn.split_levels is not None:
            return Qt.CursorShape.SplitVCursor
        if drawn.is_rotatable or (self.tool == "move" and drawn.viewport):
            return Qt.CursorShape.OpenHandCursor
        return Qt.CursorShape.CrossCursor if drawn.brush_areas else Qt.CursorShape.ArrowCursor

    def _follow_mouse(self) -> None:
        """Move the viewport as the mouse has moved the view box, and put the view box back."""
        wanted = self._view_box.targetRect()
        self._view_box.setRange(self._mouse_area)
        if self._viewport is None:
            return
        is_a_pan = _are_close(wanted.size(), self._mouse_area.size())
        if is_a_pan:
            wanted = self._area.translated(wanted.center() - self._mouse_area.center())
        elif self._viewport.aspect:  # a drag with the right button stretches each way on its own
            middle = wanted.center()
            wanted.setHeight(wanted.width() * self._mouse_area.height() / self._mouse_area.width())
            wanted.moveCenter(middle)
        viewport = self._viewport.moved(_shares_of(wanted, self._area))
        if viewport != self._viewport:
            self._area = self._area if is_a_pan else self._mouse_area
            self._move_to(viewport)

    def _move_to(self, viewport: Viewport) -> None:
        self._set_ranges(viewport.ranges)
        self._viewport = viewport

    def _set_ranges(self, ranges: Ranges) -> None:
        self.change_view(ranges=ranges, zoom=View.zoom)
        self.moved.emit()

    def _follow_click(self, click: Any) -> None:
        if click.button() == Qt.MouseButton.LeftButton:
            self.click(click.scenePos() / self._canvas_scale, adds_to_selection(click))


def _are_close(one: QSizeF, other: QSizeF) -> bool:
    return math.isclose(one.width(), other.width()) and math.isclose(one.height(), other.height())


def _shares_of(part: QRectF, area: QRectF) -> tuple[Span, Span]:
    """Return where a part lies in an area, as shares across from its left and up from its foot."""
    left, right = ((x - area.left()) / area.width() for x in (part.left(), part.right()))
    foot, top = ((area.bottom() - y) / area.height() for y in (part.bottom(), part.top()))
    return (left, right), (foot, top)
