"""Single rows that are findings."""

import numpy as np
import pytest

from outcrop.figures import Histogram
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


def test_one_selected_row_is_ringed_but_two_are_not():
    figure = descriptions.build_lone_selection()
    picture = Picture(figure, selected_rows=np.array([2]), selected_finding=1)
    low, high = picture.ink(SECOND).bounds
    assert (low + high) / 2 == pytest.approx(place_of(picture, 2), abs=1)
    assert high - low == pytest.approx([15, 15], abs=2)
    Picture(figure, selected_rows=np.array(ROWS), selected_finding=1).ink(SECOND).assert_is_absent()


def test_one_selected_row_is_a_line_up_a_histogram():
    figure = descriptions.build_lone_selection(Histogram)
    picture = Picture(figure, selected_rows=np.array([2]), selected_finding=1)
    (left, top), (right, foot) = picture.ink(SECOND).bounds
    assert (left + right) / 2 == pytest.approx(picture.across("length")(known.LENGTH[2]), abs=1)
    assert foot - top > 100
