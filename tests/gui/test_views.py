"""Wherever a zoomed figure goes, it shows the same data."""

import base64
import re
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QFileDialog

import outcrop
from outcrop.gui.plotting import figure_tab
from outcrop.plots.maps import drawing as map_drawing
from outcrop.plots.render.export import FORMATS, PRESETS
from outcrop.project.outline import Item, Outline
from outcrop.project.project import Project
from outcrop.report.blocks import FigureBlock
from outcrop.report.contents import blocks_of
from outcrop.runtime.bundled import resource
from tests.gui.scene import plot_of, turn_wheel
from tests.gui.user import LEFT
from tests.plots.reading import PAGE_SHAPES, Svg, outermost_marks, picture_in, span_through
from tests.project.specimen import PAIR, THREE, opened, run

CENTRE = np.array([20, 40])
LANDMARKS = CENTRE + np.array([(-3, 1), (4, -1), (0, -2), (1, 2)])
"""The outermost places that the zoom leaves in view."""


@pytest.fixture
def places(write):
    """A cloud among four landmarks, off the centre of other rows that lie far east and west."""
    rng = np.random.default_rng(0)
    cloud = CENTRE + rng.uniform(-0.5, 0.5, (60, 2))
    border = CENTRE + rng.uniform(-1, 1, (120, 2)) * [40, 25] - [15, 12]
    border = border[abs(border - CENTRE)[:, 0] > 18]
    rows = np.vstack([cloud, LANDMARKS.repeat(3, axis=0), border])
    return write("lon,lat,whole\n" + "".join(f"{x:.3f},{y:.3f},{x:.0f}\n" for x, y in rows))


def wheel(user, plot, point, n_notches):
    turn_wheel(plot, point, down=120 * n_notches)
    user.wait()


def pan(user, plot, shift):
    if plot.drawn.brush_areas:
        user.press("Move", plot)
    start = plot.drawn.area.center()
    user.qtbot.mousePress(plot.viewport(), LEFT, pos=start.toPoint())
    for share in (0.5, 1):
        user.qtbot.mouseMove(plot.viewport(), (start + share * shift).toPoint())
    user.qtbot.mouseRelease(plot.viewport(), LEFT, pos=(start + shift).toPoint())
    user.wait()


def point_of(plot, values):
    [brush_area] = plot.drawn.brush_areas
    area = brush_area.area
    x = np.interp(values[0], brush_area.across[1], [area.left(), area.right()])
    y = (
        np.interp(values[1], brush_area.up[1], [area.bottom(), area.top()])
        if brush_area.up
        else area.top()
    )
    return QPointF(x, y + (0 if brush_area.up else 50))


def stored_spans(user):
    [viewing] = user.workspace.project_with_view_state().view_state.viewings.values()
    return np.array([span for _, span in viewing.ranges])


def assert_same_spans(seen, spans, tolerance, where=""):
    """The tolerance is a share of each span's length."""
    assert (abs(seen - spans) <= tolerance * np.diff(spans)).all(), (where, seen, spans)


def choose_option(user, text):
    [action] = [
        a for a in user.bench.tabs.figure_tab().controls.options.actions() if a.text() == text
    ]
    action.trigger()
    user.wait()
    user.wait()


def screen_of(plot):
    return Image.fromqpixmap(plot.grab())


def exports_of(user, folder):
    """The dialog's preview, file and copy, and then each format on pages of every shape."""
    for preset in PRESETS:
        user.press("Export…")
        dialog = user.window.export_dialog
        user.choose(dialog.preset, preset)
        user.wait(dialog.jobs)
        yield f"preview of {preset}", Image.fromqpixmap(dialog.preview.pixmap())
        user.next_path = folder / f"{preset}.png"
        user.press("Copy" if preset == "Slide" else "Save…", dialog)
        user.wait(dialog.jobs)
        user.window.activateWindow()
        if preset == "Slide":
            yield "clipboard", Image.fromqimage(QGuiApplication.clipboard().image())
        else:
            yield preset, picture_in(user.next_path.read_bytes())
    plot = user.bench.tabs.figure_tab().plot
    for page in PAGE_SHAPES:
        for name, encode in FORMATS.items():
            yield (name, page), picture_in(encode(plot.figure, plot.view, replace(page, dpi=150)))


def reports_of(user, folder, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.press("Report")
    dialog = user.window.report_dialog
    for name, button in [("a.html", "HTML"), ("a.pdf", "PDF"), ("parts", "a folder")]:
        user.next_path = folder / name
        user.press(f"Save as {button}…", dialog)
        user.wait()
    user.press("Close", dialog)
    user.window.activateWindow()
    encoded = re.search(r'base64,([^"]*)', (folder / "a.html").read_text())[1]
    yield "HTML report", picture_in(base64.b64decode(encoded))
    yield "PDF report", picture_in((folder / "a.pdf").read_bytes())
    yield "report's folder", picture_in(min(folder.glob("*/*.png")).read_bytes())


def reopen(user, path):
    user.next_path = path
    user.press("Save")
    user.wait()
    user.open(resource("samples", "worries.csv"), analysis=None)
    user.open(path, analysis=None)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["map", "scatter", "equal scales", "histogram"])
def test_the_screen_each_export_and_the_report_show_the_same_range(
    user, places, tmp_path, monkeypatch, kind
):
    user.open(places, analysis="Peaks")
    if kind == "map":
        # The outermost ink must be the landmarks', and not a coast or a town.
        monkeypatch.setattr(map_drawing, "draw_basemap", Mock())
        monkeypatch.setattr(map_drawing, "Furniture", Mock())
        user.run("lon", "lat")
    elif kind == "histogram":
        plot_of(user, "Histogram", "whole")
    else:
        plot_of(user, "Scatter", "lon", "lat")
        choose_option(user, "Draw as a map")
    if kind == "equal scales":
        choose_option(user, "Equal scales across and up")
    plot = user.bench.tabs.figure_tab().plot
    tab_name = user.bench.tabs.tabText(user.bench.tabs.currentIndex())
    wheel(user, plot, point_of(plot, CENTRE), 6 if kind == "map" else 5)  # a map starts wider
    pan(user, plot, plot.drawn.area.center() - point_of(plot, CENTRE) + QPointF(30, 0))
    spans = stored_spans(user)
    ends = np.c_[LANDMARKS.min(axis=0), LANDMARKS.max(axis=0)]

    def check(where, picture):
        seen = list(map(span_through, outermost_marks(picture), ends))[: len(spans)]
        assert_same_spans(np.array(seen), spans, 0.02, where)

    assert len(spans) == (1 if kind == "histogram" else 2)
    check("screen", screen_of(plot))
    for where, picture in exports_of(user, tmp_path):
        check(where, picture)
    for where, picture in reports_of(user, tmp_path, monkeypatch):
        check(where, picture)
    for size in [(1600, 690), (1280, 1200)]:
        user.window.resize(*size)
        user.wait()
        check(size, screen_of(plot))
    reopen(user, tmp_path / "work.outcrop")
    user.go_to(tab_name)
    user.wait()
    assert user.bench.tabs.figure_tab().plot is not plot
    check("reopened", screen_of(user.bench.tabs.figure_tab().plot))


def show(user, document, *request):
    user.workspace.open(Project(document, (run(document, *request),)))
    user.wait()


def plot_named(user, name):
    tab = user.go_to(name)
    user.wait()
    return tab.plot


def zoom_and_pan(user, plot):
    wheel(user, plot, plot.drawn.area.center() + QPointF(-20, 10), 2)
    pan(user, plot, QPointF(24, -16))


def reported_once_reopened(user, path):
    """The figure and the view that the report has for each figure's name."""
    user.next_path = path
    user.press("Save")
    user.wait()
    project = outcrop.open_project(path)
    items = [Item("figure", project.entries[0].key, f.key) for f in project.results[0].figures]
    items.append(Item("finding", project.entries[0].key, 0))
    blocks = blocks_of(replace(project, outline=Outline(items=tuple(items))))
    drawings = [getattr(block, "drawing", block) for block in reversed(blocks)]
    return {d.figure.name: (d.figure, d.view) for d in drawings if isinstance(d, FigureBlock)}


PENGUINS = resource("samples", "penguins.csv")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("asked", "names"),
    [
        (("regions", PAIR, {"predict": PAIR[1]}), ["Curve", "Scatter", "Density", "Contours"]),
        (("regions", PAIR[:1]), ["Histogram", "Density"]),
        (("regions", [*THREE, "species"]), ["Scatter"]),
        (("clusters", PAIR), ["Scatter"]),
        (("classes", PAIR[:1]), ["Histogram"]),
        (("crosstab", ["species", "island"]), ["Map"]),
        (("multiresolution", PAIR[1:]), ["Segments", "Hierarchies"]),
        (("explore", PAIR), ["Picture"]),
    ],
)
def test_the_ticks_of_every_other_kind_span_the_same_range(user, tmp_path, asked, names):
    show(user, opened(PENGUINS), *asked)
    on_the_screen = {}
    for name in names:
        plot = plot_named(user, name)
        first = np.array(plot.drawn.viewport.spans)
        zoom_and_pan(user, plot)
        spans = np.array(plot.drawn.viewport.spans)
        assert np.diff(spans)[-1] < 0.7 * np.diff(first)[-1]
        on_the_screen[name] = spans
    reported = reported_once_reopened(user, tmp_path / "work.outcrop")
    for name, spans in on_the_screen.items():
        for page in PAGE_SHAPES:
            seen = Svg(*reported[name], page).spans(len(spans))
            assert_same_spans(seen, spans, 0.005, (name, page))


def test_a_large_crosstab_shows_the_same_cells_on_every_page(user, write, tmp_path):
    pairs = [(row, column) for row in range(20) for column in range(16) if (row + column) % 5]
    rows = "".join(f"r{row:02},c{column:02}\n" for row, column in 3 * pairs)
    show(user, opened(write(f"a,b\n{rows}")), "crosstab", ["a", "b"])
    plot = plot_named(user, "Changes")
    wheel(user, plot, plot.drawn.area.topLeft() + QPointF(2, 2), 4)
    figure, view = reported_once_reopened(user, tmp_path / "work.outcrop")["Changes"]
    share = 1.02**-60  # pyqtgraph's four notches
    corner = {*figure.rows[: round(20 * share)], *figure.columns[: round(16 * share)]}
    for page in PAGE_SHAPES:
        assert set(re.findall(r"\b[rc]\d\d\b", Svg(figure, view, page).words)) == corner


def test_a_close_up_shows_the_same_pixels_on_every_page(user, tmp_path):
    levels = np.kron([[0, 60], [120, 180]], np.ones((16, 32))).astype(np.uint8)
    Image.fromarray(levels).save(tmp_path / "quarters.png")
    show(user, opened(tmp_path / "quarters.png"), "multiresolution")
    plot = plot_named(user, "Close up")
    wheel(user, plot, plot.drawn.area.bottomLeft() + QPointF(2, -2), 1)
    figure, view = reported_once_reopened(user, tmp_path / "work.outcrop")["Close up"]
    whole_side = 0.5 / 1.02**-15  # the lower left quarter's share, after one of pyqtgraph's notches
    exported = [picture_in(FORMATS["png"](figure, view, page)) for page in PAGE_SHAPES]
    for picture in [screen_of(plot), *exported]:
        counts = np.array(picture.convert("L").histogram())[[0, 60, 120, 180]]
        sides = np.array([whole_side, 1 - whole_side])
        assert counts / counts.sum() == pytest.approx(
            np.outer(sides[::-1], sides).ravel(), abs=0.02
        )


def test_a_zoom_fills_the_room_around_the_pointer_and_a_pan_keeps_the_scale(user, places):
    user.open(places, analysis="Peaks")
    user.run("lon", "lat")
    plot = user.bench.tabs.figure_tab().plot
    area = plot.drawn.area
    pointer = point_of(plot, CENTRE)
    wheel(user, plot, pointer, 2)
    assert plot.drawn.area.width() > 1.2 * area.width()
    assert (point_of(plot, CENTRE) - pointer).manhattanLength() < 20  # labels and caption change
    before = stored_spans(user)
    pan(user, plot, QPointF(-60, 0))
    user.qtbot.keyClick(plot, Qt.Key.Key_Up)
    shifts = (stored_spans(user) - before) / np.diff(before)
    assert shifts[0].mean() == pytest.approx(60 / plot.drawn.area.width(), abs=0.005)
    after = stored_spans(user)
    widths = [np.ptp(own[0]) * np.cos(np.radians(own[1].mean())) for own in (before, after)]
    assert widths[0] == pytest.approx(widths[1])
    assert shifts[1] == pytest.approx(0.1)
    user.wait()
    user.qtbot.keyClick(plot, Qt.Key.Key_Plus)
    assert np.min(np.diff(stored_spans(user)) / np.diff(after)) == pytest.approx(0.8)


@pytest.mark.slow
@pytest.mark.parametrize("change", ["axes", "log", "strays", "equal scales", "double click"])
def test_a_change_of_the_axes_leaves_no_stale_zoom(user, quakes_path, change):
    user.open(quakes_path)
    tab = plot_of(user, "Scatter", "lon", "lat", "depth")
    zoom_and_pan(user, tab.plot)
    assert tab.controls.reset_button.isVisible()
    match change:
        case "axes":
            user.choose(tab.controls.up, "depth")
        case "log":
            choose_option(user, "Log scale for lat")
        case "strays":
            user.press("Show stray rows")
        case "equal scales":
            choose_option(user, "Equal scales across and up")
        case "double click":
            user.qtbot.mouseDClick(tab.plot.viewport(), LEFT)
    user.wait()
    tab = user.bench.tabs.figure_tab()
    assert len(stored_spans(user)) == 0
    assert not tab.controls.reset_button.isVisible()
    assert Svg(tab.plot.figure, tab.plot.view, PAGE_SHAPES[1]).n_beyond < 10


def test_moves_add_up_while_a_large_table_is_still_being_drawn(user, places, monkeypatch):
    monkeypatch.setattr(figure_tab, "MOST_ROWS_DRAWN_AT_ONCE", 0)
    user.open(places)
    plot = plot_of(user, "Histogram", "lon").plot
    user.qtbot.waitUntil(lambda: plot.drawn is not None)
    user.wait()
    first = np.array(plot.drawn.viewport.spans)
    user.qtbot.keyClick(plot, Qt.Key.Key_Up)
    assert plot.view.ranges == ()
    for _ in range(4):
        user.qtbot.keyClick(plot, Qt.Key.Key_Plus)
        QApplication.processEvents()
    middle = first.mean()
    assert stored_spans(user) == pytest.approx(middle + 0.8**4 * (first - middle))


def test_a_figure_beside_itself_has_one_view(user):
    user.open(PENGUINS)
    user.run(*PAIR)
    plot = plot_named(user, "Scatter")
    user.workspace.compare_with(user.workspace.shown)
    user.wait()
    twin = user.bench.comparison_pane.tabs.currentWidget().plot
    zoom_and_pan(user, plot)
    user.click_finding(0)
    user.wait()
    assert twin.drawn.viewport.spans == plot.drawn.viewport.spans
    assert stored_spans(user).tolist() == list(map(list, plot.drawn.viewport.spans))


def test_a_zoom_on_one_finding_is_not_passed_on_to_another(user):
    show(user, opened(PENGUINS), "explore", PAIR)
    plot = plot_named(user, "Picture")
    zoom_and_pan(user, plot)
    zoomed = plot.drawn.viewport
    names = [[axis.label for axis in own.axes] for own in plot.figure.figures]
    user.workspace.select_finding(names.index(names[0], 1))  # another on the same axes
    user.wait()
    assert not plot.drawn.viewport.is_zoomed
    user.workspace.select_finding(0)
    user.wait()
    assert plot.drawn.viewport == zoomed


def test_an_old_zoom_is_converted_when_it_is_first_drawn(user):
    user.open(
        Path(__file__).parents[1] / "project/released/704b0c9/penguins.outcrop", analysis=None
    )
    user.wait()
    [viewing] = user.workspace.project_with_view_state().view_state.viewings.values()
    assert viewing.zoom == ((0, 1), (0, 1))
    # It holds from 0.2 to 0.6 of flipper length, and all of the logarithm of bill length.
    flippers = user.workspace.table[PAIR[1]].values
    bills = np.log(user.workspace.table[PAIR[0]].values)
    expected = [
        np.nanmin(values) + (np.nanmax(values) - np.nanmin(values)) * (1.08 * shares - 0.04)
        for values, shares in [(flippers, np.array([0.2, 0.6])), (bills, np.array([0, 1]))]
    ]
    assert stored_spans(user) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("analysis", ["peaks", "manifold"])
def test_the_tick_box_and_the_caption_count_the_same_rows(user, quakes_path, analysis):
    show(user, opened(quakes_path), analysis, ["lon", "lat", "depth"], {})
    counts = []
    for figure in user.workspace.shown.figures:
        tab = user.go_to(figure.name)
        user.wait()
        counts.append(Svg(figure, tab.plot.view, PAGE_SHAPES[2]).n_beyond)
        offered = tab.controls.strays.text().split()[1] if tab.controls.strays.isVisible() else 0
        assert int(offered) == counts[-1], figure.name
        if counts[-1]:
            user.press(tab.controls.strays.text())
            assert Svg(figure, tab.plot.view, PAGE_SHAPES[2]).n_beyond == 0, figure.name
    assert any(counts)
