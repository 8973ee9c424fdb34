"""The gestures that draw gates and change them. Points are on the figure's canvas."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPolygonF

from outcrop.plots.painting.gate_geometry import distances_to_segments
from outcrop.plots.scene.drafts import Draft
from outcrop.plots.scene.gestures import Gesture
from outcrop.plots.scene.host import Host
from outcrop.plots.scene.items import REACH, GateItem
from outcrop.plots.scene.pane import Pane
from outcrop.plots.scene.tools import Tool
from outcrop.project.subsets.gates import Shape

_LASSO_TOLERANCE = 2.5  # how far a polygon may lie from the lasso that it is made of


class ReshapeGesture(Gesture):
    """The drag moves one handle of a gate or, with no `handle`, the whole gate."""

    def __init__(
        self, plot: Host, point: QPointF, item: GateItem, handle: int | None = None
    ) -> None:
        super().__init__(plot, point)
        self._mark = item.mark
        self._handle = handle
        self._offset = QPointF() if handle is None else item.handles[handle] - point
        self._is_on_the_gate = (
            handle is not None or item.tag.contains(point) or item.has_edge_at(point)
        )

    def drag(self, point: QPointF) -> None:
        mark = self._mark
        if self._handle is None:
            shape = mark.placement.moved(
                mark.shape, mark.placement.within_frame(point) - self.start
            )
        else:
            shape = mark.placement.with_handle_at(mark.shape, self._handle, point + self._offset)
        gates = self.plot.page.gates
        gates.active = mark.gate.key
        gates.active_handle = self._handle
        gates.preview(mark.gate.key, shape)

    def drop(self, adds: bool) -> None:
        self.plot.page.gates.finish()

    def click(self, adds: bool) -> None:
        if self._is_on_the_gate:
            self.plot.page.gates.activate(self._mark.gate.key, self._handle)
            self.plot.gate_clicked.emit(self._mark.gate.key, adds)
        else:
            super().click(adds)


class DrawGesture(Gesture):
    """The drag draws a rectangle or a range, or places the centre of four quadrants."""

    def __init__(self, plot: Host, point: QPointF, pane: Pane, draft: Draft, tool: Tool) -> None:
        super().__init__(plot, point)
        self._pane = pane
        self._draft = draft
        self._tool = tool
        self._shapes: list[Shape] = []
        if tool == "quadrant":
            self.is_a_drag = True
            self.drag(point)

    def drag(self, point: QPointF) -> None:
        if self._tool == "quadrant":
            self._show(self._draft.quadrants(point))
        elif self._tool == "range":
            self._show(self._draft.range(self.start, point))
        else:
            self._show(self._draft.rectangle(self.start, point))

    def drop(self, adds: bool) -> None:
        self.plot.page.show_outline(QPolygonF())
        self.plot.page.gates.finish()
        if self._shapes:
            self.plot.gate_drawn.emit(self._draft, self._shapes)
        self.plot.change_view()

    def _show(self, shapes: list[Shape]) -> None:
        self._shapes = shapes
        self.plot.page.gates.preview_drafts(self._draft.marks_of(shapes), self._pane)


class PolygonGesture(DrawGesture):
    """A drag draws a polygon freehand. Or each click adds a corner, until it is closed."""

    def __init__(self, plot: Host, point: QPointF, pane: Pane, draft: Draft) -> None:
        super().__init__(plot, point, pane, draft, "polygon")
        self._path = [point]
        self.is_over = False
        self._is_by_clicks = False

    def move(self, point: QPointF) -> None:
        if self._is_by_clicks:
            self.last = point
            self._show_corners([*self._path, point])
        else:
            super().move(point)

    def drag(self, point: QPointF) -> None:
        self._path.append(point)
        self._show_corners(simplified(self._path))

    def release(self, adds: bool) -> None:
        closes = len(self._path) > 2 and _are_near(self.last, self._path[0])
        if self.is_a_drag:
            self.is_over = True
            self.drop(adds)
        elif closes:
            self.close()
        elif not _are_near(self.last, self._path[-1]):
            self._path.append(self.last)
        self._is_by_clicks = True

    def close(self) -> None:
        """End the polygon at the corners that have been clicked."""
        self.is_over = True
        self._show_corners(self._path)
        self.drop(adds=False)

    def _show_corners(self, corners: Sequence[QPointF]) -> None:
        self._show(self._draft.polygon(corners))
        self.plot.page.show_outline(QPolygonF([] if self._shapes else corners))


def simplified(path: Sequence[QPointF]) -> list[QPointF]:
    """Return the few points of a path that keep its shape, by Douglas and Peucker's method."""
    points = np.array([point.toTuple() for point in path])
    kept = {0, len(path) - 1}
    stretches = [(0, len(path) - 1)]
    while stretches:
        first, last = stretches.pop()
        distances = distances_to_segments(points[[first, last]], points[first:last])
        if distances.max(initial=0) > _LASSO_TOLERANCE:
            furthest = first + int(distances.argmax())
            kept.add(furthest)
            stretches += [(first, furthest), (furthest, last)]
    return [path[index] for index in sorted(kept)]


def _are_near(one: QPointF, other: QPointF) -> bool:
    return (one - other).manhattanLength() <= REACH + 2
