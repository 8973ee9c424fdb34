"""Map projections, and the axes and places of a figure once it is drawn as a map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outcrop.figures.axis import Axis, Span
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import EARTH_RADIUS_KM, PAIRS, coordinate_named

_FARTHEST_FROM_THE_POLE = 150  # in degrees; the other pole itself lies at infinity


@dataclass(frozen=True)
class Equirectangular:
    """Longitude runs across and latitude up, in degrees. The globe is cut at the meridian `west`.

    The standard parallel, at which proportions are true, is the middle of what is in view.
    """

    west: float

    def project(self, longitudes: Floats, latitudes: Floats) -> tuple[Floats, Floats]:
        """Return the values across and up."""
        return self.wrapped(longitudes), latitudes

    def wrapped(self, longitudes: Floats) -> Floats:
        """Shift longitudes by whole turns onto the map. Those that are on it stay as they are."""
        turns = np.floor((longitudes - self.west) / 360)
        return np.where(longitudes == self.west + 360, longitudes, longitudes - 360 * turns)

    def place_at(self, across: float, up: float) -> tuple[float, float]:
        """Return the longitude and the latitude at a point of the map."""
        return across, min(max(up, -90), 90)

    def bounds(self, direction: int) -> Span:
        """Return where the globe ends, across (0) or up (1)."""
        return (-90, 90) if direction else (self.west, self.west + 360)


@dataclass(frozen=True)
class PolarStereographic:
    """The conformal projection about a pole, in km at that pole (Snyder 1987, chapter 21)."""

    pole: int
    """1 for the north and -1 for the south."""
    meridian: float
    """The longitude along which north is upwards."""

    def project(self, longitudes: Floats, latitudes: Floats) -> tuple[Floats, Floats]:
        """Return the values across and up."""
        colatitudes = np.minimum(90 - self.pole * latitudes, _FARTHEST_FROM_THE_POLE)
        radii = 2 * EARTH_RADIUS_KM * np.tan(np.radians(colatitudes) / 2)
        angles = np.radians(longitudes - self.meridian)
        return radii * np.sin(angles), -self.pole * radii * np.cos(angles)

    def place_at(self, across: float, up: float) -> tuple[float, float]:
        """Return the longitude and the latitude at a point of the map."""
        colatitude = 2 * math.atan(math.hypot(across, up) / (2 * EARTH_RADIUS_KM))
        longitude = self.meridian + math.degrees(math.atan2(across, -self.pole * up))
        return longitude, self.pole * (90 - math.degrees(colatitude))

    def scale_factor(self, latitudes: Floats) -> Floats:
        """Return the km on the map for each km on the ground."""
        return np.asarray(2 / (1 + np.sin(np.radians(self.pole * latitudes))))


Projection = Equirectangular | PolarStereographic


@dataclass(frozen=True, eq=False, kw_only=True)
class MapAxis(Axis):
    """This is an axis of longitudes or latitudes, projected. It is made as a map is drawn."""

    projection: Projection
    direction: Literal[0, 1]
    """0 for the longitude, which runs across, and 1 for the latitude."""
    source: Axis
    """The figure's own axis, in degrees."""

    @property
    def is_polar(self) -> bool:
        return isinstance(self.projection, PolarStereographic)

    @property
    def key(self) -> str:
        return f"polar({self.label})" if self.is_polar else self.label


@dataclass(frozen=True)
class Coordinates:
    """These are two axes that say where the rows lie."""

    pair: tuple[int, int]
    """The indices of the axes that run east and north."""
    are_degrees: bool

    @classmethod
    def among(
        cls, axes: Sequence[Axis], shown: tuple[int, int], place: tuple[str, str] | None = None
    ) -> "Coordinates | None":
        """Recognise the shown axes by their names, or as the `place` that was declared."""
        if max(shown) >= len(axes):
            return None
        if any(axes[k].is_date or axes[k].levels or axes[k].key != axes[k].label for k in shown):
            return None
        for east, north in (shown, shown[::-1]):
            names = axes[east].label, axes[north].label
            named = tuple(map(coordinate_named, names))
            if named in PAIRS:
                return cls((east, north), are_degrees=named[0] == "longitude")
        for east, north in (shown, shown[::-1]):
            if (axes[east].label, axes[north].label) == place:
                return cls((east, north), are_degrees=False)
        return None


@dataclass(frozen=True)
class Relocation:
    """A relocation carries a layer's places onto a map. Each array is (n_places, n_axes)."""

    projection: Projection
    pair: tuple[int, int]
    """The indices of the longitude and the latitude among the axes."""

    def places(self, places: Floats) -> Floats:
        """Return the places with their longitudes and latitudes projected."""
        moved = places.astype(float)
        moved[:, self.pair] = np.column_stack(self.projection.project(*places[:, self.pair].T))
        return moved

    def radii(self, centres: Floats, radii: Floats) -> Floats:
        """Return the half-widths on the map of shapes that are round on the ground."""
        if isinstance(self.projection, Equirectangular):
            return radii
        latitude = self.pair[1]
        km = EARTH_RADIUS_KM * np.radians(radii[:, latitude])
        moved = radii.astype(float)
        moved[:, self.pair] = (km * self.projection.scale_factor(centres[:, latitude]))[:, None]
        return moved

    def boxes(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats] | None:
        """Return the corners of boxes on the map, or None if it would bend or cut any."""
        across = self.pair[0]
        widths = upper[:, across] - lower[:, across]
        if isinstance(self.projection, PolarStereographic) or not np.isfinite(widths).all():
            return None
        lower, upper = self.places(lower), self.places(upper)
        return (lower, upper) if np.allclose(upper[:, across] - lower[:, across], widths) else None
