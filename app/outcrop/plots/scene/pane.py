"""One frame of a figure as a pyqtgraph ViewBox in data units, with its image and its axes."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform
from PySide6.QtWidgets import QGraphicsItem

from outcrop.figures import Span
from outcrop.plots.painting.canvas import SMALL
from outcrop.plots.painting.frame import GAP, TICK_LENGTH, Frame, label_width
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.ticks import Ticks

_WIELDY_LENGTHS = 1e-6, 1e9
_FURTHEST_OFFSET = 1e7  # in lengths of the span
_LABEL_OVERHANG = 80  # past the end of its axis, beyond which pyqtgraph drops a tick's label


@dataclass(frozen=True)
class _Units:
    """These are a ViewBox's units along one axis, which are the data's own wherever they can be.

    Qt takes a transform for singular if its factors are tiny, as for dates in microseconds.
    """

    origin: float = 0
    size: float = 1

    @classmethod
    def for_span(cls, span: Span) -> "_Units":
        length = span[1] - span[0]
        shortest, longest = _WIELDY_LENGTHS
        is_wieldy = shortest < length < longest and abs(span[0]) < _FURTHEST_OFFSET * length
        return cls() if is_wieldy else cls(span[0], length)

    def of(self, value: float) -> float:
        return (value - self.origin) / self.size


class Pane(pg.ViewBox):  # type: ignore[misc]
    """A pane shows the marks of one frame as an image in data units, so that it moves at once.

    `drawn_frame` is the frame of that image, and `frame` is what is shown. They differ from the
    start of a pan or a zoom until the figure has been drawn again.
    """

    drawn_frame: Frame
    frame: Frame

    def __init__(self, parent: QGraphicsItem) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.setParentItem(parent)  # in the constructor, it would not learn of its scene
        self.disableAutoRange()
        self.image = pg.ImageItem(axisOrder="row-major")
        self.addItem(self.image, ignoreBounds=True)
        self.axis_across = self._new_axis("bottom", parent)
        self.axis_up = self._new_axis("left", parent)
        self._units = _Units(), _Units()
        self._page_width = 0.0

    def show_drawing(
        self, drawn_frame: Frame, page: NDArray[np.uint8], resolution: float, theme: Theme
    ) -> None:
        """Take a frame's part of a page, (height, width, 4), and place it in data units.

        `resolution` is the number of the page's pixels to one of the canvas.
        """
        self.drawn_frame = drawn_frame
        self._page_width = page.shape[1] / resolution
        self._units = _Units.for_span(drawn_frame.across.span), _Units.for_span(drawn_frame.up.span)
        area = drawn_frame.area
        left, top = (max(math.floor(end * resolution), 0) for end in (area.left(), area.top()))
        right, bottom = (math.ceil(end * resolution) for end in (area.right(), area.bottom()))
        pixels = np.ascontiguousarray(page[top:bottom, left:right])
        self.image.setVisible(pixels.size > 0)
        if pixels.size:
            self.image.setImage(pixels, autoLevels=False)
        corner = self._in_own_units(QPointF(left, top) / resolution)
        extent = self._in_own_units(QPointF(right, bottom) / resolution) - corner
        steps = extent.x() / max(right - left, 1), extent.y() / max(bottom - top, 1)
        self.image.setTransform(QTransform(steps[0], 0, 0, steps[1], corner.x(), corner.y()))
        self.setBackgroundColor(theme.background)
        self.setBorder(theme.unknown if drawn_frame.has_border else pg.mkPen(None))
        for axis in (self.axis_across, self.axis_up):
            axis.setPen(pg.mkPen(None) if drawn_frame.has_border else theme.unknown)
            axis.setTickPen(theme.unknown)
            axis.setTextPen(theme.foreground)

    def show_frame(self, frame: Frame) -> None:
        """Show these spans in this area at once, with their ticks."""
        self.frame = frame
        self.setGeometry(frame.area)
        self.invertX(frame.across.is_reversed)
        self.invertY(frame.up.is_reversed)
        across, up = self._ranges_of(frame)
        self.setRange(xRange=across, yRange=up, padding=0)
        self._show_ticks()

    def shares_moved_to(self) -> list[Span]:
        """Return where pyqtgraph has moved the view, across and up, as shares of the spans."""
        return [
            ((start - low) / (high - low), (stop - low) / (high - low))
            for (start, stop), (low, high) in zip(
                self.viewRange(), self._ranges_of(self.frame), strict=True
            )
        ]

    def from_drawing(self, point: QPointF) -> QPointF:
        """Return where a point of the drawing is now shown."""
        return _carried(point, self.drawn_frame, self.frame)

    def to_drawing(self, point: QPointF) -> QPointF:
        """Return the point of the drawing that is now shown at a point."""
        return _carried(point, self.frame, self.drawn_frame)

    def remove(self) -> None:
        """Take the pane and its axes out of the scene."""
        scene = self.scene()
        for axis in (self.axis_across, self.axis_up):
            axis.unlinkFromView()
            scene.removeItem(axis)
        scene.removeItem(self)

    def _new_axis(self, side: str, parent: QGraphicsItem) -> pg.AxisItem:
        axis = pg.AxisItem(side, parent=parent, linkView=self, maxTickLength=TICK_LENGTH)
        axis.setStyle(
            tickFont=SMALL.font,
            tickTextOffset=GAP - TICK_LENGTH if side == "left" else GAP - TICK_LENGTH + 1,
            tickAlpha=255,
            autoExpandTextSpace=False,
            hideOverlappingLabels=_LABEL_OVERHANG,
        )
        return axis

    def _show_ticks(self) -> None:
        frame = self.frame
        area = frame.area
        across = [
            (value, text)
            for value, text in frame.ticks_across()
            if frame.x(value) + label_width([(value, text)]) / 2 < self._page_width
        ]
        up = frame.ticks_up()
        height = 2 * SMALL.line_height + GAP
        width = math.ceil(label_width(up)) + 2 * GAP
        self.axis_across.setVisible(frame.across.has_ticks)
        self.axis_across.setHeight(height)
        self.axis_across.setGeometry(QRectF(area.left(), area.bottom(), area.width(), height))
        self.axis_across.setTicks([_in_units(across, self._units[0])])
        self.axis_up.setVisible(frame.up.has_ticks)
        self.axis_up.setWidth(width)
        self.axis_up.setGeometry(QRectF(area.left() - width, area.top(), width, area.height()))
        self.axis_up.setTicks([_in_units(up, self._units[1])])

    def _ranges_of(self, frame: Frame) -> list[Span]:
        spans = frame.across.span, frame.up.span
        return [(own.of(a), own.of(b)) for own, (a, b) in zip(self._units, spans, strict=True)]

    def _in_own_units(self, point: QPointF) -> QPointF:
        """Map a point of the drawing by way of the ranges, since the values may lack the digits."""
        frame = self.drawn_frame
        across, up = self._ranges_of(frame)
        scaled = replace(
            frame, across=replace(frame.across, span=across), up=replace(frame.up, span=up)
        )
        return QPointF(*scaled.values_at(point))


def _in_units(ticks: Ticks, units: _Units) -> Ticks:
    return [(units.of(value), text) for value, text in ticks]


def _carried(point: QPointF, before: Frame, after: Frame) -> QPointF:
    if before is after:
        return point
    x, y = before.values_at(point)
    return QPointF(after.x(x), after.y(y))
