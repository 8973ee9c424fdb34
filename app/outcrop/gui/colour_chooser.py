"""The choice of what to colour rows by: any column of the table, or of a result."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox

from outcrop.gui.workspace import Workspace
from outcrop.table import Column
from outcrop.table.pixels import PixelColumn

_MOST_OFFERED = 500


class ColourChooser(QComboBox):
    chosen = Signal(object)

    def __init__(self, workspace: Workspace, first: Column | None) -> None:
        super().__init__(minimumContentsLength=7)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName("Colour by")
        offered: list[tuple[str, Column | None]] = [("Nothing", None), *_columns(workspace)]
        self._columns = [column for _, column in offered]
        self.addItems([text for text, _ in offered])
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 400))
        self.setCurrentIndex(self._columns.index(first) if first in self._columns else 0)
        self.currentIndexChanged.connect(lambda place: self.chosen.emit(self._columns[place]))


def _columns(workspace: Workspace) -> list[tuple[str, Column]]:
    """Those that have the rows of the result that is shown."""
    shown = workspace.shown
    is_current = shown is None or workspace.has_same_rows(shown)
    table = workspace.table_of(shown) if shown and not is_current else workspace.table
    own = [c for c in table.columns if c.kind != "text" and not isinstance(c, PixelColumn)]
    results = [
        r for r in workspace.results if r is shown or (is_current and workspace.has_same_rows(r))
    ]
    return [(column.name, column) for column in own[:_MOST_OFFERED]] + [
        (f"{column.name} ({result.provenance.analysis.capitalize()})", column)
        for result in results
        for column in result.new_columns
    ]
