"""A map is brushed, gated and zoomed with the mouse, together with its time line."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from outcrop.plots.render.export import FULL_PAGE
from outcrop.project.storage.file import load_project, save_project
from outcrop.runtime.progress import Progress
from tests.gui.scene import pixel_of, plot_of, turn_wheel
from tests.plots.reading import Svg

RNG = np.random.default_rng(0)
EAST = np.r_[RNG.normal(182, 0.05, 60), RNG.uniform(170, 190, 400)]
"""Over the date line, with a swarm first."""
NORTH = np.r_[RNG.normal(-20, 0.05, 60), RNG.uniform(-25, -10, 400)]
HOURS = np.r_[RNG.uniform(100, 110, 60), RNG.uniform(0, 720, 400)]
TIMES = np.datetime64("2020-03-01T00:00:00") + (3600 * HOURS).astype("timedelta64[s]")


@pytest.fixture
def opened(user, write):
    cells = zip((EAST + 180) % 360 - 180, NORTH, TIMES, RNG.uniform(0, 600, 460), strict=True)
    lines = [
        f"{lat},{lon},{time},{depth},Q{k}\n" for k, (lon, lat, time, depth) in enumerate(cells)
    ]
    user.open(write("lat,lon,time,depth,id\n" + "".join(lines)), analysis=None)
    return user


def selected(user):
    return user.workspace.selection.rows


def assert_between(rows, surely, perhaps):
    assert len(rows) > 20
    assert set(np.flatnonzero(surely)) <= set(rows.tolist()) <= set(np.flatnonzero(perhaps))


def is_in_box(margin):
    return (abs(EAST - 180) < 4 + margin) & (abs(NORTH + 18) < 4 + margin)


def test_the_map_and_its_time_line_are_brushed_and_exported_together(opened):
    user = opened
    tab = plot_of(user, "Map", "time", "depth")
    plot = tab.plot
    assert (tab.controls.across.currentText(), plot.view.colours.name) == ("lon", "depth")
    user.drag(plot, pixel_of(plot, 176, -22), pixel_of(plot, 184, -14))
    assert_between(selected(user), is_in_box(-0.1), is_in_box(0.1))

    line = plot.drawn.frames[1]
    ends = (np.datetime64("2020-03-04", "us") + np.array([0, 5], "timedelta64[D]")).astype(float)
    user.drag(plot, *(QPointF(line.x(end), line.area.center().y()) for end in ends))
    assert_between(selected(user), abs(HOURS - 132) < 55, abs(HOURS - 132) < 65)
    assert np.array_equal(plot.view.selected_rows, selected(user))
    words = Svg(plot.figure, plot.view, FULL_PAGE).words
    assert all(part in words for part in ("Map of depth", "180°", "Rows per", "2020-03-"))

    map_spans = plot.drawn.viewport.spans[:2]
    turn_wheel(plot, line.area.center(), down=240)
    user.wait()
    assert plot.drawn.viewport.spans[:2] == map_spans
    assert np.ptp(plot.drawn.frames[1].across.span) < 0.6 * np.ptp(line.across.span)

    options = tab.controls.options
    options.times.popup(tab.pos())
    user.pick(options.times, "None")
    options.row_labels.popup(tab.pos())
    user.pick(options.row_labels, "id")
    user.wait()
    assert len(plot.drawn.frames) == 1
    assert " Q" in Svg(plot.figure, plot.view, FULL_PAGE).words


def test_a_gate_over_the_date_line_holds_its_rows_and_is_saved(opened, tmp_path):
    user = opened
    plot = plot_of(user, "Scatter", "lat", "lon").plot
    user.press("Rectangle gate", plot)
    user.drag(plot, pixel_of(plot, 176, -22), pixel_of(plot, 184, -14))
    save_project(user.workspace.project, tmp_path / "map.outcrop", Progress())
    project = load_project(tmp_path / "map.outcrop", Progress())
    [subset] = project.subsets.subsets
    assert_between(project.membership_of(subset.key).rows, is_in_box(-0.1), is_in_box(0.1))
    assert "°E ≤ lon < 17" in subset.definition.describe()
    [mark] = plot.drawn.gate_marks
    assert mark.tally.n_rows == len(project.membership_of(subset.key).rows)


def test_a_gate_around_the_pole_holds_its_rows(user, write):
    longitudes, latitudes = RNG.uniform(-180, 180, 300), RNG.uniform(70, 90, 300)
    lines = [f"{lon},{lat}\n" for lon, lat in zip(longitudes, latitudes, strict=True)]
    user.open(write("lon,lat\n" + "".join(lines)), analysis=None)
    plot = plot_of(user, "Map").plot
    user.press("Rectangle gate", plot)
    user.drag(plot, pixel_of(plot, -500, -500), pixel_of(plot, 500, 500))
    project = user.workspace.project
    rows = project.membership_of(project.subsets.subsets[0].key).rows
    km = 111.2 * (90 - latitudes)
    assert_between(rows, km < 480, km < 730)
    assert len(plot.drawn.gate_marks) == 1


def test_choosing_a_finding_frames_it_in_place_and_time(opened):
    user = opened
    user.choose_analysis("Peaks")
    user.run("lat", "lon", "time")
    tab = user.bench.tabs.figure_tab()
    first = tab.plot.drawn.viewport.spans
    user.click_finding(0)
    user.wait()
    (west, east), (south, north), (start, stop) = tab.plot.drawn.viewport.spans
    assert 181 < west < 181.9 < 182.1 < east < 183
    assert -21 < south < -20.1 < -19.9 < north < -19
    assert 10 < (stop - start) / 3.6e9 < 50
    user.press("Reset zoom", tab)
    user.wait()
    assert tab.plot.drawn.viewport.spans == first


def test_a_table_without_coordinates_says_what_a_map_needs(user, write):
    user.open(write("a,b\n1,2\n3,5\n"), analysis=None)
    with user.qtbot.waitSignal(user.bench.failed) as failure:
        user.menu("P&lot", "Map")
    assert "named like longitude and latitude" in failure.args[0]
