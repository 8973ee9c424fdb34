"""The other readings that the notices on binary formats offer."""

import pytest
from PySide6.QtWidgets import QLabel

from tests.readers.test_format_cases import CASES


@pytest.mark.parametrize(
    ("name", "remedy", "column", "first_cell"),
    [
        ("xpt_two_members.xpt", "Open the second", "C", 100),
        ("spss_nominal.sav", "Read as numbers", "job", 11),
    ],
)
def test_the_other_reading_takes_one_click(user, name, remedy, column, first_cell):
    user.open(CASES / name)
    user.press(remedy)
    user.wait()
    assert user.workspace.table[column].to_list()[0] == first_cell
    assert user.workspace.document.reading.notes == []


def test_a_page_is_chosen_in_the_import_settings(user):
    user.open(CASES / "stack3.tif")
    user.press("Choose a page…")
    dialog = user.window.table_actions.dialog
    user.settle(dialog)
    labels = [label.text() for label in dialog.findChildren(QLabel)]
    assert "Page" in labels
    assert "Sheet" not in labels
    user.choose(dialog.choices["sheet"], "3")
    user.settle(dialog)
    user.press("Open", dialog)
    user.wait()
    assert "page 3 of 3" in user.workspace.document.reading.account


def test_the_gains_are_divided_out_unless_unticked(user):
    user.open(CASES / "fcs_gain.fcs")
    tool = "Markers, compensation and scale…"
    user.edit(tool, None, {"Put fluorescence on an arcsinh scale": True})
    assert user.workspace.table["FL1-A"].values[0] == pytest.approx(10.204, abs=5e-4)
    user.edit(tool, None, {"Divide out the gains before compensating": True})
    assert user.workspace.table["FL1-A"].values[0] == pytest.approx((200 - 0.1 * 300) / 0.98)
