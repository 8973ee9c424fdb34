"""Getting a file ready without leaving the window."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QLabel

import outcrop
from outcrop.project.subsets import RuleRows, Subset, SubsetTree
from tests.readers import specimens
from tests.readers.test_delimited import cells_of
from tests.readers.test_text_cases import FOLDER

CTRL = Qt.KeyboardModifier.ControlModifier
PEOPLE = "id,age,sex\n1,10,f\n2,100,m\n3,-999,F\n4,40,f\n"


@pytest.fixture
def people(user, write):
    user.open(write(PEOPLE))
    return user


def cells(user):
    return cells_of(user.workspace.table)


def notes(user):
    return [
        label.text()
        for label in user.bench.tabs.data.import_notes.notes.widget().findChildren(QLabel)
    ]


def test_the_account_and_the_column_list(people):
    account = people.bench.tabs.data.import_notes.line.text()
    assert account == "Read as UTF-8 text, separated by commas, names in line 1."
    model, role = people.bench.columns.list.model(), Qt.ItemDataRole.AccessibleDescriptionRole
    assert [model.index(i, 0).data(role) for i in range(3)] == [
        "identifier",
        "numbers",
        "3 categories",
    ]
    people.press("Mark as missing")
    people.wait()
    assert model.index(1, 0).data(role) == "numbers, 1 missing"


def test_each_remedy_is_one_click_and_can_be_undone(people):
    for remedy in ("Merge them", "Mark as missing"):
        people.press(remedy)
        people.wait()
    assert cells(people) == {"id": [1, 2, 3, 4], "age": [10, 100, None, 40], "sex": list("fmff")}
    assert (notes(people), people.bench.steps.count()) == ([], 2)
    people.press("Undo")
    people.key(Qt.Key.Key_Z, CTRL)
    assert (cells(people)["sex"], len(notes(people))) == (list("fmFf"), 2)
    people.press("Redo")
    assert cells(people)["sex"] == list("fmff")


def test_a_gathered_note_has_its_details_and_one_remedy(user, write):
    user.open(write("a,b\nERR,2\n3,ERR\n5,4\n"))
    [message] = user.bench.tabs.data.import_notes.notes.widget().findChildren(QLabel)
    assert "1 cell of “b”" in message.toolTip()
    user.press("Keep as text")
    user.wait()
    assert cells(user) == {"a": ["ERR", "3", "5"], "b": ["2", "ERR", "4"]}


def test_hidden_cells_are_left_out_in_one_click(user):
    user.open(FOLDER / "trial.xls")
    user.press("Leave out hidden cells")
    user.wait()
    assert (user.workspace.table.n_rows, "memo" in cells(user)) == (6, False)
    user.press("Keep hidden cells")
    user.wait()
    assert user.workspace.table.n_rows == 8


def test_the_other_reading_keeps_the_edits(user, write):
    user.open(write("day,n\n03/04/2020,1\n"))
    user.edit("Rename…", "n", {"New name": "count"})
    user.press("Read month first")
    user.wait()
    assert cells(user) == {"day": [datetime(2020, 3, 4)], "count": [1]}


@pytest.mark.parametrize(
    ("tool", "column", "entries", "name", "expected"),
    [
        ("Rename…", "age", {"New name": "years"}, "years", [10, 100, -999, 40]),
        ("Change type…", "age", {"Holds": "Text"}, "age", ["10", "100", "-999", "40"]),
        ("Mark missing codes…", "age", {}, "age", [10, 100, None, 40]),
        ("Merge categories…", "sex", {"Merge": [0, 1], "Into": "w"}, "sex", list("wmww")),
        ("Take logarithms…", "age", {}, "log age", [1, 2, None, np.log10(40)]),
        (
            "Cut into bins…",
            "id",
            {"With": "My own cuts", "Cut at": "4"},
            "id bin",
            ["under 4"] * 3 + ["4 or more"],
        ),
        (
            "Add a column from a formula…",
            None,
            {"Formula": "id^2", "New column": "sq"},
            "sq",
            [1, 4, 9, 16],
        ),
        ("Filter rows…", "age", {"Keep if it": "is above", "Value": "10"}, "id", [2, 4]),
        ("Filter rows…", "sex", {"Value": "m"}, "id", [2]),
    ],
)
def test_each_edit(people, tool, column, entries, name, expected):
    before = cells(people)
    people.edit(tool, column, entries)
    assert cells(people)[name] == expected
    assert people.bench.tabs.data.grid.model().rowCount() == len(expected)
    people.press("Undo")
    assert cells(people) == before


def test_the_recording_step_and_the_identifier_guess_can_be_changed(people):
    dialog = people.start_edit("Recording step…", "age")
    assert dialog.form.fields["Step"].placeholderText() == "inferred: 1"
    people.fill(dialog, {"Step": "2,5"})
    people.press("OK", dialog)
    people.edit("Change type…", "id", {"It is an identifier": True})
    people.choose(people.bench.panel.fields["baseline"].widget, "An even spread")
    people.run()
    assert people.workspace.shown.provenance.columns == ["id", "age"]
    assert people.workspace.shown.figures[0].axes[1].step == 2.5


def test_a_bad_formula_is_explained_in_the_dialog(people):
    dialog = people.start_edit("Add a column from a formula…", None)
    people.fill(dialog, {"Formula": "agee + 1"})
    assert "Did you mean “age”" in dialog.problem.text()
    assert not dialog.accept_button.isEnabled()


def test_a_right_click_offers_what_suits_the_column(people):
    view = people.bench.columns.list
    place = view.visualRect(view.model().index(2, 0)).center()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, view.mapToGlobal(place))
    QApplication.sendEvent(view.viewport(), event)
    menu = QApplication.activePopupWidget()
    assert "Take logarithms…" not in [action.text() for action in menu.actions()]
    people.pick(menu, "Remove the column")
    people.wait()
    assert people.workspace.table.names == ["id", "age"]


def test_steps_replay_on_another_file_and_the_table_exports(people, write, tmp_path):
    people.edit("Filter rows…", "age", {"Value": "18"})
    people.next_path = tmp_path / "steps.json"
    people.prepare("Save the steps…")
    people.open(write("age,k\n5,a\n50,=b\n60,c\n", "other.csv"))
    people.next_path = tmp_path / "steps.json"
    people.prepare("Replay saved steps…")
    assert "1 row left out" in people.window.status.counts.text()
    people.run()
    people.next_path = tmp_path / "out.xlsx"
    people.press("Export table")
    people.wait()
    exported = cells_of(outcrop.read(tmp_path / "out.xlsx"))
    assert (exported["k"], exported["Region kind"]) == (["=b", "c"], ["ordinary"] * 2)


def test_a_result_from_before_a_filter_is_marked_and_lights_no_wrong_rows(user, quakes_path):
    user.open(quakes_path)
    user.run("lon", "lat")
    user.edit("Filter rows…", "M", {"Value": "3"})
    assert user.bench.results.item(0).text().startswith("Out of date")
    user.click_finding(0)
    shown = user.bench.tabs.data.grid.model()
    lit, before = (
        shown.table.take(shown.highlighted_rows),
        outcrop.read(quakes_path).take(user.workspace.selection.rows),
    )
    assert 0 < lit.n_rows < before.n_rows
    assert set(lit["time_string"].to_list()) < set(before["time_string"].to_list())
    assert "Region" not in shown.table
    user.press("Undo")
    assert user.bench.results.item(0).text() == "Regions (lon, lat)"


def test_pasting_opens_a_table_and_undo_brings_back_the_work(people):
    people.run("age")
    QApplication.clipboard().setText("a\tb\r\n1,5\tx\r\n2\ty\r\n")
    people.key(Qt.Key.Key_V, CTRL)
    people.wait()
    people.press("Don't save", people.window.saving.question)
    assert (cells(people), people.workspace.results) == ({"a": [1.5, 2], "b": ["x", "y"]}, [])
    people.press("Undo")
    assert people.workspace.shown.provenance.columns == ["age"]


def test_the_import_dialog_previews_what_it_opens(user, write):
    user.open(write("junk,junk2\nŁódź:n\nx:1\ny:2\nz:3\n".encode("cp1250")))
    user.press("Change…")
    dialog = user.window.table_actions.dialog
    user.choose(dialog.choices["encoding"], "Central European")
    user.choose(dialog.choices["separator"], "Colon")
    user.type(dialog.rows["header_row"], "2")
    user.type(dialog.rows["last_row"], "4")
    user.type(dialog.missing, "y")
    user.settle(dialog)
    user.choose(dialog.column, "n")
    user.choose(dialog.kind, "Text")
    user.settle(dialog)
    previewed = dialog.grid.model().table
    assert cells_of(previewed) == {"Łódź": ["x", None], "n": ["1", "2"]}
    user.press("Open", dialog)
    user.wait()
    assert user.workspace.table is previewed


def test_choosing_a_sheet(user, write):
    user.open(write(specimens.xlsx(One=[["a", "b"], [1, 2]], Two=[["c", "d"], [3, 4]]), "t.xlsx"))
    user.press("Choose a sheet…")
    dialog = user.window.table_actions.dialog
    user.settle(dialog)
    assert not dialog.choices["separator"].isVisible()
    user.choose(dialog.choices["sheet"], "Two")
    user.press("Open", dialog)  # before the preview has caught up
    user.qtbot.waitUntil(lambda: user.workspace.table.names == ["c", "d"])


def test_a_file_that_fails_can_be_opened_with_other_settings(user, write):
    user.open(write('size,n\n"5 inch,1\n6,2\n'))
    user.press("Import settings…")
    dialog = user.window.table_actions.dialog
    user.choose(dialog.choices["quote"], "None")
    user.settle(dialog)
    user.press("Open", dialog)
    assert cells(user)["n"] == [1, 2]


def test_cytometry_is_offered(user, write):
    data = specimens.fcs([(7, 150, 15)], SPILLOVER="2,FL1-A,FL2-A,1,0.1,0,1", P2S="CD4")
    user.open(write(data, "t.fcs"))
    user.press("Markers, compensation and scale…")
    user.settle(user.window.table_actions.dialog)
    user.press("OK", user.window.table_actions.dialog)
    expected = {"FSC-A": [7], "FL1-A": [150], "FL2-A": [pytest.approx(0)]}
    assert cells(user) == expected

    dialog = user.start_edit("Markers, compensation and scale…", None)
    user.fill(dialog, {"Cofactor": "15"})
    user.press("OK", dialog)
    assert cells(user) == expected
    assert user.workspace.table["FL1-A"].meta.scale.cofactor == 15
    user.window.activateWindow()
    dialog = user.start_edit("Markers, compensation and scale…", None)
    assert dialog.form.fields["Cofactor"].text() == "15"


def test_a_subset_follows_a_column_through_a_rename_and_undo(people):
    workspace = people.workspace
    adults = Subset("Adults", None, RuleRows("age >= 18"))
    workspace.commit(replace(workspace.project, subsets=SubsetTree().adding(adults)))
    people.edit("Rename…", "age", {"New name": "years"})
    assert workspace.project.subsets.columns_of(adults.key) == ["years"]
    assert workspace.project.membership_of(adults.key).rows.tolist() == [1, 3]
    people.press("Undo")
    assert workspace.project.subsets.columns_of(adults.key) == ["age"]
