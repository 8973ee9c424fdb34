"""Files in the binary formats and ARFF, each with a trait that is easy to misread."""

import json
from datetime import datetime
from pathlib import Path

import pytest

import outcrop
from outcrop.readers.opening import read_source
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress

CASES = Path(__file__).parent / "cases"


def reading_of(path, **options):
    return read_source(Source.of(path), Options(**options), Progress())


def other_reading(path, words):
    """Read a file as the remedy of its one notice with these words does."""
    [note] = [note for note in reading_of(path).notes if words in note.text]
    assert note.overrides
    return outcrop.read(path, **note.overrides)


@pytest.mark.parametrize(
    "case",
    json.loads((CASES / "formats.json").read_text(encoding="utf-8")),
    ids=lambda case: case["file"],
)
def test_a_case_reads_as_it_should(case):
    table = outcrop.read(CASES / case["file"])
    expected = case["expect"]
    assert table.n_rows == expected.get("n_rows", table.n_rows)
    assert table.names == expected.get("names", table.names)
    for name, kind in expected.get("kinds", {}).items():
        assert table[name].kind == kind
    for name, values in expected.get("values", {}).items():
        if table[name].kind == "date":
            values = [value and datetime.fromisoformat(value) for value in values]
        assert table[name].to_list()[: len(values)] == values
    for words in expected.get("notice_mentions", []):
        assert words in " ".join(table.notices)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("spss_time_over_24h.sav", "durations in “stay” are in seconds"),
        ("spss_date_user_missing2.sav", "mark 2 cells as missing, in “born”"),
        ("spss_one_wild_date.sav", "1 date in “seen” beyond the calendar"),
        ("spss_weighted.sav", "weights its rows by “count”"),
        ("spss_weighted.sav", "As case weights it gives the same shares"),
        ("xpt_two_members.xpt", "also has “TWO”"),
        ("xpt_cp1252_label.xpt", "“Lead (µg/dL)”"),
        ("stack3.tif", "3 pages"),
        ("fcs_header_offset_small.fcs", "offsets disagree"),
        ("fcs_spill_absent_channel.fcs", "does not fit the channels: it also names “FL3-A”"),
    ],
)
def test_what_was_assumed_is_said(name, words):
    assert words in " ".join(outcrop.read(CASES / name).notices)


def test_the_other_readings_are_offered():
    assert other_reading(CASES / "xpt_two_members.xpt", "data sets").names == ["C", "D"]
    assert other_reading(CASES / "xpt_two_members.xpt", "data sets").n_rows == 5
    assert other_reading(CASES / "spss_nominal.sav", "nominal")["job"].to_list()[:2] == [11, 52]
    stays = other_reading(CASES / "spss_time_over_24h.sav", "seconds")["stay"]
    assert stays.to_list()[:3] == ["02:00:00", "26:00:00", "50:00:00"]


def test_a_survey_that_calls_nearly_everything_nominal_stays_usable(outside_data):
    table = outcrop.read(outside_data / "real/ess9_germany.sav")
    items = table.names[table.names.index("ipcrtiv") : table.names.index("impfun") + 1]
    assert [table[name].levels[0] for name in items] == ["Very much like me"] * 21
    assert {table[name].kind for name in ("agea", "idno", "dweight", "pweight")} == {"number"}
