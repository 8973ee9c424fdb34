"""The meridians and parallels of a map. On a polar map they are curved, and carry the labels."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF

from outcrop.figures import Span
from outcrop.figures.projections import Equirectangular, PolarStereographic, Projection
from outcrop.plots.painting.clipping import Paths
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.ticks import degree_ticks
from outcrop.statistics import geodesy
from outcrop.table.arrays import Floats

_N_POINTS = 181
_INSET = 12  # of the labels from the frame
_PIXELS_PER_LINE = 90


@dataclass(frozen=True, eq=False)
class Graticule:
    """These are the lines on the canvas, with any labels that the frame's ticks do not give."""

    paths: Paths
    labels: list[tuple[str, QPointF]] = field(default_factory=list)


def graticule_of(frame: Frame, projection: Projection) -> Graticule:
    """Return the round meridians and parallels that cross a frame."""
    if not isinstance(projection, Equirectangular):
        return _polar_graticule(frame, projection)
    area = frame.area
    across = [frame.x(value) for value, _ in frame.ticks_across()]
    up = [frame.y(value) for value, _ in frame.ticks_up()]
    lines = [[(x, area.top()), (x, area.bottom())] for x in across]
    lines += [[(area.left(), y), (area.right(), y)] for y in up]
    return Graticule(Paths.of([np.array(line) for line in lines]))


def _polar_graticule(frame: Frame, projection: PolarStereographic) -> Graticule:
    longitudes, latitudes = _degrees_in_view(frame, projection)
    most = max(int(max(frame.area.width(), frame.area.height()) / _PIXELS_PER_LINE), 3)
    is_all_around = longitudes[1] - longitudes[0] == 360
    meridians = degree_ticks(longitudes, 12 if is_all_around else most, direction=0)
    parallels = degree_ticks(latitudes, most, direction=1)

    def on_canvas(longitude: ArrayLike, latitude: ArrayLike) -> Floats:
        return frame.on_canvas(*projection.project(*np.broadcast_arrays(longitude, latitude)))

    outwards = np.linspace(*latitudes, _N_POINTS)[:: -projection.pole]
    around = np.linspace(*longitudes, _N_POINTS)
    lines = []
    labels = []
    inner = frame.area.adjusted(2 * _INSET, _INSET, -2 * _INSET, -_INSET)
    for longitude, text in meridians[: -1 if is_all_around else None]:
        lines.append(on_canvas(longitude, outwards))
        if inside := [at for at in lines[-1].tolist() if inner.contains(*at)]:
            labels.append((text, QPointF(*inside[-1])))
    # The parallels are labelled between the two meridians in the middle.
    middle = meridians[len(meridians) // 2 :][:2] or [(longitudes[0], "")]
    between = np.mean([longitude for longitude, _ in middle])
    for latitude, text in parallels:
        lines.append(on_canvas(around, latitude))
        [at] = on_canvas(between, [latitude])
        if abs(latitude) < 90 and inner.contains(*at):
            labels.append((text, QPointF(*at)))
    return Graticule(Paths.of(lines), labels)


def _degrees_in_view(frame: Frame, projection: PolarStereographic) -> tuple[Span, Span]:
    """Return the ranges of longitude and of latitude in a frame."""
    spans = frame.across.span, frame.up.span
    corners = np.array([projection.place_at(x, y) for x in spans[0] for y in spans[1]])
    nearest = [min(max(0.0, low), high) for low, high in spans]
    latitudes = [*corners[:, 1], projection.place_at(*nearest)[1]]
    longitudes = geodesy.unwrapped(corners[:, 0]) if any(nearest) else np.array([-180, 180])
    return (longitudes.min(), longitudes.max()), (min(latitudes), max(latitudes))
