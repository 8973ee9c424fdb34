"""Figures that count rows along one axis. Each whole age has a bar of its own."""

from collections import Counter

import numpy as np
import pytest

from tests.plots.ink import descriptions, known
from tests.plots.ink.known import LARGE_COUNTS, OTHER_COUNTS, SELECTED_COUNTS, SMALL_COUNTS
from tests.plots.ink.picture import FIRST, SECOND, THEME, THIRD, Picture, assert_same_colour
from tests.plots.ink.shapes import line, outline, rectangle

ALL_COUNTS = Counter(SMALL_COUNTS) + Counter(LARGE_COUNTS) + Counter(OTHER_COUNTS)


def plane_of(figure, **viewing):
    return Picture(figure, **viewing).plane("age", "Rows")


def bars(plane, counts, on_top_of=()):
    feet = Counter(on_top_of)
    return [
        rectangle(plane.at(age - 0.5, feet[age]), plane.at(age + 0.5, feet[age] + count))
        for age, count in counts.items()
    ]


def band(plane, low, high, foot=0):
    """The corners of a band that reaches the top of the frame."""
    return plane.at(low, foot), (plane.x(high), plane.frame[0, 1])


def test_a_histogram_has_its_bars_on_shaded_and_numbered_bands():
    plane = plane_of(descriptions.build_histogram())
    unboxed = {age: ALL_COUNTS[age] for age in (11, 13, 19)}
    plane.ink(THEME.points).assert_is(*bars(plane, unboxed))
    for box, colour in enumerate(THEME.groups[:2]):
        low, high = known.AGE_BOXES[box]
        counts = {age: ALL_COUNTS[age] for age in range(low, high + 1)}
        corners = band(plane, low - 0.5, high + 0.5)
        shade = plane.picture.bar_colour("ratio", 0.99 * known.STRENGTHS[box], is_log=True)
        above_the_bars = [band(plane, age - 0.5, age + 0.5, foot) for age, foot in counts.items()]
        plane.shade(shade).assert_covers(*(rectangle(*part) for part in above_the_bars))
        plane.ink(THEME.points, over=shade).within(*corners).assert_is(*bars(plane, counts))
        plane.ink(colour, 0.95).assert_is(outline(*corners))
        x, _ = plane.picture.badge(str(box + 1), colour)
        assert x == pytest.approx(plane.x((low + high) / 2), abs=0.5)


def test_a_histogram_gives_bars_and_bands_the_colours_of_their_owners():
    plane = plane_of(descriptions.build_histogram(has_owners=True))
    # At 13 the two overlap, and the first hides under the second up to a count of 1.
    small = [*bars(plane, {11: 2, 12: 7}), *bars(plane, {13: 3}, on_top_of={13: 1})]
    large = bars(plane, {16: 3, 17: 5})
    for colour, own, (low, high) in [(FIRST, small, (11.5, 12.5)), (SECOND, large, (15.5, 17.5))]:
        plane.ink(colour, 0.4).assert_is(*own, outline(*band(plane, low, high)))
        plane.ink(colour, 0.1).assert_covers(rectangle(*band(plane, low, high)))


def test_a_histogram_frames_and_letters_a_mode():
    plane = plane_of(descriptions.build_histogram(mode=[13.8, 14.2, 15.2]))
    plane.ink(THEME.selection).assert_is(outline(*band(plane, 13.8, 15.2)))
    x, _ = plane.picture.badge("A", THEME.selection)
    assert x == pytest.approx(plane.x(14.2), abs=0.5)


def assert_stacked(plane, colour_of_the_others):
    plane.ink(FIRST).assert_is(*bars(plane, SMALL_COUNTS))
    plane.ink(SECOND).assert_is(*bars(plane, LARGE_COUNTS, on_top_of=SMALL_COUNTS))
    plane.ink(colour_of_the_others).assert_is(*bars(plane, OTHER_COUNTS))


def test_a_group_histogram_stacks_its_groups_and_numbers_their_means():
    plane = plane_of(descriptions.build_group_histogram(means=[12.2, 16.2]))
    assert_stacked(plane, THEME.points)
    assert plane.picture.badge("1", FIRST)[0] == pytest.approx(plane.x(12.2), abs=0.5)
    assert plane.picture.badge("2", SECOND)[0] == pytest.approx(plane.x(16.2), abs=0.5)


def test_a_distribution_counts_the_chosen_axis():
    plane = plane_of(descriptions.build_distribution(), across=1)
    plane.ink(THEME.points).assert_is(*bars(plane, ALL_COUNTS))


def test_a_distribution_stacks_its_categories_in_the_colours_of_the_legend():
    plane = plane_of(descriptions.build_distribution(is_coloured=True), across=1)
    assert_stacked(plane, THEME.unknown)
    assert_same_colour(plane.picture.key_colour("small"), FIRST)
    assert_same_colour(plane.picture.key_colour("large"), SECOND)


def test_a_spotlight_on_one_axis_has_its_rows_at_the_foot_of_the_bars():
    plane = plane_of(descriptions.build_spotlight(has_one_axis=True))
    plane.ink(THIRD).assert_is(*bars(plane, LARGE_COUNTS))
    rest = bars(plane, SMALL_COUNTS | OTHER_COUNTS, on_top_of=LARGE_COUNTS)
    plane.ink(THEME.unknown).assert_is(*rest)


@pytest.mark.parametrize(
    ("build", "across", "colour"),
    [
        (descriptions.build_histogram, 0, THEME.selection),
        (lambda: descriptions.build_group_histogram(means=[12, 16]), 0, THEME.selection),
        (descriptions.build_distribution, 1, THEME.selection),
        (lambda: descriptions.build_spotlight(has_one_axis=True), 0, THEME.foreground),
    ],
)
def test_selected_rows_have_bars_of_their_own(build, across, colour):
    plane = plane_of(build(), across=across, selected_rows=descriptions.selected_ages())
    plane.shade(colour).assert_is(*bars(plane, SELECTED_COUNTS))


def test_a_density_on_one_axis_steps_at_its_share_over_its_width():
    edges = np.array([10.0, 15, 40, 50])
    shares = np.array([0.3, 0.2, 0.5])
    picture = Picture(descriptions.build_density_map(edges[:-1, None], edges[1:, None], shares))
    plane = picture.plane("length", "Times as dense as average")
    ratios = shares * np.ptp(edges) / np.diff(edges)
    steps = plane.at(np.repeat([5, *edges, 55], 2)[1:-1], np.repeat([0, *ratios, 0], 2))
    plane.ink(THEME.foreground).assert_is(line(steps))
