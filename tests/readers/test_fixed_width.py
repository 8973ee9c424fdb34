"""Columns that are aligned with spaces."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from tests.readers.test_delimited import cells_of
from tests.readers.test_text_cases import FOLDER, after_remedy

REPORT = """\
River gauges, March 2021

Gauge name       Mean flow   Peak  Remark
---------------  ---------  -----  ------------
Upper Mill            12.5     40  ice, then thaw
Ford                          112
Long Reach Weir      103.2   1250  ok
Kings Lock             7.0         gauge out
Ash Bridge            55.1    300  ok

Source: the river authority, as revised in the spring of 2022
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            REPORT,
            {
                "Gauge name": ["Upper Mill", "Ford", "Long Reach Weir", "Kings Lock", "Ash Bridge"],
                "Mean flow": [12.5, None, 103.2, 7, 55.1],
                "Peak": [40, 112, 1250, None, 300],
                "Remark": ["ice, then thaw", None, "ok", "gauge out", "ok"],
            },
        ),
        (
            "city       mass   n\nNew York   1,5    10\nSan Jose   22,25  7\nRome              3\n",
            {"city": ["New York", "San Jose", "Rome"], "mass": [1.5, 22.25, None], "n": [10, 7, 3]},
        ),
        (
            "  1  2.5  NEW YORK\n  2       NEW HAVEN\n  3  4.5  LOS ANGELES\n",
            {
                "Column 1": [1, 2, 3],
                "Column 2": [2.5, None, 4.5],
                "Column 3": ["NEW YORK", "NEW HAVEN", "LOS ANGELES"],
            },
        ),
        (
            "name      role        town\nAnn Lee   head cook   Ely\nBo        porter      St Ives\n"
            "Cy Young              Bath\n",
            {
                "name": ["Ann Lee", "Bo", "Cy Young"],
                "role": ["head cook", "porter", None],
                "town": ["Ely", "St Ives", "Bath"],
            },
        ),
        (
            "# run 7\n#   t     v     w\n  0.0   1.5   2.0\n  0.5         2.5\n  1.0   3.5   4.0\n",
            {"t": [0, 0.5, 1], "v": [1.5, None, 3.5], "w": [2, 2.5, 4]},
        ),
        (
            "id   x   spare   y\n 1   5           7\n 2   6           9\n 3   4           8\n",
            {"id": [1, 2, 3], "x": [5, 6, 4], "spare": [None] * 3, "y": [7, 9, 8]},
        ),
        (
            "site    depth   temp\n            m     °C\nA 1       5.0   12.5\n"
            "B 2             11.0\nC 3       7.5   10.5\n",
            {
                "site": ["A 1", "B 2", "C 3"],
                "depth (m)": [5, None, 7.5],
                "temp (°C)": [12.5, 11, 10.5],
            },
        ),
    ],
)
def test_aligned_tables(write, text, expected):
    assert cells_of(outcrop.read(write(text))) == expected
    assert cells_of(outcrop.read(write(text), separator="fixed")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b c\n1  22 3\n444 5  6\n7 8\n", {"a": [1, 444, 7], "b": [22, 5, 8], "c": [3, 6, None]}),
        ("alpha beta\n   1.5   2.5\n  10.5  12.5\n", {"alpha": [1.5, 10.5], "beta": [2.5, 12.5]}),
        ("name\nAnn  Lee\nBob  Ek\nCyd  Ho\n", {"name": ["Ann  Lee", "Bob  Ek", "Cyd  Ho"]}),
        ("k,n\nab  c,1\nde  f,2\n", {"k": ["ab  c", "de  f"], "n": [1, 2]}),
    ],
)
def test_other_text_with_runs_of_spaces_is_not_cut_by_place(write, text, expected):
    table = outcrop.read(write(text))
    assert cells_of(table) == expected
    assert "alignment" not in " ".join(table.notices)


@pytest.mark.parametrize("n_rows", [10, 100])
def test_an_unnamed_remark_does_not_spoil_the_last_number(write, n_rows):
    lines = [f"{1900 + n}   {n % 7 + 0.5:4}   {n % 9:3}" for n in range(n_rows)]
    table = outcrop.read(write("\n".join(["year   rain   sun", *lines]) + "  not yet checked"))
    assert table["sun"].to_list() == [n % 9 for n in range(n_rows)]
    assert table.columns[3].to_list()[-2:] == [None, "not yet checked"]


def test_one_blank_and_one_overflow_far_down(write):
    lines = [f"{n:5} {n % 90 + 0.5:6} {n % 7:3}" for n in range(5000)]
    lines[3333] = f"{3333:5} {'':6} {1:3}"
    lines[4001] = f"{4001:5} 1234567.5 {4:3}"
    table = outcrop.read(write("\n".join(["    n      x   y", *lines])))
    assert [table["x"].to_list()[n] for n in (3333, 4001)] == [None, 1234567.5]
    assert table["y"].to_list() == [n % 7 for n in range(5000)]


@given(
    st.lists(st.tuples(*[st.integers(-999, 9999)] * 3), min_size=6, max_size=12),
    st.integers(0, 5),
    st.integers(0, 2),
    st.sampled_from("<>"),
)
def test_a_blank_stays_in_its_column(tmp_path, rows, blank_row, blank_column, alignment):
    rows = [[n + 0.5, *row] for n, row in enumerate(rows)]
    rows[blank_row][1 + blank_column] = None
    lines = [
        "".join(f"{'' if cell is None else cell:{alignment}7}" for cell in row)
        for row in [["t", "a", "b", "c"], *rows]
    ]
    (tmp_path / "t.txt").write_text("\n".join(lines))
    read = cells_of(outcrop.read(tmp_path / "t.txt"))
    assert read == dict(zip("tabc", map(list, zip(*rows, strict=True)), strict=True))


def test_the_other_reading_and_a_refusal(write):
    table = after_remedy(FOLDER / "fixed_blank.txt", "Split at every space")
    assert table["depth"].to_list()[3] == 2.3
    with pytest.raises(OutcropError, match="not aligned"):
        outcrop.read(write("a,b\n1,2\n"), separator="fixed")
