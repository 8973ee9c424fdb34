"""The names of the few most prominent towns in view."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from outcrop.figures.projections import Projection
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.maps.free_room import FreeRoom
from outcrop.plots.maps.scale_bar import centre_of
from outcrop.plots.painting.canvas import Canvas, TextStyle
from outcrop.plots.painting.frame import Frame
from outcrop.statistics.gazetteer import nearest_place, towns
from outcrop.table.arrays import Floats

_LETTERING = TextStyle(10)
_AREA_PER_NAME = 14_000  # in square pixels
_FEWEST_NAMES = 2
_MOST_NAMES = 10
_MOST_TRIED = 80
_LEAST_DISTANCE = 55  # between towns, in pixels
_MARKER = 1.8
_GAP = 4
_MOST_CROWDING = 0.1
"""A name may hide so much more of the rows than an average box on the map would."""


def draw_place_names(subplot: Subplot, projection: Projection, room: FreeRoom) -> None:
    """Mark and name the most prominent towns whose names hide few rows, well apart.

    With no town in view, say where the middle is from the nearest.
    """
    area = subplot.area
    places = _towns_on(subplot.frame, projection)
    in_view = _towns_within(area, places)
    if not in_view:
        _draw_whereabouts(subplot, projection, room)
    n_with_room = round(area.width() * area.height() / _AREA_PER_NAME)
    n_wanted = np.clip(n_with_room, _FEWEST_NAMES, _MOST_NAMES)
    most_crowding = _MOST_CROWDING + room.usual_crowding
    named: list[int] = []
    for town in in_view:
        if len(named) == n_wanted:
            break
        if (np.linalg.norm(places[named] - places[town], axis=1) < _LEAST_DISTANCE).any():
            continue
        at = QPointF(*places[town])
        name = towns().names[town]
        if any(box.contains(at) for box in subplot.reserved):
            continue
        if box := room.take_best(_boxes_beside(at, name), most_crowding):
            named.append(town)
            _draw_town(subplot.canvas, at, name, box)


def draw_chief_town(canvas: Canvas, frame: Frame, projection: Projection, taken: QRectF) -> None:
    """Name the most prominent town whose name fits in a small frame, clear of a box."""
    places = _towns_on(frame, projection)
    for town in _towns_within(frame.area, places):
        at = QPointF(*places[town])
        name = towns().names[town]
        for box in _boxes_beside(at, name):
            padded = box.adjusted(-_GAP / 2, 0, _GAP / 2, 0)
            if frame.area.contains(padded) and not taken.intersects(padded):
                _draw_town(canvas, at, name, box)
                return


def _towns_on(frame: Frame, projection: Projection) -> Floats:
    """Return where on the canvas every town lies, (n_towns, 2)."""
    return frame.on_canvas(*projection.project(*towns().places.T))


def _towns_within(area: QRectF, places: Floats) -> list[int]:
    """Return the most prominent of the towns at these places on the canvas that are in an area."""
    inner = area.adjusted(_GAP, _GAP, -_GAP, -_GAP)
    low, high = [inner.left(), inner.top()], [inner.right(), inner.bottom()]
    return list(np.flatnonzero(((low < places) & (places < high)).all(axis=1))[:_MOST_TRIED])


def _draw_whereabouts(subplot: Subplot, projection: Projection, room: FreeRoom) -> None:
    text = f"Centre: {nearest_place(*centre_of(subplot.frame, projection)).text}"
    size = QSizeF(_LETTERING.width_of(text), _LETTERING.line_height)
    if box := room.take_best(room.corners(size), most_crowding=0):
        canvas = subplot.canvas
        canvas.draw_haloed_text(text, box.topLeft(), _LETTERING, canvas.theme.muted_foreground)


def _boxes_beside(at: QPointF, name: str) -> list[QRectF]:
    width, height = _LETTERING.width_of(name), _LETTERING.line_height
    corners = [
        (_GAP, -height / 2),
        (-_GAP - width, -height / 2),
        (-width / 2, -height - _GAP / 2),
        (-width / 2, _GAP / 2),
    ]
    return [QRectF(at.x() + left, at.y() + top, width, height) for left, top in corners]


def _draw_town(canvas: Canvas, at: QPointF, name: str, box: QRectF) -> None:
    """Draw a square, which no row can be mistaken for, and the name."""
    theme = canvas.theme
    corner = QPointF(_MARKER, _MARKER)
    marker = QRectF(at - corner, at + corner)
    canvas.style(fill=theme.background, edge=theme.foreground, width=0.8).drawRect(marker)
    canvas.draw_haloed_text(name, box.topLeft(), _LETTERING, theme.muted_foreground)
