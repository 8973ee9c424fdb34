"""A table as a grid. Cells are formatted only as they are shown, so its size does not matter."""

from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QLocale,
    QMimeData,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableView

from outcrop.figures import GroupsColumn
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.painting.level_colours import colour_in
from outcrop.plots.scene.desktop import theme_of
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Integers

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole

# Looked up once: a grid asks for thousands of these in one repaint.
_TEXT = int(Role.DisplayRole)
_ALIGNMENT = int(Role.TextAlignmentRole)
_BACKGROUND = int(Role.BackgroundRole)
_SWATCH = int(Role.DecorationRole)
_TIP = int(Role.ToolTipRole)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LONGEST_CELL = 300
_SWATCH_SIDE = 10
_MOST_COLUMNS_FITTED = 100
_MOST_CELLS_COPIED = 200_000
_MOST_CELLS_FORMATTED = 10_000


class TableModel(QAbstractTableModel):
    """Qt's item model for a `Table`, or for some of its rows."""

    longest_cell: int | None = _LONGEST_CELL
    """The number of characters that are shown of a text, if not all."""

    def __init__(self, view: QTableView) -> None:
        super().__init__()
        self._view = view
        self.table = Table([])
        self.rows: Integers | None = None
        """The rows that are listed, if not all."""
        self.highlighted_rows: Integers | None = None
        self.highlight = QColor()

    def load(self, table: Table, rows: Integers | None = None) -> None:
        """Reset the model to a table. `rows` has the indices of the rows to list, if not all."""
        self.beginResetModel()
        self.table = table
        self.rows = rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return self.table.n_rows if self.rows is None else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table.columns)

    def table_row(self, listed_row: int) -> int:
        """Return the index in the table of the row that is listed at this position."""
        return listed_row if self.rows is None else int(self.rows[listed_row])

    def data(self, index: Index, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _ALIGNMENT, _BACKGROUND, _TIP, _SWATCH):
            return None
        column = self.table.columns[index.column()]
        row = self.table_row(index.row())
        if role == _TEXT:
            return self.format_cell(column, row)
        if role == _ALIGNMENT:
            return _RIGHT if column.kind == "number" else _LEFT
        if role == _SWATCH:
            return self._swatch_of(column, row)
        if role == _TIP:
            return tooltip(column.format_cell(row)[:2000] or "missing")
        return self.highlight if self._is_highlighted(row) else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> Any:
        if role not in (_TEXT, _TIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            return f"{self.table_row(section) + 1:,}" if role == _TEXT else None
        name = self.table.columns[section].name
        return name if role == _TEXT else tooltip(name)

    def format_cell(self, column: Column, row: int) -> str:
        """Return a cell's text, with long fractions shortened.

        The tooltip and a copy have every digit.
        """
        return " ".join(column.format_briefly(row)[: self.longest_cell].splitlines())

    def _swatch_of(self, column: Column, row: int) -> QPixmap | None:
        if not isinstance(column, GroupsColumn) or column.values[row] < 0:
            return None
        colour = colour_in(theme_of(self._view), column.colours[column.values[row]])
        return swatch(colour) if colour else None

    def _is_highlighted(self, row: int) -> bool:
        if self.highlighted_rows is None:
            return False
        position = np.searchsorted(self.highlighted_rows, row)
        return bool(
            position < len(self.highlighted_rows) and self.highlighted_rows[position] == row
        )


class TableGrid(QTableView):
    """A read-only view of a table, whose cells can be selected and copied."""

    MODEL = TableModel
    WIDEST_COLUMN = 300
    CELL_MARGINS = 22

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        font = self.font()
        font.setFeature(QFont.Tag("tnum"), 1)  # digits of one width, so that they line up
        self.setFont(font)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.cells = self.MODEL(self)
        self.setModel(self.cells)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            # To draw a selected header, Qt would ask about every cell beneath it.
            header.setSectionsClickable(False)
            header.setHighlightSections(False)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setDefaultAlignment(_RIGHT)

    def show_table(self, table: Table, rows: Integers | None = None) -> None:
        """Show a table, or only these rows of it, and fit the columns to a sample of cells."""
        if table.columns == self.cells.table.columns and rows is self.cells.rows:
            return
        self.cells.load(table, rows)
        measure = self.fontMetrics().horizontalAdvance
        self.verticalHeader().setFixedWidth(measure(f"{table.n_rows:,}") + 16)
        for index, column in enumerate(table.columns[:_MOST_COLUMNS_FITTED]):
            self.setColumnWidth(index, self._width_for(column))

    def _width_for(self, column: Column) -> int:
        """Return the width that suits a column's heading, a sample of its cells, and its extremes.

        The longest number is seldom in the sample, and must not be cut.
        """
        rows = list(range(0, len(column), len(column) // 20 + 1))
        if isinstance(column, NumberColumn) and not column.is_empty:
            numbers = column.as_numbers()
            sizes = np.abs(numbers)
            least = np.argmin(np.where(sizes > 0, sizes, np.inf))
            rows += map(int, [np.nanargmin(numbers), np.nanargmax(sizes), least])
        measure = self.fontMetrics().horizontalAdvance
        cells = max((measure(self.cells.format_cell(column, row)) for row in rows), default=0)
        cells += self.room_for_swatches(column)
        return min(max(cells, measure(column.name), 30) + self.CELL_MARGINS, self.WIDEST_COLUMN)

    @staticmethod
    def room_for_swatches(column: Column) -> int:
        """Return the width that the dots in the groups' colours take, if a column has them."""
        return 2 * _SWATCH_SIDE if isinstance(column, GroupsColumn) else 0

    def highlight_rows(self, rows: Integers | None, colour: str) -> None:
        """Tint the rows with these sorted indices into the table. None clears the highlight."""
        self.cells.highlighted_rows = rows
        self.cells.highlight = with_opacity(colour, 0.25)
        self.viewport().update()

    def scroll_to_column(self, index: int) -> None:
        """Scroll sideways until a column is wholly in view."""
        self.updateGeometries()  # the scroll bar may not yet know of new columns
        self.scrollTo(self.cells.index(max(self.rowAt(0), 0), index))

    def selectAll(self) -> None:
        if self.cells.rowCount() * self.cells.columnCount() <= _MOST_CELLS_COPIED:
            super().selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self._copy()
        else:
            super().keyPressEvent(event)

    def _copy(self) -> None:
        """Copy the last selected block of cells, with the names of its columns."""
        blocks = self.selectionModel().selection()
        if blocks.isEmpty():
            return
        block = blocks.last()
        table = self.cells.table
        rows = np.arange(block.top(), block.bottom() + 1)
        if self.cells.rows is not None:
            rows = self.cells.rows[rows]
        columns = table.columns[block.left() : block.right() + 1]
        copy_table(table.with_columns(columns).take(rows))


@lru_cache(maxsize=64)
def swatch(colour: str) -> QPixmap:
    """Return a dot in a group's colour."""
    pixmap = QPixmap(4 * _SWATCH_SIDE, 4 * _SWATCH_SIDE)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(pixmap.rect())
    pixmap.setDevicePixelRatio(4)
    return pixmap


def copy_table(table: Table) -> None:
    """Put a table on the clipboard, as text for a spreadsheet and as HTML for a word processor."""
    from outcrop.report.formats.html import table_as_html
    from outcrop.writers.delimited import as_tabbed_text

    # A spreadsheet reads pasted numbers by the system's decimal mark.
    decimal = "," if QLocale().decimalPoint() == "," else "."
    contents = QMimeData()
    contents.setText(as_tabbed_text(table, decimal))
    if table.n_rows * len(table.columns) <= _MOST_CELLS_FORMATTED:
        contents.setHtml(table_as_html(table, decimal))
    QGuiApplication.clipboard().setMimeData(contents)
