"""The inset that shows where a map of a small area lies."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from outcrop.figures.projections import Equirectangular, Projection
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.maps.basemap import draw_land
from outcrop.plots.maps.free_room import FreeRoom
from outcrop.plots.maps.place_names import draw_chief_town
from outcrop.plots.maps.scale_bar import centre_of, km_per_pixel
from outcrop.plots.painting.frame import Frame, Scale
from outcrop.statistics.geodesy import KM_PER_DEGREE

_WIDEST_MAP_KM = 400  # a wider map mostly has outlines of its own that a reader knows
_KM_PER_PIXEL = 15  # about the coarsest that still shows the lines of states
_SIDE_SHARE = 0.32  # of the map's shorter side
_SHORTEST_SIDE = 50
_LONGEST_SIDE = 100
_HIGHEST_LATITUDE = 80
_SMALLEST_MARK = 2


def draw_locator(subplot: Subplot, projection: Projection, room: FreeRoom) -> None:
    """Draw the region around a small map in a corner that is free of rows, if one is."""
    canvas = subplot.canvas
    size = subplot.area.size()
    size_km = size * km_per_pixel(subplot.frame, projection)
    longitude, latitude = centre_of(subplot.frame, projection)
    side = min(_SIDE_SHARE * min(size.width(), size.height()), _LONGEST_SIDE)
    is_small = max(size_km.width(), size_km.height()) <= _WIDEST_MAP_KM
    if not is_small or side < _SHORTEST_SIDE or abs(latitude) > _HIGHEST_LATITUDE:
        return
    sides = np.linspace(side, _SHORTEST_SIDE, 4).tolist()
    boxes = (box for own in sides for box in room.corners(QSizeF(own, own))[::-1])
    box = room.take_best(boxes, most_crowding=0)
    if box is None:
        return
    up = _KM_PER_PIXEL * box.height() / KM_PER_DEGREE / 2
    across = up / math.cos(math.radians(latitude))
    spans = (longitude - across, longitude + across), (latitude - up, latitude + up)
    inset = Frame(box, Scale("", spans[0]), Scale("", spans[1]))
    around = Equirectangular(west=longitude - 180)
    draw_land(canvas, inset, around)
    canvas.style(edge=canvas.theme.muted_foreground, width=0.8).drawRect(box)
    reach = size_km / (2 * _KM_PER_PIXEL)
    corner = QPointF(max(reach.width(), _SMALLEST_MARK), max(reach.height(), _SMALLEST_MARK))
    mark = QRectF(box.center() - corner, box.center() + corner)
    canvas.style(edge=canvas.theme.ramp[-1], width=1.5).drawRect(mark)
    draw_chief_town(canvas, inset, around, taken=mark)
