import csv
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import outcrop
from outcrop import OutcropError, Table
from outcrop.errors import Cancelled
from outcrop.runtime.progress import Progress
from outcrop.writers.saving import save_table
from tests.readers.test_delimited import cells_of

CELLS = {
    'a "name", é': ["x,\ny", None, 'say "hi"', "007"],
    "n": [0.1, -2.0, None, 1e-300],
    "when": [datetime(2020, 1, 2, 3, 4, 5), None, datetime(1583, 1, 1), datetime(2020, 1, 1)],
    "kind": ["b", "a", "b", None],
}
FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", "{=A1}", "<r><t>x</t></r>"]


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
def test_a_table_comes_back(tmp_path, ending):
    save_table(Table.from_columns(CELLS), tmp_path / f"t.{ending}", Progress(), for_excel=True)
    assert cells_of(outcrop.read(tmp_path / f"t.{ending}")) == CELLS


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    table = Table.from_columns({"=name": FORMULAS, "n": [-1] * 6})
    for name in ("t.xlsx", "t.csv"):
        save_table(table, tmp_path / name, Progress())
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        (t, "s") for t in ["=name", *FORMULAS]
    ]
    rows = list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))
    assert rows[:5] == [["'=name", "n"], *([f"'{text}", "-1"] for text in FORMULAS[:4])]


def test_a_single_column_keeps_its_missing_cells(tmp_path):
    save_table(Table.from_columns({"x": [1, None, 3]}), tmp_path / "t.csv", Progress())
    assert outcrop.read(tmp_path / "t.csv")["x"].to_list() == [1, None, 3]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("t.xlsx", np.zeros(2**20), "A sheet holds"),
        ("t.xlsx", ["x" * 40_000], "longer than"),
        ("t.doc", [1], "saved as .csv"),
    ],
)
def test_what_would_be_cut_is_refused(tmp_path, name, values, message):
    with pytest.raises(OutcropError, match=message):
        save_table(Table.from_columns({"x": values}), tmp_path / name, Progress())
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_cancelling_leaves_the_old_file(write, name):
    path, progress = write("old", name), Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        save_table(Table.from_columns(CELLS), path, progress)
    assert path.read_text() == "old"
