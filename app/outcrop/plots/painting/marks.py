"""Small marks and outlines that several figures put over their data."""

import math
from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.clipping import clipped_polyline
from outcrop.plots.painting.frame import Frame
from outcrop.table.arrays import Floats

ANGLES = np.linspace(0, 2 * math.pi, 96)
"""The angles of the points of a closed outline, in radians. The last repeats the first."""
_BADGE_PROPORTIONS = np.array([1.25, 1])  # a badge of two digits is wider than high
# The places that a badge tries, nearest first: Vogel's spiral, which turns by the golden angle.
_SPIRAL_STEPS = np.arange(200)
_SPIRAL = (
    0.6
    * np.sqrt(_SPIRAL_STEPS)[:, None]
    * np.c_[np.cos(2.4 * _SPIRAL_STEPS), np.sin(2.4 * _SPIRAL_STEPS)]
)


def regular_polygon(centre: QPointF, n_corners: int, radius: float, turn: float = 0) -> QPolygonF:
    """Return a regular polygon with a corner at the top, unless `turn` (in sides) rotates it."""
    angles = [2 * math.pi * (corner + turn) / n_corners for corner in range(n_corners)]
    return QPolygonF(
        [centre + QPointF(math.sin(angle), -math.cos(angle)) * radius for angle in angles]
    )


def draw_outline(
    canvas: Canvas, plot: Frame, outline: Floats, colour: QColor, width: float = 1.3
) -> None:
    """Draw a polyline through points on the canvas, (n_points, 2), clipped to the frame."""
    painter = canvas.style(edge=colour, width=width)
    for run in clipped_polyline(outline, plot.area):
        painter.drawPolyline(run)


def draw_badges(
    canvas: Canvas, area: QRectF, wanted: Mapping[int, Floats], avoiding: Floats | None = None
) -> list[QPointF]:
    """Draw each finding's badge as near as it can be to its wanted place, on a leader line.

    A place is (2,), on the canvas. Badges keep clear of each other and of the points in `avoiding`,
    (n_points, 2). Return their centres.
    """
    area = area.adjusted(BADGE_RADIUS, BADGE_RADIUS, -BADGE_RADIUS, -BADGE_RADIUS)
    corners = [area.left(), area.top()], [area.right(), area.bottom()]
    taken = np.empty((0, 2)) if avoiding is None else avoiding
    chosen = {}
    for finding, centre in wanted.items():
        spots = np.clip(centre + BADGE_RADIUS * _SPIRAL, *corners)
        distances = np.linalg.norm((spots[:, None] - taken) / _BADGE_PROPORTIONS, axis=2)
        spot = spots[np.argmax((distances > 2.05 * BADGE_RADIUS).all(axis=1))]
        taken = np.vstack([taken, spot])
        chosen[finding] = QPointF(*spot)
        canvas.draw_line(
            QPointF(*centre), chosen[finding], canvas.theme.colour_of(finding), width=0.9
        )
    for finding, spot in chosen.items():
        draw_badge(canvas, spot, finding)
    return list(chosen.values())
