"""Small marks and outlines that several figures put over their data."""

import math
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Frame
from outcrop.table.arrays import Floats

ANGLES = np.linspace(0, 2 * math.pi, 96)
"""Once around an outline."""
_OVAL = np.array([1.25, 1])  # a badge of two digits is wider than high
_TURNS = np.arange(200)
_SPIRAL = 0.6 * np.sqrt(_TURNS)[:, None] * np.c_[np.cos(2.4 * _TURNS), np.sin(2.4 * _TURNS)]


def regular_polygon(centre: QPointF, n_corners: int, radius: float, turn: float = 0) -> QPolygonF:
    """With a corner at the top, unless turned by a share of a side."""
    angles = [2 * math.pi * (corner + turn) / n_corners for corner in range(n_corners)]
    return QPolygonF([centre + QPointF(math.sin(a), -math.cos(a)) * radius for a in angles])


def draw_outline(
    canvas: Canvas, plot: Frame, outline: Floats, colour: QColor, width: float = 1.3
) -> None:
    """Cut to the frame here, since not every reader of SVG honours a clip."""
    area = plot.area
    held = np.clip(outline, [area.left(), area.top()], [area.right(), area.bottom()])
    is_inside = (held == outline).all(axis=1)
    is_drawn = is_inside | np.roll(is_inside, 1) | np.roll(is_inside, -1)
    for run in np.split(np.arange(len(held)), np.flatnonzero(np.diff(is_drawn)) + 1):
        if is_drawn[run[0]]:
            polyline = QPolygonF([QPointF(x, y) for x, y in held[run].tolist()])
            canvas.style(edge=colour, width=width).drawPolyline(polyline)


def draw_badges(
    canvas: Canvas, area: QRectF, wanted: Mapping[int, Floats], avoiding: Floats | None = None
) -> list[QPointF]:
    """Each finding's at its place or, on a line from it, as near as badges and marks allow."""
    area = area.adjusted(BADGE_RADIUS, BADGE_RADIUS, -BADGE_RADIUS, -BADGE_RADIUS)
    corners = [area.left(), area.top()], [area.right(), area.bottom()]
    taken = np.empty((0, 2)) if avoiding is None else avoiding
    chosen = {}
    for finding, centre in wanted.items():
        spots = np.clip(centre + BADGE_RADIUS * _SPIRAL, *corners)
        distances = np.linalg.norm((spots[:, None] - taken) / _OVAL, axis=2)
        spot = spots[np.argmax((distances > 2.05 * BADGE_RADIUS).all(axis=1))]
        taken = np.vstack([taken, spot])
        chosen[finding] = QPointF(*spot)
        canvas.line(QPointF(*centre), chosen[finding], canvas.theme.colour_of(finding), 0.9)
    for finding, spot in chosen.items():
        draw_badge(canvas, spot, finding)
    return list(chosen.values())
