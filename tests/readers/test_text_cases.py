"""Text files and workbooks, each with a trait that is easy to misread."""

import json
from datetime import datetime
from pathlib import Path

import pytest

import outcrop
from outcrop.project.document import Document
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from tests.readers.test_delimited import cells_of

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "text_cases.json").read_text(encoding="utf-8"))


def opened(path, options=None):
    return Document.read(Source.of(path), options or Options(), Progress())


def after_remedy(path, remedy):
    """Read a file, and then again as the button with this text would."""
    [note] = [note for note in opened(path).reading.notes if note.remedy == remedy]
    return opened(path, Options().overridden(note.overrides)).table


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_reads_as_it_should(case):
    table = outcrop.read(FOLDER / case["file"])
    expect = case["expect"]
    assert table.n_rows == expect.get("n_rows", table.n_rows)
    assert list(table.names) == expect.get("names", list(table.names))
    for name, kind in expect.get("kinds", {}).items():
        assert table[name].kind == kind
    for name, values in expect.get("values", {}).items():
        if table[name].kind == "date":
            values = [value and datetime.fromisoformat(value) for value in values]
        elif expect.get("any_scale"):
            values = [value / 100 for value in values]
        assert table[name].to_list()[: len(values)] == values
    for word in expect.get("notice_mentions", []):
        assert word in " ".join(table.notices)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_each_case_reads_the_same_with_its_kinds_forced_and_offers_readings_that_work(case):
    path = FOLDER / case["file"]
    document = opened(path)
    kinds = {column.name: column.kind for column in document.table.columns}
    assert cells_of(outcrop.read(path, kinds=kinds)) == cells_of(document.table)
    for note in document.reading.notes:
        if note.overrides:
            other = opened(path, Options().overridden(note.overrides))
            assert cells_of(other.table) != cells_of(document.table)
            assert note.text not in other.table.notices


@pytest.mark.parametrize(
    ("file", "notice"),
    [
        ("date_typo.xlsx", "“13/45/20” (row 3)"),
        ("firstrow_absent.csv", "“absent”"),
        ("assay_lod_row2.csv", "“LOR 5 2 0.1”"),
        ("stray_quote.tsv", "line 6"),
        ("clone_codes.csv", "“10E1” and “1E2”"),
        ("gforms_gmt.csv", "UTC"),
        ("hidden_rows.xlsx", "3 rows (3, 4 and 9) hidden"),
    ],
)
def test_what_was_changed_or_left_out_is_named(file, notice):
    assert notice in outcrop.read(FOLDER / file).notices[-1]
