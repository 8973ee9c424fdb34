"""A sentence for each finding. A click selects its rows."""

import re
from typing import Any

from PySide6.QtCore import QAbstractListModel, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QAction,
    QColor,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_name
from outcrop.gui.widgets.common import LongList, tooltip
from outcrop.gui.widgets.grid import ROOT, Index, Role
from outcrop.plots.painting.canvas import tinted
from outcrop.plots.painting.marks import regular_polygon
from outcrop.plots.scene.desktop import adds_to_selection, theme_of
from outcrop.project.annotations import Annotations
from outcrop.results.result import Finding, Heading, Result

_PADDING = 4
_ARROW_WIDTH = 18
_WRAPPED = int(Qt.TextFlag.TextWordWrap) | int(Qt.AlignmentFlag.AlignVCenter)


def _unbroken(sentence: str) -> str:
    """A line never breaks inside a p-value."""
    return re.sub(r"\(p ([<=>]) ", "(p\u00a0\\1\u00a0", sentence)


def _words(finding: Finding) -> str:
    return f"{finding.text} {finding.rule}".rstrip()


class _Sentences(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.annotations = Annotations()
        self.opened: set[Heading] = set()
        self.items: list[int | Heading] = []

    def show(self, result: Result | None, opened: set[Heading]) -> None:
        self.beginResetModel()
        self.result, self.opened, self.items = result, opened, []
        for heading in result.headings if result else []:
            self.items += [heading, *(heading.findings.tolist() if heading in opened else [])]
        if result and not result.headings:
            self.items = list(range(len(result.findings)))
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.items)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        assert self.result
        item = self.items[index.row()]
        text = (
            item.text
            if isinstance(item, Heading)
            else self.annotations.sentence(item, _words(self.result.findings[item]))
        )
        return {Role.DisplayRole: text, Role.ToolTipRole: tooltip(text)}.get(Role(role))


class _Painter(QStyledItemDelegate):
    def __init__(self, view: "FindingsList", sentences: _Sentences) -> None:
        super().__init__(view)
        self._view, self._sentences = view, sentences

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view, theme, item = self._view, self._view.theme, self._sentences.items[index.row()]
        is_selected, room = view.selectionModel().isSelected(index), QRectF(option.rect)
        if isinstance(item, Heading):
            colour = theme.selection if item.name else theme.colour_of(int(item.findings[0]))
            number, is_marked, ground = item.name, True, view.palette().alternateBase()
        else:
            colour, number, ground = theme.colour_of(item), str(item + 1), view.palette().base()
            is_marked = is_selected or item < len(theme.groups) or item in theme.own
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(room, ground)
        if is_selected:
            painter.fillRect(room, tinted(colour, 0.2))
        painter.setPen(Qt.PenStyle.NoPen)
        if isinstance(item, Heading):
            painter.setBrush(QColor(theme.faint_ink))
            at = QPointF(view.margin / 2 + 2, room.center().y())
            turn = 1.5 if item in self._sentences.opened else 0.75
            painter.drawPolygon(regular_polygon(at, 3, 5, turn))
        height = view.fontMetrics().height() + 2
        badge = QRectF(0, 0, max(height, view.fontMetrics().horizontalAdvance(number) + 8), height)
        badge.moveCenter(QPointF((view.margin + view.indent) / 2, room.center().y()))
        if is_marked:
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(badge, height / 2, height / 2)
        painter.setPen(QColor(theme.paper if is_marked else theme.faint_ink))
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, number)
        painter.setPen(view.palette().text().color())
        painter.drawText(
            room.adjusted(view.indent, 0, -_PADDING, 0), _WRAPPED, _unbroken(index.data())
        )
        painter.restore()


class FindingsList(LongList):
    """Every row is as high as the longest sentence needs, so thousands cost nothing to lay out."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Findings")
        self._workspace, self._sentences, self._longest = workspace, _Sentences(), ""
        self.margin = self.indent = 0
        """The room for a heading's arrow, and for that and a number."""
        self.setModel(self._sentences)
        self.setItemDelegate(_Painter(self, self._sentences))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, keys, effect in [
            ("Copy the sentence", QKeySequence(QKeySequence.StandardKey.Copy), self._copy),
            ("Name and colour…", QKeySequence("F2"), self.rename),
        ]:
            action = QAction(
                text, self, shortcut=keys, shortcutContext=Qt.ShortcutContext.WidgetShortcut
            )
            action.triggered.connect(effect)
            self.addAction(action)
        self.selectionModel().selectionChanged.connect(self._select)
        self.doubleClicked.connect(lambda index: self._fold(index.row()))
        workspace.shown_changed.connect(self._reload)
        workspace.changed.connect(self._follow_look)
        workspace.selection_changed.connect(self._follow_selection)

    def rename(self) -> None:
        result, finding = self._workspace.shown, self._selected()
        if result and isinstance(finding, int):
            colour = self._workspace.theme_for(result, theme_of(self)).colour_of(finding)
            ask_for_name(self._workspace, result, finding, colour, self)

    def paintEvent(self, event: QPaintEvent) -> None:
        self.theme = self._workspace.theme_for(self._workspace.shown, theme_of(self))
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_rows()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if adds_to_selection(event) and index.isValid():
            self._choose(self._sentences.items[index.row()], adds=True)
        elif not (event.position().x() < self.margin and self._fold(index.row())):
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_sideways = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Return)
        if not (is_sideways and self._fold(self.currentIndex().row())):
            super().keyPressEvent(event)

    def _fold(self, line: int) -> bool:
        """Opens or closes a heading, and says whether the line is one."""
        sentences = self._sentences
        if line < 0 or not isinstance(heading := sentences.items[line], Heading):
            return False
        sentences.show(sentences.result, sentences.opened ^ {heading})
        self.setCurrentIndex(sentences.index(line))
        return True

    def _reload(self) -> None:
        result = self._workspace.shown
        findings, headings = (result.findings, result.headings) if result else ([], [])
        self._sentences.show(result, set(headings if len(headings) == 1 else []))
        self.margin = _ARROW_WIDTH if headings else 0
        self.indent = self.margin + self.fontMetrics().horizontalAdvance(f"{len(findings):02}") + 20
        self._take_look()

    def _follow_look(self) -> None:
        if (
            entry := self._workspace.entry
        ) and entry.annotations is not self._sentences.annotations:
            self._take_look()

    def _take_look(self) -> None:
        if entry := self._workspace.entry:
            self._sentences.annotations, result = entry.annotations, entry.result
            texts = [
                entry.annotations.sentence(k, _words(f)) for k, f in enumerate(result.findings)
            ]
            self._longest = max([*texts, *(h.text for h in result.headings)], key=len, default="")
            self._fit_rows()
            self.viewport().update()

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

    def _selected(self) -> int | Heading | None:
        lines = self.selectionModel().selectedIndexes()
        return self._sentences.items[lines[0].row()] if lines else None

    def _wanted(self) -> int | Heading | None:
        selection = self._workspace.selection
        if selection is None or selection.result is not self._workspace.shown:
            return None
        return selection.heading or selection.finding

    def _select(self) -> None:
        if (item := self._selected()) != self._wanted():
            self._choose(item)

    def _choose(self, item: int | Heading | None, adds: bool = False) -> None:
        if isinstance(item, Heading):
            self._workspace.select_heading(item, adds)
        else:
            self._workspace.select_finding(item, adds)

    def _follow_selection(self) -> None:
        sentences, item = self._sentences, self._wanted()
        if item is None or sentences.result is None:
            self.clearSelection()
            return
        if item not in sentences.items:
            over = {heading for heading in sentences.result.headings if item in heading.findings}
            sentences.show(sentences.result, sentences.opened | over)
        self.setCurrentIndex(sentences.index(sentences.items.index(item)))

    def _copy(self) -> None:
        if self._selected() is not None:
            QGuiApplication.clipboard().setText(self.currentIndex().data())
