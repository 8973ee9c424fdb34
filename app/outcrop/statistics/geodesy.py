"""Longitude and latitude, in degrees, as places on a sphere."""

import numpy as np

from outcrop import phrases
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import EARTH_RADIUS_KM, to_cartesian

KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180
_N_RINGS = 64
_N_BEARINGS = 128
_MOST_SLIPS = 0.05  # a smaller share of impossible latitudes is typing errors, and not a swap


def coordinate_fault(names: tuple[str, str], longitudes: Floats, latitudes: Floats) -> str:
    """Say in sentences why a longitude and a latitude are not on the globe; empty if they are.

    Missing and infinite values are passed over. A swap shows only where a longitude is beyond 90°.
    """
    is_known = np.isfinite(longitudes) & np.isfinite(latitudes)
    longitudes = longitudes[is_known]
    latitudes = latitudes[is_known]
    longitude, latitude = map(phrases.quoted, names)
    if seem_swapped(longitudes, latitudes):
        return (
            f"{longitude} and {latitude} seem to be swapped: {latitude} reaches "
            f"{_farthest(latitudes)}, but a latitude lies between -90 and 90. Exchange the two "
            "columns' names."
        )
    for name, values, noun, limit in [
        (latitude, latitudes, "latitude", 90),
        (longitude, longitudes, "longitude", 360),
    ]:
        if n_impossible := int(np.count_nonzero(np.abs(values) > limit)):
            remedy = "Correct or exclude any such row."
            if n_impossible > len(values) / 2:
                remedy = "If the coordinates are not degrees, name them easting and northing."
            return (
                f"{name} has {phrases.counted(n_impossible, 'impossible value')}, reaching "
                f"{_farthest(values)}: a {noun} lies between -{limit} and {limit}. {remedy}"
            )
    return ""


def seem_swapped(longitudes: Floats, latitudes: Floats) -> bool:
    """Say whether many latitudes are past a pole, and each column could be the other."""
    could_be_swapped = (np.abs(longitudes) <= 90).all() and (np.abs(latitudes) <= 360).all()
    n_past_a_pole = np.count_nonzero(np.abs(latitudes) > 90)
    return bool(could_be_swapped and n_past_a_pole > _MOST_SLIPS * len(latitudes))


def _farthest(values: Floats) -> str:
    return f"{values[np.abs(values).argmax()]:,.7g}"


def unwrapped(longitudes: Floats) -> Floats:
    """Shift longitudes by whole turns, so that a map of them is in one piece.

    The seam goes in the widest stretch that has no place.
    """
    around = np.sort(longitudes % 360)
    gaps = np.diff(around, append=around[0] + 360)
    if gaps.max() < 360 - np.ptp(longitudes) + 5:  # no better than the file's own seam
        return longitudes
    first = (around[(gaps.argmax() + 1) % len(around)] + 180) % 360 - 180
    return np.asarray(longitudes - 360 * np.floor((longitudes - first + gaps.max() / 2) / 360))


def median_place(places: Floats) -> Floats:
    """Return the longitude and latitude of the Cartesian median of places, (n, 2).

    The longitude is within half a turn of the first place's.
    """
    x, y, z = np.median(to_cartesian(places[:, 0] - places[0, 0], places[:, 1]), axis=1)
    east, latitude = np.degrees(np.arctan2([y, z], [x, np.hypot(x, y)]))
    return np.array([places[0, 0] + east, latitude])


def east_and_north(places: Floats, origin: Floats) -> Floats:
    """Return the orthographic projection about `origin`, as (n, 2) km east and north.

    `places` is (n, 2), and each place is a longitude and a latitude.
    """
    x, y, z = to_cartesian(places[:, 0] - origin[0], places[:, 1])
    latitude = np.radians(origin[1])
    return np.column_stack([y, z * np.cos(latitude) - x * np.sin(latitude)])


def cap_area_shares(origin: Floats, chords_km: Floats, box: Floats) -> Floats:
    """Return the area within each chord distance of `origin`, as a share of that within the last.

    Only area inside `box` counts. It is (2, 2): the least longitude and latitude, and then the
    greatest. The spherical cap is integrated on rings of equal area.
    """
    rings = (np.arange(_N_RINGS) + 0.5) / _N_RINGS
    drop = rings[:, None] * (chords_km[-1] / EARTH_RADIUS_KM) ** 2 / 2
    staggers = np.arange(_N_RINGS)[:, None] * 0.618  # the golden ratio, so no two rings line up
    bearings = 2 * np.pi * (staggers + np.arange(_N_BEARINGS)) / _N_BEARINGS
    east, north = np.sqrt(np.maximum(drop * (2 - drop), 0)) * [np.sin(bearings), np.cos(bearings)]
    latitude = np.radians(origin[1])
    x = (1 - drop) * np.cos(latitude) - north * np.sin(latitude)
    z = (1 - drop) * np.sin(latitude) + north * np.cos(latitude)
    latitudes = np.degrees(np.arcsin(np.clip(z, -1, 1)))
    is_inside = (box[0, 1] <= latitudes) & (latitudes <= box[1, 1])
    if np.isfinite(box[0, 0]):
        longitudes = origin[0] + np.degrees(np.arctan2(east, x))
        is_inside &= (longitudes - box[0, 0]) % 360 <= box[1, 0] - box[0, 0]
    areas = np.r_[0, np.cumsum(is_inside.sum(axis=1) + 1e-9)]
    shares = (chords_km / chords_km[-1]) ** 2
    return np.asarray(np.interp(shares, np.linspace(0, 1, _N_RINGS + 1), areas / areas[-1]))


def great_circle_km(chords_km: Floats) -> Floats:
    """Convert chord distances to great-circle distances, in km."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords_km / (2 * EARTH_RADIUS_KM), 1))
