"""A figure on the screen is a pyqtgraph scene in data units, which moves before it is redrawn."""

import subprocess
import sys

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice
from PySide6.QtWidgets import QApplication, QToolTip

from outcrop.gui.plotting import figure_tab
from outcrop.project.edits import Rename
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.gui.scene import pixel_of, place_of, plot_of, turn_wheel, view_with
from tests.gui.user import LEFT

PENGUINS = resource("samples", "penguins.csv")
MEASURES = "bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"
PLACES = np.array([[10, 200], [30, 260], [50, 220], [70, 280]])


@pytest.fixture
def plot(user, write):
    rows = "".join(f"S-{n},{x},{y}\n" for n, (x, y) in enumerate(PLACES))
    user.open(write(f"site,x,y\n{rows}"), analysis=None)
    return plot_of(user, "Scatter", "x", "y").plot


def is_inked(plot, x, y):
    return plot.grab().toImage().pixelColor(pixel_of(plot, x, y).toPoint()).lightness() < 200


def ticks_of(axis):
    [ticks] = axis._tickLevels
    return ticks


def lengths_of(plot, pane=0):
    return np.diff(plot.page.panes[pane].viewRange()).ravel()


@pytest.mark.parametrize("reversed_axes", [(), ("x", "y")])
def test_the_image_and_the_ticks_are_in_the_units_of_the_data(user, plot, reversed_axes):
    view_with(user, reversed_axes=reversed_axes)
    [pane] = plot.page.panes
    assert isinstance(pane, pg.ViewBox)
    assert all(is_inked(plot, x, y) and not is_inked(plot, x + 4, y) for x, y in PLACES[:3])
    assert (pixel_of(plot, 10, 200).x() > pixel_of(plot, 70, 200).x()) == bool(reversed_axes)
    for axis in (pane.axis_across, pane.axis_up):
        assert len(ticks_of(axis)) > 3
        assert all(value == float(label) for value, label in ticks_of(axis))


def test_a_pan_and_a_zoom_show_at_once_and_are_drawn_afterwards(user, plot):
    drawn = plot.drawn
    user.press("Move", plot)
    start, shift = pixel_of(plot, 40, 240), QPointF(90, -30)
    before = pixel_of(plot, *PLACES[1])
    user.qtbot.mousePress(plot.viewport(), LEFT, pos=start.toPoint())
    user.qtbot.mouseMove(plot.viewport(), (start + shift).toPoint())
    assert pixel_of(plot, *PLACES[1]) == before + shift
    user.qtbot.mouseRelease(plot.viewport(), LEFT, pos=(start + shift).toPoint())
    turn_wheel(plot, before + shift, down=240)
    assert (pixel_of(plot, *PLACES[1]) - before - shift).manhattanLength() <= 1
    assert is_inked(plot, *PLACES[1])
    ranges = plot.page.panes[0].viewRange()
    assert all(
        ranges[0][0] <= x <= ranges[0][1] for x, _ in ticks_of(plot.page.panes[0].axis_across)
    )
    user.qtbot.mouseClick(plot.viewport(), LEFT, pos=(before + shift).toPoint())
    assert user.workspace.selected_rows().tolist() == [1]
    assert plot.drawn is drawn

    user.wait()
    assert np.array(plot.drawn.viewport.spans) == pytest.approx(np.array(ranges))
    assert is_inked(plot, *PLACES[1])


def test_a_drawing_that_arrives_late_does_not_undo_a_later_zoom(user, plot, monkeypatch):
    monkeypatch.setattr(figure_tab, "MOST_ROWS_DRAWN_AT_ONCE", 0)
    drawn = plot.drawn
    plot.change_view()
    while not user.workspace.background.running:
        QApplication.processEvents()
    turn_wheel(plot, pixel_of(plot, *PLACES[1]), down=240)
    lengths = lengths_of(plot)
    while plot.drawn is drawn:
        QApplication.processEvents()
    assert not plot.drawn.viewport.is_zoomed
    assert lengths_of(plot) == pytest.approx(lengths)
    assert is_inked(plot, *PLACES[1])


def test_a_trackpad_zooms_by_small_steps_pans_sideways_and_pinches(user, plot):
    centre = plot.drawn.area.center()
    first = lengths_of(plot)
    turn_wheel(plot, centre, down=120)
    one_notch = lengths_of(plot) / first
    for _ in range(60):
        turn_wheel(plot, centre, down=2)
    assert lengths_of(plot) / first == pytest.approx(one_notch**2)

    under_pointer = place_of(plot, centre)
    turn_wheel(plot, centre, across=40)
    assert place_of(plot, centre + QPointF(10, 0)) == pytest.approx(under_pointer)

    before = lengths_of(plot)
    device = QPointingDevice.primaryPointingDevice()
    zoom = Qt.NativeGestureType.ZoomNativeGesture
    pinch = QNativeGestureEvent(zoom, device, 2, centre, centre, centre, 0.1, QPointF())
    QApplication.sendEvent(plot.viewport(), pinch)
    assert lengths_of(plot) / before == pytest.approx(np.exp([-0.1, -0.1]))


def test_small_turns_of_the_wheel_add_up_in_a_list(user, write):
    values = np.random.default_rng(0).normal(size=(60, 50)) + np.repeat([[0], [5]], 30, axis=0)
    lines = [",".join(f"c{n}" for n in range(50)), *(",".join(map(str, row)) for row in values)]
    user.open(write("\n".join(lines)), analysis="Classes")
    user.run()
    plot = user.go_to("Profiles").plot
    user.wait()
    for _ in range(40):
        turn_wheel(plot, plot.drawn.area.center(), down=-3)
    user.wait()
    assert plot.drawn.lines.start == 3


def test_a_resting_pointer_names_the_row_by_its_identifier(user, plot):
    user.qtbot.mouseMove(plot.viewport(), pixel_of(plot, 51, 240).toPoint())
    with user.qtbot.waitSignal(plot.row_hovered, check_params_cb=lambda row, _: row is not None):
        user.qtbot.mouseMove(plot.viewport(), pixel_of(plot, 50.3, 220).toPoint())
    text = QToolTip.text()
    assert text.index("S-2") < text.index("x: 50") < text.index("y: 220")
    assert "Row" not in text


def test_a_zoom_in_one_panel_of_a_matrix_moves_all_that_share_its_columns(user):
    user.open(PENGUINS, analysis=None)
    plot = plot_of(user, "Scatter matrix", *MEASURES[:3]).plot
    before = np.array([lengths_of(plot, pane) for pane in range(3)])
    turn_wheel(plot, plot.page.panes[0].frame.area.center(), down=120)
    for _ in ("at once", "when drawn"):
        after = np.array([lengths_of(plot, pane) for pane in range(3)])
        assert (after < 0.9 * before).tolist() == [[True, True], [True, False], [True, False]]
        user.wait()


@pytest.mark.parametrize("size", [1e-200, 1e15, 1e300])
def test_extreme_values_are_shown_and_zoomed(user, write, size):
    rows = "".join(f"{x * size!r},{y * size!r}\n" for x, y in PLACES.tolist())
    user.open(write(f"x,y\n{rows}"), analysis=None)
    plot = plot_of(user, "Scatter", "x", "y").plot
    frame = plot.drawn.frame
    dot = QPointF(frame.x(30 * size), frame.y(260 * size))
    turn_wheel(plot, dot + QPointF(20, 0), down=120)
    moved = dot - QPointF(20 * (1.02**15 - 1), 0)
    assert plot.grab().toImage().pixelColor(moved.toPoint()).lightness() < 200
    assert len(ticks_of(plot.page.panes[0].axis_up)) > 1


def test_a_direct_label_is_dragged_and_stays_with_the_data(user):
    user.open(PENGUINS, analysis="Classes")
    user.run(*MEASURES)
    plot = user.bench.tabs.figure_tab().plot
    item = plot.page.labels[0]
    key, start = item.label.key, QPointF(item.pos().toPoint())
    target = pixel_of(plot, 54, 14)
    user.drag(plot, start, target)
    assert user.workspace.selection is None
    turn_wheel(plot, pixel_of(plot, 50, 15), down=120)
    for _ in ("at once", "when drawn"):
        [item] = [own for own in plot.page.labels if own.label.key == key]
        assert place_of(plot, item.pos()) == pytest.approx([54, 14], abs=0.06)
        user.wait()


def test_a_plot_is_titled_by_its_axes_and_follows_a_renamed_column(user, plot):
    assert plot.drawn.labels["title"] == "y against x, 4 rows"
    user.workspace.change(user.workspace.document.edited([Rename({"x": "depth"})], Progress()))
    user.wait()
    assert view_with(user, across=1, up=0).drawn.labels["title"] == "depth against y, 4 rows"


def test_the_empty_window_does_not_wait_for_the_plots_or_the_readers():
    check = (
        "import sys, outcrop.gui.shell.application;"
        "print({'pyqtgraph', 'polars', 'scipy', 'outcrop.plots.kinds'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"


def test_only_the_tools_that_suit_a_figure_are_offered(user):
    def offered(kind):
        tools = plot_of(user, kind, *MEASURES).tools
        return [button.text() for button in tools.children()[:6] if button.isVisible()]

    user.open(PENGUINS, analysis=None)
    assert offered("Histogram") == ["Select", "Range gate", "Move"]
    assert offered("Parallel axes") == ["Select", "Range gate"]
    assert len(offered("Scatter")) == 6
