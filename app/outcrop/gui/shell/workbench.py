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
from outcrop.gui.findings.details import FindingDetails
from outcrop.gui.findings.findings_list import FindingsList
from outcrop.gui.findings.results_list import ResultsList
from outcrop.gui.findings.summary import ResultSummary
from outcrop.gui.plotting.comparison_pane import ComparisonPane
from outcrop.gui.shell.tabs import Tabs
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import label
from outcrop.gui.widgets.layouts import as_widget, column
from outcrop.gui.widgets.text import with_mnemonics
from outcrop.project.raw_plots import PlotKind, RawPlot
from outcrop.results.finding import Finding
from outcrop.table.pixels import ChannelColumn, PixelColumn


class Workbench(QWidget):
    """Lays out the columns, the tabs, the findings and the analyses' settings, and links them."""

    column_menu_requested = Signal(str, QPoint)
    apply_requested = Signal()
    keep_requested = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace = workspace
        self.runner = AnalysisRunner(self, workspace, jobs)
        self.comparison_pane = ComparisonPane(workspace)
        self.columns = ColumnList(workspace)
        self.results = ResultsList(workspace)
        self.tabs = Tabs(workspace)
        self.summary = ResultSummary(workspace)
        self.findings = FindingsList(workspace)
        self.details = FindingDetails(workspace)
        self.steps = StepsList(workspace)
        self.history = QTabWidget()
        self.history.addTab(self.results, "Results")
        self.history.addTab(self.steps, "Steps")
        workspace.table_changed.connect(self._show_steps)
        workspace.shown_changed.connect(lambda: self.history.setCurrentWidget(self.results))
        header = self.tabs.data.grid.horizontalHeader()
        self._add_column_menu(
            self.columns, self.columns.viewport(), lambda at: self.columns.indexAt(at).row()
        )
        self._add_column_menu(header, header.viewport(), header.logicalIndexAt)

        self._panels = QStackedWidget()
        self._panels.setMinimumWidth(240)
        self.analysis_actions = QActionGroup(self)
        titles = with_mnemonics([analysis.title for analysis in ANALYSES.values()], taken="rt")
        for analysis, title in zip(ANALYSES.values(), titles, strict=True):
            panel = AnalysisPanel(analysis, workspace, self.runner)
            panel.help_requested.connect(self.tabs.show_help)
            panel.apply_requested.connect(self.apply_requested)
            panel.keep_requested.connect(self.keep_requested)
            self._panels.addWidget(panel)
            action = QAction(title, self.analysis_actions, checkable=True)
            action.setToolTip(analysis.question)
            action.triggered.connect(partial(self._show_panel, panel))
        self.analysis_actions.actions()[0].setChecked(True)
        workspace.shown_changed.connect(self._follow_result)
        self.runner.failed.connect(self._reveal_problem)
        workspace.opened.connect(self._suggest_analysis)
        workspace.compared_changed.connect(self._fit_comparison_pane)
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
            (as_widget(column(label("Columns", bold=True), self.columns)), 520, 1),
            (self.history, 170, 0),
        )
        shown = column(self.tabs, self.summary)
        shown.setStretchFactor(self.tabs, 1)
        self._findings_strip = _split(
            Qt.Orientation.Horizontal, (self.findings, 420, 1), (self.details, 360, 1)
        )
        middle = _split(
            Qt.Orientation.Vertical, (as_widget(shown), 630, 1), (self._findings_strip, 150, 0)
        )
        self._comparison_splitter = _split(
            Qt.Orientation.Horizontal, (middle, 500, 1), (self.comparison_pane, 500, 1)
        )
        whole = _split(
            Qt.Orientation.Horizontal,
            (left, 240, 0),
            (self._comparison_splitter, 780, 1),
            (self._panels, 250, 0),
        )
        self.splitters = {"left": left, "middle": middle, "whole": whole}
        self.setLayout(column(whole, margin=6))
        self._show_findings()

    @property
    def panel(self) -> AnalysisPanel:
        """The settings panel of the analysis that is chosen."""
        panel = self._panels.currentWidget()
        assert isinstance(panel, AnalysisPanel)
        return panel

    def describe_selection(self) -> None:
        """Run Describe on the selected rows, in all columns and not only those that found them."""
        self._open_panel("describe")
        self.panel.fields["by"].set(None)
        self._workspace.tick([])
        self.panel.run()

    def plot(self, kind: PlotKind) -> None:
        """Add a plot of the ticked columns to the project."""
        workspace = self._workspace
        try:
            plot = RawPlot.of(kind, workspace.table, workspace.ticked)
        except OutcropError as error:
            self.failed.emit(str(error))
        else:
            self.failed.emit("")
            workspace.commit(workspace.project.plotting(plot))

    def compare(self) -> None:
        """Open the comparison pane on the latest other result, or else on the last subject."""
        workspace = self._workspace
        others = [result for result in workspace.results if result is not workspace.shown]
        workspace.compare_with((others or workspace.project.subjects)[-1])

    def _fit_comparison_pane(self) -> None:
        """Hide the settings while the comparison pane is open. Choosing an analysis shows them."""
        self._panels.setVisible(self._workspace.compared is None)
        self._comparison_splitter.setSizes([1_000, 1_000])

    def _reveal_problem(self, _analysis: str, problem: str) -> None:
        self._panels.setVisible(bool(problem) or not self._panels.isHidden())

    def _show_findings(self) -> None:
        """Show or hide the list of findings and the summary.

        Cards say all that the list would, and while they arrive the summary is an older one.
        """
        result = self._workspace.shown
        has_cards = isinstance(self.tabs.currentWidget(), CardsTab)
        self.summary.setVisible(result is not None and not (has_cards and self._workspace.interim))
        self._findings_strip.setVisible(bool(result and result.findings) and not has_cards)

    def _open_card(self, finding: Finding) -> None:
        from outcrop.project.entry import Request  # it loads the readers

        workspace = self._workspace
        drill_down = finding.drill_down
        entry = workspace.entry
        if not (drill_down and entry):
            return
        keeps_rows = entry.is_of_a_part and workspace.is_up_to_date(entry.result)
        request = Request(
            ANALYSES[drill_down.analysis],
            drill_down.columns,
            drill_down.settings,
            seed=entry.result.provenance.seed,
            rows=entry.rows if keeps_rows else None,
        )
        self._open_panel(drill_down.analysis)
        workspace.tick([name for name in drill_down.columns if name in workspace.table])
        self.runner.start(drill_down.analysis, lambda: request)

    def _run_again(self, **changes: object) -> None:
        self._follow_result()
        self.runner.run_again(**changes)

    def show_help(self) -> None:
        """Show the help page of the analysis that is chosen."""
        self.tabs.show_help(self.panel.analysis.name)

    def _add_column_menu(
        self, view: QWidget, viewport: QWidget, column_at: Callable[[QPoint], int]
    ) -> None:
        def request(position: QPoint) -> None:
            names = self._workspace.table.names
            index = column_at(position)
            if 0 <= index < len(names):
                self.column_menu_requested.emit(names[index], viewport.mapToGlobal(position))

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
        position = list(ANALYSES).index(analysis)
        self.analysis_actions.actions()[position].setChecked(True)
        self._panels.setCurrentIndex(position)

    def _show_panel(self, panel: AnalysisPanel, _checked: bool = True) -> None:
        self._panels.setCurrentWidget(panel)
        self._panels.show()


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Return a splitter. Each part is a widget, its first size, and its stretch factor."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=6)
    for index, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter
