"""Recognising a longitude and a latitude among a table's columns, and placing them in space."""

from collections.abc import Sequence

import numpy as np

from outcrop.table.arrays import Floats
from outcrop.table.identifiers import words_of

EARTH_RADIUS_KM = 6371.0
_LONGITUDE_WORDS = {"lon", "long", "lng", "longitude", "longitud"}
_LATITUDE_WORDS = {"lat", "latitude", "latitud"}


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
    return (
        (longitudes[0], latitudes[0])
        if len(longitudes) == len(latitudes) == 1 and longitudes != latitudes
        else None
    )


def named_coordinates(names: Sequence[str]) -> tuple[int, int] | None:
    """Find the indices of a longitude and a latitude by their names alone, whatever they hold."""
    return find_coordinates(names, [np.zeros(1)] * len(names))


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
