"""The bundled towns, from Natural Earth and GeoNames, and the nearest of them to any place."""

import csv
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from outcrop.runtime.bundled import resource
from outcrop.statistics import geodesy
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import to_cartesian

_COMPASS_POINTS = "N", "NE", "E", "SE", "S", "SW", "W", "NW"
_WITHIN_A_TOWN_KM = 2  # a town is a point here, so a direction from nearer than this says nothing


@dataclass(frozen=True, eq=False)
class Towns:
    """The bundled towns and cities, with the most prominent first."""

    names: list[str]
    places: Floats
    """Their longitudes and latitudes, (n_towns, 2)."""


@dataclass(frozen=True)
class NearestPlace:
    """Where a place lies, as seen from the nearest bundled town."""

    name: str
    distance_km: float
    """The great-circle distance."""
    direction: str
    """The initial bearing from the town, as one of eight compass points."""

    @property
    def text(self) -> str:
        """Words such as "12 km SE of Reno", or only the town's name for a place within it."""
        if self.distance_km < _WITHIN_A_TOWN_KM:
            return self.name
        return f"{self.distance_km:,.0f} km {self.direction} of {self.name}"


@cache
def towns() -> Towns:
    """Read the bundled towns."""
    with resource("maps", "places.csv").open(encoding="utf-8", newline="") as stream:
        _, *rows = csv.reader(stream)
    return Towns([row[0] for row in rows], np.array([row[1:] for row in rows], dtype=float))


def nearest_place(longitude: float, latitude: float) -> NearestPlace:
    """Find the bundled town that is nearest on the globe. The longitude may be in any turn."""
    known = towns()
    place = np.array([[longitude, latitude]], dtype=float)
    offsets = np.subtract(to_cartesian(*known.places.T), to_cartesian(*place.T))
    chords = np.linalg.norm(offsets, axis=0)
    nearest = int(chords.argmin())
    [(east, north)] = geodesy.east_and_north(place, origin=known.places[nearest])
    eighths = round(math.degrees(math.atan2(east, north)) / 45)
    return NearestPlace(
        name=known.names[nearest],
        distance_km=float(geodesy.great_circle_km(chords)[nearest]),
        direction=_COMPASS_POINTS[eighths % 8],
    )
