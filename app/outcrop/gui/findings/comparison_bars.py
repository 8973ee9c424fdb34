"""A finding's rows against the rest, as a figure and a bar for each side in each column."""

import re

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from outcrop.gui.widgets.controls import SMALL, label, squeezable
from outcrop.plots.scene.desktop import theme_of
from outcrop.statistics.against_the_rest import ColumnComparison

_BAR_HEIGHT = 4
_GAP = 2
_BEFORE_A_TIME_OF_DAY = re.compile(r" (?=\d\d:\d\d)")


class ComparisonBars(QWidget):
    """Lists some columns' medians or shares, each over a pair of bars."""

    def __init__(self, comparisons: list[ColumnComparison], colour: str, title: str) -> None:
        super().__init__()
        self.setToolTip("A number's bar spans the middle half of the rows.")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        grid.addWidget(label("Median or share", faint=True, scale=SMALL), 0, 0)
        grid.addWidget(_figure(title, faint=True), 0, 1)
        grid.addWidget(_figure("The rest", faint=True), 0, 2)
        for comparison in comparisons:
            line = grid.rowCount()
            grid.addWidget(squeezable(label(comparison.title, scale=SMALL)), line, 0)
            grid.addWidget(_figure(comparison.these.figure, bold=True), line, 1)
            grid.addWidget(_figure(comparison.rest.figure, faint=True), line, 2)
            grid.addWidget(_Bars(comparison, colour), line + 1, 0, 1, 3)


def _figure(text: str, *, bold: bool = False, faint: bool = False) -> QLabel:
    text = _BEFORE_A_TIME_OF_DAY.sub("\n", text)  # on one line, it leaves no room for the name
    widget = label(text, bold=bold, faint=faint, scale=SMALL)
    widget.setWordWrap(False)
    widget.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return widget


class _Bars(QWidget):
    """Paints the rows' bar in their colour, above that of the rest in grey."""

    def __init__(self, comparison: ColumnComparison, colour: str) -> None:
        super().__init__()
        self._comparison = comparison
        self._colour = colour
        self.setFixedHeight(2 * (_BAR_HEIGHT + _GAP))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self)
        bars = [
            (self._comparison.these.bar, self._colour),
            (self._comparison.rest.bar, theme.unknown),
        ]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            for line, (bar, colour) in enumerate(bars):
                self._draw_bar(painter, line, (0, 1), theme.grid)
                self._draw_bar(painter, line, bar, colour)

    def _draw_bar(
        self, painter: QPainter, line: int, bar: tuple[float, float], colour: str
    ) -> None:
        length = self.width() - _BAR_HEIGHT  # a bar of no length is still a dot
        start, stop = bar
        top = line * (_BAR_HEIGHT + _GAP)
        painter.setBrush(QColor(colour))
        rect = QRectF(start * length, top, (stop - start) * length + _BAR_HEIGHT, _BAR_HEIGHT)
        painter.drawRoundedRect(rect, _BAR_HEIGHT / 2, _BAR_HEIGHT / 2)
