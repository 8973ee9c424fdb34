"""Figures that set groups side by side."""

import numpy as np
import pytest

from tests.plots.ink import descriptions
from tests.plots.ink.picture import FIRST, SECOND, THEME, Picture, assert_same_colour
from tests.plots.ink.shapes import dots, line


def test_survival_falls_in_steps_above_the_numbers_at_risk():
    curves = {
        "mild": np.array([[3, 0.9, 731], [9, 0.7, 512]]),
        "severe": np.array([[1, 0.6, 419], [5, 0.2, 233]]),
    }
    picture = Picture(descriptions.build_survival_curves(curves))
    plane = picture.plane("years", "alive")
    apart = plane.at(1.2, 101), plane.at(9.2, 0)  # before then, one curve hides the other
    mild = line(plane.at([1, 3, 3, 9, 9], [100, 100, 90, 90, 70]))
    plane.ink(FIRST).within(*apart).assert_is(mild)
    plane.ink(SECOND).assert_is(line(plane.at([0, 1, 1, 5, 5], [100, 100, 60, 60, 20])))
    for count, (start, stop) in {"731": (0, 3), "512": (3.1, 9), "419": (0, 1)}.items():
        xs = np.array(picture.places_of(count))[:, 0]
        assert plane.x(start) - 0.1 <= xs.min() <= xs.max() <= plane.x(stop) + 0.1
    assert picture.places_of("512")[0][1] == picture.places_of("mild")[-1][1]


def test_a_forest_has_a_marker_on_each_interval():
    estimates = {"oak": (4.0, 2.0, 7.0), "elm": (-2.0, -3.0, -1.0)}
    picture = Picture(descriptions.build_forest(estimates))
    across = picture.across("worth")
    expected = []
    for name, (value, low, high) in estimates.items():
        y = picture.place_of(name)[1]
        assert picture.place_of(f"of {name}")[1] == y
        expected += [dots([across(value), y + 2], 6), line([(across(low), y), (across(high), y)])]
    picture.ink(THEME.points).assert_is(*expected)


def test_each_sample_has_a_dot_in_its_groups_colour():
    shares = {"oak": [10.0, 30.0, 50.0, 80.0], "elm": [90.0, 70.0, 50.0, 20.0]}
    picture = Picture(descriptions.build_sample_shares(shares, [0, 0, 1, 1]))
    across = picture.across("worth")
    for name, values in shares.items():
        y = picture.place_of(name)[1]
        for colour, own in [(FIRST, values[:2]), (SECOND, values[2:])]:
            ink = picture.ink(colour).within((0, y - 25), (1_000, y + 25))
            assert ink.bounds[:, 0] == pytest.approx(across(sorted(own)) + np.array([-3, 3]), abs=1)


def test_answers_are_stacked_in_order():
    picture = Picture(descriptions.build_stacked_answers([[0.3, 0.7], [0.8, 0.2]]))
    across = picture.across("Share of the group, %")
    for name, edge in [("small", 30), ("large", 80)]:
        y = picture.place_of(name)[1]
        assert_same_colour(picture.colour_at((across(edge - 1), y)), picture.key_colour("never"))
        assert_same_colour(picture.colour_at((across(edge + 1), y)), picture.key_colour("always"))
