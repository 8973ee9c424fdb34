"""Cutting lines and rings to a rectangle, since not every reader of SVG honours a clip path."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Paths:
    """These are many polylines or rings in one array, so that they are all cut at once."""

    points: Floats
    """(n_points, 2)"""
    owners: Integers
    """A number for the path of each point, ascending, (n_points,)."""

    @classmethod
    def of(cls, lines: Sequence[Floats]) -> "Paths":
        """Gather lines, each (n_points, 2)."""
        owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        return cls(np.concatenate([np.empty((0, 2)), *lines]), owners)

    @classmethod
    def joined(cls, parts: Sequence["Paths"]) -> "Paths":
        """Gather the paths of one or more parts."""
        is_first = np.concatenate([part._is_first for part in parts])
        return cls(np.concatenate([part.points for part in parts]), is_first.cumsum())

    @property
    def starts(self) -> Integers:
        """The index of each path's first point, (n_paths,)."""
        return np.flatnonzero(self._is_first)

    def take(self, is_wanted: Mask) -> "Paths":
        """Return the paths that a mask, (n_paths,), marks."""
        is_kept = np.repeat(is_wanted, np.diff(self.starts, append=len(self.owners)))
        return Paths(self.points[is_kept], self.owners[is_kept])

    def signed_areas(self) -> Floats:
        """Return the area of each closed ring, (n_paths,), which is positive if it turns left."""
        x, y = self.points.T
        crosses = np.r_[x[:-1] * y[1:] - x[1:] * y[:-1], 0]
        crosses[self.starts - 1] = 0
        return np.add.reduceat(crosses, self.starts) / 2

    def broken_before(self, is_parted: Mask) -> "Paths":
        """Return the paths without the segments that lead to some points, (n_points,)."""
        return Paths(self.points, (self._is_first | is_parted).cumsum())

    def subdivided(self, longest: float) -> "Paths":
        """Add evenly spaced points to each segment that is longer than this along either axis."""
        steps = np.diff(self.points, axis=0, append=self.points[-1:])
        steps[self.starts - 1] = 0
        counts = np.maximum(np.ceil(abs(steps).max(axis=1) / longest), 1).astype(np.int64)
        sources = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(sources)) - (counts.cumsum() - counts)[sources]) / counts[sources]
        return Paths(self.points[sources] + shares[:, None] * steps[sources], self.owners[sources])

    def lines_within(self, area: QRectF) -> "Paths":
        """Return the runs of the polylines that lie in an area, by Liang and Barsky."""
        starts = self.points[:-1]
        steps = np.diff(self.points, axis=0)
        low = np.array([area.left(), area.top()])
        high = np.array([area.right(), area.bottom()])
        is_level = steps == 0
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            crossings = (np.array([low, high])[:, None] - starts) / steps
        entry = np.where(is_level, 0, crossings.min(axis=0)).max(axis=1, initial=0)
        leaving = np.where(is_level, 1, crossings.max(axis=0)).min(axis=1, initial=1)
        runs_outside = (is_level & ((starts < low) | (high < starts))).any(axis=1)
        seen = np.flatnonzero((entry <= leaving) & ~runs_outside & ~self._is_first[1:])
        ends = starts[seen, None] + np.c_[entry, leaving][seen, :, None] * steps[seen, None]
        opens_a_run = (np.diff(seen, prepend=-2) > 1) | (entry[seen] > 0)
        is_kept = np.c_[opens_a_run, np.ones(len(seen), dtype=bool)]
        return Paths(ends[is_kept], np.repeat(opens_a_run.cumsum(), is_kept.sum(axis=1)))

    def rings_within(self, area: QRectF) -> "Paths":
        """Return the parts of the rings that lie in an area, by Sutherland and Hodgman."""
        rings = self._cut_at(0, area.left(), 1)._cut_at(0, area.right(), -1)
        return rings._cut_at(1, area.top(), 1)._cut_at(1, area.bottom(), -1)

    def without_points(self) -> "Paths":
        """Leave out the paths that have no length, for which Qt writes faulty PDF."""
        moves = np.r_[False, np.diff(self.points, axis=0).any(axis=1)][: len(self.owners)]
        return self.take(np.logical_or.reduceat(moves & ~self._is_first, self.starts))

    def polygons(self) -> list[QPolygonF]:
        """Convert each path to Qt's type."""
        points = list(map(QPointF, *self.points.T.tolist()))
        ends = [*self.starts.tolist(), len(points)]
        return [QPolygonF(points[start:stop]) for start, stop in pairwise(ends)]

    @property
    def _is_first(self) -> Mask:
        return np.diff(self.owners, prepend=-1).astype(bool)

    def _cut_at(self, axis: int, limit: float, side: int) -> "Paths":
        """Keep what lies above (side 1) or below (side -1) a limit along one axis."""
        depths = side * (self.points[:, axis] - limit)
        is_inside = depths >= 0
        if is_inside.all():
            return self
        starts = self.starts
        following = np.arange(1, len(depths) + 1)
        following[np.r_[starts[1:], len(depths)] - 1] = starts
        crosses = is_inside != is_inside[following]
        # Each point gives itself if it is inside, and then any crossing of its edge.
        sources, is_a_crossing = np.nonzero(np.c_[is_inside, crosses])
        points = self.points[sources]
        before = np.flatnonzero(crosses)
        after = following[before]
        shares = depths[before] / (depths[before] - depths[after])
        points[is_a_crossing == 1] += shares[:, None] * (self.points[after] - self.points[before])
        return Paths(points, self.owners[sources])


def as_polygon(points: Floats) -> QPolygonF:
    """Convert points, (n_points, 2), to Qt's type for a polygon or a polyline."""
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def clipped_polyline(points: Floats, area: QRectF) -> list[QPolygonF]:
    """Return the runs of a polyline, (n_points, 2), that lie in an area."""
    return Paths.of([points]).lines_within(area).polygons()
