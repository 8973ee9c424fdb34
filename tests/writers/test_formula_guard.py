"""Text that a spreadsheet would run is guarded on the way out, and comes back as it was."""

import csv
import io
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import outcrop
from outcrop import Table
from outcrop.readers.opening import read_source
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from outcrop.writers.delimited import as_tabbed_text, write_csv
from tests.readers import specimens
from tests.readers.test_delimited import cells_of

FORMULA = re.compile(r"\s*[-=+@].", re.DOTALL)

# Reading trims cells, and takes a lone dash for a missing cell.
labels = st.text("''-+=@ve\",;| \t", min_size=1, max_size=5).filter(
    lambda text: text == text.strip() and text != "-"
)


def pasted(text):
    return read_source(Source("Pasted", pasted=text), Options(), Progress()).table


@given(name=labels, cells=st.lists(labels, min_size=1, max_size=6))
@example(name="-x", cells=["-ve", "+ve", "'-ve", "''-ve", "'tis", "--"])
@example(name="x", cells=["a;b"] * 9)
@example(name="x", cells=["'a'", "'b'", "'c'"])
@example(name="x", cells=[*"0123456789", "-1", "+1"])
@example(name="x", cells=[" =A1", "\tv", "=A1\n=A2"])
def test_labels_and_names_come_back(tmp_path, name, cells):
    columns = {name: cells, "n": [-1.5 - row for row in range(len(cells))]}
    table = Table.from_columns(columns)
    write_csv(table, tmp_path / "t.csv", Progress())
    assert cells_of(outcrop.read(tmp_path / "t.csv")) == columns
    assert cells_of(pasted(as_tabbed_text(table))) == columns

    for text, separator in [((tmp_path / "t.csv").read_text(), ","), (as_tabbed_text(table), "\t")]:
        rows = list(csv.reader(io.StringIO(text), delimiter=separator))
        assert not any(FORMULA.match(label) for label, _ in rows)
        assert [float(number) for _, number in rows[1:]] == columns["n"]


def test_a_single_column_comes_back_from_the_clipboard():
    columns = {"-x": ["-ve", None, "a,b", "c;d", "e|f"]}
    assert cells_of(pasted(as_tabbed_text(Table.from_columns(columns)))) == columns


def test_guards_without_quotes_are_read(write):
    table = outcrop.read(write("'-x,end,n\n'-ve,3',1\n'+ve,5',2\n'-ve,3',4\n"))
    assert cells_of(table) == {
        "-x": ["-ve", "+ve", "-ve"],
        "end": ["3'", "5'", "3'"],
        "n": [1, 2, 4],
    }


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [({"kinds": {"x": "number"}}, [-1, 2]), ({"missing": ["-1"]}, [None, "2"])],
)
def test_overrides_see_the_text_without_its_guard(write, overrides, expected):
    assert outcrop.read(write("x,n\n'-1,1\n2,3\n"), **overrides)["x"].to_list() == expected


def test_a_workbook_keeps_its_apostrophes(write):
    path = write(specimens.xlsx(S=[["'-x", "n"], ["'-ve", 1]]), "t.xlsx")
    assert cells_of(outcrop.read(path)) == {"'-x": ["'-ve"], "n": [1]}
