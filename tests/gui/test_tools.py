"""Saying what columns mean, tools on many columns, and changing earlier steps, by hand."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMenu

from outcrop.gui.data.editing.levels_editor import LABEL
from outcrop.table.scales import ArcsinhScale, LinearScale
from tests.gui.test_preparing import cells
from tests.gui.user import LEFT
from tests.readers import specimens

KEY = Qt.Key
MEANING = "Label, unit and order…"
VISITS = """who,status,iron,zinc,pain,worry
a,1,10,1,dull,nil
a,2,1000,100,sharp,dull
b,1,100,10,nil,dull
b,1,10,1000,dull,nil
"""


@pytest.fixture
def visits(user, write):
    user.open(write(VISITS))
    return user


def finish(user, dialog):
    user.settle(dialog)
    user.press("OK", dialog)
    user.wait()
    user.window.activateWindow()


def type_in_cell(user, view, row, column, text):
    """Click a cell and type, leaving the editor open as a hasty user would."""
    view.window().activateWindow()
    place = view.visualRect(view.model().index(row, column)).center()
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=place)
    user.qtbot.waitUntil(lambda: view.isAncestorOf(QApplication.focusWidget()))
    for letter in text:
        user.key(letter)


def use_step(user, place, text):
    steps = user.bench.steps
    steps.customContextMenuRequested.emit(steps.visualItemRect(steps.item(place)).center())
    user.pick(steps.findChildren(QMenu)[-1], text)
    user.wait()
    return user.window.table_actions.dialog


def test_labels_are_typed_and_outdate_no_result(visits):
    visits.run("status", "iron")
    dialog = visits.start_edit(MEANING, "status")
    visits.fill(dialog, {"Label": "Outcome", "Unit": "code"})
    type_in_cell(visits, dialog.form.fields["Values"], 0, LABEL, "alive")
    visits.key(KEY.Key_Return)
    visits.qtbot.wait(10)
    for letter in "died":
        visits.key(letter)
    visits.settle(dialog)
    assert dialog.grid.model().table["Outcome (code)"].to_list()[:2] == ["alive", "died"]
    finish(visits, dialog)
    status = visits.workspace.table["status"]
    assert (status.heading, status.meta.level_labels) == (
        "Outcome (code)",
        {"1": "alive", "2": "died"},
    )
    assert visits.workspace.is_up_to_date(visits.workspace.shown)

    visits.edit("Rename…", "iron", {"New name": "Fe"})
    dialog = use_step(visits, 0, "Change the step…")
    visits.fill(dialog, {"Label": "Fate"})
    finish(visits, dialog)
    assert visits.workspace.table["status"].meta == status.with_meta(label="Fate").meta


def test_items_get_one_order_by_keys_which_filters_and_centring_use(visits):
    dialog = visits.start_edit(MEANING, ["pain", "worry"])
    values = dialog.form.fields["Values"]
    dialog.activateWindow()
    visits.click_row(values, 1)
    visits.key(KEY.Key_Up, Qt.KeyboardModifier.AltModifier)
    finish(visits, dialog)
    for name in ("pain", "worry"):
        column = visits.workspace.table[name]
        assert (column.is_ordered, column.levels) == (True, ("nil", "dull", "sharp"))
    dialog = visits.start_edit("Centre within each row…", ["pain", "worry"])
    visits.settle(dialog)
    assert "Choose what a high score means" in dialog.problem.text()
    visits.fill(dialog, {"High means": "sharp"})
    finish(visits, dialog)
    assert cells(visits)["pain centred"] == [0.5, 0.5, -0.5, 0.5]
    visits.edit("Filter rows…", "pain", {"Keep if it": "is at least", "Value": "dull"})
    assert cells(visits)["pain"] == ["dull", "sharp", "dull"]


def test_a_tool_starts_from_the_ticked_columns_and_is_one_step(visits):
    visits.tick("iron", "zinc", "pain")
    visits.edit("Take logarithms…", None, {})
    assert visits.workspace.table.names[6:] == ["log iron", "log zinc"]
    assert cells(visits)["log zinc"] == [0, 2, 1, 3]
    assert [visits.bench.steps.item(0).text(), visits.bench.steps.count()] == [
        "1. Add the base-10 logarithms of iron and zinc",
        1,
    ]


def test_columns_are_found_by_a_search_and_entries_outlast_the_ticks(visits):
    dialog = visits.start_edit("Set the scale…", "iron")
    visits.fill(dialog, {"Scale": "Arcsinh", "Cofactor": "7"})
    dialog.activateWindow()
    visits.qtbot.waitUntil(dialog.isActiveWindow)
    visits.type(dialog.fields.ticks.search, "ZI")
    visits.key(KEY.Key_Return)
    finish(visits, dialog)
    scales = [visits.workspace.table[name].meta.scale for name in ("status", "iron", "zinc")]
    assert scales == [LinearScale(), ArcsinhScale(7), ArcsinhScale(7)]


@pytest.mark.parametrize(
    ("tool", "columns", "entries", "name", "expected"),
    [
        ("Reverse a scale…", "status", {"Highest": "5"}, "status reversed", [5, 4, 5, 5]),
        (
            "Sum or mean of each row…",
            ["iron", "zinc"],
            {"Take the": "Sum"},
            "row sum",
            [11, 1100, 110, 1010],
        ),
        ("Centred log-ratios…", ["iron", "zinc"], {}, "clr iron", [1.151293] * 3 + [-2.302585]),
        ("One row for each subject…", "who", {"Keep": "The mean of the rows"}, "iron", [505, 55]),
        ("Change type…", ["iron", "zinc"], {"Holds": "Text"}, "zinc", ["1", "100", "10", "1000"]),
        (
            "Merge categories…",
            ["pain", "worry"],
            {"Merge": [0, 1], "Into": "ok"},
            "worry",
            ["ok"] * 4,
        ),
        (
            "Cut into bins…",
            ["iron", "zinc"],
            {"With": "My own cuts", "Cut at": "5"},
            "iron bin",
            ["5 or more"] * 4,
        ),
        ("Remove columns…", ["iron", "zinc"], {}, "zinc", None),
    ],
)
def test_each_tool_is_one_step_that_opens_again_as_it_was(
    visits, tool, columns, entries, name, expected
):
    visits.edit(tool, columns, entries)
    assert cells(visits).get(name) == pytest.approx(expected)
    document = visits.workspace.document
    assert len(document.steps) == 1
    finish(visits, use_step(visits, 0, "Change the step…"))
    assert visits.workspace.document is document


def test_a_step_in_the_middle_is_changed_and_one_that_then_fails_is_kept(visits):
    visits.edit("Filter rows…", "iron", {"Value": "100"})
    visits.edit("Add a column from a formula…", None, {"Formula": "2 * zinc", "New column": "z"})
    visits.edit("Take logarithms…", "z", {"Base": "2"})
    dialog = use_step(visits, 0, "Change the step…")
    assert dialog.form.fields["Formula"].text() == "iron >= 100"
    visits.fill(dialog, {"Formula": "zinc < 5"})
    finish(visits, dialog)
    assert cells(visits)["log z"] == [1]

    dialog = use_step(visits, 1, "Change the step…")
    visits.fill(dialog, {"New column": "twice"})
    assert "no column named “z”" in dialog.summary.text()
    finish(visits, dialog)
    assert visits.bench.steps.item(2).text().startswith("3. Failed")
    assert "no column named “z”" in visits.window.problem.text()
    dialog = use_step(visits, 1, "Change the step…")
    visits.fill(dialog, {"New column": "z"})
    finish(visits, dialog)

    visits.bench.steps.setCurrentRow(0)
    visits.qtbot.keyClick(visits.bench.steps, KEY.Key_Delete)
    visits.wait()
    assert 2 ** visits.workspace.table["log z"].values == pytest.approx([2, 200, 20, 2000])
    visits.press("Undo")
    assert cells(visits)["log z"] == [1]


def test_the_spillover_matrix_is_shown_edited_and_put_back(user, write):
    user.open(write(specimens.fcs([(7, 100, 30)], SPILLOVER="2,FL1-A,FL2-A,1,0.1,0,1"), "t.fcs"))
    dialog = user.start_edit("Markers, compensation and scale…", None)
    matrix = dialog.form.fields["Spillover"].cells
    assert [matrix.item(0, k).text() for k in range(2)] == ["100", "10"]
    type_in_cell(user, matrix, 0, 1, "-")
    user.settle(dialog)
    assert "FL1-A into FL2-A: “-” is not a number" in dialog.problem.text()
    user.key(KEY.Key_Backspace)
    for digit in "25":
        user.key(digit)
    finish(user, dialog)
    assert cells(user)["FL2-A"] == [pytest.approx(5)]
    dialog = use_step(user, 0, "Change the step…")
    assert dialog.form.fields["Spillover"].cells.item(0, 1).text() == "25"
    user.press("Back to the file's own", dialog)
    finish(user, dialog)
    assert cells(user)["FL2-A"] == [pytest.approx(20)]


def test_several_columns_are_labelled_in_one_list(user, write):
    user.open(write("top_As,top_Pb,top_total_C\n1,2,3\n4,5,6\n"))
    dialog = user.start_edit(MEANING, ["top_As", "top_Pb", "top_total_C"])
    user.fill(dialog, {"Unit": "ppm"})
    user.press("Label them without “top_”", dialog)
    type_in_cell(user, dialog.form.fields["Labels"], 1, LABEL, "Lead\tppb")
    finish(user, dialog)
    headings = [column.heading for column in user.workspace.table.columns]
    assert headings == ["As (ppm)", "Lead (ppb)", "total C (ppm)"]
    assert len(user.workspace.document.steps) == 1


def test_with_nothing_ticked_all_columns_are_labelled_and_each_has_its_own_values(visits):
    dialog = visits.start_edit(MEANING, None)
    labels, values = dialog.form.fields["Labels"], dialog.form.fields["Values"]
    type_in_cell(visits, labels, 1, LABEL, "Outcome")
    type_in_cell(visits, values.currentWidget(), 0, LABEL, "alive")
    type_in_cell(visits, labels, 3, LABEL, "Zinc\tppm")
    finish(visits, dialog)
    table = visits.workspace.table
    assert (table["status"].label, table["zinc"].heading) == ("Outcome", "Zinc (ppm)")
    labelled = {own.name: own.meta.level_labels for own in table.columns if own.meta.level_labels}
    assert labelled == {"status": {"1": "alive"}}  # zinc has a 1 too
    assert len(visits.workspace.document.steps) == 1
