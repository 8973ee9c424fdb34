"""Cutting lines to a rectangle, since not every reader of SVG honours a clip path."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.table.arrays import Floats


def as_polygon(points: Floats) -> QPolygonF:
    """Convert points, (n_points, 2), to Qt's type for a polygon or a polyline."""
    return QPolygonF([QPointF(x, y) for x, y in points.tolist()])


def clipped_polyline(points: Floats, area: QRectF) -> list[QPolygonF]:
    """Return the runs of a polyline, (n_points, 2), that lie in an area, by Liang and Barsky."""
    starts = points[:-1]
    steps = np.diff(points, axis=0)
    low = np.array([area.left(), area.top()])
    high = np.array([area.right(), area.bottom()])
    is_level = steps == 0
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        crossings = (np.array([low, high])[:, None] - starts) / steps
    entry = np.where(is_level, 0, crossings.min(axis=0)).max(axis=1, initial=0)
    leaving = np.where(is_level, 1, crossings.max(axis=0)).min(axis=1, initial=1)
    runs_outside = (is_level & ((starts < low) | (high < starts))).any(axis=1)
    seen = np.flatnonzero((entry <= leaving) & ~runs_outside)
    heads = starts[seen] + entry[seen, None] * steps[seen]
    tails = starts[seen] + leaving[seen, None] * steps[seen]
    breaks = np.flatnonzero((np.diff(seen) > 1) | (entry[seen[1:]] > 0)) + 1
    runs = np.split(np.arange(len(seen)), breaks)
    return [as_polygon(np.vstack([heads[run[0]], tails[run]])) for run in runs if len(run)]
