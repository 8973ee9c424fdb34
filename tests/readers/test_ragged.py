"""One very long row costs memory for itself, and not for every other row."""

import tracemalloc
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

import outcrop
from tests.readers import specimens
from tests.readers.test_delimited import cells_of

N_ROWS = 3_000
GAP = "," * 4_900
PLAIN = {"a": [row % 7 for row in range(N_ROWS)], "b": [row % 5 for row in range(N_ROWS)]}
LINES = ["a,b", *(f"{a},{b}" for a, b in zip(*PLAIN.values(), strict=True))]


def read_with_tail(write, line, tail, **overrides):
    lines = LINES.copy()
    lines[line] += tail
    path = write("\n".join(lines))
    outcrop.read(write("x\n1\n", "imports.csv"))
    tracemalloc.start()
    try:
        table = outcrop.read(path, **overrides)
        assert tracemalloc.get_traced_memory()[1] < 20e6  # the full rectangle takes 118 MB
    finally:
        tracemalloc.stop()
    return table


@pytest.mark.parametrize("line", [0, 1, 50, N_ROWS])
def test_stray_separators_change_nothing(write, line):
    table = read_with_tail(write, line, GAP)
    assert cells_of(table) == PLAIN
    assert table.notices == []


@pytest.mark.parametrize("line", [1, 50, N_ROWS])
def test_a_far_cell_gets_a_column(write, line):
    table = read_with_tail(write, line, GAP + "9.5")
    far = [9.5 if row == line else None for row in range(1, N_ROWS + 1)]
    assert cells_of(table) == PLAIN | {"Column 3": far}
    assert f"more cells than the 2 expected, first line {line + 1:,}" in table.notices[0]


def test_a_far_name_gets_a_column(write):
    table = read_with_tail(write, 0, GAP + "remark", kinds={"remark": "text"})
    assert cells_of(table) == PLAIN | {"remark": [None] * N_ROWS}


@pytest.mark.parametrize("line", [1, 50, N_ROWS])
@pytest.mark.parametrize("cell", ["{}", "word{}"])
def test_a_mass_of_surplus_cells_is_left_out_and_counted(write, line, cell):
    table = read_with_tail(write, line, "".join("," + cell.format(n) for n in range(4_900)))
    assert cells_of(table) == PLAIN
    assert "Left out 4,900 cells beyond column 2, in 1 line" in table.notices[1]
    assert f"from line {line + 1:,}" in table.notices[1]


def test_a_short_wide_table_below_a_long_preamble_is_whole(write):
    preamble = [f"setting {n}" for n in range(150)]
    rows = [[f"w{n}" for n in range(900)], *([str(row)] * 900 for row in range(3))]
    path = write("\n".join([*preamble, *map(",".join, rows)]))
    assert cells_of(outcrop.read(path, separator=",")) == {name: [0, 1, 2] for name in rows[0]}
    assert len(outcrop.read(path, separator=",", header_row=0, first_row=152).names) == 900


def test_a_long_title_does_not_count_against_the_limits(write, monkeypatch):
    monkeypatch.setattr("outcrop.readers.limits.MOST_CELLS", 3 * N_ROWS)
    assert cells_of(outcrop.read(write("\n".join([f"Title{GAP}page 1", "", *LINES])))) == PLAIN


@given(
    st.dictionaries(
        st.tuples(st.integers(1, 200), st.integers(1, 900)), st.integers(1, 9), max_size=8
    )
)
def test_no_stray_cell_is_lost(tmp_path, strays):
    lines = LINES[:201]
    for row in {row for row, _ in strays}:
        lines[row] += "".join(f",{strays.get((row, column), '')}" for column in range(1, 901))
    (tmp_path / "t.csv").write_text("\n".join(lines))
    found = list(cells_of(outcrop.read(tmp_path / "t.csv")).values())
    assert found[2:] == [
        [strays.get((row, column)) for row in range(1, 201)]
        for column in sorted({column for _, column in strays})
    ]


def sheet_of_plain():
    return {
        f"{letter}{row}": value
        for letter, (name, values) in zip("BC", PLAIN.items(), strict=True)
        for row, value in enumerate([name, *values], 2)
    }


def test_a_far_cell_in_a_workbook_gets_a_column(write):
    day = datetime(2020, 5, 1)
    table = outcrop.read(write(specimens.xlsx(S=sheet_of_plain() | {"XFD4": day}), "t.xlsx"))
    assert cells_of(table) == PLAIN | {"Column 3": [None, day, *[None] * (N_ROWS - 2)]}


def test_a_mass_of_surplus_cells_in_a_workbook_is_left_out_and_counted(write):
    surplus = {f"{get_column_letter(column)}60": column for column in range(4, 9_004)}
    table = outcrop.read(write(specimens.xlsx(S=sheet_of_plain() | surplus), "t.xlsx"))
    assert cells_of(table) == PLAIN
    assert "Left out 9,000 cells" in table.notices[0]
    assert "from row 60" in table.notices[0]
