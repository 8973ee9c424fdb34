"""The grid of a result's tables."""

from outcrop import Table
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
