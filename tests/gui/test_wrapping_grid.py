"""The grid of a result's tables."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from outcrop import Table
from outcrop.gui.shell.theme import prepare_theme
from outcrop.gui.widgets.text import with_unbroken_figures
from outcrop.gui.widgets.wrapping_grid import WrappingGrid
from outcrop.table.thousands import least_with_separators
from outcrop.table.vocabulary import RowNoun, Vocabulary


def test_tall_rows_do_not_carry_over_into_the_next_table(qtbot):
    grid = WrappingGrid()
    qtbot.addWidget(grid)
    grid.show()
    grid.show_table(Table.from_columns({"words": ["a long text " * 80, "another one " * 80]}))
    usual = grid.verticalHeader().defaultSectionSize()
    assert grid.rowHeight(0) > 2 * usual
    grid.show_table(Table.from_columns({"n": [1, 2]}))
    assert [grid.rowHeight(row) for row in range(2)] == [usual, usual]


def table_one(n_groups):
    cells = ["247 (79.2%)", "1259 (872, 1980)", "3.52 (0.42)"]
    return Table.from_columns(
        {"Column": ["Group size", "alk.phos", "albumin"], "Shown": ["n (%)", "median (IQR)", ""]}
        | {"All": cells}
        | {f"edema = {k}": cells for k in range(n_groups)}
        | {"Missing": ["none", "28", ""], "p": ["<0.001", "", "a"], "p (Holm)": [">0.99", "", "a"]}
    )


@pytest.mark.parametrize(("n_groups", "fits"), [(3, True), (9, False)])
def test_a_table_that_is_somewhat_too_wide_is_condensed_without_cutting(qtbot, n_groups, fits):
    prepare_theme("light")
    grid = WrappingGrid()
    qtbot.addWidget(grid)
    grid.verticalHeader().hide()
    grid.resize(640, 400)
    grid.show()
    full_size = grid.font().pointSizeF()
    grid.show_table(table_one(n_groups))
    assert (grid.horizontalHeader().length() <= grid.viewport().width()) == fits
    assert (grid.font().pointSizeF() < full_size) == fits
    for row, index in np.ndindex(3, n_groups + 6):
        cell = grid.model().index(row, index)
        room = grid.visualRect(cell).adjusted(3, 0, -3, 0)
        needed = grid.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, cell.data())
        assert not cell.data() or room.contains(needed)
    grid.resize(2000, 400)
    assert grid.font().pointSizeF() == full_size
    assert grid.rowHeight(1) == grid.verticalHeader().defaultSectionSize()


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("risk 72% (56 to 81%)", ["risk", "72%", "(56 to 81%)"]),
        ("-6.0 (-7.5, -4.5) at p = 0.05", ["-6.0", "(-7.5, -4.5)", "at", "p = 0.05"]),
        ("(11 km S of Reno)", ["(11", "km", "S", "of", "Reno)"]),
    ],
)
def test_only_intervals_and_p_values_are_kept_on_one_line(text, pieces):
    assert [" ".join(own.split()) for own in with_unbroken_figures(text).split(" ")] == pieces


def test_counts_get_thousands_separators_and_years_and_codes_do_not(qtbot):
    data = Table.from_columns({"Total code": [4711]})
    vocabulary = Vocabulary(data.columns, RowNoun("sale", "sales"))
    cells = {
        "Rows": [1333, None],
        "From": [1953, 90210],
        "Total code": [4711, 4712],
        "Mean": [1971.4, -237037.25],
    }
    table = vocabulary.table(Table.from_columns(cells))
    grid = WrappingGrid()
    qtbot.addWidget(grid)
    grid.cells.least_with_separators = least_with_separators("Subgroups", table, vocabulary)
    grid.show_table(table)
    shown = [[grid.cells.index(row, place).data() for place in range(4)] for row in range(2)]
    assert shown == [["1,333", "1953", "4711", "1971.4"], ["", "90210", "4712", "-237,037.25"]]
    assert least_with_separators("Counts by File", table, vocabulary)["From"] == 1_000
