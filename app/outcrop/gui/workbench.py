"""The page that shows while a table is open."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from outcrop.analyses.catalogue import ANALYSES
from outcrop.gui.account import Account
from outcrop.gui.analysis_panel import AnalysisPanel
from outcrop.gui.column_list import ColumnList
from outcrop.gui.findings import FindingsPanel
from outcrop.gui.jobs import Jobs
from outcrop.gui.results_list import ResultsList
from outcrop.gui.tabs import Tabs
from outcrop.gui.widgets import column, holding, label
from outcrop.gui.workspace import Workspace


class Workbench(QWidget):
    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace = workspace
        self.columns, self.results = ColumnList(workspace), ResultsList(workspace)
        self.tabs, self.findings = Tabs(workspace), FindingsPanel(workspace)
        self.account = Account()
        self.tabs.data.put_above(self.account)

        self._panels = QStackedWidget()
        self._panels.setMinimumWidth(240)
        self.analysis_actions = QActionGroup(self)
        for analysis in ANALYSES.values():
            panel = AnalysisPanel(analysis, workspace, jobs)
            panel.help_requested.connect(self.tabs.show_help)
            self._panels.addWidget(panel)
            action = QAction(analysis.title, self.analysis_actions, checkable=True)
            action.setToolTip(analysis.question)
            action.triggered.connect(partial(self._show_panel, panel))
        self.analysis_actions.actions()[0].setChecked(True)

        left = _split(
            Qt.Orientation.Vertical,
            (holding(column(label("Columns", bold=True), self.columns)), 520, 1),
            (holding(column(label("Results", bold=True), self.results)), 130, 0),
        )
        middle = _split(Qt.Orientation.Vertical, (self.tabs, 600, 1), (self.findings, 160, 0))
        whole = _split(
            Qt.Orientation.Horizontal, (left, 240, 0), (middle, 780, 1), (self._panels, 250, 0)
        )
        self.setLayout(column(whole, margin=6))

    @property
    def panel(self) -> AnalysisPanel:
        panel = self._panels.currentWidget()
        assert isinstance(panel, AnalysisPanel)
        return panel

    def show_help(self) -> None:
        self.tabs.show_help(self.panel.analysis.name)

    def _show_panel(self, panel: AnalysisPanel, _checked: bool = True) -> None:
        self._panels.setCurrentWidget(panel)


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part is a widget, its first size, and its share of any extra room."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=6)
    for index, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter
