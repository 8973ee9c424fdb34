"""A headline and a line of figures for each finding. A click selects its rows."""

from itertools import starmap
from typing import Any

from PySide6.QtCore import QAbstractListModel, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QAction,
    QColor,
    QFont,
    QFontMetrics,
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
from outcrop.results.finding import Finding
from outcrop.results.result import Result

_PADDING = 4
_ARROW_WIDTH = 18
_MOST_MEASURED = 200  # the strongest findings come first, and have the longest numbers
_WRAPPED = int(Qt.TextFlag.TextWordWrap)


def _bold(font: QFont) -> QFont:
    bold = QFont(font)
    bold.setBold(True)
    return bold


def _height_of(text: str, font: QFont, width: int) -> int:
    return QFontMetrics(font).boundingRect(0, 0, width, 0, _WRAPPED, text).height()


class _FindingsModel(QAbstractListModel):
    """The lines of the list. Each is a finding of the overview, or the index of a finding."""

    def __init__(self) -> None:
        super().__init__()
        self.result: Result | None = None
        self.annotations = Annotations()
        self.expanded: set[Finding] = set()
        self.items: list[int | Finding] = []

    def show(self, result: Result | None, expanded: set[Finding]) -> None:
        self.beginResetModel()
        self.result = result
        self.expanded = expanded
        self.items = []
        for overview in result.overview if result else []:
            self.items.append(overview)
            if overview in expanded:
                self.items += overview.parts
        if result and not result.overview:
            self.items = list(range(len(result.findings)))
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.items)

    def finding_at(self, line: int) -> Finding:
        """Return the finding on a line, under the name that the user has given it."""
        assert self.result
        item = self.items[line]
        if isinstance(item, Finding):
            return item
        return self.annotations.named(item, self.result.findings[item])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        finding = self.finding_at(index.row())
        return {
            Role.DisplayRole: f"{finding.headline}\n{finding.at_a_glance}",
            Role.ToolTipRole: tooltip(finding.details),
        }.get(Role(role))


class _FindingDelegate(QStyledItemDelegate):
    """Paints a line: an overview's arrow, a coloured badge with the number, and the words."""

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
        if isinstance(item, Finding):
            colour = theme.selection if item.letter else theme.colour_of(item.parts[0])
            number = item.letter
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
        if isinstance(item, Finding):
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
        self._paint_words(painter, rect.adjusted(view.indent, 0, -_PADDING, 0), index.row())
        painter.restore()

    def _paint_words(self, painter: QPainter, rect: QRectF, line: int) -> None:
        finding = self._model.finding_at(line)
        view = self._view
        texts = [
            (finding.headline, _bold(view.font()), view.palette().text().color()),
            (finding.at_a_glance, view.font(), QColor(view.theme.muted_foreground)),
        ]
        heights = [_height_of(text, font, int(rect.width())) for text, font, _ in texts]
        rect.setTop(rect.center().y() - sum(heights) / 2)
        for (text, font, colour), height in zip(texts, heights, strict=True):
            painter.setFont(font)
            painter.setPen(colour)
            painter.drawText(rect, _WRAPPED, text)
            rect.setTop(rect.top() + height)


class FindingsList(LongList):
    """Lists the shown result's findings, under those of its overview if it has one.

    Every row is as high as the longest words need, so thousands cost nothing to lay out.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Findings")
        self._workspace = workspace
        self._model = _FindingsModel()
        self._longest_texts = ("", "")
        """The longest headline, and the longest line under one."""
        self.margin = 0
        """The width that is kept for an overview's arrow."""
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
        self.doubleClicked.connect(lambda index: self._toggle_overview(index.row()))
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
        elif not (event.position().x() < self.margin and self._toggle_overview(index.row())):
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_sideways = event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Return)
        if not (is_sideways and self._toggle_overview(self.currentIndex().row())):
            super().keyPressEvent(event)

    def _toggle_overview(self, line: int) -> bool:
        """Expand or collapse the overview on this line, and return whether the line is one."""
        model = self._model
        item = model.items[line] if line >= 0 else None
        if not isinstance(item, Finding):
            return False
        model.show(model.result, model.expanded ^ {item})
        self.setCurrentIndex(model.index(line))
        return True

    def _reload(self) -> None:
        result = self._workspace.shown
        overview = result.overview if result else []
        n_findings = len(result.findings) if result else 0
        self._model.show(result, set(overview if len(overview) == 1 else []))
        self.margin = _ARROW_WIDTH if overview else 0
        self.indent = self.margin + self.fontMetrics().horizontalAdvance(f"{n_findings:02}") + 20
        self._load_annotations()

    def _follow_annotations(self) -> None:
        entry = self._workspace.entry
        if entry and entry.annotations is not self._model.annotations:
            self._load_annotations()

    def _load_annotations(self) -> None:
        if entry := self._workspace.entry:
            self._model.annotations = entry.annotations
            result = entry.result
            named = list(starmap(entry.annotations.named, enumerate(result.findings)))
            measured = [*named[:_MOST_MEASURED], *result.overview]
            self._longest_texts = (
                max((own.headline for own in [*named, *result.overview]), key=len, default=""),
                max((own.at_a_glance for own in measured), key=len, default=""),
            )
            self._fit_rows()
            self.viewport().update()

    def _fit_rows(self) -> None:
        # As if the scroll bar were always there, or its coming and going would change the fit.
        scroll_bar_width = self.verticalScrollBar().sizeHint().width()
        width = max(self.width() - self.indent - scroll_bar_width - 12, 50)
        headline, figures = self._longest_texts
        height = _height_of(headline, _bold(self.font()), width)
        height += _height_of(figures, self.font(), width)
        self.verticalHeader().setDefaultSectionSize(height + 2 * _PADDING)

    def _selected_item(self) -> int | Finding | None:
        lines = self.selectionModel().selectedIndexes()
        return self._model.items[lines[0].row()] if lines else None

    def _workspace_item(self) -> int | Finding | None:
        """Return the line that matches the workspace's selection, if one does."""
        selection = self._workspace.selection
        if selection is None or selection.result is not self._workspace.shown:
            return None
        return selection.overview or selection.finding

    def _select(self) -> None:
        if (item := self._selected_item()) != self._workspace_item():
            self._choose(item)

    def _choose(self, item: int | Finding | None, adds: bool = False) -> None:
        if isinstance(item, Finding):
            self._workspace.select_overview(item, adds)
        else:
            self._workspace.select_finding(item, adds)

    def _follow_selection(self) -> None:
        model = self._model
        item = self._workspace_item()
        if item is None or model.result is None:
            self.clearSelection()
            return
        if item not in model.items:
            parents = {overview for overview in model.result.overview if item in overview.parts}
            model.show(model.result, model.expanded | parents)
        self.setCurrentIndex(model.index(model.items.index(item)))

    def _copy(self) -> None:
        if self._selected_item() is not None:
            finding = self._model.finding_at(self.currentIndex().row())
            QGuiApplication.clipboard().setText(f"{finding.text} {finding.rule}".rstrip())
