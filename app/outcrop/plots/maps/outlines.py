"""The bundled outlines of Natural Earth, simplified to suit a frame and placed on it."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from outcrop.figures.projections import Equirectangular, PolarStereographic, Projection
from outcrop.plots.painting.clipping import Paths
from outcrop.plots.painting.frame import Frame
from outcrop.runtime.bundled import resource
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.table.arrays import Floats

OutlineName = Literal["land", "coasts", "borders", "states"]

_GREATEST_ERROR = 0.5  # of a simplified line, in logical pixels
_SMALLEST_ISLAND = 0.7  # in logical pixels
_SMALLEST_LAKE = 9  # a smaller one would only be a speck
_LONGEST_STEP = 1.0  # in degrees; a longer one would not follow the curve of a polar map
_SEAM = 179.998, 89.9  # beyond this longitude or latitude, the land has been cut open


@dataclass(frozen=True, eq=False)
class _Outlines:
    """These are some lines at one level of detail."""

    paths: Paths
    least_sizes: Floats
    """The size in pixels below which each line is left out, (n_lines,)."""

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """The lower and the upper corner of each line, each (n_lines, 2)."""
        points, starts = self.paths.points, self.paths.starts
        return np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)


def outlines_on(frame: Frame, projection: Projection, name: OutlineName) -> Paths:
    """Return the lines that reach into a frame, on the canvas. Those of "land" are closed."""
    spans = np.array([frame.across.span, frame.up.span]).T
    pixel = np.ptp(spans, axis=0) / np.maximum([frame.area.width(), frame.area.height()], 1)
    if isinstance(projection, PolarStereographic):
        outlines = _polar(name, _level_for(pixel[1] / KM_PER_DEGREE), projection)
        shifts = [0]
    else:
        outlines = _simplified(name, _level_for(pixel[1]))
        shifts = _turns_in_view(projection, frame)
    lower, upper = outlines.boxes
    is_visible = ((upper - lower) / pixel).max(axis=1) >= outlines.least_sizes
    parts = []
    for shift in shifts:
        low, high = spans - [shift, 0]
        is_in_view = ((lower <= high) & (low <= upper)).all(axis=1)
        seen = outlines.paths.take(is_in_view & is_visible)
        x, y = seen.points.T
        parts.append(Paths(frame.on_canvas(x + shift, y), seen.owners))
    return Paths.joined(parts)


def _turns_in_view(projection: Equirectangular, frame: Frame) -> list[int]:
    """Return the shifts, in degrees, of the copies of the world that make up what is in view."""
    west, east = np.clip(frame.across.span, *projection.bounds(0))
    first, last = (math.floor((end + 180) / 360) for end in (west, east))
    return [360 * turn for turn in range(first, last + 1)]


def _level_for(degrees_per_pixel: float) -> int:
    tolerances = _stored("land")["tolerances"]
    n_too_coarse = np.count_nonzero(tolerances > _GREATEST_ERROR * degrees_per_pixel)
    return min(int(n_too_coarse), len(tolerances) - 1)


@cache
def _stored(name: str) -> dict[str, NDArray[Any]]:
    with np.load(resource("maps", f"{name}.npz")) as arrays:
        return dict(arrays)


@cache
def _simplified(name: OutlineName, level: int) -> _Outlines:
    """Return the points that scripts/make_maps.py kept up to a level of detail, in degrees."""
    if name == "coasts":
        land = _simplified("land", level)
        is_on_seam = np.asarray((abs(land.paths.points) > _SEAM).any(axis=1))
        coasts = land.paths.broken_before(np.r_[False, is_on_seam[1:] & is_on_seam[:-1]])
        return _Outlines(coasts, land.least_sizes[land.paths.owners[coasts.starts]])
    stored = _stored(name)
    points = stored["steps"].cumsum(axis=0) * stored["unit"]
    owners = np.searchsorted(stored["starts"], np.arange(len(points)), side="right") - 1
    least_sizes = np.zeros(len(stored["starts"]))
    if name == "land":  # a shapefile's holes turn left
        is_a_lake = Paths(points, owners).signed_areas() > 0
        least_sizes = np.where(is_a_lake, _SMALLEST_LAKE, _SMALLEST_ISLAND)
    is_kept = stored["levels"] <= level
    return _Outlines(Paths(points[is_kept], owners[is_kept]), least_sizes)


@lru_cache(maxsize=8)
def _polar(name: OutlineName, level: int, projection: PolarStereographic) -> _Outlines:
    outlines = _simplified(name, level)
    lower, upper = outlines.boxes
    # A ring around the other pole would be turned inside out.
    reaches_hemisphere = upper[:, 1] > -60 if projection.pole > 0 else lower[:, 1] < 60
    paths = outlines.paths.take(reaches_hemisphere).subdivided(_LONGEST_STEP)
    points = np.column_stack(projection.project(*paths.points.T))
    return _Outlines(Paths(points, paths.owners), outlines.least_sizes[reaches_hemisphere])
