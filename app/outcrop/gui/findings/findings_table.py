"""Many findings as a table that can be sorted. A click selects a finding's rows."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from outcrop import phrases
from outcrop.gui.widgets.controls import SMALL, scaled
from outcrop.gui.widgets.grid import ROOT, Index, Role
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.scene.desktop import adds_to_selection
from outcrop.results.finding import Finding

_TITLES = ["No.", "Finding", "Rows", "Effect"]
_NUMBER, _HEADLINE, _ROWS, _EFFECT = range(len(_TITLES))
_MOST_MEASURED = 200  # the strongest findings come first, and have the longest numbers
_PADDING = 8


class _FindingsModel(QAbstractTableModel):
    """A line for each of some findings, in the order in which they are sorted."""

    def __init__(self) -> None:
        super().__init__()
        self.findings: Sequence[Finding] = []
        self.order: list[int] = []
        """The index of the finding on each line."""
        self.colour_of: Callable[[int], str] = lambda _: ""
        self.marks_unconfirmed = False
        self.titles = list(_TITLES)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_TITLES)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        is_title = orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
        return self.titles[section] if is_title else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        number = self.order[index.row()]
        if role == Role.DisplayRole:
            return self.cells_of(number)[index.column()]
        if role == Role.ToolTipRole:
            return tooltip(self.findings[number].at_a_glance)
        if role == Role.ForegroundRole and index.column() == _NUMBER:
            return QColor(self.colour_of(number))
        if role == Role.TextAlignmentRole and index.column() != _HEADLINE:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def cells_of(self, number: int) -> list[str]:
        """Return the texts on the line of the finding with this index."""
        finding = self.findings[number]
        headline = finding.headline
        if finding.expected:
            headline += " (expected)"
        elif self.marks_unconfirmed and not (finding.confirmed or headline.startswith("No clear")):
            headline += " (not tested)" if finding.p_value is None else " (not confirmed)"
        if finding.stability_name:
            headline += f" ({finding.stability_name.lower()})"
        size = f"{len(finding.rows):,}\n{finding.subjects}".strip()
        return [str(number + 1), headline, size, _effect_of(finding)[1]]

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def key(number: int) -> Any:
            finding = self.findings[number]
            effect, _ = _effect_of(finding)
            return [number, finding.headline.casefold(), len(finding.rows), effect][column]

        self.beginResetModel()
        self.order = sorted(
            sorted(self.order), key=key, reverse=order == Qt.SortOrder.DescendingOrder
        )
        self.endResetModel()


def _effect_of(finding: Finding) -> tuple[float, str]:
    """Return the number by which a finding is sorted, and its text.

    Differences in many columns are standardised, since their own units cannot be set side by side.
    """
    if finding.score is not None:
        return finding.score, phrases.multiple(finding.score)
    if (difference := finding.standardised_difference) is not None:
        return abs(difference), f"{phrases.about(difference, max(abs(difference), 0.1))} SD"
    if effect := finding.effect:
        return effect.value, effect.format(effect.value)
    return -math.inf, ""


class FindingsTable(QTableView):
    """Lists findings on lines of one height, so that thousands cost nothing to lay out."""

    picked = Signal(int, bool)
    """Carries a finding's index, and whether its rows are to be added to the selection."""

    def __init__(self) -> None:
        super().__init__(showGrid=False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self._model = _FindingsModel()
        self._longest_headline = ""
        self._n_size_lines = 1
        self._selected: int | None = None
        self.setAccessibleName("Findings")
        self.setFont(scaled(self.font(), SMALL))
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setMinimumSectionSize(1)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(_HEADLINE, QHeaderView.ResizeMode.Stretch)
        self.sortByColumn(_NUMBER, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.horizontalHeader().setStyleSheet("::up-arrow, ::down-arrow { width: 8px; }")
        self.selectionModel().selectionChanged.connect(self._pick_current)
        self._model.modelReset.connect(lambda: self.show_selected(self._selected))

    @property
    def listed(self) -> list[int]:
        """The indices of the findings, from the first line to the last."""
        return self._model.order

    def show_findings(
        self,
        findings: Sequence[Finding],
        listed: Sequence[int],
        colour_of: Callable[[int], str],
        rows_title: str = _TITLES[_ROWS],
    ) -> None:
        """List the findings with these indices, sorted as the header says."""
        model = self._model
        model.findings = findings
        model.order = list(listed)
        model.colour_of = colour_of
        are_rules = any(finding.kind == "rule" for finding in findings)
        model.titles[_ROWS] = "Covered" if are_rules else rows_title
        are_scored = all(finding.score is not None for finding in findings)
        model.titles[_EFFECT] = "Score" if are_scored else _TITLES[_EFFECT]
        model.marks_unconfirmed = any(finding.confirmed for finding in findings)
        header = self.horizontalHeader()
        model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        longest = max(listed, key=lambda number: len(findings[number].headline), default=None)
        measured = [*listed[:_MOST_MEASURED], *listed[-1:], *([] if longest is None else [longest])]
        lines = [model.titles, *map(model.cells_of, measured)]
        self._longest_headline = max((line[_HEADLINE] for line in lines), key=len)
        self._n_size_lines = 2 if any(finding.subjects for finding in findings) else 1
        for own in (_NUMBER, _ROWS, _EFFECT):
            texts = (text for line in lines for text in line[own].split("\n"))
            widest = max(map(self.fontMetrics().horizontalAdvance, texts))
            self.setColumnWidth(own, widest + 2 * _PADDING)
        self._fit_lines()

    def show_selected(self, finding: int | None) -> None:
        """Highlight the line of a finding, if it is listed."""
        self._selected = finding
        if finding is not None and finding in self.listed:
            self.setCurrentIndex(self._model.index(self.listed.index(finding), _HEADLINE))
        else:
            self.clearSelection()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_lines()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if adds_to_selection(event) and index.isValid():
            self.picked.emit(self.listed[index.row()], True)
        else:
            super().mousePressEvent(event)

    def _pick_current(self) -> None:
        lines = self.selectionModel().selectedRows()
        if lines and self.listed[lines[0].row()] != self._selected:
            self.picked.emit(self.listed[lines[0].row()], False)

    def _fit_lines(self) -> None:
        # As if the scroll bar were always there, or its coming and going would change the fit.
        taken = sum(map(self.columnWidth, (_NUMBER, _ROWS, _EFFECT)))
        width = max(self.width() - taken - self.verticalScrollBar().sizeHint().width() - 16, 50)
        wrapped = int(Qt.TextFlag.TextWordWrap)
        room = self.fontMetrics().boundingRect(0, 0, width, 0, wrapped, self._longest_headline)
        height = max(room.height(), self._n_size_lines * self.fontMetrics().lineSpacing())
        self.verticalHeader().setDefaultSectionSize(height + _PADDING)
