"""The ink tests of the layers again, with axes that run leftwards or downwards."""

from functools import partial

import pytest
from PySide6.QtCore import QPointF

from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from tests.plots.ink import descriptions, known, picture
from tests.plots.ink import test_histograms as histograms
from tests.plots.ink import test_scatters as scatters
from tests.plots.ink.picture import THEME

PAIR = (0, 1)
SCATTERS = [
    (scatters.test_a_scatter_has_its_rows_on_boxes_in_the_shades_of_the_colour_bar,),
    (scatters.test_a_scatter_outlines_and_numbers_its_boxes, PAIR),
    (scatters.test_a_scatter_of_many_rows_has_its_boxes_over_them,),
    (scatters.test_a_scatter_frames_and_letters_a_mode, PAIR),
    (scatters.test_a_trend_runs_through_its_points_over_rows_and_boxes,),
    (scatters.test_contours_enclose_their_shares_of_a_gaussian, PAIR),
    (scatters.test_a_density_map_shades_each_cell_by_its_share_over_its_area,),
    (scatters.test_a_slice_has_its_box_and_its_rows_among_faint_others,),
    (scatters.test_a_group_scatter_has_rows_and_an_ellipse_in_the_colour_of_each_group, PAIR, 600),
    (scatters.test_a_peak_map_has_triangles_in_rings_and_circles_for_the_unconfirmed, PAIR),
    (scatters.test_a_map_colours_its_rows_by_category, PAIR, 600),
    (scatters.test_a_map_rings_some_rows,),
    (scatters.test_a_map_centres_each_thumbnail_on_its_row,),
    (scatters.test_a_matrix_has_the_rows_for_each_pair,),
]
HISTOGRAMS = [
    histograms.test_a_histogram_has_its_bars_on_shaded_and_numbered_bands,
    histograms.test_a_histogram_frames_and_letters_a_mode,
    histograms.test_a_group_histogram_stacks_its_groups_and_numbers_their_means,
    histograms.test_a_density_on_one_axis_steps_at_its_share_over_its_width,
]


@pytest.mark.parametrize("name", ["length", "mass"])
@pytest.mark.parametrize("case", SCATTERS, ids=lambda case: case[0].__name__)
def test_a_scatter_follows_a_reversed_axis(monkeypatch, case, name):
    monkeypatch.setattr(picture, "View", partial(View, reversed_axes=(name,)))
    check, *arguments = case
    check(*arguments)


@pytest.mark.parametrize("check", HISTOGRAMS)
def test_a_histogram_follows_a_reversed_axis(monkeypatch, check):
    monkeypatch.setattr(picture, "View", partial(View, reversed_axes=("age", "length")))
    check()


def test_a_click_finds_each_box_on_reversed_axes():
    view = View(reversed_axes=("length", "mass"))
    _, drawn = draw_image(descriptions.build_scatter(), view, THEME, (600, 450), 1)
    for box, (x, y, _) in enumerate((known.LOWER + known.UPPER) / 2):
        middle = QPointF(drawn.frame.x(x), drawn.frame.y(y))
        assert list(drawn.pick_at(middle).findings) == [box]


def test_a_click_finds_each_group_of_a_reversed_histogram():
    figure = descriptions.build_group_histogram(means=[12, 17])
    _, drawn = draw_image(figure, View(reversed_axes=("age",)), THEME, (600, 450), 1)
    area = drawn.area
    for group, share in enumerate([0.85, 0.3]):
        point = QPointF(area.left() + share * area.width(), area.center().y())
        assert list(drawn.pick_at(point).findings) == [group]
