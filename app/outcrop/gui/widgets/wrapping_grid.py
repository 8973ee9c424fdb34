"""A grid for tables of results, in which long texts wrap and nothing is cut."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTableView

from outcrop.gui.widgets.grid import TableGrid
from outcrop.table import Table
from outcrop.table.arrays import Integers

_MOST_CELLS_MEASURED = 20_000
_NARROWEST_WRAPPED = 130


class WrappingGrid(TableGrid):
    """A grid whose columns fit all their cells, and whose rows grow to hold a long text."""

    def __init__(self) -> None:
        super().__init__()
        self.cells.longest_cell = None
        self._wrapping: dict[int, int] = {}
        """By position, the width that the longest word needs in each column whose texts wrap."""
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().sectionResized.connect(self._fit_rows)

    def show_table(self, table: Table, rows: Integers | None = None) -> None:
        least = self.verticalHeader().defaultSectionSize()
        for row in range(self.cells.rowCount() if self._wrapping else 0):
            self.setRowHeight(row, least)  # Qt keeps the heights for the next table
        self._wrapping = {}
        super().show_table(table, rows)
        if table.n_rows * len(table.columns) > _MOST_CELLS_MEASURED:
            return
        wrapping = {}
        measure = self.fontMetrics().horizontalAdvance
        for index, column in enumerate(table.columns):
            width = self.width_of(column, range(table.n_rows))
            if column.kind != "number" and width == self.WIDEST_COLUMN:
                words = (word for text in column.to_list() for word in str(text).split())
                wrapping[index] = max(map(measure, words), default=0) + self.CELL_MARGINS // 2
            heading = self.horizontalHeader().sectionSizeHint(index)
            self.setColumnWidth(index, max(width, min(heading, 2 * self.WIDEST_COLUMN)))
        self._wrapping = wrapping
        self._share_spare_width()
        self._fit_rows()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._share_spare_width()

    def _share_spare_width(self) -> None:
        """Give the columns that wrap what the others leave of the view, even with a scroll bar."""
        others = (k for k in range(self.cells.columnCount()) if k not in self._wrapping)
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        spare = room - sum(map(self.columnWidth, others))
        for index, least in self._wrapping.items():
            share = spare // len(self._wrapping)
            fits = share >= max(least, _NARROWEST_WRAPPED)
            # A table that must scroll anyway is better off with wide columns.
            self.setColumnWidth(index, share if fits else max(least, self.WIDEST_COLUMN))

    def _fit_rows(self) -> None:
        if not self._wrapping:
            return
        least = self.verticalHeader().defaultSectionSize()
        for row in range(self.cells.rowCount()):
            needed = max(self._height_of(row, index) for index in self._wrapping)
            self.setRowHeight(row, max(needed + least - self.fontMetrics().height(), least))

    def _height_of(self, row: int, index: int) -> int:
        text = self.cells.format_cell(self.cells.table.columns[index], row)
        width = self.columnWidth(index) - self.CELL_MARGINS
        box = self.fontMetrics().boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text)
        return box.height()
