"""What the mouse and the trackpad do in a plot. A drag that starts no gesture is a pan."""

import math
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent

from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.scene.desktop import adds_to_selection
from outcrop.plots.scene.drafts import Draft
from outcrop.plots.scene.gate_gestures import DrawGesture, PolygonGesture, ReshapeGesture
from outcrop.plots.scene.gestures import (
    BrushGesture,
    CutGesture,
    Gesture,
    LabelGesture,
    RotateGesture,
)
from outcrop.plots.scene.host import Host
from outcrop.plots.scene.pane import Pane
from outcrop.plots.scene.tools import AXES_NEEDED
from outcrop.project.subsets.gates import PolygonGate

_NOTCH = 120  # of a wheel, in Qt's eighths of a degree
_LINES_PER_NOTCH = 3
_ZOOM_PER_NOTCH = 1.02**-15  # as pyqtgraph zooms when the wheel turns over an axis
_HOVER_DELAY = 120  # in milliseconds


class Pointer(QObject):
    """This event filter turns the pointer's events into gestures, zooms and hovers."""

    def __init__(self, plot: Host) -> None:
        super().__init__(plot.viewport())
        self.gesture: Gesture | None = None
        self._plot = plot
        self._unscrolled = 0.0
        """The part of a line that small turns of the wheel have added up to."""
        self._resting_at = QPointF()
        self._pressed_at: QPointF | None = None
        """Where a press was left to pyqtgraph, which is a click if it ends there."""
        self._hover_timer = QTimer(self, singleShot=True, interval=_HOVER_DELAY)
        self._hover_timer.timeout.connect(self._hover)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent | QWheelEvent | QNativeGestureEvent | QContextMenuEvent):
            drawn = self._plot.drawn
            return drawn is not None and self._handle(event, drawn)
        if event.type() == QEvent.Type.Leave:
            self._hover_timer.stop()
        return event.type() == QEvent.Type.ToolTip  # the scene has none, and would hide ours

    def draft_on(self, pane: Pane) -> Draft | None:
        """Return a draft for the present tool's gate on a pane, if that can be drawn there."""
        drawn = self._plot.drawn
        brush_area = drawn and drawn.brush_area_at(pane.drawn_frame.area.center())
        suits = AXES_NEEDED.get(self._plot.tool, math.inf) <= len(pane.frame.row_directions)
        return Draft(pane.frame, brush_area.rows) if brush_area and suits else None

    def cancel(self) -> None:
        """Give up the gesture that is under way, if there is one."""
        if self.gesture:
            self.gesture.cancel()
        self.gesture = None

    def close_polygon(self) -> bool:
        """End a polygon that is being drawn by clicks, and say whether there was one."""
        gesture = self.gesture
        if isinstance(gesture, PolygonGesture):
            self.gesture = None
            gesture.close()
        return isinstance(gesture, PolygonGesture)

    def _handle(
        self,
        event: QMouseEvent | QWheelEvent | QNativeGestureEvent | QContextMenuEvent,
        drawn: Drawn,
    ) -> bool:
        """Act on an event, and say whether pyqtgraph is to be kept from it."""
        if isinstance(event, QContextMenuEvent):
            return self._ask_for_menu(event)
        point = self._plot.page.on_canvas(event.position())
        if isinstance(event, QWheelEvent):
            return self._turn_wheel(event, point, drawn)
        if isinstance(event, QNativeGestureEvent):
            is_a_pinch = event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
            return is_a_pinch and self._zoom(math.exp(-event.value()), point)
        if event.type() == QEvent.Type.MouseMove:
            return self._move(event, point, drawn)
        if event.button() != Qt.MouseButton.LeftButton:
            return self.gesture is not None
        if event.type() == QEvent.Type.MouseButtonPress:
            return self._press(point, drawn, adds_to_selection(event))
        if event.type() == QEvent.Type.MouseButtonRelease:
            return self._release(point, adds_to_selection(event))
        self._double_click(point)
        return True

    def _press(self, point: QPointF, drawn: Drawn, adds: bool) -> bool:
        self._hover_timer.stop()
        self._plot.setFocus()
        if self.gesture and self.gesture.is_over:  # its release went to a menu or a dialog
            self.cancel()
        self.gesture = self.gesture or self._gesture_from(point, drawn, adds)
        self._pressed_at = None if self.gesture else point
        return self.gesture is not None

    def _move(self, event: QMouseEvent, point: QPointF, drawn: Drawn) -> bool:
        plot = self._plot
        if drawn.frame and drawn.frame.area.contains(point):
            plot.pointed_at.emit(*drawn.frame.values_at(plot.page.to_drawing(point)))
        if self.gesture:
            self.gesture.move(point)
            return True
        if event.buttons() == Qt.MouseButton.NoButton:
            plot.viewport().setCursor(self._cursor_at(point, drawn))
            self._resting_at = event.position()
            self._hover_timer.start()
        return False

    def _release(self, point: QPointF, adds: bool) -> bool:
        gesture = self.gesture
        if gesture is None:
            if self._pressed_at == point:
                self._plot.click(point, adds)
            self._pressed_at = None
            return False
        gesture.move(point)
        gesture.release(adds)
        self.gesture = None if gesture.is_over else gesture
        return True

    def _double_click(self, point: QPointF) -> None:
        """Close a polygon, remove or add one of its corners, open a gate, or reset the zoom."""
        if self.close_polygon():
            return
        gates = self._plot.page.gates
        item, handle = gates.handle_at(point) or (gates.item_at(point, counts_inside=False), None)
        if item is None:
            self._plot.reset_zoom()
            return
        mark = item.mark
        if item.tag.contains(point) or not isinstance(mark.shape, PolygonGate):
            self._plot.gate_opened.emit(mark.gate.key)
            return
        corners = mark.shape.vertices
        if handle is None:
            gates.preview(mark.gate.key, mark.placement.with_corner_added(mark.shape, point))
        elif len(corners) > 3:
            fewer = corners[:handle] + corners[handle + 1 :]
            gates.preview(mark.gate.key, replace(mark.shape, vertices=fewer))
        gates.activate(mark.gate.key)
        gates.finish()

    def _ask_for_menu(self, event: QContextMenuEvent) -> bool:
        page = self._plot.page
        item = page.gates.item_at(page.on_canvas(QPointF(event.pos())))
        if item:
            self._plot.gate_menu_requested.emit(item.mark.gate.key, event.globalPos())
        return item is not None

    def _turn_wheel(self, event: QWheelEvent, point: QPointF, drawn: Drawn) -> bool:
        turn = event.angleDelta()
        if drawn.lines:
            self._unscrolled -= _LINES_PER_NOTCH * turn.y() / _NOTCH
            n_lines = math.trunc(round(self._unscrolled, 6))
            self._unscrolled -= n_lines
            self._plot.scroll_lines(n_lines)
            return True
        navigator = self._plot.page.navigator
        if abs(turn.x()) > abs(turn.y()) and (pane := navigator.pane_to_move_at(point)):
            navigator.pan(pane, QPointF(event.pixelDelta().x() or turn.x() / 4, 0))
            return True
        return self._zoom(_ZOOM_PER_NOTCH ** (turn.y() / _NOTCH), point)

    def _zoom(self, factor: float, point: QPointF) -> bool:
        navigator = self._plot.page.navigator
        pane = navigator.pane_to_move_at(point)
        if pane and not self.gesture:
            navigator.zoom(pane, factor, point)
        return pane is not None

    def _gesture_from(self, point: QPointF, drawn: Drawn, adds: bool) -> Gesture | None:
        """Return the gesture that a press at a point starts, or None if the drag is to pan."""
        plot = self._plot
        page = plot.page
        if drawn.split_levels is not None and drawn.target_at(point) is None:
            return CutGesture(plot, point, drawn.split_levels)
        if drawn.is_rotatable:
            return RotateGesture(plot, point)
        if (pane := page.pane_at(point)) and (draft := self.draft_on(pane)):
            if plot.tool == "polygon":
                return PolygonGesture(plot, point, pane, draft)
            return DrawGesture(plot, point, pane, draft, plot.tool)
        if handle := page.gates.handle_at(point):
            return ReshapeGesture(plot, point, *handle)
        if label := page.label_at(point):
            return LabelGesture(plot, point, label)
        pans = plot.tool == "move" and drawn.viewport is not None
        if item := page.gates.item_at(point, counts_inside=not (adds or pans)):
            return ReshapeGesture(plot, point, item)
        brush_area = drawn.brush_area_at(page.to_drawing(point)) or drawn.brush_area_at(point)
        return BrushGesture(plot, point, brush_area) if brush_area and not pans else None

    def _cursor_at(self, point: QPointF, drawn: Drawn) -> Qt.CursorShape:
        page = self._plot.page
        tool = self._plot.tool
        if drawn.split_levels is not None:
            return Qt.CursorShape.SplitVCursor
        if drawn.alternative_at(page.to_drawing(point)) is not None:
            return Qt.CursorShape.PointingHandCursor
        if tool not in AXES_NEEDED:
            if page.gates.handle_at(point):
                return Qt.CursorShape.PointingHandCursor
            if page.label_at(point) or page.gates.item_at(point, counts_inside=tool != "move"):
                return Qt.CursorShape.SizeAllCursor
        if drawn.is_rotatable or (tool == "move" and drawn.viewport):
            return Qt.CursorShape.OpenHandCursor
        is_brushable = drawn.brush_area_at(point) is not None
        return Qt.CursorShape.CrossCursor if is_brushable else Qt.CursorShape.ArrowCursor

    def _hover(self) -> None:
        """Ring the row under the resting pointer, and report it."""
        plot = self._plot
        point = plot.page.on_canvas(self._resting_at)
        drawn_point = plot.page.to_drawing(point)
        brush_area = plot.drawn and plot.drawn.brush_area_at(drawn_point)
        row, place = (brush_area and brush_area.nearest_to(drawn_point)) or (None, None)
        pane = plot.page.pane_at(point)
        plot.page.show_ring(pane.from_drawing(place) if pane and place else place)
        on_screen: QPoint = plot.viewport().mapToGlobal(self._resting_at.toPoint())
        plot.row_hovered.emit(row, on_screen)
