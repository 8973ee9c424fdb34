"""The items of a scene that can be dragged: gates and direct labels. Places are on the canvas."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem

from outcrop.plots.painting.direct_labels import DirectLabel
from outcrop.plots.painting.gate_geometry import distances_to_segments
from outcrop.plots.painting.gate_marks import GateMark
from outcrop.plots.painting.theme import Theme
from outcrop.plots.scene.pane import Pane
from outcrop.project.subsets.gates import QuadrantGate

REACH = 6
"""How near the pointer must be to a handle."""
_EDGE_REACH = 3.5  # less than an outline's overhang, so that a side out of view is out of reach
_HANDLE = QRectF(-3.5, -3.5, 7, 7)


class GateItem(pg.GraphicsObject):  # type: ignore[misc]
    """This item shows a gate on a pane, with its handles.

    It is not a pyqtgraph ROI, since those cannot have open sides or edges that a scale bends.
    """

    def __init__(self, parent: QGraphicsItem, pane: Pane, mark: GateMark, theme: Theme) -> None:
        super().__init__(parent)
        self.setZValue(10)
        self.pane = pane
        self.mark = mark
        self.tag = QRectF()
        self.handles: dict[int, QPointF] = {}
        """The places of the handles that are in view, by their indices."""
        self.is_active = False
        self.active_handle: int | None = None
        self._theme = theme
        self._bounds = QRectF()

    def show_mark(self, mark: GateMark, tag: QRectF) -> None:
        """Show a mark, with its tag in this place."""
        self.prepareGeometryChange()
        self.mark = mark
        self.tag = tag
        area = mark.placement.frame.area.adjusted(-1, -1, 1, 1)
        places = [QPointF(*at) for at in mark.placement.handles_of(mark.shape).tolist()]
        self.handles = {index: at for index, at in enumerate(places) if area.contains(at)}
        self._bounds = area.adjusted(-REACH, -REACH, REACH, REACH).united(tag)
        self.update()

    def handle_at(self, point: QPointF) -> int | None:
        """Return the index of the nearest handle within reach of a point, if there is one."""
        distances = {i: math.dist(at.toTuple(), point.toTuple()) for i, at in self.handles.items()}
        near = [index for index, distance in distances.items() if distance <= REACH + 1]
        return min(near, key=distances.__getitem__, default=None)

    def has_edge_at(self, point: QPointF) -> bool:
        """Say whether a part of the outline that is in view is within reach of a point."""
        distance = distances_to_segments(self.mark.outline, np.array(point.toTuple())).min()
        return bool(distance < _EDGE_REACH) and self.pane.frame.area.contains(point)

    def encloses(self, point: QPointF) -> bool:
        """Say whether a point is inside the gate. A quadrant has no inside, as four fill a pane."""
        is_inside = self.mark.inside.containsPoint(point, Qt.FillRule.WindingFill)
        return is_inside and not isinstance(self.mark.shape, QuadrantGate)

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        theme = self._theme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.mark.paint_outline(painter, theme, width=2.2 if self.is_active else 1.3)
        self.mark.paint_tag(painter, theme, self.tag)
        if not self.mark.gate.name:  # it is still being drawn
            return
        painter.setPen(QPen(QColor(theme.gate), 1.2))
        for index, place in self.handles.items():
            is_active = self.is_active and index == self.active_handle
            painter.setBrush(QColor(theme.gate if is_active else theme.background))
            painter.drawRoundedRect(_HANDLE.translated(place), 1, 1)


class LabelItem(pg.GraphicsObject):  # type: ignore[misc]
    """This item shows a direct label, which stays with the marks as its pane moves."""

    def __init__(self, parent: QGraphicsItem, pane: Pane, label: DirectLabel) -> None:
        super().__init__(parent)
        self.setZValue(20)
        self.pane = pane
        self.label = label
        self._bounds = label.bounds

    def follow_pane(self) -> None:
        """Go to where the label's place in the data is now shown."""
        centre = self.pane.from_drawing(self.label.centre)
        self.setPos(centre)
        self.setVisible(self.pane.frame.area.contains(centre))

    def move_to(self, point: QPointF) -> None:
        """Put the label's centre at a point, or as near as keeps it in its pane."""
        own = self._bounds
        area = self.pane.frame.area.adjusted(own.right(), own.bottom(), own.left(), own.top())
        x = max(min(point.x(), area.right()), area.left())
        y = max(min(point.y(), area.bottom()), area.top())
        self.label = replace(self.label, centre=self.pane.to_drawing(QPointF(x, y)))
        self.follow_pane()

    @property
    def area(self) -> QRectF:
        """The rectangle that it takes on the canvas."""
        return self._bounds.translated(self.pos())

    def covers(self, point: QPointF) -> bool:
        """Say whether the label is shown over a point."""
        return bool(self.isVisible() and self.area.contains(point))

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.label.paint(painter)
