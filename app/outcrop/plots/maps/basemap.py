"""What lies under a map's rows: the sea, the land, borders and the graticule."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainterPath

from outcrop.figures.projections import Equirectangular, Projection
from outcrop.plots.maps.graticule import graticule_of
from outcrop.plots.maps.outlines import outlines_on
from outcrop.plots.maps.scale_bar import km_per_pixel
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.clipping import Paths
from outcrop.plots.painting.frame import Frame

_COARSEST_WITH_STATES = 16  # km to a pixel; states are then about 20 pixels across


def draw_basemap(canvas: Canvas, frame: Frame, projection: Projection) -> None:
    """Draw the land with its lines, and then the graticule."""
    draw_land(canvas, frame, projection)
    graticule = graticule_of(frame, projection).paths
    colour = with_opacity(canvas.theme.coast, 0.3)
    _draw_lines(canvas, graticule, _globe_in(frame, projection), colour, width=0.5)
    if not canvas.is_live:
        canvas.style(edge=canvas.theme.muted_foreground, width=0.8).drawRect(frame.area)


def draw_land(canvas: Canvas, frame: Frame, projection: Projection) -> None:
    """Draw the sea, the land, and its coasts and borders."""
    theme = canvas.theme
    area = _globe_in(frame, projection)
    canvas.style(fill=theme.background).drawRect(frame.area)
    if area.isEmpty():
        return
    canvas.style(fill=theme.sea).drawRect(area)
    land = QPainterPath()
    land.setFillRule(Qt.FillRule.WindingFill)
    rings = outlines_on(frame, projection, "land").rings_within(area)
    for ring in rings.without_points().polygons():
        land.addPolygon(ring)
    canvas.style(fill=theme.land).drawPath(land)
    is_near = km_per_pixel(frame, projection) < _COARSEST_WITH_STATES
    coasts = outlines_on(frame, projection, "coasts")
    _draw_lines(canvas, coasts, area, QColor(theme.coast), width=0.6 if is_near else 0.45)
    draw_borders(canvas, frame, projection, theme.coast)


def draw_borders(canvas: Canvas, frame: Frame, projection: Projection, colour: str) -> None:
    """Draw the borders of countries and, unless the view is from afar, those of states."""
    area = _globe_in(frame, projection)
    borders = outlines_on(frame, projection, "borders")
    if km_per_pixel(frame, projection) < _COARSEST_WITH_STATES:
        states = outlines_on(frame, projection, "states")
        _draw_lines(canvas, states, area, with_opacity(colour, 0.8), width=0.6)
        _draw_lines(canvas, borders, area, QColor(colour), width=0.9)
    else:
        _draw_lines(canvas, borders, area, with_opacity(colour, 0.55), width=0.4)


def _globe_in(frame: Frame, projection: Projection) -> QRectF:
    """Return the part of a frame that lies on the globe."""
    if not isinstance(projection, Equirectangular):
        return frame.area
    left, right = frame.x(np.array(projection.bounds(0)))
    foot, top = frame.y(np.array(projection.bounds(1)))
    return QRectF(QPointF(left, top), QPointF(right, foot)).normalized().intersected(frame.area)


def _draw_lines(canvas: Canvas, lines: Paths, area: QRectF, colour: QColor, width: float) -> None:
    painter = canvas.style(edge=colour, width=width)
    for line in lines.lines_within(area).without_points().polygons():
        painter.drawPolyline(line)
