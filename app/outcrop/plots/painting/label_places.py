"""Finding an empty place for a group's label, beside its own rows and away from the others."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSizeF

from core_cy.raster import count_points
from outcrop.plots.painting.frame import Frame
from outcrop.table.arrays import Floats, Mask

N_LANDMARKS = 60
"""So many of a group's rows stand for it."""
_STEP = 6  # between the places that are tried, in pixels
_CLEARANCE = 5  # from a label to the middle of a dot
_FARTHEST = 90
_NEIGHBOUR = 3  # a group's distance is that of its fourth nearest landmark, so as to ignore strays
_LEAST_LEAD = 1.4  # how many times as far as its own group every other must be
_LEAST_PURITY = 2 / 3  # two groups that are fully mixed have a half


class LabelPlaces:
    """This is the room for labels in one frame.

    `obstacles` are the points that no label may cover, and `landmarks` are some rows of each group.
    Both are values across and up, (2, n_points).
    """

    def __init__(self, frame: Frame, obstacles: Floats, landmarks: Sequence[Floats]) -> None:
        self.frame = frame
        area = frame.area
        self._shape = max(int(area.height() / _STEP), 1), max(int(area.width() / _STEP), 1)
        self._cell = area.width() / self._shape[1], area.height() / self._shape[0]
        self._obstacles = obstacles
        self._landmarks = [frame.on_canvas(x, y) for x, y in landmarks]

    def is_clear(self, box: QRectF) -> bool:
        """Return whether a rectangle is inside the frame, and covers no obstacle."""
        x, y = self.frame.x(self._obstacles[0]), self.frame.y(self._obstacles[1])
        is_covered = (box.left() < x) & (x < box.right()) & (box.top() < y) & (y < box.bottom())
        return self.frame.area.contains(box) and not is_covered.any()

    def stands_apart(self, group: int) -> bool:
        """Return whether most of a group's rows lie among their own, so that a label can tell."""
        own = self._landmarks[group]
        if not len(own):
            return False
        distances = np.linalg.norm(own[:, None] - np.concatenate(self._landmarks), axis=2)
        start = sum(map(len, self._landmarks[:group]))
        if len(own) > 1:
            distances[np.arange(len(own)), start + np.arange(len(own))] = np.inf
        # Rounded values tie, and a tie counts against the group.
        nearest_own = distances[:, start : start + len(own)].min(axis=1)
        distances[:, start : start + len(own)] = np.inf
        return bool(np.mean(nearest_own < distances.min(axis=1)) >= _LEAST_PURITY)

    def best_for(self, group: int, size: QSizeF, taken: Sequence[QRectF]) -> QPointF | None:
        """Return the centre of a label of this size, clear of `taken`, or None if none fits."""
        x, y = self._centres
        reach = size.width() / 2 + _CLEARANCE, size.height() / 2 + _CLEARANCE
        is_free = self._is_empty_within(reach)
        for box in taken:
            is_free &= (abs(x - box.center().x()) > box.width() / 2 + reach[0]) | (
                abs(y - box.center().y()) > box.height() / 2 + reach[1]
            )
        # A label is as near to a group as its nearest part is.
        columns = np.arange(self._shape[1])
        half = int(size.width() / 2 / self._cell[0])
        parts = [
            np.clip(columns + shift, 0, columns[-1])
            for shift in (-half, -half // 2, 0, half // 2, half)
        ]
        distances = np.minimum.reduce([self._distances[:, :, part] for part in parts])
        own = distances[group]
        others = np.delete(distances, group, axis=0).min(axis=0, initial=2 * _FARTHEST)
        is_free &= (own < _FARTHEST) & (others > _LEAST_LEAD * own)
        if not is_free.any():
            return None
        middle = np.median(self._landmarks[group], axis=0)
        cost = own - 0.2 * others + 0.15 * np.hypot(x - middle[0], y - middle[1])
        best = np.unravel_index(np.where(is_free, cost, np.inf).argmin(), self._shape)
        return QPointF(x[best], y[best])

    @cached_property
    def _centres(self) -> tuple[Floats, Floats]:
        """The x and y of the places that are tried, each (height, width)."""
        rows, columns = np.indices(self._shape) + 0.5
        area = self.frame.area
        return area.left() + columns * self._cell[0], area.top() + rows * self._cell[1]

    @cached_property
    def _distances(self) -> NDArray[np.float32]:
        """The distance from each group to each place, (n_groups, height, width)."""
        x, y = self._centres
        fields = np.full((len(self._landmarks), *self._shape), np.inf, dtype=np.float32)
        for field, marks in zip(fields, self._landmarks, strict=True):
            if len(marks):
                across = ((x[0, :, None] - marks[:, 0]) ** 2).astype(np.float32)
                down = ((y[:, :1] - marks[:, 1]) ** 2).astype(np.float32)
                nth = min(_NEIGHBOUR, len(marks) // 10)
                field[:] = np.sqrt(np.sort(down[:, None] + across)[..., nth])
        return fields

    def _is_empty_within(self, reach: tuple[float, float]) -> Mask:
        """Return whether each place has neither an obstacle nor the edge so far across and down."""
        counts = np.zeros(self._shape, dtype=np.uint32)
        x, y = self._obstacles
        count_points(x, y, *self.frame.across.ends, *self.frame.up.ends, counts)
        across, down = (round(side / cell) for side, cell in zip(reach, self._cell, strict=True))
        padded = np.pad(counts, ((down + 1, down), (across + 1, across)), constant_values=1)
        sums = padded.cumsum(axis=0, dtype=np.int64).cumsum(axis=1)  # a summed-area table
        height, width = 2 * down + 1, 2 * across + 1
        strips = sums[height:] - sums[:-height]
        return np.asarray(strips[:, width:] == strips[:, :-width])
