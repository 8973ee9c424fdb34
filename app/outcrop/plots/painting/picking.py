"""Hit testing, which leads from a place on a drawn figure back to rows and findings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Span
from outcrop.table.arrays import Floats, Integers

_CLICK_RADIUS = 6


@dataclass(frozen=True, eq=False)
class Pick:
    """A pick holds the findings, or else the indices of the rows, that a click or a brush chose."""

    findings: Sequence[int] = ()
    rows: Integers | None = None
    axes: Sequence[str] = ()
    """The labels of the axes along which a brush chose the rows."""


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

    def rows_within(self, box: QRectF) -> Integers:
        """Return the indices of the rows inside a rectangle on the canvas, ascending.

        With only one direction, they are those within the rectangle's range.
        """
        inside = self._indices_within(box)
        return inside if self.rows is None else np.sort(self.rows[inside])

    def nearest_to(self, point: QPointF) -> tuple[int, QPointF] | None:
        """Return the row nearest to a point and its place, if one is in reach on two axes."""
        if not (self.across and self.up):
            return None
        reach = QPointF(_CLICK_RADIUS, _CLICK_RADIUS)
        near = self._indices_within(QRectF(point - reach, point + reach))
        if not len(near):
            return None
        x, y = self._on_canvas(near)
        nearest = np.argmin(np.hypot(x - point.x(), y - point.y()))
        row = near[nearest] if self.rows is None else self.rows[near[nearest]]
        return int(row), QPointF(x[nearest], y[nearest])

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
