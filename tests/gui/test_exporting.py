"""Exporting and copying the table."""

from pathlib import Path

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QFileDialog

import outcrop
from outcrop.writers import workbook

ASSAY = "site,Cd (mg/kg),Ag\nSt. Ives,<0.1,<1\nLooe,0.25,<1\nBude,>5,<1\n"


def export(user, monkeypatch, path):
    """Export the table, and return the name and the formats that the dialog offered."""
    offered = []

    def choose(_parent, _title, suggested, formats, _chosen):
        offered.extend([Path(suggested).name, formats])
        return str(path), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    user.menu("&File", "Export &table…")
    user.wait()
    return offered


@pytest.mark.parametrize(("most_rows", "ending"), [(3, "xlsx"), (2, "csv")])
def test_a_workbook_is_suggested_if_the_table_fits(user, write, monkeypatch, most_rows, ending):
    monkeypatch.setattr(workbook, "_MOST_ROWS", most_rows)
    user.open(write(ASSAY))
    assert export(user, monkeypatch, "")[0] == f"table prepared.{ending}"


def test_exporting_for_spss_says_what_was_changed(user, write, monkeypatch, tmp_path):
    user.open(write(ASSAY))
    said = []
    user.window.table_actions.status_reported.connect(said.append)
    assert "SPSS (*.sav)" in export(user, monkeypatch, tmp_path / "out.sav")[1]
    assert "“Cd (mg/kg)” to “Cd_mg_kg”" in said[-1]
    assert outcrop.read(tmp_path / "out.sav")["Cd (mg/kg)"].limits == [("<", 0.1), None, (">", 5)]


@pytest.fixture
def in_german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


def test_a_copy_has_the_local_decimal_mark_and_pastes_back(user, write, in_german):
    user.open(write(ASSAY))
    before = user.workspace.table["Cd (mg/kg)"]
    user.click_row(user.go_to("Data").grid, 0)
    user.key(Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    user.key(Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    text = QApplication.clipboard().text()
    html = QApplication.clipboard().mimeData().html()
    QApplication.clipboard().clear()
    assert text.splitlines()[1:3] == ["St. Ives\t<0,1\t<1", "Looe\t0,25\t<1"]
    assert all(f">{cell}<" in html for cell in ["St. Ives", "&lt;0,1", "0,25"])

    QApplication.clipboard().setText(text)
    user.key(Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert user.workspace.table.source == "Pasted table"
    assert user.workspace.table["Cd (mg/kg)"].has_the_data_of(before)
