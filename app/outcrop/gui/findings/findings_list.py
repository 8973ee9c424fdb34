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
from outcrop.gui.widgets.controls import LongList
from outcrop.gui.widgets.grid import ROOT, Index, Role
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.painting.marks import regular_polygon
from outcrop.plots.scene.desktop import adds_to_selection, theme_of
from outcrop.project.annotations import Annotations
from outcrop.results.result import Finding, Heading, Result

_PADDING = 4
_ARROW_WIDTH = 18
_WRAPPED = int(Qt.TextFlag.TextWordWrap) | int(Qt.AlignmentFlag.AlignVCenter)


def _with_unbreakable_p_values(sentence: str) -> str:
    """Put no-break spaces in each p-value, so that a line never breaks inside one."""
    return re.sub(r"\(p ([<=>]) ", "(p\u00a0\\1\u00a0", sentence)


def _text_of(finding: Finding) -> str:
    return f"{finding.text} {finding.rule}".rstrip()


class _FindingsModel(QAbstractListModel):
    """The lines of the list. Each is a heading, or the index of a finding."""

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.annotations = Annotations()
        self.expanded: set[Heading] = set()
        self.items: list[int | Heading] = []

    def show(self, result: Result | None, expanded: set[Heading]) -> None:
        self.beginResetModel()
        self.result = result
        self.expanded = expanded
        self.items = []
        for heading in result.headings if result else []:
            self.items.append(heading)
            if heading in expanded:
                self.items += heading.findings.tolist()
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
            else self.annotations.sentence(item, _text_of(self.result.findings[item]))
        )
        return {Role.DisplayRole: text, Role.ToolTipRole: tooltip(text)}.get(Role(role))


class _FindingDelegate(QStyledItemDelegate):
    """Paints a line: a heading's arrow, a coloured badge with the number, and the sentence."""

    def __init__(self, view: "FindingsList", model: _FindingsModel) -> None:
        super().__init__(view)
        self._view = view
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        view = self._view
        theme = self._view.theme
        item = self._model.items[index.row()]
        is_selected = view.selectionModel().isSelected(index)
        rect = QRectF(option.rect)
        if isinstance(item, Heading):
            colour = theme.selection if item.name else theme.colour_of(int(item.findings[0]))
            number = item.name
            is_marked = True
            background = view.palette().alternateBase()
        else:
            colour = theme.colour_of(item)
            number = str(item + 1)
            background = view.palette().base()
            is_marked = is_selected or item < len(theme.groups) or item in theme.chosen_colours
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(rect, background)
        if is_selected:
            painter.fillRect(rect, with_opacity(colour, 0.2))
        painter.setPen(Qt.PenStyle.NoPen)
        if isinstance(item, Heading):
            painter.setBrush(QColor(theme.muted_foreground))
            arrow_centre = QPointF(view.margin / 2 + 2, rect.center().y())
            arrow_rotation = 1.5 if item in self._model.expanded else 0.75
            painter.drawPolygon(regular_polygon(arrow_centre, 3, 5, arrow_rotation))
        height = view.fontMetrics().height() + 2
        badge = QRectF(0, 0, max(height, view.fontMetrics().horizontalAdvance(number) + 8), height)
        badge.moveCenter(QPointF((view.margin + view.indent) / 2, rect.center().y()))
        if is_marked:
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(badge, height / 2, height / 2)
        painter.setPen(QColor(theme.background if is_marked else theme.muted_foreground))
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, number)
        painter.setPen(view.palette().text().color())
        painter.drawText(
            rect.adjusted(view.indent, 0, -_PADDING, 0),
            _WRAPPED,
            _with_unbreakable_p_values(index.data()),
        )
        painter.restore()


class FindingsList(LongList):
    """Lists the shown result's findings, under their headings if it has any.

    Every row is as high as the longest sentence needs, so thousands cost nothing to lay out.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Findings")
        self._workspace = workspace
        self._model = _FindingsModel()
        self._longest_text = ""
        self.margin = 0
        """The width that is kept for a heading's arrow."""
        self.indent = 0
        """The width that is kept for the arrow and a finding's number."""
        self.setModel(self._model)
        self.setItemDelegate(_FindingDelegate(self, self._model))
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for text, keys, callback in [
            ("Copy the sentence", QKeySequence(QKeySequence.StandardKey.Copy), self._copy),
            ("Name and colour…", QKeySequence("F2"), self.rename),
        ]:
            action = QAction(
                text, self, shortcut=keys, shortcutContext=Qt.ShortcutContext.WidgetShortcut
            )
            action.triggered.connect(callback)
            self.addAction(action)
        self.selectionModel().selectionChanged.connect(self._select)
        self.doubleClicked.connect(lambda index: self._toggle_heading(index.row()))
        workspace.shown_changed.connect(self._reload)
        workspace.changed.connect(self._follow_annotations)
        workspace.selection_changed.connect(self._follow_selection)

    def rename(self) -> None:
        """Ask for a name and a colour for the selected finding."""
        result = self._workspace.shown
        finding = self._selected_item()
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
            self._choose(self._model.items[index.row()], adds=True)
        elif not (event.position().x() < self.margin and self._toggle_heading(index.row())):
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_sideways = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Return)
        if not (is_sideways and self._toggle_heading(self.currentIndex().row())):
            super().keyPressEvent(event)

    def _toggle_heading(self, line: int) -> bool:
        """Expand or collapse the heading on this line, and return whether the line is one."""
        model = self._model
        heading = model.items[line] if line >= 0 else None
        if not isinstance(heading, Heading):
            return False
        model.show(model.result, model.expanded ^ {heading})
        self.setCurrentIndex(model.index(line))
        return True

    def _reload(self) -> None:
        result = self._workspace.shown
        findings, headings = (result.findings, result.headings) if result else ([], [])
        self._model.show(result, set(headings if len(headings) == 1 else []))
        self.margin = _ARROW_WIDTH if headings else 0
        self.indent = self.margin + self.fontMetrics().horizontalAdvance(f"{len(findings):02}") + 20
        self._load_annotations()

    def _follow_annotations(self) -> None:
        entry = self._workspace.entry
        if entry and entry.annotations is not self._model.annotations:
            self._load_annotations()

    def _load_annotations(self) -> None:
        if entry := self._workspace.entry:
            self._model.annotations = entry.annotations
            result = entry.result
            texts = [
                entry.annotations.sentence(index, _text_of(finding))
                for index, finding in enumerate(result.findings)
            ]
            texts += [heading.text for heading in result.headings]
            self._longest_text = max(texts, key=len, default="")
            self._fit_rows()
            self.viewport().update()

    def _fit_rows(self) -> None:
        # As if the scroll bar were always there, or its coming and going would change the fit.
        scroll_bar_width = self.verticalScrollBar().sizeHint().width()
        width = max(self.width() - self.indent - scroll_bar_width - 12, 50)
        text = _with_unbreakable_p_values(self._longest_text)
        height = self.fontMetrics().boundingRect(0, 0, width, 0, _WRAPPED, text).height()
        self.verticalHeader().setDefaultSectionSize(height + 2 * _PADDING)

    def _selected_item(self) -> int | Heading | None:
        lines = self.selectionModel().selectedIndexes()
        return self._model.items[lines[0].row()] if lines else None

    def _workspace_item(self) -> int | Heading | None:
        """Return the line that matches the workspace's selection, if one does."""
        selection = self._workspace.selection
        if selection is None or selection.result is not self._workspace.shown:
            return None
        return selection.heading or selection.finding

    def _select(self) -> None:
        if (item := self._selected_item()) != self._workspace_item():
            self._choose(item)

    def _choose(self, item: int | Heading | None, adds: bool = False) -> None:
        if isinstance(item, Heading):
            self._workspace.select_heading(item, adds)
        else:
            self._workspace.select_finding(item, adds)

    def _follow_selection(self) -> None:
        model = self._model
        item = self._workspace_item()
        if item is None or model.result is None:
            self.clearSelection()
            return
        if item not in model.items:
            parents = {heading for heading in model.result.headings if item in heading.findings}
            model.show(model.result, model.expanded | parents)
        self.setCurrentIndex(model.index(model.items.index(item)))

    def _copy(self) -> None:
        if self._selected_item() is not None:
            QGuiApplication.clipboard().setText(self.currentIndex().data())
