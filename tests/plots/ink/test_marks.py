"""The sizes and colours of dots, the keys to them, and direct labels."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import ImageColor

from outcrop import Table
from outcrop import figures as kinds
from outcrop.statistics.axes import axis_of
from outcrop.table import CategoryColumn
from outcrop.table.metadata import ColumnMeta
from tests.plots.ink import descriptions, known
from tests.plots.ink.known import LARGE, OTHERS, SMALL
from tests.plots.ink.picture import FIRST, SECOND, THEME, THIRD, Picture, assert_same_colour
from tests.plots.ink.test_scatters import ALL, MANY, panel_of


def column_of(values, name="value"):
    return Table.from_columns({name: np.asarray(values, dtype=float)})[name]


def scatter_of(x, y, *layers):
    axes = axis_of(column_of(x, "x")), axis_of(column_of(y, "y"))
    return kinds.ScatterPlot("known", "Title", axes, layers or (kinds.ColouredRows(),))


def words_of(picture):
    return " ".join(text.words for text in picture.texts)


def diameter_at(ink, place):
    """That of a disc with the area of the ink around a place. A pixel is half a logical one."""
    n_pixels = np.sum(np.linalg.norm(ink.pixels - place, axis=1) < 12)
    return np.sqrt(n_pixels / np.pi)


def cloud(n_rows):
    """A Gaussian, and then one row far from it but within the first view."""
    x, y = np.random.default_rng(n_rows).normal(size=(2, n_rows))
    return np.r_[x, 4], np.r_[y, -4]


@pytest.mark.parametrize(
    ("n_rows", "least", "most"), [(300, 7, 8.5), (3_000, 3, 5), (200_000, 3, 4)]
)
def test_dots_shrink_as_rows_grow_in_number_but_not_below_three_pixels(n_rows, least, most):
    plane = Picture(scatter_of(*cloud(n_rows)), colours=None, shows_strays=True).plane("x", "y")
    assert least <= diameter_at(plane.ink(THEME.points, 0.2), plane.at(4, -4)) <= most


@pytest.mark.parametrize("n_rows", [20_000, 200_000])
def test_a_dense_cloud_is_coloured_by_density_and_its_lone_row_is_seen(n_rows):
    picture = Picture(scatter_of(*cloud(n_rows)))
    plane = picture.plane("x", "y")
    assert "Density low high" in words_of(picture)
    lone = picture.colour_at(plane.at(4, -4))
    assert np.argmin([np.linalg.norm(lone - ImageColor.getrgb(c)) for c in THEME.density]) == 0
    # The ramp grows greener all the way, and the density falls with the distance from the middle.
    greens = []
    for radius in (0.2, 1, 1.5, 2):
        angles = np.linspace(0, 2 * np.pi, 60)
        circle = plane.at(radius * np.cos(angles), radius * np.sin(angles))
        colours = map(picture.colour_at, circle)
        greens.append(np.quantile([green for _, green, _ in colours], 0.25))
    assert greens == sorted(greens, reverse=True)
    assert greens[0] > 215
    assert greens[-1] < 160


def test_a_selection_stands_out_from_a_dense_cloud():
    x, y = cloud(50_000)
    picture = Picture(scatter_of(x, y), selected_rows=np.flatnonzero(x > 0.5))
    plane = picture.plane("x", "y")
    (left, _), _ = plane.ink(THEME.selection, 0.5).bounds
    assert left == pytest.approx(plane.x(0.5), abs=3)
    plane.ink(THEME.points, 0.5).assert_is_absent()


def test_mixed_groups_share_a_dense_cloud_whatever_the_order_of_their_rows():
    x, y = cloud(60_000)
    groups = kinds.GroupedRows([np.arange(30_000), np.arange(30_000, 60_000)], np.arange(0))
    plane = Picture(scatter_of(x, y, groups)).plane("x", "y")
    first, second = (len(plane.ink(colour).pixels) for colour in (FIRST, SECOND))
    assert first == pytest.approx(second, rel=0.1)


@pytest.mark.parametrize("repeats", [1, MANY])
@pytest.mark.parametrize(
    ("build", "taken"),
    [
        (descriptions.build_scatter, THEME.groups),
        (descriptions.build_group_scatter, (FIRST, SECOND)),
    ],
)
def test_a_column_colours_the_rows_of_a_result_unlike_its_findings(build, taken, repeats):
    colours = descriptions.build_map("group", repeats).capabilities.own_colours
    panel = panel_of(build(repeats), colours=colours)
    for name, rows in [("small", SMALL[:2]), ("large", LARGE[1::2])]:
        colour = panel.picture.key_colour(name)
        panel.ink(colour).assert_covers(panel.rows(rows))
        assert all(np.abs(colour - ImageColor.getrgb(own)).max() > 30 for own in taken)
    panel.ink(THEME.unknown).assert_is(panel.rows(OTHERS))
    assert f"Grey marks {2 * repeats:,} rows with no value of group." in words_of(panel.picture)


@pytest.mark.parametrize("repeats", [1, MANY])
def test_the_area_of_a_dot_rises_linearly_with_its_value_and_a_ring_has_none(repeats):
    depths = np.r_[known.DEPTH[:-1], np.nan]
    sizes = column_of(np.tile(depths, repeats), "depth")
    panel = panel_of(descriptions.build_map(repeats=repeats), sizes=sizes, colours=None)
    ink = panel.ink(THEME.points, 0.3)
    *places, last = panel.rows(ALL).points
    diameters = np.array([diameter_at(ink, place) for place in places])
    assert np.corrcoef(diameters**2, depths[:-1])[0, 1] > 0.995
    assert 2.9 < diameters.min() < diameters.max() / 3
    assert_same_colour(panel.picture.colour_at(last), THEME.background)
    assert diameter_at(ink, last) > 2
    words = words_of(panel.picture)
    assert "depth 60 70 90 missing" in words
    assert f"A small ring marks {repeats} row" in words


def test_sizes_leave_a_result_its_own_colours():
    figure = descriptions.build_group_scatter()
    panel = panel_of(figure, sizes=column_of(known.DEPTH))
    [deepest] = panel.rows([1]).points
    assert diameter_at(panel.ink(FIRST), deepest) > 14
    panel.ink(SECOND).assert_covers(panel.rows(LARGE))


@pytest.mark.parametrize("n_rows", [2_000, 200_000])
def test_the_greatest_value_is_drawn_on_top_and_stated_at_the_pointed_end_of_its_bar(n_rows):
    x, y = cloud(n_rows)
    values = np.resize(np.arange(36.0), len(x))
    x[50], y[50], values[50] = 0, 0, 830
    picture = Picture(scatter_of(x, y), colours=column_of(values))
    red, green, blue = picture.colour_at(picture.plane("x", "y").at(0, 0))
    assert green < min(red, blue, 70)  # as only the top of the ramp is
    limit = picture.place_of("≥ 35")
    assert picture.place_of("max 830")[1] < limit[1]
    middle_of_the_bar = limit - [10, 0]
    assert_same_colour(picture.colour_at(middle_of_the_bar - [0, 3]), THEME.sequential[-1])
    assert_same_colour(picture.colour_at(middle_of_the_bar - [4, 6]), THEME.background)
    assert "≤" not in words_of(picture)


def test_a_log_colour_bar_says_the_colour_of_each_row():
    values = 10.0 ** ((known.DEPTH - 50) / 10)
    panel = panel_of(descriptions.build_map(), colours=column_of(values), colour_scale="log")
    for row in [0, 4, 6, 7]:
        shade = panel.picture.bar_colour("value (log scale)", values[row], is_log=True)
        panel.shade(shade, opacity=0.8).assert_covers(panel.rows([row]))


def test_levels_in_order_take_the_shades_of_the_ramp_in_order():
    levels = ("never", "seldom", "at times", "often", "always")
    codes = (ALL % 5).astype(np.int32)
    column = CategoryColumn("how often", codes, levels, meta=ColumnMeta(is_ordered=True))
    panel = panel_of(descriptions.build_map(), colours=column)
    for level, (name, shade) in enumerate(zip(levels, THEME.sequential, strict=True)):
        assert_same_colour(panel.picture.key_colour(name), shade)
        panel.shade(shade, opacity=0.8).assert_covers(panel.rows(ALL[codes == level]))


def test_a_density_map_marks_the_end_at_which_its_shades_are_cut_off():
    lower, upper = [[10.0, 200], [30, 200]], [[30.0, 600], [50, 600]]
    picture = Picture(descriptions.build_density_map(lower, upper, [0.9999, 0.0001]))
    assert picture.place_of("min 0.0002")[1] > picture.place_of("≤ 0.002")[1]


CENTRES = np.array([[0.0, 0], [9, 1], [4, 9]])
NAMES = {0: "Small", 1: "Wide", 2: "Tall"}


def three_groups(centres=CENTRES):
    places = np.repeat(centres, 100, axis=0) + np.random.default_rng(0).normal(size=(300, 2))
    ellipses = kinds.Ellipses(centres, np.ones((3, 2)), np.tile(np.eye(2), (3, 1, 1)), "class")
    groups = kinds.GroupedRows(np.split(np.arange(300), 3), np.arange(0))
    return scatter_of(*places.T, groups, ellipses), places


def labels_in(picture):
    """The corners of each direct label, by its words."""
    return {
        text.words.replace("\N{EN SPACE}", " "): text.corners
        for text in picture.texts
        if "\N{EN SPACE}" in text.words
    }


def values_under(picture, words):
    plane = picture.plane("x", "y")
    return (labels_in(picture)[words].mean(axis=0) - plane.at(0, 0)) / [
        plane.x.slope,
        plane.y.slope,
    ]


@pytest.mark.parametrize("reversed_axes", [(), ("x", "y")])
def test_each_group_is_labelled_in_an_empty_place_nearest_to_its_own_rows(reversed_axes):
    figure, places = three_groups()
    viewing = {"names": {0: "Small"}, "short_headlines": {0: "Low x", 1: "High x"}}
    picture = Picture(figure, reversed_axes=reversed_axes, **viewing)
    rows = picture.plane("x", "y").at(*places.T)
    labels = labels_in(picture)
    assert list(labels) == ["1 Small", "2 High x"]
    for group, corners in enumerate(labels.values()):
        distances = np.linalg.norm(np.clip(rows, *corners) - rows, axis=1)
        assert 0 < distances.min() < 30
        assert distances.argmin() // 100 == group
    picture.badge("3", THIRD)
    assert not any(text.is_badge and text.words == "2" for text in picture.texts)


def test_groups_that_are_mixed_keep_their_badges():
    figure, _ = three_groups(np.array([[0.0, 0], [0.3, 0], [9, 9]]))
    picture = Picture(figure, short_headlines=NAMES)
    assert list(labels_in(picture)) == ["3 Tall"]
    picture.badge("2", SECOND)


@pytest.mark.parametrize("shift", [-0.1, 0.03, 0.1])
def test_a_small_pan_leaves_the_labels_at_their_values(shift):
    figure, _ = three_groups()
    pictures = [
        Picture(
            figure,
            short_headlines=NAMES,
            ranges=(("x", (-3.5 + own, 12.5 + own)), ("y", (-3.9 - own, 12.5 - own))),
        )
        for own in (0, shift)
    ]
    for words in ("1 Small", "2 Wide", "3 Tall"):
        before, after = (values_under(picture, words) for picture in pictures)
        assert after == pytest.approx(before, abs=0.02)


def test_a_dragged_label_stays_where_it_was_put_and_only_on_those_axes():
    figure, _ = three_groups()
    places = {"x|y|finding:0": (9, 7), "x|y|finding:1": (90, 0), "y|x|finding:2": (0, 0)}
    picture = Picture(figure, short_headlines=NAMES, label_places=places)
    assert list(labels_in(picture)) == ["1 Small", "3 Tall"]
    assert values_under(picture, "1 Small") == pytest.approx([9, 7], abs=0.1)
    assert values_under(picture, "3 Tall")[1] > 5


def test_a_few_categories_are_labelled_beside_their_rows_as_well_as_in_the_legend():
    figure, places = three_groups()
    kind = Table.from_columns({"kind": np.repeat(["ash", "elm", "oak"], 100).tolist()})["kind"]
    picture = Picture(replace(figure, layers=(kinds.ColouredRows(kind),)))
    rows = picture.plane("x", "y").at(*places.T)
    for group, name in enumerate(["ash", "elm", "oak"]):
        _, label = picture.places_of(name)
        assert np.linalg.norm(rows - label, axis=1).argmin() // 100 == group


def test_a_label_keeps_clear_of_the_thin_edge_of_a_very_large_group():
    x, y = np.random.default_rng(0).normal(size=(2, 400_000))
    x[200_000:] += 12
    groups = kinds.GroupedRows(np.split(np.arange(len(x)), 2), np.arange(0))
    picture = Picture(scatter_of(x, y, groups), short_headlines=NAMES)
    rows = picture.plane("x", "y").at(x, y)
    for corners in map(labels_in(picture).__getitem__, ["1 Small", "2 Wide"]):
        assert not (np.clip(rows, *corners) == rows).all(axis=1).any()


def test_a_badge_stands_beside_a_group_that_it_would_hide_and_on_any_other():
    figure, _ = three_groups()
    groups, ellipses = figure.layers
    tiny_first = replace(ellipses, deviations=np.array([[0.01, 0.01], [1, 1], [1, 1]]))
    picture = Picture(replace(figure, layers=(groups, tiny_first)))
    centres = picture.plane("x", "y").at(*CENTRES.T)
    assert 12 < np.linalg.norm(picture.badge("1", FIRST) - centres[0]) < 40
    assert np.linalg.norm(picture.badge("2", SECOND) - centres[1]) < 3
