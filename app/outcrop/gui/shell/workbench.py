"""The page that shows while a table is open."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QSplitter, QStackedWidget, QTabWidget, QWidget

from outcrop.catalogue import ANALYSES
from outcrop.declaration.parameters import Rows
from outcrop.errors import OutcropError
from outcrop.gui.data.columns_panel import ColumnsPanel
from outcrop.gui.data.steps_list import StepsList
from outcrop.gui.data.subsets.panel import SubsetsPanel
from outcrop.gui.findings.analysis_panel import AnalysisPanel
from outcrop.gui.findings.findings_panel import FindingsPanel
from outcrop.gui.findings.results_list import ResultsList
from outcrop.gui.plotting.comparison_pane import ComparisonPane
from outcrop.gui.shell.result_header import ResultHeader
from outcrop.gui.shell.tabs import Tabs
from outcrop.gui.state.appraising import AppraisalRunner
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.layouts import as_widget, column
from outcrop.project.map_plots import new_map_of
from outcrop.project.raw_plots import PlotKind, RawPlot
from outcrop.project.view_state import ColourSource, Viewing
from outcrop.results.finding import Finding
from outcrop.table.pixels import ChannelColumn, PixelColumn

_LEAST_WIDTH_FOR_ALL_PARTS = 1_600  # each of two figures then has about 500 pixels
_ANALYSES_OF_ROWS = [
    name
    for name, analysis in ANALYSES.items()
    if any(isinstance(own, Rows) for own in analysis.parameters.declarations().values())
]


class Workbench(QWidget):
    """Lays out the columns, the tabs, the findings and the analyses' settings, and links them."""

    column_menu_requested = Signal(str, QPoint)
    failed = Signal(str)
    task_changed = Signal(str)
    """Carries the task of the analysis that is chosen."""

    def __init__(self, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__()
        self._workspace = workspace
        self.runner = AnalysisRunner(self, workspace, jobs)
        self.appraisals = AppraisalRunner(self, workspace, jobs)
        self.comparison_pane = ComparisonPane(workspace)
        self.columns = ColumnsPanel(workspace)
        self.subsets = SubsetsPanel(workspace)
        self.results = ResultsList(workspace)
        self.steps = StepsList(workspace)
        self.history = QTabWidget()
        self.history.addTab(self.results, "Results")
        self.history.addTab(self.steps, "Steps")
        self.header = ResultHeader(workspace)
        self.tabs = Tabs(workspace)
        self.findings = FindingsPanel(workspace, self.runner, self.appraisals)
        self._panels = QStackedWidget()
        self._panels_by_name: dict[str, AnalysisPanel] = {}
        self._chosen = "explore"
        self._right = QStackedWidget()
        self._right.setMinimumWidth(280)
        self._right.addWidget(self._panels)
        self._right.addWidget(self.findings)
        self._lay_out()
        self._connect()

    def _lay_out(self) -> None:
        above = column(self.columns, self.subsets)
        above.setStretchFactor(self.columns, 1)
        left = _split(Qt.Orientation.Vertical, (as_widget(above), 540, 1), (self.history, 150, 0))
        left.setObjectName("sidebar")
        left.setMinimumWidth(200)
        middle = QFrame()
        middle.setObjectName("card")
        middle.setLayout(column(self.header, self.tabs, margin=8, spacing=0))
        self._comparison_splitter = _split(
            Qt.Orientation.Horizontal, (middle, 500, 1), (self.comparison_pane, 500, 1)
        )
        whole = _split(
            Qt.Orientation.Horizontal,
            (left, 232, 0),
            (self._comparison_splitter, 680, 1),
            (self._right, 332, 0),
        )
        self.splitters = {"left": left, "parts": whole}
        layout = column(whole)
        layout.setContentsMargins(12, 8, 12, 12)
        self.setLayout(layout)

    def _connect(self) -> None:
        workspace = self._workspace
        header = self.tabs.data.grid.horizontalHeader()
        listed = self.columns.list
        self._add_column_menu(listed, listed.viewport(), lambda at: listed.indexAt(at).data())
        self._add_column_menu(header, header.viewport(), self._name_in_the_grid)
        workspace.selection_changed.connect(self._make_panels_of_rows)
        workspace.table_changed.connect(self._show_steps)
        workspace.shown_changed.connect(lambda: self.history.setCurrentWidget(self.results))
        workspace.shown_changed.connect(self._follow_result)
        workspace.opened.connect(self._suggest_analysis)
        workspace.opened.connect(self._scroll_to_the_start)
        workspace.opened.connect(self.tabs.setFocus)  # the search box would take Paste
        workspace.compared_changed.connect(self._fit_comparison_pane)
        workspace.interim_changed.connect(self._show_the_search)
        self.runner.changed.connect(self._show_the_search)
        self.runner.failed.connect(self._show_problem)
        self.results.itemClicked.connect(lambda _: self._follow_result())
        self.tabs.plot_shown.connect(self.header.show_plot)
        self.header.settings_toggled.connect(self._toggle_settings)
        self.tabs.setting_dragged.connect(lambda name, value: self._run_again(**{name: value}))
        self.findings.open_requested.connect(self._open_in_full)
        self.findings.summary.rerun_requested.connect(self._run_again)

    @property
    def panel(self) -> AnalysisPanel:
        """The settings panel of the analysis that is chosen."""
        return self._panel_of(self._chosen)

    def _panel_of(self, analysis: str) -> AnalysisPanel:
        """Return an analysis's settings panel, which is made when it is first needed."""
        if analysis not in self._panels_by_name:
            panel = AnalysisPanel(ANALYSES[analysis], self._workspace, self.runner)
            panel.help_requested.connect(self.tabs.show_help)
            self._panels_by_name[analysis] = panel
            self._panels.addWidget(panel)
        return self._panels_by_name[analysis]

    def _make_panels_of_rows(self) -> None:
        """Make the panels that take selected rows now, since they keep them past the selection."""
        if self._workspace.selection:
            for analysis in _ANALYSES_OF_ROWS:
                self._panel_of(analysis)

    def choose(self, analysis: str) -> None:
        """Show the settings of the analysis with this name."""
        if analysis != self._chosen:
            self._panel_of(analysis).take_shown_outcome()
        self._open_panel(analysis)
        self._show_on_the_right(self._panels)
        self._right.show()

    def describe_selection(self) -> None:
        """Run Describe on the selected rows, in all columns and not only those that found them."""
        self._workspace.tick([])
        self._run_on_the_selection("describe")

    def compare_subset(self, key: str) -> None:
        """Run Compare on a subset's rows, against the rest of its parent."""
        self._workspace.select_subset(key)
        self._workspace.tick([])
        self._run_on_the_selection("compare")

    def compare_kept_groups(self, name: str) -> None:
        """Run Compare by the column that has the shown result's groups, in that result's rows.

        It takes every column, unless others than the result's own have been ticked since.
        """
        workspace = self._workspace
        if entry := workspace.entry:
            is_its_own = {*workspace.ticked} <= {*entry.result.provenance.columns}
            ticked = [] if is_its_own else workspace.ticked
            self.compare_by(name, workspace.project.within_of(entry.result), ticked)

    def compare_by(self, name: str, within: str | None, columns: Sequence[str] = ()) -> None:
        """Run Compare by a column, within a subset or in all rows."""
        self._workspace.look_within(within)
        self._workspace.tick(list(columns))
        self._open_panel("compare")
        self.panel.fields["by"].set(name)
        self.panel.run()

    def _run_on_the_selection(self, analysis: str) -> None:
        """Set the selected rows against the rest of the scope or, for a subset, of its parent."""
        workspace = self._workspace
        if workspace.selection and (key := workspace.selection.subset):
            workspace.look_within(workspace.project.subsets[key].parent)
        self._open_panel(analysis)
        self.panel.fields["by"].set(None)
        self.panel.run()

    def offer_next_analysis(self) -> None:
        """Show the settings, which say what rows the next run will use."""
        self.choose(self._chosen)

    def describe_subset(self, key: str) -> None:
        """Run Describe on a subset's rows, against the rest of its parent."""
        self._workspace.select_subset(key)
        self.describe_selection()

    def plot_gate(self, key: str) -> None:
        """Bring a plot that shows a gate to the front, after adding one if there is none."""
        from outcrop.project.gate_plots import existing_plot_of, new_plot_of  # it loads the readers

        workspace = self._workspace
        subset = workspace.project.subsets[key]
        if existing := existing_plot_of(subset, workspace.project_with_view_state()):
            self.tabs.show_plot(existing)
            return
        plot, viewing = new_plot_of(subset)
        self._add_plot(plot, subset.parent, viewing)

    def plot_within_scope(self) -> None:
        """If a plot of other rows is in front, show the same plot of the rows looked within."""
        workspace = self._workspace
        project = workspace.project
        model = self.tabs.plot_in_front
        if model is None or project.within_of(model) == workspace.scope:
            return
        alike = (own.plot for own in project.plots if vars(own.plot) == vars(model))
        if found := [own for own in alike if project.within_of(own) == workspace.scope]:
            self.tabs.show_plot(found[0])
        elif workspace.scope:
            viewings = workspace.history.file_state.viewings
            viewing = viewings.get((project.key_of(model), model.figure_key), Viewing())
            self._add_plot(replace(model), workspace.scope, replace(viewing, ranges=()))

    def _add_plot(self, plot: RawPlot, within: str | None, viewing: Viewing) -> None:
        workspace = self._workspace
        project = workspace.project.plotting(plot, within)
        if viewing != Viewing():
            workspace.history.file_state.viewings[project.key_of(plot), plot.figure_key] = viewing
        workspace.commit(project)

    def plot(self, kind: PlotKind) -> None:
        """Add a plot of the ticked columns, in the scope's rows, to the project."""
        workspace = self._workspace
        try:
            plot = RawPlot.of(kind, workspace.table, workspace.ticked)
        except OutcropError as error:
            self.failed.emit(str(error))
        else:
            self.failed.emit("")
            entry = workspace.entry
            viewing = Viewing()
            wants_groups = plot.is_by_group and plot.groups not in workspace.ticked
            if wants_groups and entry and entry.result.has_groups:
                viewing = Viewing(colours=ColourSource(entry.key))
            self._add_plot(plot, workspace.scope, viewing)

    def plot_map(self) -> None:
        """Add a map of the scope's rows, on which the ticked columns are shown, to the project."""
        workspace = self._workspace
        try:
            plot, viewing = new_map_of(workspace.table, workspace.ticked)
        except OutcropError as error:
            self.failed.emit(str(error))
        else:
            self.failed.emit("")
            self._add_plot(plot, workspace.scope, viewing)

    def compare(self) -> None:
        """Open the comparison pane on the latest other result, or else on the last subject."""
        workspace = self._workspace
        others = [result for result in workspace.results if result is not workspace.shown]
        workspace.compare_with((others or workspace.project.subjects)[-1])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.subsets.list.updateGeometry()  # its height is a share of the window's
        was_wide = event.oldSize().width() >= _LEAST_WIDTH_FOR_ALL_PARTS
        if self._workspace.compared and was_wide != self._is_wide:
            self._fit_comparison_pane()

    @property
    def _is_wide(self) -> bool:
        return self.width() >= _LEAST_WIDTH_FOR_ALL_PARTS

    def _fit_comparison_pane(self) -> None:
        """Make room for the comparison pane. Choosing an analysis brings the right side back."""
        self._right.setVisible(self._workspace.compared is None or self._is_wide)
        self._comparison_splitter.setSizes([1_000, 1_000])

    def _show_problem(self, analysis: str, problem: str) -> None:
        self._panel_of(analysis).problem.show_text(problem)
        if problem:
            self.choose(analysis)

    def _show_the_search(self) -> None:
        """Show the settings, which have the buttons to stop a search or to shorten it."""
        job = self.runner.job
        if job and (job.warning or self._workspace.interim) and not self.panel.isVisible():
            self.choose(self.runner.analysis)

    def _toggle_settings(self, are_wanted: bool) -> None:
        if are_wanted:
            self.offer_next_analysis()
        else:
            self._follow_result()

    def _show_on_the_right(self, page: QWidget) -> None:
        self._right.setCurrentWidget(page)
        self.header.settings_button.setChecked(page is self._panels)

    def _open_in_full(self, finding: Finding) -> None:
        from outcrop.project.entry import Request  # it loads the readers

        workspace = self._workspace
        drill_down = finding.drill_down
        entry = workspace.entry
        if not (drill_down and entry):
            return
        project = replace(workspace.project, subsets=workspace.project.subsets_of(entry))
        keeps_rows = entry.is_of_a_part and workspace.is_up_to_date(entry.result)
        request = Request(
            ANALYSES[drill_down.analysis],
            drill_down.columns,
            drill_down.settings,
            seed=entry.result.provenance.seed,
            rows=entry.rows if keeps_rows else None,
            rows_meta=entry.rows_meta,
        )
        self._open_panel(drill_down.analysis)
        workspace.tick([name for name in drill_down.columns if name in workspace.table])
        workspace.look_within(workspace.project.within_of(entry.result))
        self.runner.start(drill_down.analysis, lambda: project.restricting(request, entry.within))

    def _run_again(self, **changes: object) -> None:
        self._follow_result()
        self.runner.run_again(**changes)

    def show_help(self) -> None:
        """Show the help page of the analysis that is chosen."""
        self.tabs.show_help(self._chosen)

    def _add_column_menu(
        self, view: QWidget, viewport: QWidget, name_at: Callable[[QPoint], str | None]
    ) -> None:
        def request(position: QPoint) -> None:
            if (name := name_at(position)) is not None:
                self.column_menu_requested.emit(name, viewport.mapToGlobal(position))

        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(request)

    def _name_in_the_grid(self, position: QPoint) -> str | None:
        names = self._workspace.table.names
        index = self.tabs.data.grid.horizontalHeader().logicalIndexAt(position)
        return names[index] if 0 <= index < len(names) else None

    def _scroll_to_the_start(self) -> None:
        grid = self.tabs.data.grid
        for bar in (grid.horizontalScrollBar(), grid.verticalScrollBar()):
            bar.setValue(0)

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
        had_focus = self._panels.isAncestorOf(self.window().focusWidget())
        if result := self._workspace.shown:
            self._open_panel(result.provenance.analysis)
        self._show_on_the_right(self.findings if result else self._panels)
        if had_focus and result and self.findings.cards:
            self.findings.cards[0].setFocus()

    def _open_panel(self, analysis: str) -> None:
        self._chosen = analysis
        self._panels.setCurrentWidget(self.panel)
        self.task_changed.emit(ANALYSES[analysis].task)


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Return a splitter. Each part is a widget, its first size, and its stretch factor."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=12)
    for index, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter
