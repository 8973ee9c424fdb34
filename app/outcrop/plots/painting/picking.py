"""From a place on a drawn figure back to rows and findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPolygonF

from outcrop.figures import Span
from outcrop.table.arrays import Floats, Integers, Mask

_REACH = 6


@dataclass(frozen=True, eq=False)
class Pick:
    """What a click or a brush has chosen."""

    findings: Sequence[int] = ()
    rows: Integers | None = None


@dataclass(frozen=True, eq=False)
class Target:
    """Something to click, such as an entry of a legend."""

    area: QRectF
    pick: Callable[[QPointF], Pick]

    @classmethod
    def for_findings(cls, area: QRectF, findings: Sequence[int]) -> "Target":
        return cls(area, lambda _: Pick(findings))

    @classmethod
    def for_rows(cls, area: QRectF, rows: Callable[[], Integers]) -> "Target":
        return cls(area, lambda _: Pick(rows=rows()))


@dataclass(frozen=True, eq=False)
class Field:
    """A part of a figure in which rows have places: across, up, or both."""

    area: QRectF
    across: tuple[Floats, Span] | None
    up: tuple[Floats, Span] | None
    rows: Integers | None = None
    """Where the values are in the table, if they are not all of it in order."""

    def rows_within(self, outline: QPolygonF) -> Integers:
        """With only one direction, those within the outline's range."""
        bounds = outline.boundingRect()
        inside = self._within(bounds)
        if self.across and self.up and outline != QPolygonF(bounds):
            inside = inside[_are_inside(outline, *self._on_canvas(inside))]
        return inside if self.rows is None else np.sort(self.rows[inside])

    def row_at(self, point: QPointF) -> int | None:
        reach = QPointF(_REACH, _REACH)
        if not (
            self.across
            and self.up
            and len(near := self._within(QRectF(point - reach, point + reach)))
        ):
            return None
        x, y = self._on_canvas(near)
        nearest = near[np.argmin(np.hypot(x - point.x(), y - point.y()))]
        return int(nearest if self.rows is None else self.rows[nearest])

    def _within(self, box: QRectF) -> Integers:
        area, is_inside = self.area, np.True_
        shares = [
            (np.array([box.left(), box.right()]) - area.left()) / area.width(),
            (area.bottom() - np.array([box.bottom(), box.top()])) / area.height(),
        ]
        for direction, ends in zip((self.across, self.up), shares, strict=True):
            if direction:
                values, (start, stop) = direction
                low, high = start + (stop - start) * np.clip(ends, 0, 1)
                is_inside = is_inside & (low <= values) & (values <= high)
        return np.flatnonzero(is_inside)

    def _on_canvas(self, places: Integers) -> tuple[Floats, Floats]:
        x, y = (
            (values[places] - start) / (stop - start)
            for values, (start, stop) in filter(None, (self.across, self.up))
        )
        return self.area.left() + self.area.width() * x, self.area.bottom() - self.area.height() * y


def _are_inside(outline: QPolygonF, x: Floats, y: Floats) -> Mask:
    """By filling the outline in an image, so that the time does not grow with its corners."""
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
