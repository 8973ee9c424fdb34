"""A list of several columns, in which the label and the unit of each are typed."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from outcrop.gui.data.editing.levels_editor import LiveDelegate
from outcrop.gui.widgets.text import tooltip
from outcrop.table import Column

NAME, LABEL, UNIT = range(3)
_WIDTHS = {NAME: 120, UNIT: 100}


class LabelsEditor(QTableWidget):
    """Typing starts in a label. Tab goes on to its unit, and Enter to the next label."""

    edited = Signal()

    def __init__(self, columns: list[Column]) -> None:
        super().__init__(len(columns), 3)
        self.setAccessibleName("Labels")
        self.setHorizontalHeaderLabels(["Column", "Its label", "Unit"])
        self.setItemDelegate(LiveDelegate(self))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(LABEL, QHeaderView.ResizeMode.Stretch)
        for place, width in _WIDTHS.items():
            self.setColumnWidth(place, width)
        self._cells: dict[str, list[QTableWidgetItem]] = {}
        for line, own in enumerate(columns):
            cells = [QTableWidgetItem(text) for text in (own.name, own.label, own.unit)]
            cells[NAME].setFlags(Qt.ItemFlag.NoItemFlags)
            cells[NAME].setForeground(self.palette().text())  # it is not disabled, only fixed
            cells[NAME].setToolTip(tooltip(own.name))
            self._cells[own.name] = cells
            for place, cell in enumerate(cells):
                self.setItem(line, place, cell)
        self._titles = {own.name: own.title for own in columns if not own.label}
        self.stem = _stem_of(list(self._titles.values()))
        """How the names of all the unlabelled columns begin, such as `Top5_`, if they do."""
        self.setCurrentCell(0, LABEL)
        self.itemClicked.connect(self.editItem)
        self.itemChanged.connect(lambda _: self.edited.emit())

    def words_for(self, name: str) -> dict[str, str]:
        """Return a column's label and unit, by the names that they have in `SetMeaning`."""
        cells = self._cells[name]
        return {"label": cells[LABEL].text().strip(), "unit": cells[UNIT].text().strip()}

    def label_without_stem(self) -> None:
        """Give each column that had no label its name without the stem."""
        for name, title in self._titles.items():
            self._cells[name][LABEL].setText(title.removeprefix(self.stem).replace("_", " "))

    def set_units(self, unit: str) -> None:
        """Give every column this unit."""
        for cells in self._cells.values():
            cells[UNIT].setText(unit)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Go on to the next cell after Enter or Tab."""
        hints = QAbstractItemDelegate.EndEditHint
        super().closeEditor(editor, hints.NoHint)
        line = self.currentRow()
        if hint == hints.EditNextItem and self.currentColumn() == LABEL:
            self.setCurrentCell(line, UNIT)
        elif hint in (hints.SubmitModelCache, hints.EditNextItem) and line + 1 < self.rowCount():
            self.setCurrentCell(line + 1, LABEL)


def _stem_of(names: list[str]) -> str:
    """Return the longest beginning of all the names that ends in a separator."""
    ends = [found.end() for found in re.finditer(r"[_. -]", names[0])] if len(names) > 1 else []
    stems = (names[0][:end] for end in reversed(ends))
    return next((own for own in stems if all(name[:-1].startswith(own) for name in names)), "")
