"""What a drag does to a figure, from the press to the release. Points are on its canvas."""

from typing import Any, Literal, Protocol

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Figure
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import BrushArea, Pick
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

Tool = Literal["box", "lasso", "move"]
"""What a drag with the left button does: select rows in a box or a lasso, or pan."""

_DEGREES_PER_PIXEL = 0.5
_LEAST_DRAG = 4


class GestureHost(Protocol):
    """This is what a gesture needs of the `Plot` on which it is made. See there for the methods."""

    figure: Figure
    view: View
    tool: Tool
    picked: Any
    setting_dragged: Any
    """Both are signals."""

    def change_view(self, **changes: Any) -> None: ...

    def turn(self, rightwards: float, downwards: float) -> None: ...

    def click(self, point: QPointF, adds: bool) -> None: ...

    def show_outline(self, outline: QPolygonF) -> None: ...


class Gesture(Protocol):
    """A gesture follows one drag, from the press of the button to its release."""

    def move(self, point: QPointF) -> None:
        """Follow the pointer to a point on the canvas."""

    def release(self, adds: bool) -> None:
        """End the drag. `adds` says whether what it picks is added to the selection."""


def gesture_from(plot: GestureHost, drawn: Drawn, point: QPointF) -> Gesture | None:
    """Return the gesture that a press at a point starts, or None if the drag is to pan."""
    if drawn.split_levels is not None and drawn.target_at(point) is None:
        return _CutGesture(plot, drawn.split_levels, point)
    if drawn.is_rotatable:
        return _RotateGesture(plot, point)
    brush_area = drawn.brush_area_at(point)
    return _BrushGesture(plot, brush_area, point) if brush_area and plot.tool != "move" else None


class _CutGesture:
    """The drag moves the cut of a dendrogram, and its release sets the number of clusters."""

    def __init__(self, plot: GestureHost, levels: Floats, point: QPointF) -> None:
        self._plot = plot
        self._levels = levels
        self.move(point)

    def move(self, point: QPointF) -> None:
        n_splits_above = int((self._levels < point.y()).sum())
        self._plot.change_view(dragged_count=n_splits_above + 1)

    def release(self, adds: bool) -> None:
        plot = self._plot
        count = self._plot.view.dragged_count
        plot.change_view(dragged_count=None)
        cut = plot.figure.capabilities.cut
        if cut and count != cut.n_clusters:
            plot.setting_dragged.emit(cut.setting, count)


class _RotateGesture:
    """The drag rotates a 3-D figure. Without any movement, it is a click."""

    def __init__(self, plot: GestureHost, point: QPointF) -> None:
        self._plot = plot
        self._start = point
        self._last = point

    def move(self, point: QPointF) -> None:
        moved = (point - self._last) * _DEGREES_PER_PIXEL
        self._last = point
        self._plot.turn(moved.x(), moved.y())

    def release(self, adds: bool) -> None:
        if self._last == self._start:
            self._plot.click(self._start, adds)


class _BrushGesture:
    """The drag selects the rows within a box or a lasso. If it is very short, it is a click."""

    def __init__(self, plot: GestureHost, brush_area: BrushArea, point: QPointF) -> None:
        self._plot = plot
        self._brush_area = brush_area
        self._path = [point]
        self._is_a_drag = False

    def move(self, point: QPointF) -> None:
        self._path.append(point)
        self._is_a_drag |= (point - self._path[0]).manhattanLength() > _LEAST_DRAG
        if self._is_a_drag:
            self._plot.show_outline(self._outline())

    def release(self, adds: bool) -> None:
        self._plot.show_outline(QPolygonF())
        if self._is_a_drag:
            self._plot.picked.emit(Pick(rows=self._brush_area.rows_within(self._outline())), adds)
        else:
            self._plot.click(self._path[0], adds)

    def _outline(self) -> QPolygonF:
        brush_area = self._brush_area
        area = self._brush_area.area
        if self._plot.tool == "lasso" and brush_area.across and brush_area.up:
            return QPolygonF(self._path)
        box = QRectF(self._path[0], self._path[-1]).normalized()
        left, right = (
            (box.left(), box.right()) if brush_area.across else (area.left(), area.right())
        )
        top, bottom = (box.top(), box.bottom()) if brush_area.up else (area.top(), area.bottom())
        return QPolygonF(QRectF(QPointF(left, top), QPointF(right, bottom)))
