"""The ranges that figures show, and the rows that they leave beyond their axes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.plots.render.drawing import draw_image
from outcrop.project.raw_plots import RawPlot
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.table.scales import LogScale
from tests.plots.ink.picture import THEME, Picture
from tests.plots.reading import PAGE_SHAPES, Svg

pytestmark = pytest.mark.usefixtures("qapp")


def drawn_of(figure, view, size=(600, 400)):
    return draw_image(figure, view, LIGHT, size, 1)[1]


def outside(values, span):
    return (values < span[0]) | (values > span[1])


@pytest.fixture
def awkward():
    """Rows 0 to 5 are far off, and rows 2 to 7 lack a value or have one that has no logarithm."""
    columns = dict(zip("xyz", np.random.default_rng(0).uniform(1, 2, (3, 600)), strict=True))
    columns["x"][:4] = 1000
    columns["y"][4] = 1000
    columns["z"][5] = 1000
    columns["y"][[2, 3, 6]] = np.nan
    columns["z"][3] = np.inf
    columns["x"][[4, 7]] = -0.0, np.nan
    return outcrop.Table.from_columns(columns)


@pytest.mark.parametrize(
    ("kind", "logs", "changes", "strays"),
    [
        ("histogram", [], {}, [0, 1, 2, 3, 4]),
        ("histogram", ["x"], {}, [0, 1, 2, 3]),
        ("histogram", [], {"across": 2}, [5]),
        ("scatter", [], {}, [0, 1, 4]),
        ("scatter", [], {"has_equal_scales": True}, [0, 1, 4]),
        ("scatter", ["x"], {}, [0, 1]),
        ("scatter", [], {"across": 2}, [4, 5]),
        ("matrix", [], {}, [0, 1, 2, 4, 5]),
        ("parallel", [], {}, [0, 1, 4, 5]),
    ],
)
def test_strays_are_the_rows_that_wider_axes_would_draw(awkward, kind, logs, changes, strays):
    figure = RawPlot(kind, list("xyz")).figure(awkward, dict.fromkeys(logs, LogScale()))
    view = View(**changes)
    widened = replace(view, shows_strays=True)
    assert [Svg(figure, view, page).n_beyond for page in PAGE_SHAPES] == 3 * [len(strays)]
    assert Svg(figure, widened, PAGE_SHAPES[0]).n_beyond == 0
    assert drawn_of(figure, view).n_strays == drawn_of(figure, widened).n_strays == len(strays)


def test_a_zoom_on_a_log_scale_counts_the_rows_beyond_it(awkward):
    figure = RawPlot("scatter", list("xy")).figure(awkward, {"x": LogScale()})
    view = View(ranges=(("log(x)", tuple(np.log([1.2, 1.7]))), ("y", (1.1, 1.5))))
    x, y = (awkward[name].values for name in "xy")
    is_beyond = (x > 0) & np.isfinite(y) & (outside(x, (1.2, 1.7)) | outside(y, (1.1, 1.5)))
    assert Svg(figure, view, PAGE_SHAPES[1]).n_beyond == is_beyond.sum()
    assert drawn_of(figure, view).n_strays == 2


def test_a_zoomed_signal_counts_the_values_before_and_after():
    table = outcrop.Table.from_columns({"signal": np.sin(np.arange(500) / 20)})
    for figure in outcrop.decompose(table).figures[:2]:
        view = View(ranges=((figure.across.label, (99.5, 299.5)),))
        assert Svg(figure, view, PAGE_SHAPES[1]).n_beyond == 300


@pytest.mark.parametrize("page", PAGE_SHAPES)
def test_a_map_over_the_date_line_keeps_its_proportions_and_counts_truly(page):
    rng = np.random.default_rng(0)
    east = rng.uniform(170, 200, 400)
    lat = rng.uniform(55, 65, 400)
    table = outcrop.Table.from_columns({"lon": (east + 180) % 360 - 180, "lat": lat})
    figure = outcrop.find_peaks(table).figures[0]
    zoom = View(ranges=(("lon", (176, 188)), ("lat", (57, 61))))
    for view in (View(), zoom):
        svg = Svg(figure, view, page)
        across, up = svg.spans(2, period=360)
        assert svg.n_beyond == np.sum(outside(east, across) | outside(lat, up))
        _, _, width, height = svg.frame
        km = KM_PER_DEGREE * np.array([np.ptp(across) * np.cos(np.radians(up.mean())), np.ptp(up)])
        assert width / height == pytest.approx(km[0] / km[1], rel=0.01)
    assert np.r_[across, up] == pytest.approx([176, 188, 57, 61], abs=0.01)


def test_california_shows_the_same_earthquakes_on_every_page(outside_data):
    table = outcrop.read(outside_data / "formats/usgs_earthquakes_2015.csv")
    figure = outcrop.find_peaks(table, ["longitude", "latitude"]).figures[0]
    view = View(ranges=(("longitude", (235, 243)), ("latitude", (36.5, 39.5))))
    is_beyond = outside(table["longitude"].values, (-125, -117))
    is_beyond |= outside(table["latitude"].values, (36.5, 39.5))
    for page in PAGE_SHAPES:
        svg = Svg(figure, view, page)
        assert svg.spans(2)[1] == pytest.approx([36.5, 39.5], abs=0.01)
        assert svg.n_beyond == is_beyond.sum()


def test_equal_scales_on_unlike_columns_still_leave_room_to_see_them():
    table = outcrop.Table.from_columns({"grams": [3000, 4000, 6000], "metres": [0.2, 0.3, 0.25]})
    figure = RawPlot("scatter", table.names).figure(table, {})
    seen = [Svg(figure, View(has_equal_scales=True), page) for page in PAGE_SHAPES]
    for svg in seen:
        assert svg.spans(2) == pytest.approx(seen[0].spans(2), abs=1)
        assert min(svg.frame[2:]) > 80


@pytest.mark.parametrize("size", [(300, 900), (1200, 300)])
def test_an_old_zoom_of_a_map_shows_what_its_screen_showed(quakes_path, size):
    figure = outcrop.find_peaks(outcrop.read(quakes_path), ["lon", "lat"]).figures[0]
    [brush_area] = drawn_of(figure, View(zoom=((0.4, 0.7), (0.5, 0.8))), size).brush_areas
    # As the release that stored such zooms drew it, in a window of 1280 by 800. Another font can
    # give the title or the caption another line.
    assert brush_area.across[1] == pytest.approx((-117.835, -117.203), abs=0.03)
    assert brush_area.up[1] == pytest.approx((35.7806, 36.0618), abs=0.001)


@pytest.mark.parametrize(
    "ranges", [(("y", (1, 2)),), (("log(x)", (1, 2)),), (("x", (-900, -800)),)]
)
def test_a_range_of_other_values_is_not_applied(awkward, ranges):
    figure = RawPlot("histogram", list("xy")).figure(awkward, {})
    assert not drawn_of(figure, View(ranges=ranges)).viewport.is_zoomed


@given(
    st.sampled_from([(0, 1), (1.7e15, 1.8e15), (-8e307, 8e307), (1e-300, 2e-300), (1e9, 1e9 + 1)]),
    st.booleans(),
    st.lists(st.tuples(st.floats(-50, 50), st.sampled_from([1e-3, 0.5, 1, 2, 1e3])), max_size=12),
)
def test_no_moves_lose_the_data_or_leave_a_grid(span, is_grid, moves):
    dimension = Dimension.of_grid("x", 40) if is_grid else Dimension("x", span, span)
    viewport = first = Viewport.first([dimension])
    for start, size in moves:
        viewport = viewport.moved([(start, start + size)])
        [(low, high)] = viewport.spans
        assert 0 < high - low < np.inf
        assert low <= dimension.extent[1]
        assert high >= dimension.extent[0]
        assert not is_grid or -1e-9 <= low <= high - 1 + 1e-9 <= 39 + 2e-9
        assert first.restored(viewport.ranges) == viewport


def test_a_stray_row_has_an_arrowhead_at_the_edge_that_points_to_it(qapp):
    rng = np.random.default_rng(0)
    x, y = np.r_[rng.uniform(0, 10, 300), 500], np.r_[rng.uniform(0, 10, 300), 5]
    figure = RawPlot("scatter", ["x", "y"]).figure(outcrop.Table.from_columns({"x": x, "y": y}), {})
    picture = Picture(figure)
    plane = picture.plane("x", "y")
    (left, top), (right, foot) = plane.ink(THEME.unknown).bounds
    assert 0 < plane.frame[1, 0] - right < 3
    assert right - left < 7
    assert (top + foot) / 2 == pytest.approx(plane.y(5), abs=0.6)
    Picture(figure, shows_strays=True).ink(THEME.unknown).assert_is_absent()
