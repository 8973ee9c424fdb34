"""The grid of a result's tables."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from outcrop import Table
from outcrop.gui.shell.theme import prepare_theme
from outcrop.gui.widgets.text import with_unbroken_figures
from outcrop.gui.widgets.wrapping_grid import WrappingGrid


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
