"""Recognising a longitude and a latitude among a table's columns, and placing them in space."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from outcrop.table.arrays import Floats
from outcrop.table.identifiers import words_of

EARTH_RADIUS_KM = 6371.0
_LONGITUDE_WORDS = {"lon", "long", "lng", "longitude", "longitud"}
_LATITUDE_WORDS = {"lat", "latitude", "latitud"}
EASTING_WORDS = {"easting", "eastings"}
NORTHING_WORDS = {"northing", "northings"}
_DEGREE_WORDS = {"deg", "degree", "degrees", "decimal", "dd", "e", "n"}
# A column with one of these in its name is about a coordinate, and is not one itself.
_DERIVED_WORDS = {"error", "err", "sd", "std", "uncertainty", "residual", "delta", "diff", "change"}

Coordinate = Literal["longitude", "latitude", "easting", "northing"]
PAIRS: tuple[tuple[Coordinate, Coordinate], ...] = (
    ("longitude", "latitude"),
    ("easting", "northing"),
)
"""The coordinates that make a map, with the one that runs east first."""
_WORDS: dict[Coordinate, set[str]] = {
    "longitude": _LONGITUDE_WORDS,
    "latitude": _LATITUDE_WORDS,
    "easting": EASTING_WORDS,
    "northing": NORTHING_WORDS,
}


def coordinate_named(name: str) -> Coordinate | None:
    """Say which coordinate a column is by its name alone, if it names just one."""
    words = set(words_of(name))
    named = [coordinate for coordinate, own in _WORDS.items() if words & own]
    return named[0] if len(named) == 1 and not words & _DERIVED_WORDS else None


def pair_among(names: Sequence[str]) -> tuple[str, str] | None:
    """Return the first names that make up one of the `PAIRS`, with the one that runs east first."""
    named = {coordinate_named(name): name for name in reversed(names)}
    pairs = ((named[east], named[north]) for east, north in PAIRS if {east, north} <= {*named})
    return next(pairs, None)


def only_names_degrees(name: str) -> bool:
    """Say whether a name tells no more than "longitude" or "latitude", as `Lat (deg)` does."""
    is_numbered = any(map(str.isdigit, name))
    return (
        not is_numbered
        and set(words_of(name)) <= _LONGITUDE_WORDS | _LATITUDE_WORDS | _DEGREE_WORDS
    )


def unit_of_grid(name: str) -> str:
    """Return the unit of length that ends a name such as `easting_m`, or else nothing."""
    return next((word for word in words_of(name)[-1:] if word in ("m", "km", "ft")), "")


def find_coordinates(names: Sequence[str], columns: Sequence[Floats]) -> tuple[int, int] | None:
    """Find the indices of a longitude and a latitude, if names and ranges show just one pair."""

    def matching(words: set[str], least: float, most: float) -> list[int]:
        return [
            index
            for index, (name, values) in enumerate(zip(names, columns, strict=True))
            if words.intersection(words_of(name)) and least <= values.min() <= values.max() <= most
        ]

    longitudes = matching(_LONGITUDE_WORDS, -360, 360)
    latitudes = matching(_LATITUDE_WORDS, -90, 90)
    if len(longitudes) == len(latitudes) == 1 and longitudes != latitudes:
        return longitudes[0], latitudes[0]
    return None


def named_coordinates(names: Sequence[str]) -> tuple[int, int] | None:
    """Find the indices of a longitude and a latitude by their names alone, whatever they hold."""
    return find_coordinates(names, [np.zeros(1)] * len(names))


def format_degrees(degrees: float, direction: int, n_decimals: int | None = None) -> str:
    """Write a longitude (direction 0) or a latitude (1) as people do, such as 119.5°W."""
    degrees = round((float(degrees) + 180) % 360 - 180, 9)
    number = f"{abs(degrees):.8g}" if n_decimals is None else f"{abs(degrees):.{n_decimals}f}"
    sides = "NS" if direction else "EW"
    return f"{number}°{'' if degrees % 180 == 0 else sides[degrees < 0]}"


def to_cartesian(longitudes: Floats, latitudes: Floats) -> list[Floats]:
    """Convert degrees to the Cartesian x, y and z, in km from the centre of the Earth.

    The area within a straight-line (chord) distance of a place is exactly π times its square, as in
    a plane.
    """
    longitude = np.radians(longitudes)
    latitude = np.radians(latitudes)
    parallel_radius = EARTH_RADIUS_KM * np.cos(latitude)
    return [
        parallel_radius * np.cos(longitude),
        parallel_radius * np.sin(longitude),
        EARTH_RADIUS_KM * np.sin(latitude),
    ]
