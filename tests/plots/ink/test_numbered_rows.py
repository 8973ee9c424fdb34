"""Single rows that are findings."""

import numpy as np

from tests.plots.ink import descriptions, known
from tests.plots.ink.picture import FIRST, SECOND, THIRD, Picture, assert_same_colour

ROWS = [2, 5]
NAMES = ["Ay", "a<b"]


def place_of(picture, row):
    return picture.plane("length", "mass").at(known.LENGTH[row], known.MASS[row])


def test_each_row_has_a_dot_and_a_badge_beside_it():
    picture = Picture(descriptions.build_numbered_rows(ROWS, NAMES))
    for row, number, colour in zip(ROWS, "12", (FIRST, SECOND), strict=True):
        place = place_of(picture, row)
        assert_same_colour(picture.colour_at(place), colour)
        assert 12 < np.linalg.norm(picture.badge(number, colour) - place) < 30
    assert not picture.places_of("Ay")


def test_the_selected_row_is_named():
    picture = Picture(descriptions.build_numbered_rows(ROWS, NAMES), selected_finding=1)
    assert np.linalg.norm(picture.place_of("a<b") - place_of(picture, 5)) < 40
    assert not picture.places_of("Ay")


def test_a_lone_row_is_named_and_has_the_colour_of_its_finding():
    picture = Picture(descriptions.build_numbered_rows([2], ["Ay"], first_finding=2))
    place = place_of(picture, 2)
    assert_same_colour(picture.colour_at(place), THIRD)
    assert np.linalg.norm(picture.place_of("Ay") - place) < 40
