import os
import subprocess
import sys

import polars as pl
import pytest
from PySide6.QtWidgets import QMenu

import outcrop
from outcrop.gui.shell.window import Window
from outcrop.gui.state import settings
from outcrop.project.annotations import Annotations
from outcrop.project.document import Document
from outcrop.runtime.bundled import resource
from tests.gui.user import User

PENGUINS = resource("samples", "penguins.csv")


@pytest.fixture
def worker(user, write):
    user.source = write(PENGUINS.read_text(), "penguins.csv")
    user.open(user.source)
    user.edit("Filter rows…", "body_mass_g", {"Value": "3200"})
    user.choose_analysis("Clusters")
    user.run("bill_length_mm", "body_mass_g")
    return user


def in_a_new_window(user):
    """The fixture closes it."""
    user.window.deleteLater()
    User.__init__(user, Window(), user.qtbot)
    user.window.show()
    user.wait()


def test_a_saved_project_opens_as_it_was_left_without_its_source(worker, tmp_path):
    worker.choose(worker.bench.tabs.figure_tab().controls.across, "body_mass_g")
    before, path = worker.workspace.shown.labels.tolist(), tmp_path / "work.outcrop"
    worker.next_path = path
    assert worker.window.isWindowModified()
    worker.press("Save")
    worker.wait()
    worker.source.unlink()
    worker.bench.splitters["parts"].setSizes([300, 680, 280])
    sizes = worker.bench.splitters["parts"].sizes()
    assert worker.window.close()

    in_a_new_window(worker)
    worker.window.resize(1280, 690)  # the test's screen is smaller
    worker.press("work.outcrop")
    worker.wait()
    assert (worker.workspace.shown.labels.tolist(), len(worker.workspace.document.steps)) == (
        before,
        1,
    )
    assert worker.bench.tabs.figure_tab().controls.across.currentText() == "body_mass_g"
    assert worker.bench.splitters["parts"].sizes()[0] == pytest.approx(sizes[0], abs=70)
    assert not worker.window.isWindowModified()


def test_closing_asks_and_stays_open_if_the_save_fails(worker, tmp_path):
    for answer, path, stays in [
        ("Cancel", None, True),
        ("Save", "nowhere/a.outcrop", True),
        ("Save", "a.outcrop", False),
    ]:
        worker.next_path = path and tmp_path / path
        assert not worker.window.close()
        [choice] = [
            b
            for b in worker.window.saving.question.buttons()
            if b.text().replace("&", "") == answer
        ]
        choice.click()
        worker.wait()
        assert worker.window.isVisible() == stays
    assert len(outcrop.open_project(tmp_path / "a.outcrop").results) == 1


CRASHING = """
import os, sys, time
from pathlib import Path
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from outcrop.gui.shell.window import Window
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
QApplication([])
window = Window()
window.autosave.timer.setInterval(0)
window.open_file(Path(sys.argv[2]))
def wait():  # QTest.qWait would hold the interpreter, and starve the jobs
    QApplication.processEvents()
    time.sleep(0.01)
while window.jobs.running:
    wait()
window.workbench.panel.run()
while not list(Path(sys.argv[1]).rglob("*.outcrop")):
    wait()
os._exit(1)
"""


def test_work_is_offered_back_after_a_crash(user, tmp_path, quakes_path):
    subprocess.run(
        [sys.executable, "-c", CRASHING, tmp_path, quakes_path], timeout=120, check=False
    )
    user.window.close()
    in_a_new_window(user)
    other = Window()
    assert (user.window.recovery.isVisible(), other.autosave.orphan) == (True, None)
    other.close()
    user.press("Recover")
    user.wait()
    assert user.workspace.shown.provenance.analysis == "explore"
    assert user.window.isWindowModified()
    assert len(list(tmp_path.rglob("*.outcrop"))) == 1
    user.window.close_without_asking()
    assert not list(tmp_path.rglob("*.outcrop"))


def test_the_copy_for_recovery_goes_once_the_work_is_saved(worker, tmp_path):
    worker.window.autosave.timer.start(0)
    worker.qtbot.waitUntil(lambda: bool(list(tmp_path.rglob("recovery/*.outcrop"))))
    worker.next_path = tmp_path / "work.outcrop"
    worker.press("Save")
    worker.wait()
    assert list(tmp_path.rglob("*.outcrop")) == [tmp_path / "work.outcrop"]


def test_swapping_in_another_file_runs_it_all_again_and_can_be_undone(worker, write):
    before = worker.workspace.shown
    worker.next_path = write("\n".join(PENGUINS.read_text().splitlines()[::2]), "next.csv")
    worker.menu("&File", "S&wap in another file, and run it all again…")
    made = worker.workspace.shown.provenance
    assert (made.source, made.columns) == ("next.csv", before.provenance.columns)
    assert made.n_rows == worker.workspace.table.n_rows < 172
    worker.press("Undo")
    assert worker.workspace.results == [before]


def test_a_damaged_project_leaves_the_work_open(worker, write):
    worker.open(write(b"PK\x03\x04 and no more", "cut.outcrop"))
    assert "damaged" in worker.window.problem.text()
    assert len(worker.workspace.results) == 1


def save_to(user, path):
    user.next_path = path
    user.press("Save")
    user.wait()


@pytest.mark.parametrize(
    ("answer", "n_steps"), [("Cancel", [2]), ("Replace it", [1]), ("Save as…", [1, 2])]
)
def test_a_save_from_another_window_is_not_silently_replaced(worker, tmp_path, answer, n_steps):
    path = tmp_path / "work.outcrop"
    save_to(worker, path)
    other = User(Window(), worker.qtbot)
    other.window.show()
    other.window.open_file(path)
    other.wait()
    other.edit("Take logarithms…", "body_mass_g", {})
    save_to(other, path)
    assert other.window.close()

    worker.window.activateWindow()
    worker.run()
    save_to(worker, tmp_path / "mine.outcrop")
    question = worker.window.saving.question
    assert "work.outcrop has changed" in question.text()
    [choice] = [own for own in question.buttons() if own.text().replace("&", "") == answer]
    choice.click()
    worker.wait()
    saved = map(outcrop.open_project, sorted(tmp_path.glob("*.outcrop")))
    assert [len(project.document.steps) for project in saved] == n_steps
    assert worker.window.isWindowModified() == (answer == "Cancel")


def test_saving_twice_or_after_a_mere_touch_asks_nothing(worker, tmp_path):
    path = tmp_path / "work.outcrop"
    save_to(worker, path)
    path.write_bytes(path.read_bytes())
    worker.run()
    save_to(worker, path)
    assert worker.window.saving.question is None
    assert len(outcrop.open_project(path).results) == 2


def test_a_note_is_unsaved_work_while_it_is_typed_and_one_undo_takes_it_back(worker, tmp_path):
    save_to(worker, tmp_path / "work.outcrop")
    worker.window.autosave.timer.setInterval(0)
    worker.press("Report")
    dialog = worker.window.report_dialog
    worker.press("Add a note", dialog)
    worker.type(dialog.editor.note, "Check the scales")
    assert worker.window.isWindowModified()

    def is_kept():
        copies = map(outcrop.open_project, tmp_path.rglob("recovery/*.outcrop"))
        return any(item.which == "Check the scales" for own in copies for item in own.outline.items)

    worker.qtbot.waitUntil(is_kept, timeout=20_000)
    worker.press("Close", dialog)
    worker.press("Undo")
    assert worker.workspace.project.outline.items == ()
    assert len(worker.workspace.results) == 1


def test_a_failed_autosave_is_tried_again(worker):
    obstacle = settings.settings_folder() / "recovery"
    obstacle.write_text("a file where the folder should be")
    worker.window.autosave.timer.start(20)
    worker.qtbot.waitUntil(lambda: "not being kept" in worker.window.problem.text())
    obstacle.unlink()
    worker.qtbot.waitUntil(lambda: not worker.window.problem.isVisible(), timeout=20_000)
    assert len(list(obstacle.glob("*.outcrop"))) == 1


def test_searching_on_keeps_the_names_of_groups(user):
    user.open(PENGUINS, "Classes")
    user.run("bill_depth_mm", "flipper_length_mm")
    first = user.workspace.shown
    user.workspace.commit(
        user.workspace.project.with_annotations(first, Annotations({1: "Gentoo"}))
    )
    user.press("Search on")
    user.wait()
    assert user.workspace.shown is not first
    assert user.workspace.entry.annotations.names == {1: "Gentoo"}


def test_a_step_that_fails_in_another_file_is_marked_and_can_be_removed(worker, write):
    worker.edit("Filter rows…", "year", {"Value": "2008"})
    worker.next_path = write(PENGUINS.read_text().replace("year", "season"), "next.csv")
    worker.menu("&File", "S&wap in another file, and run it all again…")
    steps = worker.bench.steps
    assert steps.item(1).text() == "2. Failed: Keep rows where year >= 2008"
    assert "no column named “year”" in worker.window.problem.text()
    assert worker.bench.history.tabText(1) == "Steps (2, 1 failed)"
    steps.customContextMenuRequested.emit(steps.visualItemRect(steps.item(1)).center())
    worker.pick(steps.findChild(QMenu), "Remove the step")
    assert (steps.count(), worker.workspace.table.notices) == (1, [])
    assert worker.workspace.is_up_to_date(worker.workspace.shown)


def test_a_panic_in_a_job_ends_it_with_a_message(user, monkeypatch):
    def panic(*_):
        raise pl.exceptions.PanicException("index out of bounds")

    monkeypatch.setattr(Document, "read", panic)
    monkeypatch.setattr(sys, "excepthook", user.window.error_banner.report_exception)
    user.open(PENGUINS)
    assert "index out of bounds" in user.window.problem.text()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_that_is_not_utf_8_opens_and_is_remembered(user, write):
    user.window.open_file(write("x\n1\n2\n", os.fsdecode(b"M\xfcller.csv")))
    user.wait()
    assert user.window.windowTitle().startswith("Müller.csv")
    user.window.close()
    in_a_new_window(user)
    user.press("Müller.csv")
    user.wait()
    assert user.workspace.table.n_rows == 2
