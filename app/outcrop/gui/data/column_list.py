"""The columns, each with a tick, its type, its missing cells and a sketch of its values."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import CAPTION, LongList, scaled
from outcrop.gui.widgets.grid import ROOT, Index, Role
from outcrop.gui.widgets.icons import icon
from outcrop.gui.widgets.search_box import columns_matching
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.scene.desktop import adds_to_selection
from outcrop.table import CategoryColumn, Column
from outcrop.table.design import Design
from outcrop.table.identifiers import is_identifier
from outcrop.table.scales import ArcsinhScale, LogScale
from outcrop.table.sketch import sketch

_SKETCH_WIDTH = 48
_PADDING = 4
_TICK_SIDE = 16
_SCALE_NAMES: dict[type, str] = {LogScale: "log", ArcsinhScale: "arcsinh"}


def _describe(column: Column) -> str:
    if column.n_missing == len(column):
        return "empty"
    if is_identifier(column):
        kind = "identifier"
    elif isinstance(column, CategoryColumn):
        nouns = ("ordered level", "") if column.is_ordered else ("category", "categories")
        kind = phrases.counted(len(column.levels), *nouns)
    else:
        kind = column.unit or phrases.KINDS[column.kind]
    parts = [kind, _SCALE_NAMES.get(type(column.meta.scale), "")]
    if (limits := column.meta.limits) is not None:
        parts.append(f"{np.count_nonzero(limits.sides):,} beyond limits")
    if column.n_missing:
        parts.append(f"{column.n_missing:,} missing")
    return ", ".join(filter(None, parts))


def _part_played(column: Column, design: Design) -> str:
    """Name a column's part in the design, such as `Subject`; empty if it has none."""
    parts = (part for part, names in design.parts.items() if column.name in names)
    return next(parts, "").replace("_", " ").capitalize()


class _ColumnsModel(QAbstractListModel):
    """A line for each column that matches the search, with its tick and its tooltip."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._searched = ""
        self.columns: list[Column] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = self.columns[index.row()]
        if role == Role.DisplayRole:
            return column.name
        part = _part_played(column, self._workspace.design)
        description = ", ".join(filter(None, [part, _describe(column)]))
        if role == Role.ToolTipRole:
            lines = [column.name, column.label, description, "Right-click to edit."]
            return tooltip("\n".join(filter(None, lines)))
        if role == Role.CheckStateRole:
            is_ticked = column.name in self._workspace.ticked
            return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
        return description if role == Role.AccessibleDescriptionRole else None

    def search(self, text: str) -> None:
        """Keep the columns that match a search."""
        self._searched = text
        self.reload()

    def reload(self) -> None:
        self.beginResetModel()
        self.columns = columns_matching(self._searched, self._workspace.table.columns)
        self.endResetModel()


class _ColumnDelegate(QStyledItemDelegate):
    """Paints a column's check box, its name, its label or type, and a sketch of its values."""

    def __init__(self, view: QTableView, model: _ColumnsModel, workspace: Workspace) -> None:
        super().__init__(view)
        self._view = view
        self._model = model
        self._workspace = workspace

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        column = self._model.columns[index.row()]
        view = self._view
        palette = QApplication.palette()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if index == view.currentIndex() and view.hasFocus():
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(palette.midlight())
            painter.drawRoundedRect(option.rect, 4, 4)
        rect = option.rect.adjusted(_PADDING, _PADDING, -_PADDING, -_PADDING)
        tick = QRect(rect.left(), rect.center().y() - _TICK_SIDE // 2, _TICK_SIDE, _TICK_SIDE)
        _draw_tick(painter, tick, column.name in self._workspace.ticked)

        text = rect.adjusted(_TICK_SIDE + 2 * _PADDING, 0, 0, 0)
        beside_sketch = text.adjusted(0, 0, -_SKETCH_WIDTH - _PADDING, 0)
        painter.setPen(palette.text().color())
        self._write(painter, beside_sketch, column.name, Qt.AlignmentFlag.AlignTop)
        painter.setFont(scaled(painter.font(), CAPTION))
        # A long text needs the whole width, so the sketch keeps to the line above it.
        description = column.label or _describe(column)
        part = _part_played(column, self._workspace.design)
        whole_line = f"{part} · {description}" if part else description
        needs_the_width = not _fits(painter, whole_line, beside_sketch)
        below = text if needs_the_width else beside_sketch
        if part:
            painter.setPen(palette.link().color())
            self._write(painter, below, f"{part} ·", Qt.AlignmentFlag.AlignBottom)
            below = below.adjusted(painter.fontMetrics().horizontalAdvance(f"{part} · "), 0, 0, 0)
        painter.setPen(palette.placeholderText().color())
        while not column.label and ", " in description and not _fits(painter, description, below):
            description = description.partition(", ")[2]  # a number is never cut
        self._write(painter, below, description, Qt.AlignmentFlag.AlignBottom)
        if needs_the_width:
            rect.setBottom(rect.center().y())

        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        bars = [] if is_identifier(column) else sketch(column).tolist()
        width = _SKETCH_WIDTH / max(len(bars), 4)
        baseline = rect.bottom()
        for position, share in enumerate(bars):
            height = max(share * (rect.height() - _PADDING), 1) if share else 0
            left = rect.right() - _SKETCH_WIDTH + position * width
            bar = QRectF(left, baseline - height, width - 1, height)
            painter.fillRect(bar, with_opacity(palette.link().color(), 0.4))
        painter.restore()

    @staticmethod
    def _write(painter: QPainter, rect: QRect, text: str, alignment: Qt.AlignmentFlag) -> None:
        short = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, rect.width())
        painter.drawText(rect, alignment | Qt.TextFlag.TextSingleLine, short)


def _fits(painter: QPainter, text: str, rect: QRect) -> bool:
    return painter.fontMetrics().horizontalAdvance(text) < rect.width()


def _draw_tick(painter: QPainter, rect: QRect, is_ticked: bool) -> None:
    palette = QApplication.palette()
    painter.setPen(
        palette.highlight().color() if is_ticked else with_opacity(palette.text().color(), 0.45)
    )
    painter.setBrush(palette.highlight() if is_ticked else palette.base())
    painter.drawRoundedRect(QRectF(rect).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
    if is_ticked:
        icon("check", "#ffffff").paint(painter, rect.adjusted(2, 2, -2, -2))


class ColumnList(LongList):
    """Lists the table's columns. A click or the space bar ticks one, and with Shift a range."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Columns")
        self._workspace = workspace
        self._columns = _ColumnsModel(workspace)
        self.setModel(self._columns)
        self.setItemDelegate(_ColumnDelegate(self, self._columns, workspace))
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 2 * _PADDING)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self._anchor = ""
        """The column that was last ticked or unticked, from which a range starts."""
        workspace.table_changed.connect(self._columns.reload)
        workspace.ticks_changed.connect(self.viewport().update)
        workspace.sampling_found.connect(self.viewport().update)

    @property
    def names(self) -> list[str]:
        """The names of the columns that are listed."""
        return [column.name for column in self._columns.columns]

    def show_matches(self, text: str) -> None:
        """List only the columns that match a search."""
        self._columns.search(text)

    def current_name(self) -> str:
        """Return the name of the column under the cursor, or an empty string."""
        return str(self.currentIndex().data() or "")

    def sizeHint(self) -> QSize:
        return QSize(240, 400)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        index = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and index.isValid():
            self._toggle(index, is_range=adds_to_selection(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._toggle(self.currentIndex(), is_range=adds_to_selection(event))
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: QModelIndex, is_range: bool) -> None:
        """Tick or untick a column. A range takes on the state of the column that it starts at."""
        names = self.names
        ticked = self._workspace.ticked
        if not (is_range and self._anchor in names):
            self._anchor = names[index.row()]
            self._workspace.toggle(self._anchor)
            return
        first, last = sorted([names.index(self._anchor), index.row()])
        between = dict.fromkeys(names[first : last + 1])
        if self._anchor in ticked:
            self._workspace.tick(list(dict.fromkeys(ticked) | between))
        else:
            self._workspace.tick([name for name in ticked if name not in between])
