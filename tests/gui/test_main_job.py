"""Open a table, find its regions, look at them, export the figure."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from outcrop.gui.shell.welcome import Welcome
from outcrop.plots.painting.theme import DARK, LIGHT
from tests.gui.scene import NO_KEY, turn_wheel
from tests.gui.user import LEFT


@pytest.fixture
def scatter(user):
    user.press("Ridgecrest earthquakes")
    user.wait()
    user.choose_analysis("Regions")
    user.press("Advanced")
    user.choose(user.bench.panel.fields["strays"].widget, "Keep")
    user.run("lon", "lat")
    return user.tab_in_front


def pixels_of(widget, colour):
    image = Image.fromqpixmap(widget.grab()).convert("RGB")
    return np.all(np.asarray(image) == list(bytes.fromhex(colour[1:])), axis=2).sum()


def test_the_fault_zone_is_found_and_exported(user, scatter, tmp_path):
    table, result = user.workspace.table, user.workspace.shown
    # The M7.1 rupture ran from about 117.75 W, 35.92 N to 117.37 W, 35.56 N.
    lon, lat = table["lon"].values, table["lat"].values
    off_the_line = abs(lat - np.interp(lon, [-117.75, -117.37], [35.92, 35.56], np.inf, np.inf))
    assert np.mean(result.labels[off_the_line < 0.04] >= 0) > 0.9
    assert all(np.median(off_the_line[f.rows]) < 0.06 for f in result.findings[:5])
    assert user.bench.findings.cards[0].headline.text() == result.overview[0].headline
    assert user.bench.results.currentItem().text() == "Regions (lon, lat); stray rows: keep"

    user.press("Export…")
    dialog = user.window.export_dialog
    user.choose(dialog.preset, "Journal column")
    user.wait(dialog.jobs)
    preview = dialog.preview.pixmap()
    assert preview.width() / preview.height() == pytest.approx(85 / 80, abs=0.01)
    user.next_path = tmp_path / "fault"
    user.press("Save…", dialog)
    user.wait(dialog.jobs)
    with Image.open(tmp_path / "fault.png") as image:
        assert image.size == (1004, 945)
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert "fault.png" in user.window.status.currentMessage()


def test_every_tab_fills_its_place_when_first_opened(user, scatter):
    tabs = user.bench.tabs
    names = [tabs.tabText(place) for place in range(tabs.count())]
    assert "Tables" in names
    for name in reversed(names):
        assert user.go_to(name).size() == tabs.currentWidget().size(), name


def test_a_new_table_is_painted_in_a_turn_of_its_own(user, write, qtbot):
    user.open(write("a,b\n1,2\n3,4\n", "first.csv"))
    qtbot.waitUntil(user.bench.updatesEnabled)
    QApplication.processEvents()
    was_due = []

    class Watcher(QObject):
        def eventFilter(self, _, event):
            if event.type() == QEvent.Type.Paint:
                was_due.append(user.bench.updatesEnabled())
            return False

    user.bench.tabs.data.grid.viewport().installEventFilter(Watcher(user.window))

    def lay_out_and_paint():
        """As the event loop does before it looks at its timers."""
        for request in (QEvent.Type.LayoutRequest, QEvent.Type.UpdateRequest):
            QApplication.sendPostedEvents(None, request)

    user.workspace.opened.connect(lay_out_and_paint)
    user.open(write("a,b\n5,6\n7,8\n", "second.csv"))
    qtbot.waitUntil(lambda: True in was_due)
    assert all(was_due)


def test_the_first_view_frames_the_bulk_and_says_so(user, scatter):
    latitude = scatter.plot.figure.axes[1]
    assert 35 < scatter.plot.view.span(latitude)[0] < scatter.plot.view.span(latitude)[1] < 36.5
    user.press("Show 2 stray rows")
    assert scatter.plot.view.span(latitude)[1] > 39.8


def test_clicking_a_finding_lights_its_rows_everywhere(user, scatter):
    result = user.workspace.shown
    before = pixels_of(scatter.plot, LIGHT.selection)
    user.click_finding(0)
    user.press(f"List {len(result.overview[0].parts)} findings")
    user.click_finding(7)
    rows = result.findings[result.overview[0].parts[7]].rows
    assert pixels_of(scatter.plot, LIGHT.selection) > before + 20
    assert f"{len(rows)} rows selected" in user.window.status.counts.text()
    assert user.go_to("Parallel axes").plot.view.selected_rows is rows

    cells = user.go_to("Data").grid.model()
    lit = [i for i in range(829) if cells.index(i, 0).data(Qt.ItemDataRole.BackgroundRole)]
    assert lit == rows.tolist()
    user.press("List only the selected rows")
    assert cells.rowCount() == len(rows)
    user.key(Qt.Key.Key_Escape)
    assert cells.rowCount() == 829


def test_clicking_a_box_selects_its_finding(user, scatter):
    centre = scatter.plot.drawn.rectangles.of(3).center().toPoint()
    user.qtbot.mouseClick(scatter.plot.viewport(), LEFT, pos=centre)
    finding = user.workspace.shown.findings[3]
    [card] = user.bench.findings.cards
    assert user.bench.findings.table.currentIndex().data() == finding.headline
    assert card.details.statement.text().split() == finding.text.split()


def test_zooming_and_swapping_axes(user, scatter):
    plot, point = scatter.plot, QPointF(300, 150)
    scatter.controls.options.as_a_map.trigger()  # a map always has the longitude across
    user.wait()
    turn_wheel(plot, point, down=240)
    for axis, (key, (low, high)) in zip(plot.figure.axes, plot.view.ranges, strict=True):
        assert key == axis.label
        assert plot.view.span(axis)[0] < low < high < plot.view.span(axis)[1]
    user.press("Reset zoom")
    assert plot.view.ranges == ()
    user.choose(scatter.controls.across, "lat")
    assert (plot.view.across, scatter.controls.up.currentText()) == (1, "lon")


def test_a_typed_size_is_copied(user, scatter):
    user.press("Export figure")
    dialog = user.window.export_dialog
    for name, text in [("Width", "127"), ("Height", "101.6"), ("Resolution", "100")]:
        user.type(dialog.sizes[name], text)
    assert dialog.preset.currentText() == "Custom"
    user.press("Copy", dialog)
    user.wait(dialog.jobs)
    assert QApplication.clipboard().image().size().toTuple() == (500, 400)


@pytest.mark.parametrize(
    ("choice", "start"), [("SVG drawing", b"<?xml"), ("PDF document", b"%PDF")]
)
def test_each_format_is_saved_and_a_failure_is_shown(user, scatter, tmp_path, choice, start):
    user.press("Export…")
    dialog = user.window.export_dialog
    user.choose(dialog.format, choice)
    for user.next_path in (tmp_path / "absent/figure", tmp_path / "figure"):
        assert dialog.isVisible()
        user.press("Save…", dialog)
        user.wait(dialog.jobs)
    assert "Cannot write" in dialog.problem.text()
    assert next(tmp_path.glob("figure.*")).read_bytes().startswith(start)


def test_settings_make_a_second_result_and_come_back_with_the_first(user, scatter):
    panel = user.bench.panel
    user.press("Settings")
    user.type(panel.fields["significance"].widget, "1")
    user.press("Advanced")
    user.choose(panel.fields["method"].widget, "As printed in 1999")
    user.run()
    assert user.workspace.shown.provenance.parameters["significance"] == 0.01
    assert "false alarms" in user.bench.findings.notices.text()
    user.click_row(user.bench.results, 0)
    assert panel.fields["method"].get() == "calibrated"
    user.key(Qt.Key.Key_Delete)
    assert [r.provenance.parameters["method"] for r in user.workspace.results] == ["printed"]


def test_help_and_the_dark_theme(user, scatter):
    user.menu("&View", "Dark")
    user.wait()
    assert pixels_of(scatter.plot, DARK.background) > 100_000
    user.press("Help")
    assert "When it misleads" in user.bench.tabs.currentWidget().toPlainText()


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent.*deprecated")  # Qt 6.8 takes only a QPoint
def test_a_dropped_file_opens_and_is_remembered(user, write):
    dropped = QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(write("a,b\n1,2\n", "R&D [1].csv"))])
    for event in (QDragEnterEvent, QDropEvent):
        details = (Qt.DropAction.CopyAction, dropped, LEFT, NO_KEY)
        QApplication.sendEvent(user.window, event(QPoint(9, 99), *details))
    user.wait()
    assert user.workspace.table.names == ["a", "b"]
    welcome = Welcome()
    user.qtbot.addWidget(welcome)
    welcome.show()
    with user.qtbot.waitSignal(welcome.file_chosen):
        user.press("R&&D [1].csv", welcome)
