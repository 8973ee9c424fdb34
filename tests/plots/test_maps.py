"""Maps are read back from their exports, and checked against known places and distances."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPolygonF

import outcrop
from outcrop import Table
from outcrop.figures import Ellipses, HighlightedRows, NumberedRows, Peaks
from outcrop.figures.projections import PolarStereographic
from outcrop.plots.painting.clipping import Paths
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.render.export import FULL_PAGE, PRESETS
from outcrop.project.raw_plots import RawPlot
from tests.plots.reading import Svg

pytestmark = pytest.mark.usefixtures("qapp")
SVG = "{http://www.w3.org/2000/svg}"
quickly = settings(max_examples=40, derandomize=True, deadline=None)


def plot_of(**columns):
    table = Table.from_columns(columns)
    return RawPlot("scatter", table.names).figure(table, {})


def drawing_of(figure, **viewing):
    return draw_image(figure, View(**viewing), LIGHT, (700, 500), 1)


def places_of(drawn):
    """Where each row is on the canvas, (n_rows, 2)."""
    area = drawn.brush_areas[0]
    return np.c_[drawn.frame.x(area.across[0]), drawn.frame.y(area.up[0])]


def km_between(one, other):
    """By the haversine formula."""
    (east, north), (other_east, other_north) = np.radians([one, other])
    haversine = np.sin((north - other_north) / 2) ** 2
    haversine += np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    return 2 * 6371 * np.arcsin(np.sqrt(haversine))


def scale_bar_of(svg):
    """The bar's length on the canvas, and the km that it says."""
    [length] = [
        float(rectangle.get("width"))
        for group in svg.root.iter(f"{SVG}g")
        if group.get("stroke-width") == "0.7"
        for rectangle in group.findall(f"{SVG}rect")
    ]
    bars = (re.fullmatch(r"([\d,]+) km( at .*)?", text) for text, _, _ in svg.texts)
    return length, float(next(filter(None, bars))[1].replace(",", ""))


CROSSES = {
    "equator": [(9.5, 0), (10.5, 0), (10, -0.5), (10, 0.5)],
    "Norway": [(9, 62), (11, 62), (10, 61.5), (10, 62.5)],
    "date line": [(179, -17), (-179, -17), (180, -18), (180, -16)],
    "north pole": [(-90, 88), (90, 88), (0, 87), (180, 87)],
    "south pole": [(-90, -88), (90, -88), (0, -87), (180, -87)],
}


@pytest.mark.parametrize("name", CROSSES)
def test_distances_across_and_up_agree_with_the_scale_bar(name):
    places = CROSSES[name]
    longitudes, latitudes = np.transpose(places).astype(float)
    figure = plot_of(latitude=latitudes, longitude=longitudes)
    svg = Svg(figure, View(), FULL_PAGE)
    length, km = scale_bar_of(svg)
    dots = np.array(
        [[float(own.get("cx")), float(own.get("cy"))] for own in svg.root.iter(f"{SVG}circle")]
    )
    assert len(dots) == 4
    true_sides = km_between(*places[:2]), km_between(*places[2:])
    assert np.ptp(dots, axis=0) * km / length == pytest.approx(true_sides, rel=0.005)


@pytest.mark.parametrize(
    ("on_land", "at_sea"),
    [
        ((-3.7, 40.4), (-14, 41)),  # Madrid, and the Atlantic
        ((177.9, -17.8), (-177, -20)),  # Viti Levu, and over the date line
        ((-176, 67), (176, 59)),  # Chukotka, and the Bering Sea
        ((-40, 75), (140, 85)),  # Greenland, and beyond the pole
        ((90, -85), (-150, -68)),  # Antarctica, and the Southern Ocean
    ],
)
def test_land_and_sea_lie_under_the_rows_that_are_on_them(on_land, at_sea):
    longitudes, latitudes = np.transpose([on_land, at_sea]).astype(float)
    image, drawn = drawing_of(plot_of(lon=longitudes, lat=latitudes))
    for (x, y), colour in zip(places_of(drawn), [LIGHT.land, LIGHT.sea], strict=True):
        around = [image.pixelColor(int(x + dx), int(y + dy)).name() for dx, dy in _ring(7)]
        assert max(set(around), key=around.count) == colour


def _ring(radius):
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    return radius * np.c_[np.cos(angles), np.sin(angles)]


def test_longitudes_are_written_as_people_do_and_towns_follow_the_zoom():
    figure = plot_of(long=[166.0, 188.0, 181.0], lat=[-11.0, -38.0, -20.0])
    words = Svg(figure, View(), FULL_PAGE).words.split()
    assert {"170°E", "180°", "170°W", "20°S", "Auckland"} <= set(words)
    near = View(ranges=(("long", (177, 179)), ("lat", (-18.6, -17.1))))
    words = Svg(figure, near, FULL_PAGE).words.split()
    assert {"178.0°E", "Suva"} <= set(words)
    assert "Auckland" not in words


def test_a_zoom_brings_finer_coasts_and_the_lines_of_states():
    figure = plot_of(lon=[-170.0, -60.0, 40.0, 170.0], lat=[-50.0, 20.0, 70.0, 0.0])
    utah_and_nevada = View(ranges=(("lon", (-115, -113)), ("lat", (38.2, 39.7))))
    image, drawn = drawing_of(figure, ranges=utah_and_nevada.ranges)
    y = int(drawn.frame.y(38.8))
    inside = range(int(drawn.frame.x(360 - 114.2)), int(drawn.frame.x(360 - 113.8)))
    darkest = min(inside, key=lambda x: image.pixelColor(x, y).lightness())
    assert drawn.frame.values_at(QPointF(darkest, y))[0] == pytest.approx(360 - 114.04, abs=0.015)

    def n_points_in_crete(view):
        svg = Svg(figure, view, FULL_PAGE)
        left, top, width, height = svg.frame
        (west, east), (south, north) = svg.spans(2, period=360)
        lines = (own.get("points").split() for own in svg.root.iter(f"{SVG}polyline"))
        x, y = np.array([at.split(",") for line in lines for at in line], dtype=float).T
        x, y = (
            west + (x - left) / width * (east - west),
            north - (y - top) / height * (north - south),
        )
        return np.count_nonzero((abs(x % 360 - 25) < 1.6) & (abs(y - 35.3) < 0.45))

    near = View(ranges=(("lon", (22, 28)), ("lat", (33, 37))))
    assert n_points_in_crete(near) > 10 * n_points_in_crete(View()) > 0


def test_proportions_follow_a_zoom_towards_the_pole():
    figure = plot_of(lon=[-100.0, 100.0], lat=[-70.0, 70.0])
    viewport = drawing_of(figure)[1].viewport
    zoomed = viewport.moved([(0.45, 0.55), (0.85, 0.95)])
    latitude = np.mean(zoomed.spans[1])
    assert latitude > 55
    assert zoomed.aspect == pytest.approx(1 / np.cos(np.radians(latitude)))
    assert zoomed.shape == pytest.approx(viewport.shape)


@pytest.mark.parametrize("page", PRESETS.values())
def test_eastings_and_northings_have_equal_scales_and_a_bar(page):
    figure = plot_of(northing_m=[4.2e6, 4.21e6], easting_m=[5.0e5, 5.3e5])
    svg = Svg(figure, View(), page)
    length, km = scale_bar_of(svg)
    per_pixel = np.ptp(svg.spans(2), axis=1) / svg.frame[2:]
    assert per_pixel == pytest.approx([1000 * km / length] * 2, rel=0.01)


def test_only_coordinates_make_a_map():
    def is_a_map(figure, **viewing):
        return " km" in Svg(figure, View(**viewing), FULL_PAGE).words

    values = [10.0, 20.0], [30.0, 45.0]
    assert is_a_map(plot_of(lon=values[0], lat=values[1]))
    assert not is_a_map(plot_of(lon=values[0], lat=values[1]), shows_map=False)
    assert (
        "Map"
        not in Svg(plot_of(lon=values[0], lat=values[1]), View(shows_map=False), FULL_PAGE).words
    )
    assert not is_a_map(plot_of(lon_error=values[0], lat_error=values[1]))
    plane = plot_of(a=values[0], b=values[1])
    assert "map units" not in Svg(plane, View(), FULL_PAGE).words
    assert "map units" in Svg(plane, View(place=("a", "b")), FULL_PAGE).words


@pytest.mark.parametrize(
    ("longitudes", "latitudes", "message", "is_a_map"),
    [
        ([39.0, 40.0, 41.0], [-119.0, -120.0, -118.0], "seem to be swapped", False),
        ([5e5, 6e5, 7e5], [4e6, 4.1e6, 4.2e6], "name them easting and northing", False),
        ([-119.0, -120.0, -118.0], [39.0, 999.0, 41.0], "1 impossible value, reaching 999", True),
        ([-119.8] * 3, [39.4] * 3, "All 3 rows are at one place: 39.4°N, 119.8°W.", True),
    ],
)
def test_faulty_coordinates_get_a_message(longitudes, latitudes, message, is_a_map):
    words = Svg(plot_of(lon=longitudes, lat=latitudes), View(), FULL_PAGE).words
    assert message in words
    assert ("°W" in words) == is_a_map


@pytest.mark.parametrize(("last_day", "has_time_line"), [("01", False), ("09", True)])
def test_rows_of_one_date_get_a_message_and_no_time_line(last_day, has_time_line):
    days = np.array(["2020-01-01", "2020-01-01", f"2020-01-{last_day}"], "datetime64[D]")
    times = Table.from_columns({"day": days})["day"]
    figure = plot_of(lon=[10.0, 11.0, 12.0], lat=[45.0, 46.0, 44.0])
    words = Svg(figure, View(times=times), FULL_PAGE).words
    assert ("Rows per" in words) == has_time_line
    assert ("have one date in “day”" in words) != has_time_line


def test_a_layer_goes_with_its_rows_or_else_the_map_keeps_the_tables_longitudes():
    figure = plot_of(lon=[178.0, 179.0, -179.0], lat=[-17.0, -18.0, -19.0])
    centres = np.array([[-179.0, -19.0]])
    peaks = Peaks(centres, np.ones((1, 2)) / 10, n_confirmed=1, others=np.empty((0, 2)))
    _, drawn = drawing_of(replace(figure, layers=(*figure.layers, peaks)))
    assert np.ptp(drawn.frame.across.span) < 10
    assert drawn.rectangles.finding_at(QPointF(*places_of(drawn)[2])) == 0

    wide = Ellipses(np.array([[60.0, -18.0]]), np.array([[170.0, 1.0]]), np.eye(2)[None], "class")
    _, drawn = drawing_of(replace(figure, layers=(*figure.layers, wide)))
    assert np.ptp(drawn.frame.across.span) > 350


def test_regions_over_the_date_line_are_on_one_small_map():
    rng = np.random.default_rng(0)
    longitudes = np.r_[rng.normal(176, 0.5, 150), rng.normal(-176, 0.5, 150)]
    table = Table.from_columns({"lon": longitudes, "lat": rng.normal(-18, 1, 300)})
    _, drawn = drawing_of(outcrop.find_regions(table).figures[0])
    assert np.ptp(drawn.frame.across.span) < 20


def test_the_small_picture_of_a_finding_frames_its_rows():
    figure = plot_of(lon=[10.0, 10.1, -80.0, 100.0], lat=[45.0, 45.1, -30.0, 10.0])
    figure = replace(figure, layers=(HighlightedRows(0, np.array([0, 1])),))
    across, up = drawing_of(figure, is_bare=True)[1].viewport.spans
    assert 9 < across[0] < 10 < 10.1 < across[1] < 11
    assert 44 < up[0] < 45 < 45.1 < up[1] < 46


def test_of_many_rows_the_highest_or_else_the_selected_are_labelled():
    rng = np.random.default_rng(0)
    table = Table.from_columns(
        {
            "lon": rng.uniform(0, 20, 400),
            "lat": rng.uniform(0, 15, 400),
            "arsenic": rng.permutation(400) * 1.5,
            "site": [f"S-{k}" for k in range(400)],
        }
    )
    figure = RawPlot("scatter", ["lon", "lat"]).figure(table, {})

    def labelled(**viewing):
        return set(map(int, re.findall(r"S-(\d+)", Svg(figure, View(**viewing), FULL_PAGE).words)))

    highest = labelled(row_labels=table["site"], colours=table["arsenic"])
    assert len(highest) >= 8
    assert highest <= set(np.argsort(table["arsenic"].values)[-12:])
    assert labelled(identifiers=table["site"], selected_rows=np.array([7, 300])) == {7, 300}
    assert not labelled(identifiers=table["site"])
    figure = replace(figure, layers=(*figure.layers, NumberedRows(np.array([5, 90]), ["a", "b"])))
    assert labelled(identifiers=table["site"]) == {5, 90}


@quickly
@given(st.sampled_from([1, -1]), st.floats(-179, 179), st.floats(0, 89))
def test_the_polar_projection_has_its_inverse(pole, longitude, latitude):
    projection = PolarStereographic(pole, meridian=0)
    x, y = projection.project(np.array(longitude), np.array(pole * latitude))
    assert projection.place_at(x, y) == pytest.approx((longitude, pole * latitude), abs=1e-8)


@quickly
@given(st.integers(0, 10_000))
def test_cut_rings_cover_what_the_whole_ones_do_within_the_area(seed):
    rng = np.random.default_rng(seed)
    rings = [rng.uniform(-10, 20, (n_corners, 2)) for n_corners in rng.integers(3, 8, 3)]
    cut = Paths.of(rings).rings_within(QRectF(0, 0, 10, 6))
    assert (abs(cut.points - [5, 3]) <= [5 + 1e-9, 3 + 1e-9]).all()
    whole = [QPolygonF([QPointF(*corner) for corner in ring]) for ring in rings]
    for point in map(QPointF, rng.uniform(0, 10, 20), rng.uniform(0, 6, 20)):
        before, after = (
            sum(ring.containsPoint(point, Qt.FillRule.OddEvenFill) for ring in own)
            for own in (whole, cut.polygons())
        )
        assert before == after


def test_the_scale_bar_of_a_small_map_stands_above_its_rows():
    rng = np.random.default_rng(0)
    figure = plot_of(longitude=rng.uniform(5, 15, 500), latitude=rng.uniform(45, 50, 500))
    svg = Svg(figure, View(), PRESETS["Journal column"])
    [y] = [y for text, _, y in svg.texts if re.match(r"\d+ km", text)]
    assert 0 < svg.frame[1] - y < 12
