"""Longitude and latitude, in degrees, as places on a sphere."""

import re
from collections.abc import Sequence

import numpy as np

from outcrop.table.arrays import Floats

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180
_LONGITUDE_WORDS = {"lon", "long", "lng", "longitude", "longitud"}
_LATITUDE_WORDS = {"lat", "latitude", "latitud"}


def find_coordinates(names: Sequence[str], columns: Sequence[Floats]) -> tuple[int, int] | None:
    """The positions of a longitude and a latitude, if the names and ranges show just one pair."""

    def matching(words: set[str], least: float, most: float) -> list[int]:
        return [
            index
            for index, (name, values) in enumerate(zip(names, columns, strict=True))
            if words.intersection(map(str.lower, re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)))
            and least <= values.min() <= values.max() <= most
        ]

    across, up = matching(_LONGITUDE_WORDS, -360, 360), matching(_LATITUDE_WORDS, -90, 90)
    return (across[0], up[0]) if len(across) == len(up) == 1 and across != up else None


def unwrapped(longitudes: Floats) -> Floats:
    """With their seam in the widest stretch that has no place, so that a map is in one piece."""
    around = np.sort(longitudes % 360)
    gaps = np.diff(around, append=around[0] + 360)
    if gaps.max() < 360 - np.ptp(longitudes) + 5:  # no better than the file's own seam
        return longitudes
    first = (around[(gaps.argmax() + 1) % len(around)] + 180) % 360 - 180
    return np.asarray(longitudes - 360 * np.floor((longitudes - first + gaps.max() / 2) / 360))


def on_sphere(longitudes: Floats, latitudes: Floats) -> list[Floats]:
    """In km from the centre. The area within a straight-line distance of a place is exactly π
    times its square, as in a plane."""
    across, up = np.radians(longitudes), np.radians(latitudes)
    ring = EARTH_RADIUS_KM * np.cos(up)
    return [ring * np.cos(across), ring * np.sin(across), EARTH_RADIUS_KM * np.sin(up)]


def east_and_north(places: Floats, origin: Floats) -> Floats:
    """In km, as seen from above the origin. Each place is a longitude and a latitude."""
    x, y, z = on_sphere(places[:, 0] - origin[0], places[:, 1])
    up = np.radians(origin[1])
    return np.column_stack([y, z * np.cos(up) - x * np.sin(up)])


def over_the_ground(straight_km: Floats) -> Floats:
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(straight_km / (2 * EARTH_RADIUS_KM), 1))
