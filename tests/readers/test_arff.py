"""ARFF as Weka accepts it, and with cells and rows that it would not."""

from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from outcrop.readers.formats.java_dates import DateParser
from tests.readers.test_delimited import cells_of
from tests.readers.test_format_cases import other_reading


@pytest.fixture
def arff(write):
    def arff(attributes, rows):
        header = "".join(f"@attribute {attribute}\n" for attribute in attributes)
        return write(f"@relation r\n{header}@data\n" + "\n".join(rows), "t.arff")

    return arff


def test_spaces_separate_values_as_commas_do(arff):
    attributes = ["s string", "k {low 'very high'} {0.5}", "n real"]
    rows = ["\"a, b\"  'very high' 1", "O'Hara low, ? {3}", "{0 'c d' 1 low 2 7}", "New York,low,2"]
    table = outcrop.read(arff(attributes, rows))
    assert cells_of(table) == {
        "s": ["a, b", "O'Hara", "c d", "New York"],
        "k": ["very high", "low", "low", "low"],
        "n": [1, None, 7, 2],
        "Weight": [1, 3, 1, 1],
    }
    assert table["k"].levels == ("low", "very high")


@pytest.mark.parametrize(
    ("pattern", "cell", "date"),
    [
        ("EEEE, d MMMM yyyy h:mm a z", "Friday, 3 July 2020 12:05 AM PDT", (2020, 7, 3, 7, 5)),
        ("yyyy-MM-dd HH:mm zzzz", "2020-01-02 03:04 GMT+05:30", (2020, 1, 1, 21, 34)),
        ("yyyyMMddHHmmssZ", "20200102030405-0800", (2020, 1, 2, 11, 4, 5)),
        ("yyyy-MM-dd'T'HH:mm:ss.SSSX", "2020-01-02T03:04:05.250+01", (2020, 1, 2, 2, 4, 5, 250000)),
        ("yyyy.DDD kk 'o''clock'", "2020.061 24 o'clock", (2020, 3, 1)),
        ("d-MMM-yy K:m a", "5-mar-70 1:2 pm", (1970, 3, 5, 13, 2)),
        ("yyyy-MM-dd", "2020-01-02T03:04", (2020, 1, 2, 3, 4)),
    ],
)
def test_javas_date_patterns(pattern, cell, date):
    assert DateParser(pattern).parse(cell) == datetime(*date)


@given(st.text("yMdHhkaSzXDE'-: w(", max_size=12), st.text("0129-+: JanPMTZ", max_size=12))
def test_any_pattern_gives_a_date_or_nothing(pattern, cell):
    date = DateParser(pattern).parse(cell)
    assert date is None or date.tzinfo is None


def test_what_was_assumed_of_dates_is_said_once(arff):
    attributes = [f"{name} date 'd/M/yy H z'" for name in "ab"]
    table = outcrop.read(arff(attributes, ["'1/2/03 4 CET','1/2/03 4 CET'", "'1/2/03 4 IST',?"]))
    assert table["a"].to_list() == [datetime(2003, 2, 1, 3), datetime(2003, 2, 1, 4)]
    assert table.notices == [
        "The times in “a” and “b” had a zone, and are now UTC.",
        "Some times in “a” have an unknown zone, and were not converted.",
        "Two-digit years in “a” and “b” were taken as 1970 to 2069.",
    ]


def test_a_bad_cell_costs_one_cell(arff):
    path = arff(["d date dd.MM.yyyy", "n real"], ["01.02.2020,1", "31.02.2020,n.d.", "?,3"])
    assert cells_of(outcrop.read(path)) == {
        "d": [datetime(2020, 2, 1), None, None],
        "n": [1, None, 3],
    }
    assert other_reading(path, "“31.02.2020”")["d"].to_list()[1] == "31.02.2020"
    assert other_reading(path, "“n.d.”")["n"].to_list() == ["1", "n.d.", "3"]


def test_dates_in_a_pattern_that_is_not_known_stay_text(arff):
    table = outcrop.read(arff(["d date ww/YYYY"], ["05/2020"]))
    assert table["d"].to_list() == ["05/2020"]
    assert "text was kept" in table.notices[0]


def test_a_few_bad_rows_are_left_out_and_many_refused(arff):
    attributes = ["s string", "n real"]
    table = outcrop.read(arff(attributes, ["a,1,2", "'b,2", *["c,3"] * 20]))
    assert table.n_rows == 20
    assert (
        "Left out 2 rows whose values do not fit the attributes, on lines 5 and 6." in table.notices
    )
    with pytest.raises(OutcropError, match="Line 6 has 3 values"):
        outcrop.read(arff(attributes, ["a,1,2", "a,1,2", "c,3"]))


def test_a_relational_attribute_is_left_out(arff):
    attributes = ["id string", "bag relational", "x real\n@end bag", "y real"]
    table = outcrop.read(arff(attributes, ['m1,"1\\n2",5']))
    assert cells_of(table) == {"id": ["m1"], "y": [5]}
    assert table.notices == ["Left out “bag”, whose cells are tables."]
