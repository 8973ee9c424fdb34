"""Figures that join values by lines: parallel axes, profiles, series and trees."""

from dataclasses import replace

import numpy as np
import pytest

from tests.plots.ink import descriptions, known
from tests.plots.ink.known import COLUMNS, LARGE, OTHERS, SELECTED, SMALL
from tests.plots.ink.picture import FIRST, SECOND, THEME, Picture, assert_same_colour
from tests.plots.ink.shapes import band, dashed, dots, line, polygon


class ParallelAxes:
    """The known columns, each upright above its name."""

    def __init__(self, picture):
        self._picture = picture
        self._scales = [picture.up(name) for name in COLUMNS]
        self.xs = [picture.place_of(name)[0] for name in COLUMNS]
        assert self.xs == sorted(self.xs)

    def heights(self, values):
        return [scale(value) for scale, value in zip(self._scales, values, strict=True)]

    def rows(self, rows):
        table = np.column_stack([*COLUMNS.values()])
        return [line(np.c_[self.xs, self.heights(values)]) for values in table[rows]]

    def box(self, box):
        tops = self.heights(known.UPPER[box] + known.STEPS / 2)
        return band(self.xs, tops, self.heights(known.LOWER[box] - known.STEPS / 2))

    def ink(self, *args):
        """Between the outer axes, which leaves out the key."""
        top, foot = self._scales[0]([52, 8])
        return self._picture.ink(*args).within((self.xs[0], top), (self.xs[-1], foot))


def test_parallel_axes_have_a_numbered_band_for_each_box():
    picture = Picture(descriptions.build_parallel_axes())
    axes = ParallelAxes(picture)
    for box, colour in enumerate(THEME.groups[:2]):
        axes.ink(colour).assert_is(axes.box(box))
        x, y = picture.badge(str(box + 1), colour)
        middles = axes.heights((known.LOWER[box] + known.UPPER[box]) / 2)
        assert y == pytest.approx(np.interp(x, axes.xs, middles), abs=0.5)
    uprights = [line([(x, 0), (x, 400)]) for x in axes.xs[1:-1]]
    axes.ink(THEME.foreground, 0.6).assert_is(*uprights)


def test_parallel_axes_shade_a_box_without_a_number():
    axes = ParallelAxes(Picture(descriptions.build_parallel_axes(numbered=[1])))
    axes.ink(THEME.ramp[-1], 0.15).assert_is(axes.box(0))


def test_parallel_axes_have_a_line_for_each_selected_row():
    rows = np.array([0, 5])
    axes = ParallelAxes(Picture(descriptions.build_parallel_axes(), selected_rows=rows))
    # They cross the bands, where their colour is mixed.
    lines = [replace(row, least_share=0.6) for row in axes.rows(rows)]
    axes.ink(THEME.selection, 0.2).assert_is(*lines)


def test_parallel_coordinates_join_the_values_of_each_row_in_the_colour_of_its_category():
    picture = Picture(descriptions.build_parallel_coordinates("group"))
    axes = ParallelAxes(picture)
    for name, colour, rows in [
        ("small", FIRST, SMALL),
        ("large", SECOND, LARGE),
        ("missing", THEME.unknown, OTHERS),
    ]:
        axes.ink(colour, 0.15).assert_is(*axes.rows(rows))
        assert_same_colour(picture.key_colour(name), colour)


def test_selected_rows_stand_out_in_parallel_coordinates():
    axes = ParallelAxes(Picture(descriptions.build_parallel_coordinates(), selected_rows=SELECTED))
    axes.ink(THEME.selection).assert_is(*axes.rows(SELECTED))


def test_profiles_run_down_through_the_values_of_each_finding():
    values = {"oak": [1.5, -0.5], "elm": [-1.0, 0.8], "ash": [0.4, 2.5]}
    picture = Picture(descriptions.build_profiles(values))
    across = picture.across("score")
    ys = [picture.place_of(name)[1] for name in values]
    assert ys == sorted(ys)
    for finding, colour in enumerate([FIRST, SECOND]):
        places = np.c_[across([row[finding] for row in values.values()]), ys]
        joints = [replace(polygon(at, 2), reach=2.5) for at in places]
        picture.ink(colour).assert_is(line(places), *joints)
        assert picture.badge(str(finding + 1), colour)[0] == pytest.approx(places[0, 0], abs=0.5)
    half_a_line = (ys[1] - ys[0]) / 2
    zero = line([(across(0), ys[0] - half_a_line), (across(0), ys[-1] + half_a_line)])
    over_the_axis = (0, 0), (1_000, ys[-1] + half_a_line)
    picture.ink(THEME.muted_foreground).within(*over_the_axis).assert_is(zero)


SERIES = {
    "seen": [(1, 120), (2, 185), (4, 160), (5, 170)],
    "chance": [(1, 150), (3, 110), (5, 130)],
}


def test_lines_join_the_marks_of_each_series():
    picture = Picture(descriptions.build_lines(SERIES))
    plane = picture.plane("classes", "score")
    for (name, points), colour in zip(SERIES.items(), [FIRST, SECOND], strict=True):
        places = plane.at(*np.transpose(points))
        marks = [replace(polygon(at, 2), reach=3, slack=0.5) for at in places]
        plane.ink(colour).assert_is(line(places), *marks)
        assert_same_colour(picture.key_colour(name), colour)


def test_lines_as_curves_have_the_comparison_dashed():
    plane = Picture(descriptions.build_lines(SERIES, are_curves=True)).plane("classes", "score")
    seen, chance = (line(plane.at(*np.transpose(points))) for points in SERIES.values())
    plane.ink(THEME.foreground).assert_is(seen)
    plane.ink(THEME.muted_foreground).assert_is(dashed(chance))
    for name, colour in zip(SERIES, [THEME.foreground, THEME.muted_foreground], strict=True):
        sample = line(plane.picture.place_of(name) - [[24, 0], [8, 0]])
        plane.picture.ink(colour).assert_covers(dashed(sample))


def test_a_dendrogram_forks_at_the_heights_of_its_splits():
    picture = Picture(descriptions.build_dendrogram([60.0, 12, 4], sizes=[41, 23, 17, 19]))
    up = picture.up("share (log scale)", is_log=True)
    high, middle, low = up([60, 12, 4])
    leaves = np.array([picture.place_of(size) for size in ["41", "23", "17", "19"]])
    first, second, third, fourth = leaves[:, 0]
    assert first < second < third < fourth
    foot = leaves[0, 1] - 3
    pair = (third + fourth) / 2
    cluster = (second + pair) / 2
    picture.ink(FIRST).assert_is(line([(first, high), (first, foot)]))
    picture.ink(SECOND).assert_is(
        line([(cluster, high), (cluster, middle)]),
        line([(second, foot), (second, middle), (pair, middle), (pair, low)]),
        line([(third, foot), (third, low), (fourth, low), (fourth, foot)]),
    )
    over_the_leaves = (first - 5, 0), (fourth + 5, foot)
    root = line([(first, high), (cluster, high)])
    picture.ink(THEME.muted_foreground).within(*over_the_leaves).assert_is(root)
    cut = dashed(line([(first - 5, (high + middle) / 2), (fourth + 5, (high + middle) / 2)]))
    picture.ink(THEME.foreground).within(*over_the_leaves).assert_is(cut)
    assert picture.place_of("light") == pytest.approx([first, high - 15], abs=3)
    assert picture.badge("1", FIRST)[0] == pytest.approx(first, abs=0.5)
    assert picture.badge("2", SECOND)[0] == pytest.approx(cluster, abs=0.5)


def test_a_tree_indents_each_branch_and_ties_it_to_its_parent():
    picture = Picture(descriptions.build_tree())
    root, heavy, long = (picture.place_of(text) - [9, 0] for text in ["All", "heavy", "long"])
    light = picture.badge("A", SECOND)
    assert light[1] == picture.place_of("light")[1]
    assert root[1] < light[1] < heavy[1] < long[1]
    assert root[0] < heavy[0] < long[0]
    assert light[0] == pytest.approx(heavy[0])
    elbows = [
        line([parent, (parent[0], child[1]), child - [4, 0]])
        for parent, child in [(root, light), (root, heavy), (heavy, long)]
    ]
    joints = [replace(polygon(at, 2.5), slack=0.5) for at in (root, heavy)]
    picture.ink(THEME.muted_foreground).assert_is(*elbows, *joints)
    picture.ink(FIRST).assert_is(dots([long]))
