"""What SPSS, Stata and SAS files declare: times, missing codes, levels, weights and encodings."""

import encodings.aliases
import io
import struct
from datetime import datetime, timedelta
from types import SimpleNamespace

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from outcrop.readers.formats import times
from outcrop.readers.formats.byte_strings import decode_strings
from outcrop.readers.formats.statistical import sas, spss
from outcrop.readers.options import Options
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from tests.readers.test_delimited import cells_of
from tests.readers.test_format_cases import other_reading, reading_of

WRITERS = {
    "sav": pyreadstat.write_sav,
    "por": pyreadstat.write_por,
    "dta": pyreadstat.write_dta,
    "xpt": pyreadstat.write_xport,
}
MOMENT = datetime(2006, 11, 21, 13, 42, 2, 213_000)
DAY = datetime(2006, 11, 21)
SPSS_DAY = (DAY - datetime(1582, 10, 14)).total_seconds()
SPSS_MOMENT = (MOMENT - datetime(1582, 10, 14)).total_seconds()
SAS_DAY = (DAY - datetime(1960, 1, 1)).days
SAS_MOMENT = (MOMENT - datetime(1960, 1, 1)).total_seconds()


@pytest.fixture
def save(tmp_path):
    def save(ending, columns, **settings):
        path = tmp_path / f"t.{ending}"
        frame = pl.DataFrame(columns, strict=False).cast({pl.Int64: pl.Float64})
        WRITERS[ending](frame, path, **settings)
        return path

    return save


def patch(path, old, new):
    data = path.read_bytes()
    assert old in data
    path.write_bytes(data.replace(old, new))
    return path


# The counts of %tc and %tC are the example in Stata's manual.
@pytest.mark.parametrize(
    ("ending", "display_format", "count", "date"),
    [
        ("sav", "WKYR10", SPSS_DAY, DAY),
        ("sav", "YMDHMS23.3", SPSS_MOMENT, MOMENT),
        ("sav", "SDATE10", SPSS_MOMENT, MOMENT),
        ("por", "QYR8", SPSS_DAY, DAY),
        ("dta", "%tcMonth_dd,_CCYY_HH:MM", 1_479_735_722_213, MOMENT),
        ("dta", "%tcHH:MM", 1_479_735_722_213, MOMENT),
        ("dta", "%tC", 1_479_735_745_213, MOMENT),
        ("dta", "%-tdMon_dd", SAS_DAY, DAY),
        ("dta", "%dD_m_Y", -1, datetime(1959, 12, 31)),
        ("dta", "%tw", 52 * 40 + 9, datetime(2000, 3, 4)),
        ("dta", "%tw", -1, datetime(1959, 12, 24)),
        ("dta", "%tmMon_CCYY", -1, datetime(1959, 12, 1)),
        ("dta", "%th", 81, datetime(2000, 7, 1)),
        ("dta", "%ty", 1999, datetime(1999, 1, 1)),
        ("xpt", "MONYY7.", SAS_DAY, DAY),
        ("xpt", "YYQ6.", SAS_DAY, DAY),
        ("xpt", "WORDDATE18.", SAS_DAY, DAY),
        ("xpt", "NLDATEM20.", SAS_DAY, DAY),
        ("xpt", "DTDATE9.", SAS_MOMENT, MOMENT),
        ("xpt", "E8601DZ26.3", SAS_MOMENT, MOMENT),
        ("xpt", "TOD8.", SAS_MOMENT, MOMENT),
    ],
)
def test_a_date_is_read_and_a_wild_one_costs_one_cell(save, ending, display_format, count, date):
    columns = {"T": [count, count, None, -1e17], "N": [1, 2, 3, 4]}
    table = outcrop.read(save(ending, columns, variable_format={"T": display_format}))
    assert table["T"].to_list() == [date, date, None, None]
    assert "1 date in “T” beyond the calendar became missing." in table.notices


@pytest.mark.parametrize(
    ("ending", "display_format"),
    [("sav", "WKDAY3"), ("sav", "MONTH3"), ("dta", "%tg"), ("xpt", "DOLLAR8."), ("xpt", "DATEX.")],
)
def test_other_formats_leave_numbers(save, ending, display_format):
    table = outcrop.read(save(ending, {"T": [3, 7]}, variable_format={"T": display_format}))
    assert (table["T"].to_list(), table.notices) == ([3, 7], [])


def test_stata_years_and_business_days_can_be_had_as_stored(save):
    path = save("dta", {"y": [1999], "b": [40]}, variable_format={"y": "%ty", "b": "%tbnyse"})
    table = outcrop.read(path, kinds={"y": "number"})
    assert cells_of(table) == {"y": [1999], "b": [40]}
    assert "business days in “b”" in table.notices[0]


@given(st.datetimes())
def test_a_count_of_seconds_gives_back_its_date(moment):
    moment = moment.replace(microsecond=0)
    count = (moment - datetime(1582, 10, 14)) / timedelta(seconds=1)
    assert times.Ticks("1582-10-14", times.SECOND).dates(np.array([count])).tolist() == [moment]


@given(st.floats(), st.sampled_from([times.Ticks("1960", times.DAY), times.Months("1960", 3)]))
def test_any_count_gives_a_date_or_nothing(count, calendar):
    [date] = calendar.dates(np.array([count])).tolist()
    assert date is None or isinstance(date, datetime)


@pytest.mark.parametrize(
    ("ending", "display_format", "per_second"),
    [
        ("sav", "DTIME12", 1),
        ("por", "TIME8", 1),
        ("dta", "%tcHH:MM:SS.sss", 1000),
        ("dta", "%tchh:MM_AM", 1000),
        ("xpt", "HHMM8.", 1),
        ("xpt", "MMSS8.", 1),
    ],
)
def test_durations_do_not_wrap(save, ending, display_format, per_second):
    seconds = [-90, 60.5, 86_460.5]
    counts = [per_second * value for value in seconds]
    formats = dict.fromkeys("AB", display_format)
    path = save(ending, {"A": counts, "B": counts}, variable_format=formats)
    table = outcrop.read(path)
    assert table["A"].to_list() == seconds
    assert table.notices == ["The durations in “A” and “B” are in seconds."]
    assert other_reading(path, "seconds")["B"].to_list() == [
        "-00:01:30",
        "00:01:00.5",
        "24:01:00.5",
    ]


def test_missing_codes_hold_for_every_kind_of_variable(save):
    path = save(
        "sav",
        {"wait": [60, -1, -9], "seen": [SPSS_DAY, 0, 1e15], "site": ["a", "?", ""]},
        variable_format={"wait": "TIME8", "seen": "DATETIME20"},
        missing_ranges={"wait": [{"lo": -9, "hi": -1}], "seen": [0, 1e15], "site": ["?"]},
    )
    table = outcrop.read(path)
    assert cells_of(table) == {
        "wait": [60, None, None],
        "seen": [DAY, None, None],
        "site": ["a", None, None],
    }
    assert "mark 5 cells as missing" in table.notices[0]
    assert "calendar" not in " ".join(table.notices)


def test_statas_missing_codes_are_counted(tmp_path):
    frame = pd.DataFrame({"d": [1.0, "a", None, "b"]})
    settings = {"missing_user_values": {"d": ["a", "b"]}, "variable_format": {"d": "%td"}}
    pyreadstat.write_dta(frame, tmp_path / "t.dta", **settings)
    table = outcrop.read(tmp_path / "t.dta")
    assert table["d"].to_list() == [datetime(1960, 1, 2), None, None, None]
    assert table.notices == ["The file's own codes mark 2 cells as missing, in “d”."]


def test_nominal_numbers_are_categories_unless_they_are_plainly_not_codes(save):
    rows = np.arange(600)
    columns = {
        "rating": rows % 7 + 1,
        "state": rows % 50 + 1,
        "trade": rows % 40 * 110,
        "age": rows % 60 + 18,
        "income": rows % 200 * 50,
        "person": rows * 7,
        "factor": 1 / (rows % 3 + 7),
    }
    measures = dict.fromkeys(columns, "nominal") | {"rating": "ordinal"}
    labels = {"rating": {1: "never", 7: "always"}}
    path = save("sav", columns, variable_measure=measures, variable_value_labels=labels)
    table = outcrop.read(path)
    assert [c.name for c in table.columns if c.kind == "category"] == ["rating", "state", "trade"]
    assert table["rating"].levels == ("never", "2", "3", "4", "5", "6", "always")
    assert len(table.notices) == 2
    assert other_reading(path, "“rating”, “state” and “trade”")["rating"].to_list()[:2] == [1, 2]
    assert other_reading(path, "“age” and “income”")["age"].kind == "category"


def test_labels_that_repeat_the_numbers_of_a_scale_leave_it_numbers(save):
    labels = {
        "children": {1: "1 child", 2: "2 children", 3: "3 children"},
        "trust": {1: "none", 2: "2", 3: "3"},
        "party": {1: "1 Left", 2: "2 Centre", 3: "3 Right"},
        "ward": {1: "1", 2: "2", 3: "3"},
    }
    measures = dict.fromkeys(labels, "scale") | {"ward": "nominal"}
    columns = dict.fromkeys(labels, (1, 2, 3))
    path = save("sav", columns, variable_measure=measures, variable_value_labels=labels)
    kinds = [column.kind for column in outcrop.read(path).columns]
    assert kinds == ["number", "number", "category", "category"]
    assert other_reading(path, "repeat the values")["trust"].levels == ("none", "2", "3")
    assert other_reading(path, "says scale")["party"].to_list() == [1, 2, 3]


def test_stata_labels_that_are_the_numbers_say_nothing(save):
    labels = {"age": {30: "30", 41: "41"}, "encoded": {1: "30", 2: "41"}}
    path = save("dta", {"age": [30, 41], "encoded": [1, 2]}, variable_value_labels=labels)
    assert cells_of(outcrop.read(path)) == {"age": [30, 41], "encoded": ["30", "41"]}


def test_text_codes_that_share_a_label_stay_apart(save):
    labels = {"k": {"a": "Other", "b": "Other"}}
    table = outcrop.read(save("sav", {"k": ["a", "b", "c"]}, variable_value_labels=labels))
    assert table["k"].to_list() == ["Other (a)", "Other (b)", "c"]


def test_an_spss_weight_is_found_after_long_strings(save):
    columns = {"remark": ["x" * 20] * 4, "v": [1, 2, 3, 4], "frequency": [2, 2, 5, 5], "z": [0] * 4}
    path = save(
        "sav",
        columns,
        column_labels={"v": "Seven b"},
        missing_ranges={"v": [{"lo": 8, "hi": 9}]},
        variable_measure={"frequency": "nominal"},
    )
    assert "weights" not in " ".join(outcrop.read(path).notices)
    data = bytearray(path.read_bytes())
    struct.pack_into("<i", data, 76, 5)  # the remark takes three records
    path.write_bytes(data)
    table = outcrop.read(path)
    assert "weights its rows by “frequency”" in table.notices[0]
    assert table["frequency"].kind == "number"


def test_a_portable_file_with_a_weight_a_missing_code_and_a_foreign_letter(save):
    path = save("por", {"N": [1, 9], "W": [2, 3], "S": ["caf@", "b"]})
    text = path.read_bytes().replace(b"\r\n", b"").rstrip(b"Z")
    text = text.replace(b"70/1/N5/8/2/5/8/2/", b"61/W70/1/N5/8/2/5/8/2/89/")
    text = text.replace(b"caf@", b"caf\xe9") + b"Z" * 80
    path.write_bytes(b"\n".join(text[at : at + 80] for at in range(0, len(text), 80)))
    table = outcrop.read(path)
    assert cells_of(table) == {"N": [1, None], "W": [2, 3], "S": ["caf\ufffd", "b"]}
    assert "in “S”. Save it as .sav" in table.notices[0]
    assert "weights its rows by “W”" in table.notices[1]


def test_a_stata_survey_weight_is_named(save):
    path = save("dta", {"x": [1, 2], "pw": [3, 4]}, version=12)
    data = path.read_bytes()
    field = b"_dta".ljust(33, b"\0") + b"_svy_wvar".ljust(33, b"\0") + b"pw\0"
    at = len(data) - 4 * 8 - 5  # the four values follow an empty field that ends the list
    path.write_bytes(data[:at] + struct.pack("<Bi", 1, len(field)) + field + data[at:])
    table = outcrop.read(path)
    assert cells_of(table) == {"x": [1, 2], "pw": [3, 4]}
    assert "weights its rows by “pw”" in table.notices[0]


@pytest.mark.parametrize("version", [5, 8])
def test_each_member_of_a_transport_file_can_be_chosen(save, write, version):
    members = {"DM": {"ID": ["a", "b", "c"]}, "AE": {"X": [1.5]}, "LB": {"Y": [1, 2], "Z": [3, 4]}}
    first, second, third = (
        save("xpt", columns, table_name=name, file_format_version=version).read_bytes()
        for name, columns in members.items()
    )
    path = write(first + second[240:] + third, "study.xpt")  # the third keeps its library header
    reading = reading_of(path)
    assert (reading.sheets, reading.detected.sheet) == (list(members), "DM")
    assert "3 data sets" in reading.notes[0].text
    for name, columns in members.items():
        assert cells_of(outcrop.read(path, sheet=name)) == columns
    with pytest.raises(OutcropError, match="no data set named “VS”, only “DM”, “AE” and “LB”"):
        outcrop.read(path, sheet="VS")


def in_encoding(save, ending, word, encoding, **settings):
    """Write a file whose cell and variable label hold a word in the bytes of an encoding."""
    raw = word.encode(encoding)
    placeholder = "Q" * len(raw)
    path = save(ending, {"s": [placeholder, "b"]}, column_labels=[placeholder], **settings)
    return patch(path, placeholder.encode(), raw)


@pytest.mark.parametrize("ending", ["sav", "dta", "xpt"])
@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Zürich", "mac-roman"), ("café", "latin-1"), ("Москва", "cp1251"), ("東京都", "cp932")],
)
def test_a_chosen_encoding_is_used(save, ending, word, encoding):
    table = outcrop.read(in_encoding(save, ending, word, encoding), encoding=encoding)
    assert (table["s"].to_list(), table["s"].label, table.notices) == ([word, "b"], word, [])


@pytest.mark.parametrize("ending", ["sav", "dta", "xpt"])
def test_text_that_is_not_utf8_is_read_as_western(save, ending):
    reading = reading_of(in_encoding(save, ending, "5 € café", "cp1252"))
    assert reading.table["s"].to_list() == ["5 € café", "b"]
    assert "Windows-1252" in reading.notes[0].text
    assert reading.detected.encoding == "cp1252"


def test_utf8_in_an_old_stata_file(save):
    table = outcrop.read(in_encoding(save, "dta", "Zürich", "utf-8", version=12))
    assert (table["s"].to_list(), table.notices) == (["Zürich", "b"], [])


def test_the_declared_encoding_is_used_and_a_bad_byte_costs_one_letter(save):
    labels = {"n": {1: "WWWW"}}
    path = save("sav", {"s": ["QQQQ", "b"], "n": [1, 1]}, variable_value_labels=labels)
    patch(path, struct.pack("<i", 65001), struct.pack("<i", 1251))
    path.write_bytes(path.read_bytes().replace(b"\5\0\0\0UTF-8", b"\x0c\0\0\0windows-1251"))
    patch(path, b"WWWW", "Омск".encode("cp1251"))
    table = outcrop.read(patch(path, b"QQQQ", "Уфа".encode("cp1251") + b"\x98"))
    assert cells_of(table) == {"s": ["Уфа\ufffd", "b"], "n": ["Омск", "Омск"]}
    assert "not valid CP1251" in table.notices[0]


@pytest.mark.parametrize("version", [117, 118])
@pytest.mark.parametrize("raw", ["cafés".encode("cp1252") + b"!", "cafés".encode()])
def test_statas_long_strings_are_decoded_like_the_rest(write, version, raw):
    frame = pd.DataFrame({"s": ["QQQQQQ", "b"], "k": pd.Categorical(["no", "yes"])})
    frame.to_stata(stream := io.BytesIO(), version=version, convert_strl=["s"], write_index=False)
    table = outcrop.read(write(stream.getvalue().replace(b"QQQQQQ", raw), "t.dta"))
    assert table["s"].to_list()[0].startswith("cafés")
    assert table["k"].to_list() == ["no", "yes"]


def test_labels_in_a_sas_catalogue_follow_the_chosen_encoding(save, write, monkeypatch):
    def read_catalogue(path, output_format, encoding="cp1252"):  # no library writes one
        label = "Омск".encode("cp1251").decode(encoding)
        return {}, SimpleNamespace(value_labels={"": {1.0: label}})

    monkeypatch.setattr(pyreadstat, "read_sas7bcat", read_catalogue)
    write(b"", "formats.sas7bcat")
    path = save("xpt", {"town": [1]})
    reading = sas.read(
        File(path.read_bytes(), path.name, path), Options(encoding="cp1251"), Progress()
    )
    assert reading.table["town"].to_list() == ["Омск"]


def test_stray_and_cut_characters_in_utf8_spoil_no_other_string():
    strings = ["Köln".encode(), "Genève".encode(), b"M\xfcnster", "Größe".encode()[:5]]
    decoding = decode_strings(strings, chosen=None)
    assert list(decoding.texts.values()) == ["Köln", "Genève", "Münster", "Grö\ufffd"]
    assert "“Grö\ufffd” and “Münster”" in decoding.notes[0].text


def test_no_encoding_makes_a_sound_file_damaged(save):
    file = File(save("sav", {"s": ["é", "b"], "x": [1, 2]}).read_bytes(), "t.sav", None)
    for name in sorted({*encodings.aliases.aliases.values(), "idna", "punycode", "utf-8-sig"}):
        try:
            options = Options(encoding=name)
        except OutcropError:
            continue
        table = spss.read(file, options, Progress()).table
        assert (table["s"].to_list()[1], table["x"].to_list()) == ("b", [1, 2])
    [note] = spss.read(file, Options(encoding="utf-16"), Progress()).notes
    assert "cannot be in utf-16" in note.text
