"""A grid for tables of results, in which texts wrap to fit the view and nothing is cut."""

import math
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QTableView

from outcrop.gui.widgets.controls import CAPTION, SMALL, scaled
from outcrop.gui.widgets.grid import TableGrid, TableModel
from outcrop.gui.widgets.text import with_unbroken_figures
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.thousands import with_separators

_MOST_CELLS_MEASURED = 20_000
_MOST_CELLS_CONDENSED = 3_000  # each is measured again whenever the view's width changes
_NARROWEST_PROSE = 130
_MOST_LINES = 3  # about; a shorter text than prose is not narrowed beyond this
_TIGHT_MARGINS = 10
_HEADING_INSET = 6  # a heading's own margins are so much wider than a cell's
_LINE_PADDING = 8


@dataclass(frozen=True)
class _TextWidths:
    """These are the widths of one column's texts in the full size of type, without margins."""

    heading: int
    cells: int
    """That of the longest cell, on one line."""
    word: int
    """That of the longest part of the heading or of a cell that cannot be broken."""

    @property
    def is_prose(self) -> bool:
        return self.cells + TableGrid.CELL_MARGINS >= TableGrid.WIDEST_COLUMN

    @property
    def unwrapped(self) -> int:
        return max(self.heading, self.cells)

    @property
    def least(self) -> int:
        return max(self.word, min(self.cells // _MOST_LINES, _NARROWEST_PROSE))


class _WholeCells(TableModel):
    """Shows all of a long text, keeps an interval on one line, and separates thousands."""

    longest_cell = None

    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self.least_with_separators: dict[str, int] = {}
        """The size from which a number takes thousands separators, by its column's name."""

    def format_cell(self, column: Column, row: int) -> str:
        text = super().format_cell(column, row)
        if least := self.least_with_separators.get(column.name):
            return with_separators(text, column.values[row], least)
        return with_unbroken_figures(text)


class WrappingGrid(TableGrid):
    """A grid whose columns fit all their cells, and whose rows grow to hold a long text.

    A table that is somewhat too wide for the view is condensed, with smaller type and more lines.
    """

    MODEL = _WholeCells
    cells: _WholeCells

    def __init__(self) -> None:
        super().__init__()
        self._full_font = QFont(self.font())
        self._widths: list[_TextWidths] = []
        self._is_fitting = False
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        header = self.horizontalHeader()
        header.setTextElideMode(Qt.TextElideMode.ElideNone)
        wrapped = Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter | wrapped)
        header.sectionResized.connect(self._fit_lines)

    def show_table(self, table: Table, rows: Integers | None = None) -> None:
        usual = self.verticalHeader().defaultSectionSize()
        for row in range(self.cells.rowCount() if self._widths else 0):
            self.setRowHeight(row, usual)  # Qt keeps the heights for the next table
        self._widths = []
        self._scale_type(1)
        super().show_table(table, rows)
        if table.n_rows * len(table.columns) <= _MOST_CELLS_MEASURED:
            self._widths = list(map(self._measure, table.columns))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _measure(self, column: Column) -> _TextWidths:
        measure = QFontMetrics(self._full_font).horizontalAdvance
        texts = {self.cells.format_cell(column, row) for row in range(len(column))}
        swatch = self.room_for_swatches(column)
        words = {word for text in texts for word in text.split(" ")}
        in_a_cell = max(map(measure, words), default=0) + swatch
        in_the_heading = max(map(measure, column.name.split(" "))) + _HEADING_INSET
        return _TextWidths(
            heading=measure(column.name) + _HEADING_INSET,
            cells=max(map(measure, texts), default=0) + swatch,
            word=max(in_a_cell, in_the_heading),
        )

    def _fit(self) -> None:
        """Fit the columns to the view, as it would be with a scroll bar, and then the lines."""
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        scale, widths = self._layout_for(room)
        self._is_fitting = True
        self._scale_type(scale)
        for index, width in enumerate(widths):
            self.setColumnWidth(index, width)
        self._is_fitting = False
        self._fit_lines()

    def _layout_for(self, room: int) -> tuple[float, list[int]]:
        """Return the scale of the type and the columns' widths. What cannot fit stays spacious."""
        spacious = _spacious_widths(self._widths, room)
        n_cells = self.cells.rowCount() * self.cells.columnCount()
        if sum(spacious) > room and n_cells <= _MOST_CELLS_CONDENSED:
            for scale in (SMALL, CAPTION):
                if condensed := _condensed_widths(self._widths, room, scale):
                    return scale, condensed
        return 1, spacious

    def _scale_type(self, scale: float) -> None:
        for widget in (self, self.horizontalHeader()):
            widget.setFont(scaled(self._full_font, scale))

    def _fit_lines(self) -> None:
        """Make the heading and each row as high as their texts need."""
        if self._is_fitting:
            return
        table = self.cells.table
        heights = (
            self._height_of(name, index, _HEADING_INSET) for index, name in enumerate(table.names)
        )
        self.horizontalHeader().setFixedHeight(max(heights, default=0))
        scale = self.font().pointSizeF() / self._full_font.pointSizeF()
        wrapping = [
            index
            for index, own in enumerate(self._widths)
            if scale * own.cells + _TIGHT_MARGINS > self.columnWidth(index)
        ]
        usual = self.verticalHeader().defaultSectionSize()
        for row in range(self.cells.rowCount() if self._widths else 0):
            heights = (
                self._height_of(self.cells.format_cell(table.columns[index], row), index)
                for index in wrapping
            )
            self.setRowHeight(row, max([usual, *heights]))

    def _height_of(self, text: str, index: int, inset: int = 0) -> int:
        width = self.columnWidth(index) - _TIGHT_MARGINS - inset + 1
        box = self.fontMetrics().boundingRect(0, 0, width, 0, Qt.TextFlag.TextWordWrap, text)
        return box.height() + _LINE_PADDING


def _spacious_widths(columns: list[_TextWidths], room: int) -> list[int]:
    """Wrap only the columns of prose, which share what the others leave of the room."""
    margins = TableGrid.CELL_MARGINS
    widths = [min(own.unwrapped + margins, 2 * TableGrid.WIDEST_COLUMN) for own in columns]
    prose = [index for index, own in enumerate(columns) if own.is_prose]
    spare = room - sum(widths) + sum(widths[index] for index in prose)
    for index in prose:
        share = spare // len(prose)
        least = columns[index].word + _TIGHT_MARGINS
        fits = share >= max(least, _NARROWEST_PROSE)
        # A table that must scroll anyway is better off with wide columns.
        widths[index] = share if fits else max(least, TableGrid.WIDEST_COLUMN)
    return widths


def _condensed_widths(columns: list[_TextWidths], room: int, scale: float) -> list[int] | None:
    """Fill the room with tight columns, of which as few as possible wrap, if they fit at all."""
    widths = [math.ceil(scale * own.least) + _TIGHT_MARGINS for own in columns]
    spare = room - sum(widths)
    if spare < 0:
        return None
    wanted = [math.ceil(scale * (own.unwrapped - own.least)) for own in columns]
    wrapped = []
    for index in sorted(range(len(columns)), key=wanted.__getitem__):
        if wanted[index] <= spare:
            widths[index] += wanted[index]
            spare -= wanted[index]
        else:
            wrapped.append(index)
    widened = wrapped or range(len(columns))
    for index in widened:
        widths[index] += spare // len(widened)
    return widths
