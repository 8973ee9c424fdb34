"""A second result or plot, beside the one that is shown, and how far the two results agree."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QFrame, QTabWidget, QWidget

from outcrop.figures import Figure
from outcrop.gui.plotting.figure_tab import FigureTab
from outcrop.gui.plotting.plot_tab import PlotTab
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import button, combo_box, label, squeezable
from outcrop.gui.widgets.layouts import column, discard, row
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.project.raw_plots import RawPlot
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress

_JOB_KEY = "agreement"


class ComparisonPane(QFrame):
    """Shows the figures of the compared subject and, for two results, their agreement."""

    export_requested = Signal(object)
    both_requested = Signal(object)
    """Carries its own figure tab, which is to be exported beside the one in the middle."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.choice = combo_box({})
        self.tabs = QTabWidget()
        self.choice.setAccessibleName("What is shown beside")
        self.agreement = squeezable(label(bold=True))
        self._agreement_tab: QWidget | None = None
        self._compared_entries: object = None
        both = button("Export both…", self._request_both, "As the two panels of one figure.")
        top = row(self.choice, both, button("Close", lambda: workspace.compare_with(None)))
        top.setStretchFactor(self.choice, 1)
        layout = column(top, self.tabs, self.agreement, margin=8)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self.setObjectName("card")
        self.hide()
        self.choice.currentIndexChanged.connect(
            lambda index: workspace.compare_with(workspace.project.subjects[index])
        )
        workspace.compared_changed.connect(self._reload)
        workspace.shown_changed.connect(self._compare)
        workspace.changed.connect(self._list_subjects)
        workspace.changed.connect(self._compare)

    def _request_both(self) -> None:
        current = self.tabs.currentWidget()
        tab = self.tabs.widget(0) if current is self._agreement_tab else current
        self.both_requested.emit(tab.figure_tab if isinstance(tab, PlotTab) else tab)

    def _list_subjects(self) -> None:
        project = self._workspace.project
        compared = self._workspace.compared
        if compared:
            with QSignalBlocker(self.choice):
                self.choice.clear()
                self.choice.addItems(list(map(self._workspace.marked_name_of, project.subjects)))
                self.choice.setCurrentIndex(project.subjects.index(compared))

    def _reload(self) -> None:
        workspace = self._workspace
        subject = self._workspace.compared
        self._agreement_tab = None
        while old := self.tabs.widget(0):
            discard(old)
        self.setVisible(subject is not None)
        if isinstance(subject, RawPlot):
            self._add(PlotTab(subject, workspace), "Plot")
        elif subject:
            for figure in workspace.project.entry_of(subject).appraised.figures:
                self._add(FigureTab(figure, subject, workspace), figure.name)
        self._list_subjects()
        self._compare()

    def _add(self, tab: FigureTab | PlotTab, name: str) -> None:
        tab.export_requested.connect(self.export_requested)
        self.tabs.addTab(tab, escape_mnemonics(name))

    def _compare(self) -> None:
        workspace = self._workspace
        first = self._workspace.entry
        subject = self._workspace.compared
        second = workspace.project.entry_of(subject) if isinstance(subject, Result) else None
        if (first, second) == self._compared_entries:
            return
        self._compared_entries = first, second
        workspace.background.cancel(_JOB_KEY)
        self.agreement.clear()
        if self._agreement_tab:
            discard(self._agreement_tab)
            self._agreement_tab = None
        if first is None or second is None or first is second:
            return

        def work(_: Progress) -> tuple[str, Figure]:
            from outcrop.project.comparing import agreement  # it loads SciPy

            return agreement(first, second)

        def show(answer: tuple[str, Figure]) -> None:
            sentence, figure = answer
            self.agreement.setText(sentence)
            self._agreement_tab = FigureTab(figure, second.result, workspace)
            self._add(self._agreement_tab, figure.name)

        workspace.background.start(_JOB_KEY, "", work, show, self.agreement.setText)
