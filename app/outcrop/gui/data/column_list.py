"""The columns, each with a tick, its type, its missing cells and a sketch of its values."""

from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QStyle,
    QStyledItemDelegate,
    QStyleOptionButton,
    QStyleOptionViewItem,
    QTableView,
)

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import LongList
from outcrop.gui.widgets.grid import ROOT, Index, Role
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.canvas import with_opacity
from outcrop.table import CategoryColumn, Column
from outcrop.table.identifiers import is_identifier
from outcrop.table.sketch import sketch

_SKETCH_WIDTH = 48
_PADDING = 5


def _describe(column: Column) -> str:
    if column.n_missing == len(column):
        return "empty"
    if is_identifier(column):
        kind = "identifier"
    elif isinstance(column, CategoryColumn):
        kind = phrases.counted(len(column.levels), "category", "categories")
    else:
        kind = phrases.KINDS[column.kind]
    return f"{kind}, {column.n_missing:,} missing" if column.n_missing else kind


class _ColumnsModel(QAbstractListModel):
    """A line for each column of the workspace's table, with its tick and its tooltip."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._workspace.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column = self._workspace.table.columns[index.row()]
        if role == Role.DisplayRole:
            return column.name
        if role == Role.ToolTipRole:
            lines = [column.name, column.label, _describe(column), "Right-click to edit."]
            return tooltip("\n".join(filter(None, lines)))
        if role == Role.CheckStateRole:
            is_ticked = column.name in self._workspace.ticked
            return Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked
        return _describe(column) if role == Role.AccessibleDescriptionRole else None

    def reload(self) -> None:
        self.beginResetModel()
        self.endResetModel()


class _ColumnDelegate(QStyledItemDelegate):
    """Paints a column's check box, its name and type, and a small bar chart of its values."""

    def __init__(self, view: QTableView, workspace: Workspace) -> None:
        super().__init__(view)
        self._view = view
        self._workspace = workspace

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        column = self._workspace.table.columns[index.row()]
        view = self._view
        palette = self._view.palette()
        painter.save()
        if index == view.currentIndex():
            painter.fillRect(option.rect, with_opacity(palette.highlight().color(), 0.15))
        rect = option.rect.adjusted(_PADDING, 2, -_PADDING, -2)

        tick = QStyleOptionButton()
        tick.initFrom(view)
        side = view.style().pixelMetric(QStyle.PixelMetric.PM_IndicatorWidth)
        tick.rect = QRect(rect.left(), rect.center().y() - side // 2, side, side)
        is_ticked = column.name in self._workspace.ticked
        tick.state = QStyle.StateFlag.State_Enabled | (
            QStyle.StateFlag.State_On if is_ticked else QStyle.StateFlag.State_Off
        )
        view.style().drawPrimitive(
            QStyle.PrimitiveElement.PE_IndicatorCheckBox, tick, painter, view
        )

        painter.setPen(
            with_opacity(palette.text().color(), 0.4)
        )  # some dark styles draw no outline
        painter.drawRect(tick.rect.adjusted(0, 0, -1, -1))

        text = rect.adjusted(side + 2 * _PADDING - 2, 0, -_SKETCH_WIDTH - _PADDING, 0)
        write = partial(self._write, painter, text)
        painter.setPen(palette.text().color())
        write(column.name, Qt.AlignmentFlag.AlignTop)
        font = painter.font()
        font.setPointSizeF(0.88 * font.pointSizeF())
        painter.setFont(font)
        painter.setPen(with_opacity(palette.text().color(), 0.62))
        write(_describe(column), Qt.AlignmentFlag.AlignBottom)

        bars = [] if is_identifier(column) else sketch(column).tolist()
        width = _SKETCH_WIDTH / max(len(bars), 4)
        baseline = rect.bottom() - 3
        for position, share in enumerate(bars):
            height = share and max(share * (rect.height() - 8), 1)
            left = rect.right() - _SKETCH_WIDTH + position * width
            bar = QRectF(left, baseline - height, width - 1, height)
            painter.fillRect(bar, with_opacity(palette.highlight().color(), 0.75))
        painter.restore()

    @staticmethod
    def _write(painter: QPainter, rect: QRect, text: str, alignment: Qt.AlignmentFlag) -> None:
        short = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, rect.width())
        painter.drawText(rect, alignment | Qt.TextFlag.TextSingleLine, short)


class ColumnList(LongList):
    """Lists the table's columns. A click or the space bar ticks one."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Columns")
        self._workspace = workspace
        self._columns = _ColumnsModel(workspace)
        self.setModel(self._columns)
        self.setItemDelegate(_ColumnDelegate(self, workspace))
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        self.clicked.connect(self._toggle)
        workspace.table_changed.connect(self._columns.reload)
        workspace.ticks_changed.connect(self.viewport().update)

    def current_name(self) -> str:
        """Return the name of the column under the cursor, or an empty string."""
        return str(self.currentIndex().data() or "")

    def sizeHint(self) -> QSize:
        return QSize(240, 400)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._toggle(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: QModelIndex) -> None:
        self._workspace.toggle(self._workspace.table.columns[index.row()].name)
