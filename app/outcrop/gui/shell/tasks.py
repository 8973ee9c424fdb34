"""The analyses by the analyst's task, each offered by its question."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QWidget, QWidgetAction

from outcrop.catalogue import ANALYSES
from outcrop.declaration.analysis import Analysis, Task
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, label
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import column

_MNEMONICS_AND_ICONS: dict[Task, tuple[str, str]] = {
    "Explore": ("E", "sparkle"),
    "Find groups": ("g", "circles-three"),
    "Find hot spots": ("h", "map-pin"),
    "Compare and explain": ("C", "scales"),
    "Simplify": ("S", "activity"),
}
_ITEM_WIDTH = 340


class Tasks(QObject):
    """Makes an action for each task. One with several analyses opens a menu of them."""

    chosen = Signal(str)
    """Carries the name of an analysis."""

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(window)
        self._workspace = workspace
        self.actions: dict[Task, QAction] = {}
        self.analysis_actions: dict[str, QAction] = {}
        for task, (letter, icon_name) in _MNEMONICS_AND_ICONS.items():
            title = task.replace(letter, f"&{letter}", 1)
            analyses = [analysis for analysis in ANALYSES.values() if analysis.task == task]
            if len(analyses) == 1:
                action = QAction(title, self, toolTip=analyses[0].question)
                self._connect(action, analyses[0])
            else:
                action = self._menu(title, analyses, window).menuAction()
            self.actions[task] = with_icon(action, icon_name)

    def _menu(self, title: str, analyses: list[Analysis[Any]], window: QWidget) -> QMenu:
        menu = QMenu(title, window)
        for analysis in analyses:
            action = QWidgetAction(menu)
            action.setText(analysis.title)
            item = _AnalysisItem(analysis, action, menu)
            action.setDefaultWidget(item)
            menu.addAction(action)
            menu.aboutToShow.connect(partial(item.follow, self._workspace))
            self._connect(action, analysis)
        return menu

    def _connect(self, action: QAction, analysis: Analysis[Any]) -> None:
        self.analysis_actions[analysis.name] = action
        action.triggered.connect(lambda: self.chosen.emit(analysis.name))


class _AnalysisItem(QWidget):
    """An entry of a menu: the question, the method's name, and when to use it or why not."""

    def __init__(self, analysis: Analysis[Any], action: QAction, menu: QMenu) -> None:
        super().__init__()
        self._analysis = analysis
        self._action = action
        self._menu = menu
        self.advice = label(faint=True, scale=SMALL)
        self.setLayout(
            column(label(analysis.question, bold=True), self.advice, margin=8, spacing=2)
        )
        self.setFixedWidth(_ITEM_WIDTH)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleName(f"{analysis.question} {analysis.title}")
        for widget in (self, *self.findChildren(QWidget)):
            widget.setMouseTracking(True)  # the menu follows the pointer through its entries
        menu.hovered.connect(lambda: self.update())

    def follow(self, workspace: Workspace) -> None:
        """Say when to use the analysis, or else why it does not suit the table."""
        objection = self._analysis.needs.objection_to(workspace.table)
        self.advice.setText(f"{self._analysis.title} · {objection or self._analysis.advice}")
        self._action.setEnabled(not objection)
        self.setFixedHeight(self.heightForWidth(_ITEM_WIDTH))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._menu.activeAction() is self._action and self.isEnabled():
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self.palette().midlight())
                painter.drawRoundedRect(self.rect(), 4, 4)
