"""The rows of the table, with the new columns of the result that is shown."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QWidget

from outcrop.gui.data.import_notes import ImportNotes
from outcrop.gui.state.selection import Selection, union
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.grid import TableGrid
from outcrop.gui.widgets.layouts import column, row
from outcrop.plots.scene.desktop import theme_of


class DataTab(QWidget):
    """Shows the import notes and the table's grid, which is linked to the selection."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._is_selecting = False
        self._outside_selection: Selection | None = None
        """The selection made in another view, which Shift or Ctrl adds to."""
        self.import_notes = ImportNotes(workspace)
        self.grid = TableGrid()
        self.grid.setAccessibleName("Data")
        self.only_selected = QCheckBox("List only the selected rows")
        layout = column(self.import_notes, self.grid, row(self.only_selected, None), margin=4)
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)
        self.only_selected.toggled.connect(self._show_table)
        self.grid.selectionModel().selectionChanged.connect(self._select)
        workspace.changed.connect(self._show_table)
        workspace.shown_changed.connect(self._show_table)
        workspace.selection_changed.connect(self._show_selection)

    def _show_table(self) -> None:
        rows = self._workspace.selected_rows() if self.only_selected.isChecked() else None
        self.grid.show_table(self._workspace.table_with_new_columns(), rows)

    def _select(self) -> None:
        """Select the rows of the chosen cells.

        Nothing is done while only the selected rows are listed, or a click would empty the list.
        """
        blocks = self.grid.selectionModel().selection()
        if blocks.isEmpty() or self.grid.cells.rows is not None:
            return
        among = self._workspace.document.rows
        spans = [
            np.arange(blocks.at(k).top(), blocks.at(k).bottom() + 1) for k in range(blocks.count())
        ]
        selection = Selection(union(spans, len(among)), among)
        adding_keys = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
        if not QGuiApplication.keyboardModifiers() & adding_keys:
            self._outside_selection = None
        self._is_selecting = True
        self._workspace.select(
            self._outside_selection.joined(selection, among)
            if self._outside_selection
            else selection
        )
        self._is_selecting = False

    def _show_selection(self) -> None:
        workspace = self._workspace
        selection = workspace.selection
        rows = workspace.selected_rows()
        self.only_selected.setVisible(rows is not None)
        theme = workspace.theme_for(selection.result if selection else None, theme_of(self))
        self.grid.highlight_rows(rows, theme.colour_of(selection.finding if selection else None))
        if self._is_selecting and not self.only_selected.isChecked():
            return
        self._outside_selection = selection
        self.grid.selectionModel().clear()
        if self.only_selected.isChecked():
            self._show_table()
        elif rows is not None:
            self.grid.verticalScrollBar().setValue(int(rows[0]))
