"""The tables of a result that has too many for a tab each."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QWidget

from outcrop.gui.grid import Grid
from outcrop.gui.widgets import button, column, row
from outcrop.table import Table


def grid_of(table: Table) -> Grid:
    grid = Grid()
    grid.verticalHeader().hide()
    grid.show_table(table)
    return grid


class TablesTab(QWidget):
    export_requested = Signal(object, str)

    def __init__(self, tables: dict[str, Table]) -> None:
        super().__init__()
        self._tables = tables
        self.names, self.grid = QListWidget(), grid_of(next(iter(tables.values())))
        self.names.setAccessibleName("Tables")
        self.names.addItems(list(tables))
        self.names.setCurrentRow(0)
        self.names.setFixedWidth(self.names.sizeHintForColumn(0) + 20)
        self.names.currentTextChanged.connect(lambda name: self.grid.show_table(tables[name]))
        layout = row(column(self.names, button("Export…", self._export)), self.grid, margin=4)
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)

    def _export(self) -> None:
        name = self.names.currentItem().text()
        self.export_requested.emit(self._tables[name], name.lower())
