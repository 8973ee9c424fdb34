"""Cells that look like one kind of value and are another, in text and typed into a workbook."""

import csv
import io
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.project.steps_file import from_data
from outcrop.readers.cells.durations import format_duration
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from tests.readers import specimens
from tests.readers.test_text_cases import after_remedy, opened


def as_text(columns, separator=","):
    text = io.StringIO()
    rows = zip(*columns.values(), strict=True)
    csv.writer(text, delimiter=separator).writerows([list(columns), *rows])
    return text.getvalue()


def beside_ids(cells, name="x"):
    return {"id": [f"r{n}" for n in range(len(cells))], name: cells}


@pytest.fixture(params=[",", ";", "workbook"])
def save(request, write):
    def save(columns):
        if request.param == "workbook":
            rows = [list(columns), *zip(*columns.values(), strict=True)]
            return write(specimens.xlsx(S=rows), "t.xlsx")
        return write(as_text(columns, request.param))

    return save


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("x", ["3", "1,2", "2", "1", "2,3", "1,2"]),
        ("x", [*["2", "5", "10,12"] * 9, "5,2,10"]),
        ("x", ["1,2", "2,3", "1,3"] * 2),
        ("icd", ["250.00", "401.9", "272.40"]),
        ("x", ["12E4", "31E7", "12E10", "44E2"]),
        ("x", ["2e3", "20e2", "3e1", "4e1"]),
        ("x", ["88123", "12E45", "90311", "73E11", "55120", "10422"]),
        ("x", ["03.1", "36.15", "00.66", "88.7"]),
        ("Dx code", ["038.9", "410.7", "250.0"]),
        ("ICD-9", [*["250.0", "250.00", "428.0"] * 5, "V45.81"]),
        ("x", [f"2.{n}" for n in range(1, 12)]),
        ("x", ["1.1", "1.2", "1.10", "2.1"]),
        ("x", [*["250.00", "401.9", "272.4", "414.01"] * 3, "V58.69"]),
        ("x", ["4E10", "2F5", "9E10", "3E8", "6E10", "1E4"]),
        ("x", ["1; 4", *["1", "2", "3", "4"] * 3]),
        ("Pets (select all that apply)", ["1,5", "2,5", "3,5"]),
    ],
)
def test_codes_stay_labels_with_numbers_on_offer(save, name, cells):
    path = save(beside_ids(cells, name))
    assert outcrop.read(path)[name].to_list() == cells
    assert after_remedy(path, "Read as numbers")[name].kind == "number"


@pytest.mark.parametrize(
    "cells",
    [
        ["1,5", "2", "2,5", "5", "3,5"],
        ["1,2", "3,1", "4", "2,7"],
        ["1,2", "1,4", "1,6", "1,9", "2"],
        ["1E3", "1E4", "1E5"],
        ["1E3", "2.5E3", "10E2", "1E-2"],
        ["10e3", "25e3", "470", "1e6"],
        ["008.45", "012.30", "250.00"],
        ["1.5", "1.50", "2.25", "3"],
        ["12.5", "05.5", "13.25", "14"],
    ],
)
def test_measurements_that_resemble_codes_stay_numbers(save, cells):
    table = outcrop.read(save(beside_ids(cells)))
    assert table["x"].to_list() == [float(cell.replace(",", ".")) for cell in cells]
    assert table.notices == []


@pytest.mark.parametrize(
    "columns",
    [
        {"x": ["1", "1,3", "3", "2,3"], "y": ["0,25", "7,75", "3,10", "9,05"]},
        {"x": ["1", "2", "1,3", "2,4", "1,6"] * 2},
        {"x": ["1E1", "2E5", "3E2"]},
        {"x": ["4.1", "4.10", "4.1", "4.10", "5.2"]},
    ],
)
def test_numbers_that_may_be_codes_have_labels_on_offer(save, columns):
    path = save({**beside_ids(columns["x"]), **columns})
    assert outcrop.read(path)["x"].kind == "number"
    assert after_remedy(path, "Keep as labels")["x"].to_list() == columns["x"]


@pytest.mark.parametrize(
    "cells",
    [["1,5", "2", "2,5", "5", "1"], ["3,1", "2", "1,2", "1", "3"], ["0,1", "0", "1", "0,2", "2"]],
)
def test_the_rest_of_the_file_says_whether_pairs_are_options(write, cells):
    def read(others, separator):
        return outcrop.read(write(as_text({"x": cells, "y": others}, separator)))

    numbers = [float(cell.replace(",", ".")) for cell in cells]
    assert read(["0.25", "1.7", "3", "2.2", "4"], ",")["x"].to_list() == cells
    with_commas = read(["0,25", "1,7", "3", "2,2", "4"], ";")
    assert (with_commas["x"].to_list(), with_commas.notices) == (numbers, [])
    undecided = read(list("abcde"), ",")
    assert undecided["x"].to_list() == numbers
    assert "ticked options" in undecided.notices[0]


@pytest.mark.parametrize("cells", [["NA", "Europe", "Asia"], ["HA", "NA", "PB1", "NP"]])
def test_na_among_continents_or_genes_is_offered_back(save, cells):
    path = save(beside_ids(cells * 3))
    assert after_remedy(path, "Keep it as a label")["x"].to_list() == cells * 3


def test_ticked_options_do_not_make_thousands_of_other_columns(save):
    table = outcrop.read(save({"x": ["1", "1,2", "2"], "y": ["1.013", "1.020", "1.008"]}))
    assert table["y"].to_list() == [1.013, 1.02, 1.008]


def test_one_slipped_comma_costs_one_cell(save):
    cells = ["7.351", "7.402", "7,4", "7.388", "7.415", "7.399"]
    table = outcrop.read(save(beside_ids(cells)))
    assert table["x"].to_list() == [7.351, 7.402, None, 7.388, 7.415, 7.399]
    assert "“7,4”" in table.notices[0]


@pytest.mark.parametrize(
    ("cells", "lost"),
    [
        (["trace", "-", "2+", "-"], None),
        (["–", "±", "–", "+++"], None),
        (["0", "1", "2+", "2+", "2+", "-"], "-"),
        (["red", "-", "blue"], "-"),
        (["pos", "-", "pos"], None),
        (["pos", "-", "neg"], "-"),
        (["Europe", "NA", "APAC", "MENA"], None),
        (["K", "NA", "MG", "CA"], None),
        (["Zn", "NA", "Fe", "Zn"], "NA"),
        (["M", "F", "NA", "F"], "NA"),
        (["YES", "NO", "NA", "NO"], "NA"),
    ],
)
def test_dashes_and_na_are_labels_among_their_like(save, cells, lost):
    table = outcrop.read(save(beside_ids(cells)))
    assert table["x"].to_list() == [None if cell == lost else cell for cell in cells]
    assert len(table.notices) == table["x"].is_ordered


def test_a_test_that_was_always_negative(save):
    table = outcrop.read(save({"n": [1, 2, 4], "blood": ["-", "1+", "-"], "nitrite": ["-"] * 3}))
    assert table["nitrite"].to_list() == ["-"] * 3


def test_na_among_abbreviations_is_offered_back(save):
    columns = {"gene": ["HA", "NA", "NP", "HA", "PAX"], "n": [1, "?", 3, 4, 6]}
    path = save(columns)
    assert outcrop.read(path)["gene"].n_missing == 1
    table = after_remedy(path, "Keep it as a label")
    assert (table["gene"].to_list(), table["n"].n_missing, table.notices) == (
        columns["gene"],
        1,
        [],
    )
    assert outcrop.read(save({**columns, "n": [1, "NA", 3, 4, 6]})).notices == []


def test_digits_of_other_scripts(save):
    columns = {
        "x": ["１２", "－３．５", "１，２００．５", "7", "٤٢"],
        "day": [f"２０２４－０１－０{day}" for day in "１２３４５"],
        "room": ["１号", "２号", "１号", "２号", "１号"],
    }
    table = outcrop.read(save(columns))
    assert table["x"].to_list() == [12, -3.5, 1200.5, 7, 42]
    assert table["day"].to_list() == [datetime(2024, 1, day) for day in range(1, 6)]
    assert (table["room"].to_list(), table.notices) == (columns["room"], [])


def test_percentages_among_fractions(save):
    table = outcrop.read(save({"a": ["0.2", "35%", "0.5", "1"], "b": ["20", "35%", "0.5", "1"]}))
    assert table["a"].to_list() == [0.2, 0.35, 0.5, 1]
    assert table["b"].to_list() == [20, 35, 0.5, 1]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2023/11/05 9:30:00 AM GMT-5", datetime(2023, 11, 5, 14, 30)),
        ("2023/11/05 12:10:00 am GMT+5:30", datetime(2023, 11, 4, 18, 40)),
        ("2023/11/05 9:30:00\u202fPM EST", datetime(2023, 11, 6, 2, 30)),
        ("2023/11/05 9:30:00 PM GMT", datetime(2023, 11, 5, 21, 30)),
        ("25.06.2023 14:00 CEST", datetime(2023, 6, 25, 12)),
        ("2023-06-25 14:00:00 UTC+0200", datetime(2023, 6, 25, 12)),
        ("2023/11/05 9:30:00 AM IST", datetime(2023, 11, 5, 9, 30)),
        ("2021/07", datetime(2021, 7, 1)),
        ("7/2021", datetime(2021, 7, 1)),
        ("2021M07", datetime(2021, 7, 1)),
        ("September 1998", datetime(1998, 9, 1)),
        ("OCT-98", datetime(1998, 10, 1)),
        ("2021 Feb", datetime(2021, 2, 1)),
        ("2021 February", datetime(2021, 2, 1)),
        ("Sept-98", datetime(1998, 9, 1)),
        ("02.2021", datetime(2021, 2, 1)),
        ("2021年2月", datetime(2021, 2, 1)),
        ("２０２１年２月１３日", datetime(2021, 2, 13)),
        ("Tuesday, March 5th, 2024", datetime(2024, 3, 5)),
        ("Jan. 5, 2024", datetime(2024, 1, 5)),
        ("2024/03/10 1:08:44 p.m. GMT-3", datetime(2024, 3, 10, 16, 8, 44)),
        ("Sun Mar 10 2024 13:08:44 GMT+0100 (Central European)", datetime(2024, 3, 10, 12, 8, 44)),
    ],
)
def test_zones_and_months(write, cell, expected):
    assert outcrop.read(write(as_text(beside_ids([cell] * 2))))["x"].to_list() == [expected] * 2


@pytest.mark.parametrize(
    "cells",
    [
        ["2009-10", "2010-11", "2011-12"],
        ["2010-11", "2010-11"],
        [f"2020-{week:02}" for week in range(1, 15)] * 2,
        ["2019", *(f"{month}-20" for month in ["Jan", "Feb", "Mar", "Apr", "May"] * 3)],
        ["Jan-30", "Jan-31", "Feb-01", "Feb-02"],
        ["08:30:00", "17:45:10"],
    ],
)
def test_labels_that_resemble_months_or_durations(write, cells):
    assert outcrop.read(write(as_text(beside_ids(cells))))["x"].to_list() == cells


def test_day_numbers_are_offered_as_dates(save):
    document = opened(save({"visit date": [44_197, 44_228], "cost": [44_197, 44_228]}))
    [note] = document.reading.notes
    table = document.edited(list(map(from_data, note.edits)), Progress()).table
    assert table["visit date"].to_list() == [datetime(2021, 1, 1), datetime(2021, 2, 1)]


def test_a_month_can_be_the_name_of_a_column(write):
    assert outcrop.read(write("shop,Jan-22\na,1\nb,5\n")).names == ["shop", "Jan-22"]


def test_durations_in_text(save):
    table = outcrop.read(save(beside_ids(["0:45:00", "31:00:30", "2 days 01:00:00", "PT1M"])))
    assert table["x"].to_list() == [2700, 111_630, 176_400, 60]
    assert table.notices == ["The durations in “x” are in seconds."]


@given(st.lists(st.floats(-1e7, 1e7), min_size=1, max_size=5))
def test_any_duration_is_read_back(tmp_path, durations):
    path = tmp_path / "t.csv"
    path.write_text(
        as_text({"n": range(len(durations)), "x": list(map(format_duration, durations))})
    )
    read = outcrop.read(path, header_row=1, kinds={"x": "number"})["x"].to_list()
    assert read == pytest.approx(durations, abs=1e-6)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (["2020-01", "2020-02"], ["2010-11"], [datetime(2010, 11, 1)]),
        (["1", "1,2", "2", "2"], ["1", "2,5"], ["1", "2,5"]),
        (["1E2", "10E1"], ["1E3"], ["1E3"]),
        (["-", "2+", "-"], ["-", "-"], ["-", "-"]),
        (["30:00:00", "1:00:00"], ["2:00:00"], [7200]),
    ],
)
def test_a_second_file_is_read_like_the_first(write, first, second, expected):
    document = opened(write(as_text({"n": range(len(first)), "x": first})))
    other = Source.of(write(as_text({"n": range(len(second)), "x": second}), "other.csv"))
    assert document.read_alike(other, Options(), Progress()).table["x"].to_list() == expected
