"""The middle of the window: the data and its plots, then the figures and tables of a result."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QScrollArea, QTabBar, QTextBrowser, QToolButton, QWidget

from outcrop.figures import Figure
from outcrop.gui.data.data_tab import DataTab
from outcrop.gui.findings.cards import CardStack, FindingCard
from outcrop.gui.findings.tables_tab import TablesTab
from outcrop.gui.plotting.figure_tab import FigureTab
from outcrop.gui.plotting.plot_tab import PlotTab
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_title
from outcrop.gui.widgets.controls import label
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.layouts import as_widget, column, discard, scroll_area
from outcrop.gui.widgets.lazy_tab import LazyTab
from outcrop.gui.widgets.listed_tabs import ListedTabs
from outcrop.gui.widgets.text import escape_mnemonics, tooltip
from outcrop.plots.scene.desktop import theme_of
from outcrop.project.raw_plots import RawPlot
from outcrop.results.appraisal import SOLUTIONS, Appraisal
from outcrop.results.result import Result
from outcrop.runtime.bundled import resource

if TYPE_CHECKING:
    from outcrop.plots.scene.screen import Plot

_WIDEST_TAB = 200
_AWAITED = (
    "Other numbers of groups are compared here, once they have been fitted. The line under the "
    "findings says how far that has got."
)


class Tabs(ListedTabs):
    """Keeps a tab for the data, for each plot, and for each part of the shown result."""

    export_requested = Signal(object)
    picture_requested = Signal(object)
    plot_shown = Signal(object)
    """Carries the plot of the table that has come to the front, or None for any other tab."""
    setting_dragged = Signal(str, object)
    table_export_requested = Signal(object, str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.data = DataTab(workspace)
        self._plots: dict[RawPlot, PlotTab] = {}
        self._figures: list[LazyTab[FigureTab]] = []
        self._awaited: QWidget | None = None
        """What stands in for the figure of the solutions, until the result has been appraised."""
        self._appraisal: Appraisal | None = None
        self._analysis_name = ""
        self.addTab(self.data, "Data")
        self.interim: Plot | QScrollArea | None = None
        self.interim_cards: CardStack | None = None
        self.setElideMode(Qt.TextElideMode.ElideNone)
        self._n_columns = 0
        self.currentChanged.connect(self._follow_current)
        self.tabBarDoubleClicked.connect(self._rename_plot)
        rename = QShortcut(QKeySequence("F2"), self.tabBar(), self._rename_plot)
        rename.setContext(Qt.ShortcutContext.WidgetShortcut)
        workspace.shown_changed.connect(self._reload)
        workspace.changed.connect(self._show_plots)
        workspace.changed.connect(self._follow_appraisal)
        workspace.interim_changed.connect(self._show_interim)
        workspace.edited.connect(self._show_the_table)
        workspace.changed.connect(self._scroll_to_new_columns)

    @property
    def plot_in_front(self) -> RawPlot | None:
        """The plot of the table that is shown, if one is."""
        current = self.currentWidget()
        return current.subject if isinstance(current, PlotTab) else None

    def show_plot(self, plot: RawPlot) -> None:
        """Bring a plot of the table to the front, and give it the keyboard."""
        tab = self._plots[plot]
        self.setCurrentWidget(tab)
        (tab.figure_tab or tab).setFocus()

    def figure_tab(self) -> FigureTab | None:
        """Return the figure tab that is in front, or else the result's first, if there is one."""
        current = self.currentWidget()
        if isinstance(current, PlotTab) and current.figure_tab:
            return current.figure_tab
        tabs = [tab for tab in self._figures if tab is current] or self._figures
        return tabs[0].content if tabs else None

    def show_help(self, topic: str) -> None:
        """Bring the Help tab to the front, with the page on this topic."""
        page = self.widget(self.count() - 1)
        if not isinstance(page, QTextBrowser):
            page = QTextBrowser()
            page.document().setDocumentMargin(16)
            self.addTab(page, "Help")
        page.setMarkdown(resource("help", f"{topic}.md").read_text(encoding="utf-8"))
        self.setCurrentWidget(page)

    @property
    def _first_result_index(self) -> int:
        return 1 + len(self._plots)

    def _show_the_table(self) -> None:
        """Show what an edit has done, unless a plot shows it or a gate in a figure made it."""
        current = self.currentWidget()
        is_gating = any(tab is current and tab.content.is_gating for tab in self._figures)
        if not (isinstance(current, PlotTab) or is_gating):
            self.setCurrentWidget(self.data)

    def _scroll_to_new_columns(self) -> None:
        n_before = self._n_columns
        self._n_columns = len(self._workspace.table.columns)
        if 0 < n_before < self._n_columns and self.currentWidget() is self.data:
            self.data.grid.scroll_to_column(n_before)

    def _show_plots(self) -> None:
        wanted = [entry.plot for entry in self._workspace.project.plots]
        for plot in [plot for plot in self._plots if plot not in wanted]:
            self._discard(self._plots.pop(plot))
        new = [plot for plot in wanted if plot not in self._plots]
        for plot in new:
            tab = self._plots[plot] = PlotTab(plot, self._workspace)
            tab.export_requested.connect(self.export_requested)
            index = self.insertTab(wanted.index(plot) + 1, tab, "")
            self.tabBar().setTabButton(
                index, QTabBar.ButtonPosition.RightSide, self._close_button(plot)
            )
        self._name_plots()
        if len(new) == 1:
            self.show_plot(new[0])

    def _follow_current(self) -> None:
        self._name_plots()
        self.plot_shown.emit(self.plot_in_front)

    def _name_plots(self) -> None:
        """Only the plot in front has its name in full, which leaves room for a result's tabs."""
        project = self._workspace.project
        metrics = self.fontMetrics()
        brief = {plot: self._brief_name(plot) for plot in self._plots if plot in project.subjects}
        n_sharing = Counter(brief.values())
        for plot, name in brief.items():
            tab = self._plots[plot]
            full = project.name_of(plot)
            is_wide = tab is self.currentWidget() or len(self._plots) == 1
            width = _WIDEST_TAB if is_wide else metrics.horizontalAdvance(f"{plot.kind_name} (MM…")
            if metrics.horizontalAdvance(full) <= width or n_sharing[name] > 1:
                text = metrics.elidedText(full, Qt.TextElideMode.ElideRight, width)
            else:
                text = metrics.elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_TAB)
            self.setTabText(self.indexOf(tab), escape_mnemonics(text))
            self.setTabToolTip(self.indexOf(tab), tooltip(f"{full}\nDouble-click to rename it."))
        self.offer_the_list()

    def _brief_name(self, plot: RawPlot) -> str:
        """Name a plot without its columns."""
        project = self._workspace.project
        key = project.within_of(plot)
        within = f": {project.subsets.name_of(key)}" if key else ""
        return project.annotations_of(plot).title or f"{plot.kind_name}{within}"

    def _rename_plot(self, _index: int = 0) -> None:
        for plot, tab in self._plots.items():
            if tab is self.currentWidget():
                ask_for_title(self._workspace, plot, self)

    def _close_button(self, plot: RawPlot) -> QToolButton:
        # PySide 6.8 frees a button that has no parent.
        close_button = QToolButton(self.tabBar(), autoRaise=True)
        with_icon(close_button, "x").setIconSize(QSize(12, 12))
        close_button.setFixedSize(26, 18)
        close_button.setObjectName("closeTab")
        close_button.setToolTip("Close this plot")
        close_button.setAccessibleName("Close this plot")
        close_button.clicked.connect(
            lambda: self._workspace.commit(self._workspace.project.without(plot))
        )
        return close_button

    def _reload(self) -> None:
        """Replace the result's tabs, and show the leading figure.

        A later tab, which the analyst chose, stays in front among results of the same analysis.
        """
        first = self._first_result_index
        current = self.currentIndex()
        in_front = self.tabText(current) if current >= first else ""
        had_focus = self.currentWidget().isAncestorOf(self.window().focusWidget())
        self.setCurrentIndex(current if current < first else 0)
        self.interim = None
        self._figures = []
        while old := self.widget(first):
            self._discard(old)
        self._awaited = None
        if (entry := self._workspace.entry) is None:
            return
        result = entry.result
        self._appraisal = entry.appraisal
        for figure in entry.appraised.figures:
            self._figures.append(LazyTab(partial(self._figure_tab, figure, result)))
            self._add(self._figures[-1], figure.name)
        if result.can_be_regrouped and SOLUTIONS not in entry.appraised.tables:
            self._awaited = as_widget(column(label(_AWAITED, faint=True), None, margin=16))
            self._add(self._awaited, SOLUTIONS)
        if any(table.n_rows for table in result.tables.values()):
            self._add(LazyTab(partial(self._tables_tab, result)), "Tables")
        same_name = [
            index for index in range(first, self.count()) if self.tabText(index) == in_front
        ]
        stays = same_name and current > first and result.provenance.analysis == self._analysis_name
        self._analysis_name = result.provenance.analysis
        self.setCurrentIndex(same_name[0] if stays else first)
        if same_name and had_focus:
            self.currentWidget().setFocus()

    def _follow_appraisal(self) -> None:
        """Put a new figure of the solutions in the place of the last, and leave the other tabs."""
        entry = self._workspace.entry
        if not (entry and entry.appraisal) or entry.appraisal is self._appraisal:
            return
        self._appraisal = entry.appraisal
        for figure in entry.appraisal.figures:
            old = self._awaited or self._figures.pop()
            self._awaited = None
            self._figures.append(LazyTab(partial(self._figure_tab, figure, entry.result)))
            had_focus = old.isAncestorOf(self.window().focusWidget())
            self.insertTab(self.indexOf(old), self._figures[-1], figure.name)
            if old is self.currentWidget():
                self.setCurrentWidget(self._figures[-1])
            if had_focus:
                self._figures[-1].setFocus()
            self._discard(old)

    def _figure_tab(self, figure: Figure, result: Result) -> FigureTab:
        tab = FigureTab(figure, result, self._workspace)
        tab.export_requested.connect(self.export_requested)
        tab.picture_requested.connect(self.picture_requested)
        tab.plot.setting_dragged.connect(self.setting_dragged)
        return tab

    def _tables_tab(self, result: Result) -> TablesTab:
        tab = TablesTab(result, self._workspace)
        tab.export_requested.connect(self.table_export_requested)
        return tab

    def _show_interim(self) -> None:
        """Show the best result so far.

        Its tab comes to the front only once, so that the user can look elsewhere meanwhile.
        """
        from outcrop.plots.scene.screen import Plot  # it loads pyqtgraph

        interim = self._workspace.interim
        if self.interim and (
            interim is None or isinstance(self.interim, Plot) != bool(interim.figure)
        ):
            self._discard(self.interim)
            self.interim = None
        if interim is None:
            return
        if self.interim is None:
            if interim.figure:
                self.interim = Plot(interim.figure, self._draw_interim)
            else:
                self.interim_cards = CardStack()
                self.interim = scroll_area(column(self.interim_cards, None, margin=8))
            name = "Best so far" if interim.figure else "Findings so far"
            self.setCurrentIndex(self.insertTab(self._first_result_index, self.interim, name))
        if self.interim_cards and not interim.figure:
            colour = theme_of(self).muted_foreground
            self.interim_cards.show_cards(
                [FindingCard(own, "", colour) for own in interim.findings]
            )
        elif interim.figure and isinstance(self.interim, Plot):
            self.interim.figure = interim.figure
            self.interim.change_view()

    def _draw_interim(
        self, name: str, draw: Callable[[], Any], on_drawn: Callable[[Any], None]
    ) -> None:
        """Draw in the background, since the analysis is using every core and drawing is slow."""
        plot = self.interim

        def deliver(drawing: Any) -> None:
            if self.interim is plot:
                on_drawn(drawing)

        self._workspace.background.start(
            f"interim {name}", "", lambda _: draw(), deliver, lambda _: deliver(None)
        )

    def _add(self, tab: QWidget, name: str) -> None:
        self.addTab(tab, escape_mnemonics(name))

    def _discard(self, tab: QWidget) -> None:
        self.removeTab(self.indexOf(tab))
        discard(tab)
