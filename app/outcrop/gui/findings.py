"""The summary, the cautions and a sentence for each finding. A click selects its rows."""

import re
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QRectF, Qt
from PySide6.QtGui import QAction, QColor, QGuiApplication, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from outcrop.gui.grid import ROOT, Index, Role
from outcrop.gui.widgets import LongList, column, label, squeezable, tooltip
from outcrop.gui.workspace import Workspace
from outcrop.plots.canvas import tinted
from outcrop.plots.screen import theme_of
from outcrop.plots.theme import Theme
from outcrop.results.result import Finding

_PADDING = 4
_WRAPPED = int(Qt.TextFlag.TextWordWrap) | int(Qt.AlignmentFlag.AlignVCenter)


def _unbroken(sentence: str) -> str:
    """A line never breaks inside a p-value."""
    return re.sub(r"\(p ([<=>]) ", "(p\u00a0\\1\u00a0", sentence)


def _words(finding: Finding) -> str:
    return f"{finding.text} {finding.rule}".rstrip()


class _Sentences(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.findings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        text = _words(self.findings[index.row()])
        return {Role.DisplayRole: text, Role.ToolTipRole: tooltip(text)}.get(Role(role))


class _Painter(QStyledItemDelegate):
    def __init__(self, view: "FindingsList") -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, theme, finding = self._view, self._view.theme, index.row()
        is_selected = view.selectionModel().isSelected(index)
        colour = theme.colour_of(finding)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(option.rect, view.palette().base())
        if is_selected:
            painter.fillRect(option.rect, tinted(colour, 0.2))
        number, metrics = str(finding + 1), view.fontMetrics()
        height = metrics.height() + 2
        badge = QRectF(0, 0, max(height, metrics.horizontalAdvance(number) + 8), height)
        badge.moveCenter(QRectF(option.rect).center())
        badge.moveLeft(option.rect.left() + (view.indent - badge.width()) / 2)
        is_marked = is_selected or finding < len(theme.groups)
        if is_marked:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(badge, height / 2, height / 2)
        painter.setPen(QColor(theme.paper if is_marked else theme.faint_ink))
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, number)
        painter.setPen(view.palette().text().color())
        room = option.rect.adjusted(view.indent, 0, -_PADDING, 0)
        painter.drawText(room, _WRAPPED, _unbroken(index.data()))
        painter.restore()


class FindingsList(LongList):
    """Every row is as high as the longest sentence needs, so thousands cost nothing to lay out."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Findings")
        self._workspace, self._sentences, self._longest = workspace, _Sentences(), ""
        self.indent = 0
        self.setModel(self._sentences)
        self.setItemDelegate(_Painter(self))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = QAction("Copy the sentence", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self._copy)
        self.addAction(copy)
        self.selectionModel().selectionChanged.connect(self._select)
        workspace.shown_changed.connect(self._reload)
        workspace.selection_changed.connect(self._follow_selection)

    @property
    def theme(self) -> Theme:
        return theme_of(self, self._workspace.shown)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()

    def _reload(self) -> None:
        findings = self._workspace.shown.findings if self._workspace.shown else []
        self._sentences.beginResetModel()
        self._sentences.findings = findings
        self._sentences.endResetModel()
        self._longest = max(map(_words, findings), key=len, default="")
        self.indent = self.fontMetrics().horizontalAdvance(f"{len(findings):02}") + 20
        self.setVisible(bool(findings))
        self._fit_rows()

    def _fit_rows(self) -> None:
        # As if the scroll bar were always there, or its coming and going would change the fit.
        width = max(
            self.width() - self.indent - self.verticalScrollBar().sizeHint().width() - 12, 50
        )
        height = (
            self.fontMetrics()
            .boundingRect(0, 0, width, 0, _WRAPPED, _unbroken(self._longest))
            .height()
        )
        self.verticalHeader().setDefaultSectionSize(height + 2 * _PADDING)

    def _selected(self) -> int | None:
        return next(map(QModelIndex.row, self.selectionModel().selectedIndexes()), None)

    def _select(self) -> None:
        selection = self._workspace.selection
        if self._selected() != (selection.finding if selection else None):
            self._workspace.select_finding(self._selected())

    def _follow_selection(self) -> None:
        if selection := self._workspace.selection:
            self.setCurrentIndex(self._sentences.index(selection.finding))
        else:
            self.clearSelection()

    def _copy(self) -> None:
        if (finding := self._selected()) is not None:
            QGuiApplication.clipboard().setText(_words(self._sentences.findings[finding]))


class FindingsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.summary = squeezable(label(bold=True))
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.list = FindingsList(workspace)
        layout = column(self.summary, self.list)
        layout.setStretchFactor(self.list, 1)
        layout.addStretch(0)
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)
        workspace.shown_changed.connect(self._reload)
        workspace.table_changed.connect(self._reload)

    def _reload(self) -> None:
        result = self._workspace.shown
        self.setVisible(result is not None)
        if result:
            self.summary.setText(result.summary)
