"""The rows of the table, with the new columns of the result that is shown."""

from PySide6.QtWidgets import QCheckBox, QWidget

from outcrop.gui.account import Account
from outcrop.gui.grid import Grid
from outcrop.gui.widgets import column, row
from outcrop.gui.workspace import Selection, Workspace
from outcrop.plots.screen import theme_of


class DataTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.account, self.grid = Account(workspace), Grid()
        self.grid.setAccessibleName("Data")
        self.only_selected = QCheckBox("List only the selected rows")
        layout = column(self.account, self.grid, row(self.only_selected, None), margin=4)
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)
        self.only_selected.toggled.connect(self._show_table)
        workspace.table_changed.connect(self._show_table)
        workspace.shown_changed.connect(self._show_table)
        workspace.selection_changed.connect(self._show_selection)

    def _selection(self) -> Selection | None:
        """A result found before rows were left out counts them differently."""
        workspace = self._workspace
        return workspace.selection if workspace.has_same_rows(workspace.shown) else None

    def _show_table(self) -> None:
        selection = self._selection()
        rows = selection.rows if selection and self.only_selected.isChecked() else None
        self.grid.show_table(self._workspace.table_with_new_columns(), rows)

    def _show_selection(self) -> None:
        selection = self._selection()
        self.only_selected.setVisible(selection is not None)
        theme = theme_of(self, self._workspace.shown)
        colour = theme.colour_of(selection.finding if selection else None)
        self.grid.light_rows(selection.rows if selection else None, colour)
        if self.only_selected.isChecked():
            self._show_table()
        elif selection and len(selection.rows):
            self.grid.verticalScrollBar().setValue(int(selection.rows[0]))
