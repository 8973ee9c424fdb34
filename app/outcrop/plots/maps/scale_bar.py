"""A map's scale, and the bar that shows it."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from outcrop.figures.projections import Equirectangular, Projection
from outcrop.plots.painting.canvas import SMALL, Canvas, with_opacity
from outcrop.plots.painting.frame import Frame
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.table.coordinates import format_degrees

LINE_HEIGHT = SMALL.line_height + 2
_LONGEST_SHARE = 0.25  # of the frame's width
_LONGEST = 130
_THICKNESS = 3.5
_PADDING = 4
_TOLERATED_STRETCH = 1.05  # if the scale varies more over the map, the bar says where it is true
_METRES = {"m": 1, "metres": 1, "meters": 1, "km": 1000}


def centre_of(frame: Frame, projection: Projection) -> tuple[float, float]:
    """Return the longitude and the latitude in the middle of a frame."""
    return projection.place_at(frame.across.value_at(0.5), frame.up.value_at(0.5))


def km_per_pixel(frame: Frame, projection: Projection) -> float:
    """Return the scale in the middle of a frame, which is the same in every direction."""
    up = (frame.up.span[1] - frame.up.span[0]) / max(frame.area.height(), 1)
    if isinstance(projection, Equirectangular):
        return float(up * KM_PER_DEGREE)
    return float(up / projection.scale_factor(np.array(centre_of(frame, projection)[1])))


@dataclass(frozen=True)
class ScaleBar:
    """A scale bar is so many pixels long, and stands for a round distance."""

    length: float
    text: str

    @classmethod
    def on_the_globe(cls, frame: Frame, projection: Projection) -> "ScaleBar":
        """Make the bar that is true in the middle of a frame."""
        bar = cls._in_metres(frame, 1000 * km_per_pixel(frame, projection))
        if _stretch_of(frame, projection) <= _TOLERATED_STRETCH:
            return bar
        latitude = round(centre_of(frame, projection)[1])
        where = format_degrees(latitude, direction=1) if latitude else "the equator"
        return cls(bar.length, f"{bar.text} at {where}")

    @classmethod
    def on_a_plane(cls, frame: Frame, unit: str) -> "ScaleBar":
        """Make the bar for axes in a unit, which may be unknown."""
        per_pixel = (frame.up.span[1] - frame.up.span[0]) / max(frame.area.height(), 1)
        if unit.lower() in _METRES:
            return cls._in_metres(frame, per_pixel * _METRES[unit.lower()])
        distance = _round_distance(frame, per_pixel)
        return cls(distance / per_pixel, f"{distance:,.10g} {unit or 'map units'}")

    @classmethod
    def _in_metres(cls, frame: Frame, per_pixel: float) -> "ScaleBar":
        metres = _round_distance(frame, per_pixel)
        text = f"{metres / 1000:,.10g} km" if metres >= 1000 else f"{metres:.10g} m"
        return cls(metres / per_pixel, text)

    @property
    def size(self) -> QSizeF:
        """The room that it takes with its text."""
        width = max(self.length, SMALL.width_of(self.text))
        return QSizeF(width + 2 * _PADDING, SMALL.line_height + _THICKNESS + 2 * _PADDING)

    def draw(self, canvas: Canvas, box: QRectF) -> None:
        """Draw it under its text, in a box of its size."""
        canvas.style(fill=with_opacity(canvas.theme.background, 0.75)).drawRoundedRect(box, 2, 2)
        top = box.bottom() - _PADDING - _THICKNESS
        self._draw_bar(canvas, QPointF(box.center().x() - self.length / 2, top))
        canvas.draw_text([self.text], QPointF(box.center().x(), top - 1), SMALL, (0.5, 1))

    def draw_above(self, canvas: Canvas, area: QRectF) -> None:
        """Draw it beside its text, on a line of `LINE_HEIGHT` over the right of a map."""
        right = max(area.right(), SMALL.width_of(self.text) + self.length + 2 * _PADDING)
        middle = QPointF(right - self.length, area.top() - LINE_HEIGHT / 2)
        self._draw_bar(canvas, middle - QPointF(0, _THICKNESS / 2))
        canvas.draw_text([self.text], middle - QPointF(_PADDING, 0), SMALL, (1, 0.5))

    def _draw_bar(self, canvas: Canvas, corner: QPointF) -> None:
        """Draw one half dark and the other light."""
        theme = canvas.theme
        bar = QRectF(corner, QSizeF(self.length, _THICKNESS))
        canvas.style(fill=theme.background, edge=theme.foreground, width=0.7).drawRect(bar)
        canvas.style(fill=theme.foreground).drawRect(bar.adjusted(0, 0, -self.length / 2, 0))


def _round_distance(frame: Frame, per_pixel: float) -> float:
    """Return the longest distance of 1, 2 or 5 times a power of ten whose bar is not too long."""
    longest = per_pixel * max(min(_LONGEST_SHARE * frame.area.width(), _LONGEST), 1)
    power = 10.0 ** math.floor(math.log10(longest))
    return power * max(multiple for multiple in (1, 2, 5) if multiple <= longest / power + 1e-9)


def _stretch_of(frame: Frame, projection: Projection) -> float:
    """Return the greatest factor by which the scale at a corner differs from that in the middle."""
    corners = [projection.place_at(x, y)[1] for x in frame.across.span for y in frame.up.span]
    latitudes = np.array([centre_of(frame, projection)[1], *corners])
    if isinstance(projection, Equirectangular):
        scales = np.maximum(np.cos(np.radians(latitudes)), 1e-9)
    else:
        scales = projection.scale_factor(latitudes)
    return float(np.exp(abs(np.log(scales / scales[0])).max()))
