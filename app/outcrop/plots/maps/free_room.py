"""The room on a map for its scale bar and its names, where they hide the fewest rows."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from core_cy.raster import count_points
from outcrop.plots.layers.subplot import Subplot

_CELL = 4  # in pixels
_MARGIN = 6
_STEPS_ALONG_AN_EDGE = 6


class FreeRoom:
    """This knows which cells of a subplot hold rows, and which boxes have been taken."""

    def __init__(self, subplot: Subplot) -> None:
        self._subplot = subplot
        frame = subplot.frame
        shape = [max(int(side / _CELL), 1) for side in (frame.area.height(), frame.area.width())]
        counts = np.zeros(shape, dtype=np.uint32)
        count_points(*subplot.values_of(), *frame.across.ends, *frame.up.ends, counts)
        self._is_occupied = counts > 0

    @property
    def usual_crowding(self) -> float:
        """The share of the whole subplot that holds rows."""
        return float(self._is_occupied.mean())

    def _crowding(self, box: QRectF) -> float:
        """Return the share of a box that holds rows, or infinity if the box cannot be had."""
        area = self._subplot.area
        if not area.contains(box) or any(map(box.intersects, self._subplot.reserved)):
            return np.inf
        n_down, n_across = self._is_occupied.shape
        top, bottom = ((y - area.top()) / area.height() * n_down for y in (box.top(), box.bottom()))
        left, right = (
            (x - area.left()) / area.width() * n_across for x in (box.left(), box.right())
        )
        cells = self._is_occupied[int(top) : int(bottom) + 1, int(left) : int(right) + 1]
        return float(cells.mean()) if cells.size else 0

    def take_best(self, boxes: Iterable[QRectF], most_crowding: float = 1) -> QRectF | None:
        """Reserve the least crowded box, or the first of equals, unless none is free enough."""
        best = min(boxes, key=self._crowding)
        if self._crowding(best) > most_crowding:
            return None
        self._subplot.reserve(best)
        return best

    def along_the_edges(self, size: QSizeF) -> list[QRectF]:
        """Return the boxes in the corners, and then some between those."""
        corners = self.corners(size)
        between = (
            corners[start].translated(
                (corners[stop].topLeft() - corners[start].topLeft()) * step / _STEPS_ALONG_AN_EDGE
            )
            for start, stop in [(0, 1), (2, 3), (0, 2), (1, 3)]
            for step in range(1, _STEPS_ALONG_AN_EDGE)
        )
        return [*corners, *between]

    def corners(self, size: QSizeF) -> list[QRectF]:
        """Return a box in each corner: first those at the foot, and the left before the right."""
        area = self._subplot.area.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        return [
            QRectF(QPointF(left, top), size)
            for top in (area.bottom() - size.height(), area.top())
            for left in (area.left(), area.right() - size.width())
        ]
