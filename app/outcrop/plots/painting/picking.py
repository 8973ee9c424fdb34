"""Hit testing, which leads from a place on a drawn figure back to rows and findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPolygonF

from outcrop.figures import Span
from outcrop.table.arrays import Floats, Integers, Mask

_CLICK_RADIUS = 6


@dataclass(frozen=True, eq=False)
class Pick:
    """A pick holds the findings, or else the indices of the rows, that a click or a brush chose."""

    findings: Sequence[int] = ()
    rows: Integers | None = None


@dataclass(frozen=True, eq=False)
class ClickTarget:
    """A click target is an area, such as an entry of a legend, that picks something."""

    area: QRectF
    pick: Callable[[QPointF], Pick]

    @classmethod
    def for_findings(cls, area: QRectF, findings: Sequence[int]) -> "ClickTarget":
        """Make a target that picks these findings."""
        return cls(area, lambda _: Pick(findings))

    @classmethod
    def for_rows(cls, area: QRectF, rows: Callable[[], Integers]) -> "ClickTarget":
        """Make a target that picks rows, which are worked out only when it is clicked."""
        return cls(area, lambda _: Pick(rows=rows()))


@dataclass(frozen=True, eq=False)
class BrushArea:
    """A brush area is a part of a figure in which rows can be selected by their places.

    `across` and `up` each hold the values, (n_points,), and those at the ends of the area. One
    of them is None if the rows have places in only one direction, as in a histogram.
    """

    area: QRectF
    across: tuple[Floats, Span] | None
    up: tuple[Floats, Span] | None
    rows: Integers | None = None
    """The table's row for each value, (n_points,), unless they are all its rows in order."""

    def rows_within(self, outline: QPolygonF) -> Integers:
        """Return the indices of the rows inside an outline on the canvas, ascending.

        With only one direction, they are those within the outline's range.
        """
        bounds = outline.boundingRect()
        inside = self._indices_within(bounds)
        if self.across and self.up and outline != QPolygonF(bounds):
            inside = inside[_are_inside(outline, *self._on_canvas(inside))]
        return inside if self.rows is None else np.sort(self.rows[inside])

    def row_at(self, point: QPointF) -> int | None:
        """Return the row nearest to a point, if one is in reach and there are two directions."""
        if not (self.across and self.up):
            return None
        reach = QPointF(_CLICK_RADIUS, _CLICK_RADIUS)
        near = self._indices_within(QRectF(point - reach, point + reach))
        if not len(near):
            return None
        x, y = self._on_canvas(near)
        nearest = near[np.argmin(np.hypot(x - point.x(), y - point.y()))]
        return int(nearest if self.rows is None else self.rows[nearest])

    def _indices_within(self, box: QRectF) -> Integers:
        area = self.area
        is_inside = np.True_
        shares = [
            (np.array([box.left(), box.right()]) - area.left()) / area.width(),
            (area.bottom() - np.array([box.bottom(), box.top()])) / area.height(),
        ]
        for direction, ends in zip((self.across, self.up), shares, strict=True):
            if direction:
                values, (start, stop) = direction
                low, high = np.sort(start + (stop - start) * np.clip(ends, 0, 1))
                is_inside = is_inside & (low <= values) & (values <= high)
        return np.flatnonzero(is_inside)

    def _on_canvas(self, indices: Integers) -> tuple[Floats, Floats]:
        x, y = (
            (values[indices] - start) / (stop - start)
            for values, (start, stop) in filter(None, (self.across, self.up))
        )
        return self.area.left() + self.area.width() * x, self.area.bottom() - self.area.height() * y


def _are_inside(outline: QPolygonF, x: Floats, y: Floats) -> Mask:
    """Return whether each point is inside a polygon, (n_points,).

    The polygon is rasterised, so that the time does not grow with the number of its corners.
    """
    bounds = outline.boundingRect()
    width, height = int(2 * bounds.width()) + 1, int(2 * bounds.height()) + 1
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.black)
    with QPainter(image) as painter:
        painter.scale(2, 2)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Qt.GlobalColor.white)
        painter.drawPolygon(outline.translated(-bounds.topLeft()), Qt.FillRule.WindingFill)
    is_filled = np.frombuffer(image.constBits(), np.uint32).reshape(height, width) & 1 > 0
    down = np.clip(2 * (y - bounds.top()), 0, height - 1).astype(np.int64)
    across = np.clip(2 * (x - bounds.left()), 0, width - 1).astype(np.int64)
    return np.asarray(is_filled[down, across])
