import re

import numpy as np
import pytest

from outcrop.statistics.geodesy import coordinate_fault
from outcrop.table.coordinates import named_coordinates

WEST = np.linspace(-125, -70, 100)
NORTH = np.linspace(25, 49, 100)


def fault(longitudes, latitudes):
    return coordinate_fault(("lon", "lat"), np.array(longitudes), np.array(latitudes))


def test_places_on_the_globe_have_no_fault():
    assert not fault(WEST, NORTH)
    assert not fault([-180, 359.5, np.nan, 3], [-90, 90, 200, np.inf])
    assert not fault([np.nan], [np.nan])


def test_swapped_coordinates_are_called_so():
    assert fault(NORTH, WEST).startswith("“lon” and “lat” seem to be swapped: “lat” reaches -125")


@pytest.mark.parametrize(
    ("longitudes", "latitudes", "words"),
    [
        (NORTH, [*NORTH[1:], 95], "“lat” has 1 impossible value, reaching 95: .* exclude"),
        ([*WEST[2:], -999, 400], NORTH, "“lon” has 2 impossible values, reaching -999: .* exclude"),
        (1e4 * WEST, 1e5 * NORTH, "“lat” has 100 impossible values, .* easting and northing"),
    ],
)
def test_impossible_coordinates_are_counted(longitudes, latitudes, words):
    assert re.match(words, fault(longitudes, latitudes))


def test_coordinates_are_found_by_their_names():
    assert named_coordinates(["Latitude", "depth", "site_lon"]) == (2, 0)
    assert named_coordinates(["lat", "x"]) is None
