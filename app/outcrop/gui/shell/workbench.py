"""The page that shows while a table is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from outcrop.catalogue import ANALYSES
from outcrop.errors import OutcropError
from outcrop.gui.data.column_list import ColumnList
from outcrop.gui.data.steps_list import StepsList
from outcrop.gui.findings.analysis_panel import AnalysisPanel
from outcrop.gui.findings.cards import CardsTab
from outcrop.gui.findings.findings_list import FindingsList
from outcrop.gui.findings.results_list import ResultsList
from outcrop.gui.findings.summary import Summary
from outcrop.gui.plotting.comparison_pane import ComparisonPane
from outcrop.gui.shell.tabs import Tabs
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.runs import Runs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.common import column, holding, label, with_access_keys
from outcrop.project.raw_plots import PlotKind, RawPlot
from outcrop.results.cards import Card
from outcrop.table.pixels import ChannelColumn, PixelColumn


class Workbench(QWidget):
    column_menu_requested = Signal(str, QPoint)
    apply_requested = Signal()
    keep_requested = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace, self.runs = workspace, Runs(self, workspace, jobs)
        self.beside = ComparisonPane(workspace)
        self.columns, self.results = ColumnList(workspace), ResultsList(workspace)
        self.tabs = Tabs(workspace)
        self.summary, self.findings = Summary(workspace), FindingsList(workspace)
        self.steps, self.history = StepsList(workspace), QTabWidget()
        self.history.addTab(self.results, "Results")
        self.history.addTab(self.steps, "Steps")
        workspace.table_changed.connect(self._show_steps)
        workspace.shown_changed.connect(lambda: self.history.setCurrentWidget(self.results))
        header = self.tabs.data.grid.horizontalHeader()
        self._offer_menu(
            self.columns, self.columns.viewport(), lambda at: self.columns.indexAt(at).row()
        )
        self._offer_menu(header, header.viewport(), header.logicalIndexAt)

        self._panels = QStackedWidget()
        self._panels.setMinimumWidth(240)
        self.analysis_actions = QActionGroup(self)
        titles = with_access_keys([analysis.title for analysis in ANALYSES.values()], taken="rt")
        for analysis, title in zip(ANALYSES.values(), titles, strict=True):
            panel = AnalysisPanel(analysis, workspace, self.runs)
            panel.help_requested.connect(self.tabs.show_help)
            panel.apply_requested.connect(self.apply_requested)
            panel.keep_requested.connect(self.keep_requested)
            self._panels.addWidget(panel)
            action = QAction(title, self.analysis_actions, checkable=True)
            action.setToolTip(analysis.question)
            action.triggered.connect(partial(self._show_panel, panel))
        self.analysis_actions.actions()[0].setChecked(True)
        workspace.shown_changed.connect(self._follow_result)
        self.runs.failed.connect(
            lambda _, problem: self._panels.setVisible(bool(problem) or not self._panels.isHidden())
        )
        workspace.opened.connect(self._suggest_analysis)
        workspace.beside_changed.connect(self._make_room)
        self.tabs.setting_dragged.connect(lambda name, value: self._run_again(**{name: value}))
        self.tabs.open_requested.connect(self._open_card)
        for signal in (
            self.tabs.currentChanged,
            workspace.shown_changed,
            workspace.interim_changed,
        ):
            signal.connect(self._show_findings)
        self.summary.rerun_requested.connect(self._run_again)

        left = _split(
            Qt.Orientation.Vertical,
            (holding(column(label("Columns", bold=True), self.columns)), 520, 1),
            (self.history, 170, 0),
        )
        shown = column(self.tabs, self.summary)
        shown.setStretchFactor(self.tabs, 1)
        middle = _split(Qt.Orientation.Vertical, (holding(shown), 630, 1), (self.findings, 130, 0))
        self._pair = _split(Qt.Orientation.Horizontal, (middle, 500, 1), (self.beside, 500, 1))
        whole = _split(
            Qt.Orientation.Horizontal, (left, 240, 0), (self._pair, 780, 1), (self._panels, 250, 0)
        )
        self.splitters = {"left": left, "middle": middle, "whole": whole}
        self.setLayout(column(whole, margin=6))
        self._show_findings()

    @property
    def panel(self) -> AnalysisPanel:
        panel = self._panels.currentWidget()
        assert isinstance(panel, AnalysisPanel)
        return panel

    def describe_selection(self) -> None:
        """In all the columns, and not only those that the rows were found in."""
        self._open_panel("describe")
        self.panel.fields["by"].set(None)
        self._workspace.tick([])
        self.panel.run()

    def plot(self, kind: PlotKind) -> None:
        workspace = self._workspace
        try:
            plot = RawPlot.of(kind, workspace.table, workspace.ticked)
        except OutcropError as error:
            self.failed.emit(str(error))
        else:
            self.failed.emit("")
            workspace.commit(workspace.project.plotting(plot))

    def compare(self) -> None:
        """At first with the latest other result, or else with a plot."""
        workspace = self._workspace
        others = [result for result in workspace.results if result is not workspace.shown]
        workspace.show_beside((others or workspace.project.subjects)[-1])

    def _make_room(self) -> None:
        """The settings come back when an analysis is chosen."""
        self._panels.setVisible(self._workspace.beside is None)
        self._pair.setSizes([1_000, 1_000])

    def _show_findings(self) -> None:
        """Cards say all that the list would, and while they arrive the summary is an older one."""
        result, has_cards = self._workspace.shown, isinstance(self.tabs.currentWidget(), CardsTab)
        self.summary.setVisible(result is not None and not (has_cards and self._workspace.interim))
        self.findings.setVisible(bool(result and result.findings) and not has_cards)

    def _open_card(self, card: Card) -> None:
        from outcrop.project.entry import Request  # it loads the readers

        workspace, drill_down = self._workspace, card.drill_down
        if drill_down and (entry := workspace.entry):
            part = (
                entry.rows if entry.is_of_a_part and workspace.is_up_to_date(entry.result) else None
            )
            request = Request(
                ANALYSES[drill_down.analysis],
                drill_down.columns,
                drill_down.settings,
                entry.result.provenance.seed,
                part,
            )
            self._open_panel(drill_down.analysis)
            workspace.tick([name for name in drill_down.columns if name in workspace.table])
            self.runs.start(drill_down.analysis, lambda: request)

    def _run_again(self, **changes: object) -> None:
        self._follow_result()
        self.runs.run_again(**changes)

    def show_help(self) -> None:
        self.tabs.show_help(self.panel.analysis.name)

    def _offer_menu(
        self, view: QWidget, surface: QWidget, column_at: Callable[[QPoint], int]
    ) -> None:
        def request(place: QPoint) -> None:
            names, index = self._workspace.table.names, column_at(place)
            if 0 <= index < len(names):
                self.column_menu_requested.emit(names[index], surface.mapToGlobal(place))

        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(request)

    def _show_steps(self) -> None:
        count = len(self._workspace.document.steps)
        n_failed = len(self._workspace.document.failure_notices)
        failed = f", {n_failed} failed" if n_failed else ""
        self.history.setTabText(1, f"Steps ({count}{failed})" if count else "Steps")
        self.history.setCurrentWidget(self.steps if count else self.results)

    def _suggest_analysis(self) -> None:
        if self._workspace.shown:
            return
        if isinstance(self._workspace.table.columns[-1], PixelColumn):
            self._open_panel("manifold")
        elif isinstance(self._workspace.table.columns[-1], ChannelColumn):
            self._open_panel("multiresolution")
        else:
            self._open_panel("explore")

    def _follow_result(self) -> None:
        if result := self._workspace.shown:
            self._open_panel(result.provenance.analysis)

    def _open_panel(self, analysis: str) -> None:
        place = list(ANALYSES).index(analysis)
        self.analysis_actions.actions()[place].setChecked(True)
        self._panels.setCurrentIndex(place)

    def _show_panel(self, panel: AnalysisPanel, _checked: bool = True) -> None:
        self._panels.setCurrentWidget(panel)
        self._panels.show()


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part is a widget, its first size, and its share of any extra room."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=6)
    for index, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter
