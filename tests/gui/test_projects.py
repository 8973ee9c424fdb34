import subprocess
import sys

import pytest

import outcrop
from outcrop.bundled import resource
from outcrop.gui.window import Window
from tests.gui.user import User

PENGUINS = resource("samples", "penguins.csv")


@pytest.fixture
def worker(user, write):
    user.source = write(PENGUINS.read_text(), "penguins.csv")
    user.open(user.source)
    user.edit("Filter rows…", "body_mass_g", {"Value": "3200"})
    user.press("Clusters")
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
    worker.bench.splitters["whole"].setSizes([300, 680, 280])
    sizes = worker.bench.splitters["whole"].sizes()
    assert worker.window.close()

    in_a_new_window(worker)
    worker.press("work.outcrop")
    worker.wait()
    assert (worker.workspace.shown.labels.tolist(), len(worker.workspace.document.steps)) == (
        before,
        1,
    )
    assert worker.bench.tabs.figure_tab().controls.across.currentText() == "body_mass_g"
    assert worker.bench.splitters["whole"].sizes()[0] == pytest.approx(sizes[0], abs=70)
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
from outcrop.gui.window import Window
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
    assert (user.window.recovery.isVisible(), other.autosave.left_behind) == (True, None)
    other.close()
    user.press("Recover")
    user.wait()
    assert user.workspace.shown.provenance.analysis == "explore"
    assert user.window.isWindowModified()
    assert len(list(tmp_path.rglob("*.outcrop"))) == 1
    user.window.close_regardless()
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
