"""However a table is dressed, it reads as the plain one does."""

import csv
import gzip
import io
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError

PLAIN = {
    "site": ["Åre", "Köln, Süd", "Nice", "Oslo", "Bern", "Graz"],
    "day": [
        datetime(2020, month, day) for month, day in zip(range(1, 7), range(10, 16), strict=True)
    ],
    "cost": [1234.5, 25000.25, -3.75, None, 12, 1000000],
    "zip": ["08123", "10001", "00501", "94110", "30301", "60601"],
}


def cells_of(table):
    return {name: table[name].to_list() for name in table.names}


@pytest.fixture
def read(write):
    return lambda text, **overrides: outcrop.read(write(text), **overrides)


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    separator=st.sampled_from(",;\t|"),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    marks=st.sampled_from(
        [("", "."), (",", "."), (".", ","), ("", ","), ("\u00a0", ","), ("'", ".")]
    ),
    dressing=st.sampled_from(["{}", "{} €", "${}", "{}%", " {} "]),
    dates=st.sampled_from(
        ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%y", "%B %d, %Y", "%Y/%m/%d %H:%M"]
    ),
    missing=st.sampled_from(["", "NA", "n/a", "-", "NULL", "."]),
    extras=st.sets(st.sampled_from(["title", "notes", "gaps", "margins", "padding", "gzip"])),
)
def test_any_dressing(
    tmp_path, encoding, separator, ending, quoting, marks, dressing, dates, missing, extras
):
    def number(value):
        return dressing.format(f"{value:,}".translate({ord(","): marks[0], ord("."): marks[1]}))

    rows = [list(PLAIN)] + [
        [site, day.strftime(dates), missing if cost is None else number(cost), code]
        for site, day, cost, code in zip(*PLAIN.values(), strict=True)
    ]
    if "gaps" in extras:
        rows = [*rows[:3], [], *rows[3:], [], []]
    if "title" in extras:
        rows = [["Costs by site, 2020"], ["Printed:", "1 July"], [], *rows]
    if "notes" in extras:
        rows += [["Source: the ledger"], ["All figures are before tax, and provisional."]]
    if "padding" in extras:
        rows = [row + [""] * (4 - len(row)) for row in rows]
    if "margins" in extras:
        rows = [["", *row, ""] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    data = text.getvalue().encode(encoding)
    (tmp_path / "t.csv").write_bytes(gzip.compress(data) if "gzip" in extras else data)
    assert cells_of(outcrop.read(tmp_path / "t.csv")) == PLAIN


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ("1,5\n2,7\n4,1\n", {"Column 1": [1, 2, 4], "Column 2": [5, 7, 1]}, "looks like data"),
        (",a,1\n,b,2\n", {"Column 1": ["a", "b"], "Column 2": [1, 2]}, "looks like data"),
        ("x\n1,5\n2,25\n3\n", {"x": [1.5, 2.25, 3]}, None),
        ("name\nAnn Lee\nBo Ek\n", {"name": ["Ann Lee", "Bo Ek"]}, None),
        ("  x   y\n 1.5  2\n10.5  3\n", {"x": [1.5, 10.5], "y": [2, 3]}, None),
        ("# run 7\n# x y\n1 2\n3 5\n", {"x": [1, 3], "y": [2, 5]}, "above the table"),
        ("sep=;\na,b;c\n1;2\n", {"a,b": [1], "c": [2]}, None),
        ("a,b\n'x, y',1\n'z',2\n", {"a": ["x, y", "z"], "b": [1, 2]}, None),
        ("a,a,\n1,2,3\n", {"a": [1], "a (2)": [2], "Column 3": [3]}, "Repeated names"),
        ("a,e\n1,\n2,\n", {"a": [1, 2], "e": [None, None]}, "“e” is empty"),
        ("land,2019,2020\nChad,7,3\n", {"land": ["Chad"], "2019": [7], "2020": [3]}, None),
        ("d,t\nm,°C\n1,2\n3,4\n", {"d (m)": [1, 3], "t (°C)": [2, 4]}, "units"),
        (
            '"x"\t"y"\n"r1"\t1\t2\n"r2"\t3\t4\n',
            {"Column 1": ["r1", "r2"], "x": [1, 3], "y": [2, 4]},
            "one name fewer",
        ),
        ("x,y\n1,2\nx,y\n3,4\n", {"x": [1, 3], "y": [2, 4]}, "1 line of repeated names"),
        ("x,y\n1,2\n# pause\n3,4\n", {"x": [1, 3], "y": [2, 4]}, "comment"),
        ("x,y,z\n1,2,3\n4,5,6\n7,8", {"x": [1, 4, 7], "y": [2, 5, 8], "z": [3, 6, None]}, "line 4"),
        ("who,age\nAnn,3\nBo,4\nCy,\n", {"who": ["Ann", "Bo", "Cy"], "age": [3, 4, None]}, None),
        (
            "Probe,A\nSerial,12\n\nsite,t\na,1\nb,2\nc,4\n",
            {"site": ["a", "b", "c"], "t": [1, 2, 4]},
            "2 lines above",
        ),
        (
            ",Men,,Women,\nage,n,%,n,%\n1,2,3,4,5\n",
            {"age": [1], "n": [2], "%": [3], "n (Women)": [4], "% (Women)": [5]},
            None,
        ),
        ("x\n(1.5)\n2.5-\n−3\n1e3\n", {"x": [-1.5, -2.5, -3, 1000]}, None),
        ("x\n12345678901234567\n2\n", {"x": ["12345678901234567", "2"]}, "kept as labels"),
        ("n\n0\n1\n2\n3+\n3+\n3+\n", {"n": ["0", "1", "2", "3+", "3+", "3+"]}, "ordered scale"),
        (
            "x,k\n<0.5,a\n<0.5,a\n0.7,a\n",
            {"x": [None, None, 0.7], "k": ["a"] * 3},
            "2 cells of “x”",
        ),
        ("x\n$1\n€2\n", {"x": [1, 2]}, "mixes"),
        ("k,n\nNone,1\nSome,2\nNA,3\n", {"k": ["None", "Some", None], "n": [1, 2, 3]}, None),
        ("k,n\nNA,1\nEU,2\nAS,3\nAF,5\n", {"k": ["NA", "EU", "AS", "AF"], "n": [1, 2, 3, 5]}, None),
        ("k,n\n+,1\n-,2\n", {"k": ["+", "-"], "n": [1, 2]}, None),
        ("t\n2020-01-01T09:00+09:00\n", {"t": [datetime(2020, 1, 1)]}, "UTC"),
        ("t\n1/2/2020 3:04 PM\n", {"t": [datetime(2020, 1, 2, 15, 4)]}, "month first"),
        (
            "a,b\n03/04/2020,12/25/2020\n",
            {"a": [datetime(2020, 3, 4)], "b": [datetime(2020, 12, 25)]},
            None,
        ),
        (
            "k,n\nYes,1\nyes,2\nyes,4\n",
            {"k": ["Yes", "yes", "yes"], "n": [1, 2, 4]},
            "“Yes” beside “yes”",
        ),
        ("x\n3\n-999\n5\n4\n", {"x": [3, -999, 5, 4]}, "-999 looks like a code"),
        (
            "k,n\na,1\nb,2\nTotal,3\n",
            {"k": ["a", "b", "Total"], "n": [1, 2, 3]},
            "Row 3 looks like a total",
        ),
    ],
)
def test_layouts_and_spellings(read, text, expected, notice):
    table = read(text)
    assert cells_of(table) == expected
    assert notice in " ".join(table.notices) if notice else table.notices == []


@pytest.mark.parametrize(
    ("text", "assumed", "override", "other"),
    [
        ('x,k\n"1,234",a\n', 1234, {"decimal": ","}, 1.234),
        ("x;k\n1,234;a\n", 1.234, {"decimal": "."}, 1234),
        ("x;k\n1.234;a\n", 1.234, {"decimal": ","}, 1234),
        (
            "x\n03/04/2020\n",
            datetime(2020, 4, 3),
            {"date_order": "month-first"},
            datetime(2020, 3, 4),
        ),
        ("x,k\nŁódź,1\n".encode("cp1250"), "£ódŸ", {"encoding": "cp1250"}, "Łódź"),
    ],
)
def test_a_doubt_is_told_and_can_be_settled(read, text, assumed, override, other):
    doubtful, settled = read(text), read(text, **override)
    assert (doubtful["x"].to_list(), len(doubtful.notices)) == ([assumed], 1)
    assert (settled["x"].to_list(), settled.notices) == ([other], [])


@pytest.mark.parametrize(
    ("late_cell", "expected"), [("ERROR", None), ("1,000.5", 1000.5), ("007", "007")]
)
def test_one_odd_cell_far_down_is_noticed(read, late_cell, expected):
    lines = [f"{row};{row % 7}" for row in range(150_000)]
    lines[123_456] = f"{late_cell};0"
    table = read("x;y\n" + "\n".join(lines))
    assert table["x"].to_list()[123_456] == expected
    assert table["x"].to_list()[-1] in (149_999, "149999")
    assert ("row 123,457" in " ".join(table.notices)) == (expected is None)


def test_overrides(read):
    text = 'junk\n"a":b\nskip:me\n1:NA\n-9:x\n3:y\n'
    table = read(
        text,
        separator=":",
        quote="",
        header_row=2,
        first_row=4,
        last_row=5,
        missing=["-9"],
        kinds={'"a"': "text"},
    )
    assert cells_of(table) == {'"a"': ["1", None], "b": ["NA", "x"]}


def test_a_stray_byte_does_not_spoil_utf8(read):
    assert read("k,n\nÅre Köln Süd,1\n".encode() + b"Caf\xe9,2\n")["k"].to_list() == [
        "Åre Köln Süd",
        "Café",
    ]


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=20))
def test_every_digit_of_a_number_is_kept(tmp_path, values):
    (tmp_path / "t.csv").write_text("x,k\n" + "".join(f"{value!r},a\n" for value in values))
    assert np.array_equal(outcrop.read(tmp_path / "t.csv")["x"].values, values)


@pytest.mark.parametrize(
    ("text", "overrides", "message"),
    [
        ('a,b\n1,"x\n2,y\n', {}, "quote opens on line 2"),
        (" \n,,\n", {}, "nothing in any cell"),
        ("a,b\n1,2\n".encode("utf-16")[:-1], {}, "not valid UTF-16"),
        ("a\n1\n", {"encoding": "klingon"}, "no encoding named"),
        ("a\n1\n", {"separator": "::"}, "one character"),
        ("a\n1\n", {"header_row": 9}, "no line 9"),
        ("a\n1\n", {"kinds": {"b": "text"}}, "no column named “b”"),
    ],
)
def test_errors(read, text, overrides, message):
    with pytest.raises(OutcropError, match=message):
        read(text, **overrides)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_rows_may_straddle_the_pieces_that_threads_take(read, monkeypatch, ending):
    monkeypatch.setattr("outcrop.readers.grid._BYTES_PER_PIECE", 7)
    rows = [f'{n},"a\n{n},""b""\nc"' for n in range(40)]
    table = read(ending.join(["n,text", *rows]))
    assert cells_of(table) == {"n": list(range(40)), "text": [f'a\n{n},"b"\nc' for n in range(40)]}


def test_a_long_column_of_text_keeps_every_cell(write):
    names = [None if k % 997 == 1 else f"case {k}" for k in range(120_001)]
    lines = [f"{name or ''},{k}" for k, name in enumerate(names)]
    assert outcrop.read(write("\n".join(["name,x", *lines])))["name"].to_list() == names


def test_a_large_file_is_loaded_whole(write, monkeypatch):
    monkeypatch.setattr("outcrop.readers.source._BYTES_PER_PIECE", 1000)
    assert outcrop.read(write("x\n" + "\n".join(map(str, range(5000)))))["x"].to_list() == [
        *range(5000)
    ]
