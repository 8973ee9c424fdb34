import csv
import json
from datetime import date, datetime, timedelta
from decimal import Decimal

import polars as pl
import pyreadstat
import pytest

import outcrop
from outcrop import OutcropError
from tests.readers import specimens
from tests.readers.test_delimited import cells_of


def test_every_file_as_people_saved_it(outside_data):
    folder, wrong = outside_data / "formats", []
    lines = (folder / "MANIFEST.tsv").read_text(encoding="utf-8").splitlines()
    entries = list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len({entry["file"] for entry in entries}) >= 36
    for entry in entries:
        table = outcrop.read(folder / entry["file"], sheet=entry["sheet"] or None)
        found, expected = (
            [table.n_rows, len(table.names)],
            [int(entry["rows"]), int(entry["columns"])],
        )
        for check in ("check1", "check2"):
            column = table.columns[int(entry[f"{check}_col"]) - 1]
            cell = json.loads(entry[f"{check}_json"])
            if cell is not None:
                as_kind = {"date": datetime.fromisoformat, "number": pytest.approx}
                cell = as_kind.get(column.kind, str)(cell)
            found += [column.name, column.to_list()[int(entry[f"{check}_row"]) - 1]]
            expected += [entry[f"{check}_name"] or column.name, cell]
        if found != expected:
            wrong.append((entry["file"], found, expected))
    assert wrong == []


def test_a_workbook_opens_at_its_first_table(write):
    rows = [
        ["Visits"],
        [],
        [None, "day", "n", "code", "ok"],
        [None, date(2020, 1, 2), 1.5, "007", True],
    ]
    path = write(specimens.xlsx(About=[["Read me"]], Data=rows, Old=[["a", "b"], [1, 2]]), "t.xlsx")
    table = outcrop.read(path)
    assert cells_of(table) == {
        "day": [datetime(2020, 1, 2)],
        "n": [1.5],
        "code": ["007"],
        "ok": ["TRUE"],
    }
    assert "also has “About” and “Old”" in table.notices[0]
    assert outcrop.read(path, sheet="Old").names == ["a", "b"]
    with pytest.raises(OutcropError, match="no sheet named “New”, only “About”, “Data” and “Old”"):
        outcrop.read(path, sheet="New")


def test_errors_and_formulas_without_results_are_counted(write):
    rows = [["a", "b"], [1, "#DIV/0!"], [2, "=A3*2"], [3, 4]]
    table = outcrop.read(write(specimens.xlsx(S=rows), "t.xlsx"))
    assert table["b"].to_list() == [None, None, 4]
    assert [notice[:9] for notice in table.notices] == ["1 cell wi", "1 formula"]


def test_dates_stored_as_text_are_offered_as_dates(write):
    path = write(specimens.xlsx(S=[["d", "n"], ["29/05/2012", 1]]), "t.xlsx")
    assert "looks like dates" in outcrop.read(path).notices[0]
    assert outcrop.read(path, kinds={"d": "date"})["d"].to_list() == [datetime(2012, 5, 29)]


def test_ods(write):
    assert cells_of(outcrop.read(write(specimens.ods(), "t.ods"))) == {
        "a": [1.5] * 2,
        "b": [1.5] * 2,
    }


def test_parquet(write):
    data = specimens.parquet(
        big=[2**60 + 1, 2],
        price=[Decimal("1.25"), None],
        wait=[timedelta(minutes=1), None],
        raw=[b"\xff", b"a"],
        grade=pl.Series(["low", "high"], dtype=pl.Enum(["low", "high"])),
        when=pl.Series([datetime(2020, 1, 1, 9), None]).dt.replace_time_zone("Asia/Tokyo"),
        nested=[[1], [2]],
    )
    table = outcrop.read(write(data, "t.parquet"))
    assert cells_of(table) == {
        "big": [str(2**60 + 1), "2"],
        "price": [1.25, None],
        "wait": [60, None],
        "raw": ["ff", "61"],
        "grade": ["low", "high"],
        "when": [datetime(2020, 1, 1), None],
    }
    assert table["grade"].levels == ("low", "high")
    assert "Left out “nested”" in " ".join(table.notices)


def test_arff(write):
    table = outcrop.read(write(specimens.ARFF, "t.arff"))
    assert cells_of(table) == {
        "sky cover": ["rainy", "part, cloudy", "sunny"],
        "temp": [1.5, None, -2],
        "remark": ["it's 5% wet", "?", None],
        "seen": [datetime(2020, 1, 31, 9, 30), None, datetime(2020, 2, 1)],
    }
    assert table["sky cover"].levels == ("sunny", "part, cloudy", "rainy")


def test_arff_weights(write):
    text = "@relation r\n@attribute x numeric\n@data\n7, {2.5}\n8\n"
    assert cells_of(outcrop.read(write(text, "t.arff"))) == {"x": [7, 8], "Weight": [2.5, 1]}


def test_orange(write):
    table = outcrop.read(write(specimens.ORANGE, "t.tab"))
    assert cells_of(table) == {
        "name": ["Ann", "Bo"],
        "size": [1.5, None],
        "grade": ["high", "low"],
        "code": ["1", "2"],
    }
    assert (table["name"].meta.role, table["grade"].levels) == ("identifier", ("low", "high"))
    flagged = outcrop.read(write("mS#id\tcD#y\tx\n1\t2\t3\n", "t.tab"))
    assert cells_of(flagged) == {"id": ["1"], "y": ["2"], "x": [3]}
    assert outcrop.read(write("a\tb\n1\t2\n3\t4\n5\t6\n", "t.tab")).n_rows == 3


def test_autoclass(write):
    cases = write(specimens.DB2, "cars.db2")
    with pytest.raises(OutcropError, match=r"cars\.hd2 is not beside it"):
        outcrop.read(cases)
    for path in (write(specimens.HD2, "cars.hd2"), cases):
        table = outcrop.read(path)
        assert cells_of(table) == {
            "case": [1, 2],
            "body style": ["two door", "wagon"],
            "length": [168.8, None],
        }
        assert (table["length"].meta.step, table["case"].meta.role) == (0.1, "identifier")
        assert "1 indented case, first on line 5" in table.notices[0]


SURVEY = pl.DataFrame({"sex": [2.0, 1, 9], "trust": [1.0, 4, 7], "age": [30.0, 998, 41]})
LABELS = {"sex": {1: "Male", 2: "Female", 9: "Refused"}, "trust": {1: "none", 7: "full"}}


def test_spss_labels_and_missing_codes(tmp_path):
    path, ranges = tmp_path / "t.sav", {"sex": [9], "age": [{"lo": 990, "hi": 999}]}
    questions = {"trust": "How much do you trust us?"}
    pyreadstat.write_sav(
        SURVEY, path, variable_value_labels=LABELS, missing_ranges=ranges, column_labels=questions
    )
    table = outcrop.read(path)
    assert cells_of(table) == {
        "sex": ["Female", "Male", None],
        "trust": [1, 4, 7],
        "age": [30, None, 41],
    }
    assert (table["sex"].levels, table["trust"].label) == (
        ("Male", "Female"),
        questions["trust"],
    )
    assert "mark 2 cells as missing" in table.notices[0]
    assert outcrop.read(path, kinds={"trust": "category"})["trust"].to_list() == [
        "none",
        "4",
        "full",
    ]
    assert outcrop.read(path, kinds={"sex": "number"})["sex"].to_list() == [2, 1, None]
    assert outcrop.read(path, missing=["41"])["age"].to_list() == [30, None, None]


def test_stata_and_sas_transport(tmp_path):
    pyreadstat.write_dta(SURVEY, tmp_path / "t.dta", variable_value_labels=LABELS)
    assert outcrop.read(tmp_path / "t.dta")["sex"].to_list() == ["Female", "Male", "Refused"]
    pyreadstat.write_xport(SURVEY, tmp_path / "t.xpt")
    assert cells_of(outcrop.read(tmp_path / "t.xpt")) == SURVEY.to_dict(as_series=False)


@pytest.mark.parametrize("big_endian", [False, True])
@pytest.mark.parametrize(("kind", "bits"), [("F", 32), ("D", 64), ("I", 16), ("I", 24), ("I", 32)])
def test_fcs_gives_the_stored_values(write, kind, bits, big_endian):
    data = specimens.fcs(
        [(1, 300), (65000, 7)], kind, bits, big_endian, P2S="CD4/8", P2G=8, P2E="4,1"
    )
    table = outcrop.read(write(data, "t.fcs"))
    assert cells_of(table) == {"FSC-A": [1, 65000], "FL1-A": [300, 7]}
    assert table["FL1-A"].label == "CD4/8"


def test_fcs_bits_beyond_the_range_are_dropped(write):
    data = specimens.fcs([(0x8000 + 5,)], "I", 16, version="2.0", P1R=1024)
    assert outcrop.read(write(data, "t.fcs"))["FSC-A"].to_list() == [5]
