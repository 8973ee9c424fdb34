import html
import re
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from outcrop.analyses.regions.even import calibrated


@pytest.mark.parametrize(("contents", "message"), [(None, "no such file"), ("", "empty")])
def test_a_file_that_fails_leaves_the_work_open(user, write, quakes_path, contents, message):
    user.open(quakes_path)
    user.run()
    user.open(quakes_path.with_name("absent.csv") if contents is None else write(contents))
    assert user.window.problem.isVisible()
    assert message in user.window.problem.text()
    assert (user.workspace.table.n_rows, len(user.workspace.results)) == (829, 1)


@pytest.mark.parametrize(
    ("contents", "place", "message"),
    [
        ("name,town\nAnn,Ayr\nBo,Rye\n", "problem", "needs a column of numbers"),
        ("x,y\n", "problem", "no rows"),
        ("k\n1\n1\n1\n", "problem", "constant"),
        ("x,k\n1,1\n2,1\n4,1\n", "notices", "k (constant)"),
        ("x,y\n1,5\n2,3\n4,9\n", "notices", "Too few rows"),
        ("x,y\n1,5\ninf,3\n4,\n6,2\n", "notices", "1 with an infinite x and 1 with no y"),
    ],
)
def test_each_awkward_table_gets_its_message(user, write, contents, place, message):
    user.open(write(contents))
    user.run()
    shown = user.bench.findings.notices if place == "notices" else user.bench.panel.problem
    assert shown.isVisible()
    assert message in shown.text()


def test_names_are_never_taken_for_html(user, write):
    user.open(write("<b>x</b>,y\n1,5\n2,3\n,9\n"))
    user.run("<b>x</b>", "y")
    labels = [label for label in user.window.findChildren(QLabel) if "<b>x" in label.text()]
    assert labels
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)
    assert "&lt;b&gt;" in user.bench.columns.list.model().index(0, 0).data(
        Qt.ItemDataRole.ToolTipRole
    )


@pytest.fixture
def gate(monkeypatch):
    """Holds the first run inside the analysis until the test lets it go."""
    gate, discover, has_entered = threading.Event(), calibrated.discover, threading.Event()

    def held(*arguments):
        if not has_entered.is_set():
            has_entered.set()
            gate.wait(30)
        return discover(*arguments)

    monkeypatch.setattr(calibrated, "discover", held)
    gate.has_entered = has_entered
    yield gate
    gate.set()


@pytest.mark.parametrize("interruption", ["cancel", "run again", "open another"])
def test_an_interrupted_run_never_shows_its_answer(user, quakes_path, gate, interruption):
    user.open(quakes_path)
    user.tick("lon")
    user.press("Run")
    user.qtbot.waitUntil(gate.has_entered.is_set)
    assert user.window.status.bar.isVisible()
    if interruption == "cancel":
        user.press("Cancel")
    elif interruption == "run again":
        user.run("lat")
    else:
        user.press("Open")
        user.qtbot.waitUntil(lambda: "document" not in user.window.jobs.running)
    gate.set()
    user.window.jobs.wait()
    user.wait()
    expected = [["lon", "lat"]] if interruption == "run again" else []
    assert [result.provenance.columns for result in user.workspace.results] == expected


def test_a_copied_row_is_guarded_in_both_flavours_and_pastes_back(user, write):
    user.open(write("=name,n\n=1+1,-2\n-ve,3\n"))
    user.click_row(user.go_to("Data").grid, 0)
    user.key(Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    user.key(Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    copied = QApplication.clipboard().mimeData()
    text = copied.text()
    cells = re.findall(r">([^<]+)</t[hd]>", html.unescape(copied.html()))
    QApplication.clipboard().clear()
    assert cells == text.split() == ["'=name", "n", "'=1+1", "-2", "'-ve", "3"]

    QApplication.clipboard().setText(text)
    user.key(Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert user.workspace.table.source == "Pasted table"
    assert user.workspace.table["=name"].to_list() == ["=1+1", "-ve"]


def test_the_grid_reaches_the_millionth_row(user, write):
    user.open(write("x\n" + "".join(f"{row}.5\n" for row in range(10**6))))
    grid = user.go_to("Data").grid
    user.click_row(grid, 0)
    user.key(Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    assert grid.viewport().rect().contains(grid.visualRect(grid.currentIndex()))
    user.click_row(grid, 999_999)
    user.key(Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "x\n999999.5\n"
