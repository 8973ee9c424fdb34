"""The tables of a result."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QWidget

from outcrop.gui.widgets.controls import button
from outcrop.gui.widgets.grid import TableGrid, copy_table
from outcrop.gui.widgets.layouts import column, row
from outcrop.table import Table


class TablesTab(QWidget):
    """Lists a result's tables, and shows the chosen one, to copy or export."""

    export_requested = Signal(object, str)

    def __init__(self, tables: dict[str, Table]) -> None:
        super().__init__()
        self._tables = tables
        self.names = QListWidget()
        self.grid = TableGrid()
        self.grid.verticalHeader().hide()
        self.grid.show_table(next(iter(tables.values())))
        self.names.setAccessibleName("Tables")
        self.names.addItems(list(tables))
        self.names.setCurrentRow(0)
        self.names.setFixedWidth(max(self.names.sizeHintForColumn(0) + 20, 90))
        self.names.currentTextChanged.connect(lambda name: self.grid.show_table(tables[name]))
        copy_button = button(
            "Copy",
            lambda: copy_table(self.grid.cells.table),
            "For a word processor or a spreadsheet.",
        )
        layout = row(
            column(self.names, copy_button, button("Export…", self._export)), self.grid, margin=4
        )
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)

    def _export(self) -> None:
        name = self.names.currentItem().text()
        self.export_requested.emit(self._tables[name], name.lower())
