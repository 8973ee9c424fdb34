"""Coordinates as points between which distances are straight lines, on the globe or a plane."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.statistics.geodesy import great_circle_km
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import to_cartesian


@dataclass(frozen=True)
class Space:
    """This converts between a table's two coordinates and Cartesian points."""

    is_the_globe: bool
    unit: float = 1
    """On a plane, the length that counts as 1, so that no square overflows."""

    @classmethod
    def plane_of(cls, coordinates: Sequence[Floats]) -> "Space":
        """Make a plane whose unit is a power of two, by which division is exact."""
        greatest = max(float(np.abs(values).max()) for values in coordinates)
        return cls(is_the_globe=False, unit=math.ldexp(0.5, math.frexp(greatest)[1]))

    def points(self, east: Floats, north: Floats) -> Floats:
        """Return (3, n) points in km from the centre of the Earth, or (2, n) on a plane."""
        if not self.is_the_globe:
            return np.array([east, north]) / self.unit
        # So a place has one point, however its longitude is written.
        return np.array(to_cartesian(np.where(np.abs(north) == 90, 0, east % 360), north))

    def coordinates(self, point: Floats) -> tuple[float, float]:
        """Return a point's place, with a longitude from -180 to 180."""
        if not self.is_the_globe:
            return float(point[0] * self.unit), float(point[1] * self.unit)
        x, y, z = point
        return math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y)))

    def centre_of(self, points: Floats) -> Floats:
        """Return the median of each coordinate, moved out to the surface on the globe."""
        median: Floats = np.median(points, axis=1)
        if not self.is_the_globe or (points == points[:, :1]).all():
            return median
        return self.points(*np.array(self.coordinates(median))[:, None])[:, 0]

    def length(self, squared_distance: float) -> float:
        """Convert the square of a distance between points to km, or to the plane's own unit."""
        distance = np.sqrt(squared_distance)
        return float(great_circle_km(distance) if self.is_the_globe else distance * self.unit)


def squared_distances(points: Floats, centre: Floats) -> Floats:
    """Return the squared distance of each of (n_dimensions, n) points from a centre."""
    squares = np.zeros(points.shape[1])
    for values, origin in zip(points, centre, strict=True):
        squares += (values - origin) ** 2
    return squares
