"""What a drag does to a figure, from the press to the release. Points are on its canvas."""

from typing import Any, Literal, Protocol

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures import Dendrogram, Figure
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import Field, Pick
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

Tool = Literal["box", "lasso", "move"]

_DEGREES_PER_PIXEL = 0.5
_LEAST_DRAG = 4


class Surface(Protocol):
    """What a gesture needs of the plot on which it is made."""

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
    def move(self, point: QPointF) -> None: ...

    def release(self, adds: bool) -> None: ...


def gesture_from(plot: Surface, drawn: Drawn, point: QPointF) -> Gesture | None:
    """None leaves the drag to move the figure."""
    if drawn.split_levels is not None and drawn.target_at(point) is None:
        return _Cutting(plot, drawn.split_levels, point)
    if drawn.turns:
        return _Turning(plot, point)
    field = drawn.field_at(point)
    return _Brushing(plot, field, point) if field and plot.tool != "move" else None


class _Cutting:
    def __init__(self, plot: Surface, levels: Floats, point: QPointF) -> None:
        self._plot, self._levels = plot, levels
        self.move(point)

    def move(self, point: QPointF) -> None:
        self._plot.change_view(dragged_count=int((self._levels < point.y()).sum()) + 1)

    def release(self, adds: bool) -> None:
        plot, count = self._plot, self._plot.view.dragged_count
        plot.change_view(dragged_count=None)
        if isinstance(plot.figure, Dendrogram) and count != plot.figure.n_clusters:
            plot.setting_dragged.emit(plot.figure.setting, count)


class _Turning:
    def __init__(self, plot: Surface, point: QPointF) -> None:
        self._plot, self._start, self._last = plot, point, point

    def move(self, point: QPointF) -> None:
        moved, self._last = (point - self._last) * _DEGREES_PER_PIXEL, point
        self._plot.turn(moved.x(), moved.y())

    def release(self, adds: bool) -> None:
        if self._last == self._start:
            self._plot.click(self._start, adds)


class _Brushing:
    def __init__(self, plot: Surface, field: Field, point: QPointF) -> None:
        self._plot, self._field, self._path = plot, field, [point]
        self._is_a_drag = False

    def move(self, point: QPointF) -> None:
        self._path.append(point)
        self._is_a_drag |= (point - self._path[0]).manhattanLength() > _LEAST_DRAG
        if self._is_a_drag:
            self._plot.show_outline(self._outline())

    def release(self, adds: bool) -> None:
        self._plot.show_outline(QPolygonF())
        if self._is_a_drag:
            self._plot.picked.emit(Pick(rows=self._field.rows_within(self._outline())), adds)
        else:
            self._plot.click(self._path[0], adds)

    def _outline(self) -> QPolygonF:
        field, area = self._field, self._field.area
        if self._plot.tool == "lasso" and field.across and field.up:
            return QPolygonF(self._path)
        box = QRectF(self._path[0], self._path[-1]).normalized()
        left, right = (box.left(), box.right()) if field.across else (area.left(), area.right())
        top, bottom = (box.top(), box.bottom()) if field.up else (area.top(), area.bottom())
        return QPolygonF(QRectF(QPointF(left, top), QPointF(right, bottom)))
