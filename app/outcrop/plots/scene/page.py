"""The items of a figure's scene. All places are on the canvas."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import (
    QGraphicsEllipseItem,
    QGraphicsItem,
    QGraphicsPixmapItem,
    QGraphicsPolygonItem,
    QGraphicsRectItem,
    QGraphicsScene,
)

from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.theme import Theme
from outcrop.plots.scene.gate_layer import GateLayer
from outcrop.plots.scene.items import LabelItem
from outcrop.plots.scene.navigation import Navigator
from outcrop.plots.scene.pane import Pane
from outcrop.plots.scene.runner import Runner

_RING = QRectF(-6, -6, 12, 12)


class Page(QObject):
    """A page shows a drawing's title, caption and keys as a picture, with a pane on each frame."""

    def __init__(self, scene: QGraphicsScene, runner: Runner) -> None:
        super().__init__(scene)
        self._picture = QGraphicsPixmapItem()
        self._root = QGraphicsRectItem()
        self._root.setFlag(QGraphicsItem.GraphicsItemFlag.ItemHasNoContents)
        self._picture.setZValue(-1)
        scene.addItem(self._picture)
        scene.addItem(self._root)
        self._outline = QGraphicsPolygonItem(self._root)
        self._ring = QGraphicsEllipseItem(_RING, self._root)
        self._ring.hide()
        self.panes: list[Pane] = []
        self.labels: list[LabelItem] = []
        self.cut_line: pg.InfiniteLine | None = None
        self.navigator = Navigator(self)
        self.gates = GateLayer(self, self._root, runner)
        self.navigator.moved.connect(self._follow_panes)

    def on_canvas(self, point: QPointF) -> QPointF:
        """Map a point of the widget to the canvas, which a very small widget scales down."""
        return point / self._root.scale()

    def show_drawing(
        self, image: QImage, drawn: Drawn, theme: Theme, resolution: float, is_up_to_date: bool
    ) -> None:
        """Show a drawing, of whose image `resolution` pixels make one of the canvas."""
        self._picture.setPixmap(QPixmap.fromImage(image))
        self._root.setScale(resolution / image.devicePixelRatio())
        self._outline.setPen(pg.mkPen(theme.selection, width=1.2))
        self._outline.setBrush(with_opacity(theme.selection, 0.12))
        self._ring.setPen(QPen(with_opacity(theme.foreground, 1), 1.5))
        self._keep_panes(len(drawn.frames))
        rgba = image.convertToFormat(QImage.Format.Format_RGBX8888)
        pixels = np.array(rgba.constBits(), np.uint8).reshape(rgba.height(), rgba.width(), 4)
        for pane, frame in zip(self.panes, drawn.frames, strict=True):
            pane.show_drawing(frame, pixels, resolution, theme)
        self.navigator.show_drawing(self.panes, drawn, is_up_to_date)
        self._show_labels(drawn)
        self.gates.show_drawing(drawn.gate_marks, self.panes, theme, is_up_to_date)
        self._show_cut(drawn, theme)
        self.show_ring(None)

    def pane_at(self, point: QPointF) -> Pane | None:
        """Return the pane that holds a point, if there is one."""
        return next((pane for pane in self.panes if pane.frame.area.contains(point)), None)

    def label_at(self, point: QPointF) -> LabelItem | None:
        """Return the uppermost direct label at a point, if there is one."""
        return next((item for item in reversed(self.labels) if item.covers(point)), None)

    def to_drawing(self, point: QPointF) -> QPointF:
        """Return the point of the last drawing that is now shown at a point."""
        pane = self.pane_at(point)
        return pane.to_drawing(point) if pane else point

    def show_outline(self, outline: QPolygonF) -> None:
        """Show the outline of a brush. An empty one hides it."""
        self._outline.setPolygon(outline)

    def show_ring(self, centre: QPointF | None) -> None:
        """Ring the row under the pointer, or else none."""
        self._ring.setVisible(centre is not None)
        self._ring.setPos(centre or QPointF())

    def move_cut(self, y: float) -> None:
        """Put a dendrogram's cut line at a height on the canvas, within its pane."""
        if self.cut_line:
            frame = self.panes[0].frame
            _, value = frame.values_at(QPointF(0, y))
            self.cut_line.setValue(float(np.clip(value, *frame.up.span)))

    def _keep_panes(self, count: int) -> None:
        """Reuse the panes that there are, since pyqtgraph may be dragging one."""
        if len(self.panes) > count:
            self.gates.cancel()
        while len(self.panes) > count:
            self.panes.pop().remove()
        while len(self.panes) < count:
            pane = Pane(self._root)
            pane.sigRangeChangedManually.connect(self._follow_drag)
            self.panes.append(pane)

    def _follow_drag(self) -> None:
        self.navigator.follow(self.sender())  # type: ignore[arg-type]

    def _show_labels(self, drawn: Drawn) -> None:
        for item in self.labels:
            self._root.scene().removeItem(item)
        pane_of = {id(pane.drawn_frame): pane for pane in self.panes}
        self.labels = [
            LabelItem(self._root, pane_of[id(label.frame)], label) for label in drawn.direct_labels
        ]
        for item in self.labels:
            item.follow_pane()
        self.gates.labels = self.labels

    def _show_cut(self, drawn: Drawn, theme: Theme) -> None:
        if drawn.cut_level is None:
            return
        if self.cut_line is None:
            self.cut_line = pg.InfiniteLine(angle=0)
            self.panes[0].addItem(self.cut_line, ignoreBounds=True)
        self.cut_line.setPen(theme.foreground, width=1.2, style=Qt.PenStyle.DashLine)
        self.move_cut(drawn.cut_level)

    def _follow_panes(self) -> None:
        self.show_ring(None)
        for item in self.labels:
            item.follow_pane()
        self.gates.refresh()
