"""The tables of a result."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, button, label, squeezable
from outcrop.gui.widgets.grid import copy_table
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.pill import Pill
from outcrop.gui.widgets.pinning import PinToggle, pin_button
from outcrop.gui.widgets.wrapping_grid import WrappingGrid
from outcrop.project.outline import Item
from outcrop.results.result import Result
from outcrop.table.thousands import least_with_separators


class TablesTab(QWidget):
    """Offers a result's tables, and shows the chosen one with its groups' names."""

    export_requested = Signal(object, str)

    def __init__(self, result: Result, workspace: Workspace) -> None:
        super().__init__()
        self._result = result
        self._workspace = workspace
        self._tables = workspace.project.tables_of(result)
        self.names = Pill("Table", "Tables")
        self.grid = WrappingGrid()
        self.grid.verticalHeader().hide()
        self.footnotes = squeezable(label(faint=True, scale=SMALL))
        self._offer_tables()
        self.names.currentTextChanged.connect(self._show_table)
        workspace.changed.connect(self._follow_project)
        copy_button = button(
            "Copy",
            lambda: copy_table(self.grid.cells.table),
            "For a word processor or a spreadsheet.",
        )
        pin = pin_button()
        self.names.currentTextChanged.connect(PinToggle(pin, workspace, self._item).refresh)
        controls = row(self.names, None, pin, copy_button, button("Export…", self._export))
        layout = column(controls, self.grid, self.footnotes, margin=4)
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)
        self._show_table()

    def _item(self) -> Item | None:
        project = self._workspace.project
        if self._result not in project.results:
            return None
        return Item("table", project.key_of(self._result), self.names.currentText())

    def _offer_tables(self, chosen: str = "") -> None:
        names = [name for name, table in self._tables.items() if table.n_rows]
        self.names.set_choices([(name, "") for name in names])
        self.names.show_choice(names.index(chosen) if chosen in names else 0)

    def _show_table(self) -> None:
        name = self.names.currentText()
        table = self._tables[name]
        vocabulary = self._workspace.project.vocabulary
        self.grid.cells.least_with_separators = least_with_separators(name, table, vocabulary)
        self.grid.show_table(table)
        self.footnotes.setText(" ".join(table.notices))
        self.footnotes.setVisible(bool(table.notices))

    def _follow_project(self) -> None:
        project = self._workspace.project
        if self._result in project.results:  # or else the tab is about to go
            before = self._tables
            self._tables = project.tables_of(self._result)
            if self._tables.keys() != before.keys():  # an appraisal has come
                self._offer_tables(self.names.currentText())
            self._show_table()

    def _export(self) -> None:
        name = self.names.currentText()
        self.export_requested.emit(self._tables[name], name.lower())
