"""Opening several files as one table, adding to them, and joining a sample sheet, by clicks."""

from threading import Event

import numpy as np
import pytest
import xlsxwriter
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from outcrop.gui.state import settings
from outcrop.readers.source import Source
from tests.gui.scene import NO_KEY, pixel_of, plot_of
from tests.gui.user import LEFT
from tests.readers import specimens

ADD = "A&dd files, and run it all again…"
JOIN = "&Join a table by a key…"
N_EVENTS = 200
# Whole tens, so that no event is near a limit that is drawn halfway between two.
EVENTS = 10 * np.random.default_rng(0).integers(1, 10, (4, N_EVENTS, 3))


@pytest.fixture
def tubes(write):
    return [write(specimens.fcs(own.tolist()), f"tube {k}.fcs") for k, own in enumerate(EVENTS)]


def files_of(user):
    return list(user.workspace.table["File"].levels)


def test_one_gate_holds_for_every_file_and_for_those_added_later(user, tubes):
    def assert_gated(n_files):
        project = user.workspace.project
        [gate] = project.subsets.subsets
        rows = project.membership_of(gate.key).rows
        x, y, _ = np.moveaxis(EVENTS[:n_files], 2, 0)
        is_inside = (x > 25) & (x < 65) & (y > 35) & (y < 85)
        assert rows.tolist() == np.flatnonzero(is_inside).tolist()
        assert project.table["File"].take(rows).counts().tolist() == is_inside.sum(axis=1).tolist()

    user.open(tubes[:3])
    user.run("FSC-A", "FL2-A")
    plot = plot_of(user, "Scatter", "FSC-A", "FL1-A").plot
    user.press("Rectangle gate", plot)
    user.drag(plot, pixel_of(plot, 25, 35), pixel_of(plot, 65, 85))
    assert_gated(3)

    user.next_path = tubes[2:]
    user.menu("&File", ADD)
    assert files_of(user) == [tube.name for tube in tubes]
    assert user.window.status.currentMessage() == "Added 1 file."
    assert_gated(4)
    assert user.workspace.results[-1].provenance.n_rows == 4 * N_EVENTS
    user.menu("&File", ADD)
    assert "in the table already" in user.window.problem.text()
    user.press("Undo")
    user.wait()
    assert_gated(3)


def test_a_single_file_becomes_a_study_when_another_is_added(user, tubes):
    user.open(tubes[0], analysis=None)
    assert "File" not in user.workspace.table
    user.next_path = tubes[1]
    user.menu("&File", ADD)
    assert files_of(user) == ["tube 0.fcs", "tube 1.fcs"]


def test_progress_names_the_file_and_cancel_keeps_what_was_open(user, tubes, monkeypatch):
    user.open(tubes[0], analysis=None)
    before = user.workspace.table
    may_go_on = Event()
    loaded = []
    load = Source.load

    def load_slowly(source):
        loaded.append(source.name)
        assert len(loaded) < 3 or may_go_on.wait(60)
        return load(source)

    monkeypatch.setattr(Source, "load", load_slowly)
    user.next_path = tubes
    user.press("Open")
    status = user.window.status
    user.qtbot.waitUntil(lambda: "Reading file 3 of 4" in status.activity.text())
    assert status.bar.isVisible()
    assert 25 < status.bar.value() < 75
    user.press("Cancel")
    may_go_on.set()
    user.window.jobs.close()
    assert loaded == [tube.name for tube in tubes[:3]]
    assert user.workspace.table is before
    assert not status.bar.isVisible()


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent.*deprecated")  # Qt 6.8 takes only a QPoint
def test_dropped_files_are_stacked_and_a_bad_one_is_named(user, tubes, write):
    def drop(*paths):
        dropped = QMimeData()
        dropped.setUrls([QUrl.fromLocalFile(path) for path in paths])
        for event in (QDragEnterEvent, QDropEvent):
            details = (Qt.DropAction.CopyAction, dropped, LEFT, NO_KEY)
            QApplication.sendEvent(user.window, event(QPoint(9, 99), *details))
        user.wait()

    drop(*tubes[:2])
    drop(tubes[2], write(tubes[3].read_bytes()[:-50], "cut short.fcs"))
    assert user.window.problem.text().startswith("Cannot read “cut short.fcs”.")
    assert files_of(user) == ["tube 0.fcs", "tube 1.fcs"]


def test_a_folder_opens_and_its_sample_sheet_is_joined(user, tubes, tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "samples.xlsx") as book:
        for name, arms in [("plan", "aabb"), ("done", "abbb")]:
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["arm", *arms])
            sheet.write_column(0, 1, ["tube", "tube 0", "tube 1", "tube 2", "tube 2"])
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    user.menu("&File", "Ope&n a folder of tables…")
    assert files_of(user) == [tube.name for tube in tubes]

    settings.add_recent_file(tmp_path / "elsewhere" / "other.csv")

    def choose_where_it_starts(_parent, _title, folder, _kinds):
        return f"{folder}/samples.xlsx", ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", choose_where_it_starts)
    user.menu("&File", JOIN)
    dialog = user.window.table_actions.dialog
    user.settle(dialog)
    assert (dialog.key.currentText(), dialog.other_key.currentText()) == ("File", "tube")
    assert dialog.summary.text().startswith("Matched 600 of 800 rows")
    assert "missing: “tube 3.fcs”" in dialog.remarks.text()
    assert "repeated: “tube 2”" in dialog.remarks.text()
    assert dialog.grid.model().rowCount() == 4
    user.choose(dialog.other_key, "arm")
    user.settle(dialog)
    assert dialog.summary.text().startswith("Matched 0 of 800 rows")
    user.choose(dialog.sheet, "done")
    user.settle(dialog)
    user.press("Join", dialog)
    user.wait()
    assert user.workspace.table["arm"].to_list() == np.repeat([*"abb", None], N_EVENTS).tolist()
    assert user.workspace.document.edits[0].describe() == "Join samples.xlsx by File = tube"


def test_each_file_is_compensated_by_its_own_matrix_gains_and_amplifiers(user, write):
    stored = EVENTS[:3].astype(float)
    spills = [0.1, 0.3, 0.2]
    keywords = [{}, {"P2G": 4}, {"kind": "I", "bits": 16, "P3E": "2,1", "P3R": 128}]
    paths = [
        write(
            specimens.fcs(own.tolist(), SPILLOVER=f"2,FL1-A,FL2-A,1,{spill},0.05,1", **more),
            f"{spill}.fcs",
        )
        for own, spill, more in zip(EVENTS, spills, keywords, strict=False)
    ]
    stored[1, :, 1] /= 4
    stored[2, :, 2] = 10 ** (2 * stored[2, :, 2] / 128)
    dyes = [
        np.linalg.solve([[1, 0.05], [spill, 1]], own[:, 1:].T)
        for own, spill in zip(stored, spills, strict=True)
    ]

    def assert_compensated(n_files):
        cells = [user.workspace.table[name].values for name in ("FL1-A", "FL2-A")]
        np.testing.assert_allclose(cells, np.hstack(dyes[:n_files]), atol=1e-9)

    user.open(paths[:2], analysis=None)
    user.edit("Markers, compensation and scale…", None, {})
    assert_compensated(2)
    user.next_path = paths[2]
    user.menu("&File", ADD)
    assert_compensated(3)
