"""The tables of a result."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QWidget

from outcrop.gui.widgets.common import button, column, row
from outcrop.gui.widgets.grid import Grid, copy_table
from outcrop.table import Table


class TablesTab(QWidget):
    export_requested = Signal(object, str)

    def __init__(self, tables: dict[str, Table]) -> None:
        super().__init__()
        self._tables = tables
        self.names, self.grid = QListWidget(), Grid()
        self.grid.verticalHeader().hide()
        self.grid.show_table(next(iter(tables.values())))
        self.names.setAccessibleName("Tables")
        self.names.addItems(list(tables))
        self.names.setCurrentRow(0)
        self.names.setFixedWidth(max(self.names.sizeHintForColumn(0) + 20, 90))
        self.names.currentTextChanged.connect(lambda name: self.grid.show_table(tables[name]))
        copier = button(
            "Copy",
            lambda: copy_table(self.grid.cells.table),
            "For a word processor or a spreadsheet.",
        )
        layout = row(
            column(self.names, copier, button("Export…", self._export)), self.grid, margin=4
        )
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)

    def _export(self) -> None:
        name = self.names.currentItem().text()
        self.export_requested.emit(self._tables[name], name.lower())
