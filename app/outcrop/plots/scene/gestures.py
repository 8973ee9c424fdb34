"""What a drag does to a figure, from the press to the release. Points are on its canvas."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.plots.painting.picking import BrushArea, Pick
from outcrop.plots.scene.host import Host
from outcrop.plots.scene.items import LabelItem
from outcrop.table.arrays import Floats

_DEGREES_PER_PIXEL = 0.5
_LEAST_DRAG = 4


class Gesture:
    """A gesture follows one drag. If the pointer hardly moves, it is a click."""

    is_over = True
    """Whether the last release has ended it. A polygon goes on from click to click."""

    def __init__(self, plot: Host, point: QPointF) -> None:
        self.plot = plot
        self.start = point
        self.last = point
        self.is_a_drag = False

    def move(self, point: QPointF) -> None:
        """Follow the pointer to a point on the canvas."""
        self.is_a_drag |= (point - self.start).manhattanLength() > _LEAST_DRAG
        if self.is_a_drag:
            self.drag(point)
            self.last = point

    def release(self, adds: bool) -> None:
        """End the gesture. `adds` says whether what it picks is added to the selection."""
        if self.is_a_drag:
            self.drop(adds)
        else:
            self.click(adds)

    def cancel(self) -> None:
        """End the gesture, and put back whatever it has changed."""
        self.plot.page.show_outline(QPolygonF())
        self.plot.page.gates.cancel()
        self.plot.change_view(dragged_count=None)

    def drag(self, point: QPointF) -> None:
        """Show the drag as far as a point."""

    def drop(self, adds: bool) -> None:
        """Act on the end of a drag."""

    def click(self, adds: bool) -> None:
        """Act on a press and release in one place."""
        self.plot.click(self.start, adds)


class CutGesture(Gesture):
    """The drag moves the cut of a dendrogram, and its release sets the number of clusters."""

    def __init__(self, plot: Host, point: QPointF, levels: Floats) -> None:
        super().__init__(plot, point)
        self._levels = levels
        self.is_a_drag = True
        self.drag(point)

    def drag(self, point: QPointF) -> None:
        count = int((self._levels < point.y()).sum()) + 1
        if count != self.plot.view.dragged_count:
            self.plot.change_view(dragged_count=count)
        self.plot.page.move_cut(point.y())

    def drop(self, adds: bool) -> None:
        plot = self.plot
        count = plot.view.dragged_count
        plot.change_view(dragged_count=None)
        cut = plot.figure.capabilities.cut
        if cut and count != cut.n_clusters:
            plot.setting_dragged.emit(cut.setting, count)


class RotateGesture(Gesture):
    """The drag rotates a 3-D figure."""

    def drag(self, point: QPointF) -> None:
        moved = (point - self.last) * _DEGREES_PER_PIXEL
        self.plot.turn(moved.x(), moved.y())


class BrushGesture(Gesture):
    """The drag selects the rows within a rectangle, or within a range if rows have one axis."""

    def __init__(self, plot: Host, point: QPointF, brush_area: BrushArea) -> None:
        super().__init__(plot, point)
        self._brush_area = brush_area

    def drag(self, point: QPointF) -> None:
        box = QRectF(self.start, point).normalized()
        area = self._brush_area.area
        if not self._brush_area.across:
            box = QRectF(area.left(), box.top(), area.width(), box.height())
        if not self._brush_area.up:
            box = QRectF(box.left(), area.top(), box.width(), area.height())
        self.plot.page.show_outline(QPolygonF(box))

    def drop(self, adds: bool) -> None:
        page = self.plot.page
        page.show_outline(QPolygonF())
        pane = page.pane_at(self.start)
        corners = [pane.to_drawing(at) if pane else at for at in (self.start, self.last)]
        rows = self._brush_area.rows_within(QRectF(*corners).normalized())
        self.plot.picked.emit(Pick(rows=rows, axes=self._axes()), adds)

    def _axes(self) -> list[str]:
        """Return the labels of the axes of the frame that is brushed, if it shows any."""
        centre = self._brush_area.area.center()
        frames = self.plot.drawn.frames if self.plot.drawn else ()
        brushed = (frame for frame in frames if frame.area.contains(centre))
        return [own.axis.label for frame in brushed for own in (frame.across, frame.up) if own.axis]


class LabelGesture(Gesture):
    """The drag moves a direct label."""

    def __init__(self, plot: Host, point: QPointF, item: LabelItem) -> None:
        super().__init__(plot, point)
        self._key = item.label.key
        self._offset = item.pos() - point

    def drag(self, point: QPointF) -> None:
        if item := self._item():
            item.move_to(point + self._offset)

    def drop(self, adds: bool) -> None:
        self.drag(self.last)
        if item := self._item():
            self.plot.label_moved.emit(self._key, item.pane.frame.values_at(item.pos()))

    def _item(self) -> LabelItem | None:
        """Look the item up afresh, since a drawing that arrives meanwhile replaces it."""
        return next((own for own in self.plot.page.labels if own.label.key == self._key), None)
