"""A second result or plot, beside the one that is shown, and how far the two results agree."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from outcrop.figures import Figure
from outcrop.gui.plotting.figure_tab import FigureTab
from outcrop.gui.plotting.plot_tab import PlotTab
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.common import (
    button,
    chooser,
    column,
    discard,
    label,
    row,
    squeezable,
    without_shortcut,
)
from outcrop.project.raw_plots import RawPlot
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress

_LANE = "agreement"


class ComparisonPane(QWidget):
    export_requested = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.choice, self.tabs = chooser({}), QTabWidget()
        self.choice.setAccessibleName("What is shown beside")
        self.agreement = squeezable(label(bold=True))
        self._crossing: QWidget | None = None
        self._compared: object = None
        top = row(self.choice, button("Close", lambda: workspace.show_beside(None)))
        top.setStretchFactor(self.choice, 1)
        layout = column(top, self.tabs, self.agreement)
        layout.setStretchFactor(self.tabs, 1)
        self.setLayout(layout)
        self.hide()
        self.choice.currentIndexChanged.connect(
            lambda place: workspace.show_beside(workspace.project.subjects[place])
        )
        workspace.beside_changed.connect(self._reload)
        workspace.shown_changed.connect(self._compare)
        workspace.changed.connect(self._offer)
        workspace.changed.connect(self._compare)

    def _offer(self) -> None:
        project, beside = self._workspace.project, self._workspace.beside
        if beside:
            with QSignalBlocker(self.choice):
                self.choice.clear()
                self.choice.addItems(list(map(project.name_of, project.subjects)))
                self.choice.setCurrentIndex(project.subjects.index(beside))

    def _reload(self) -> None:
        workspace, subject = self._workspace, self._workspace.beside
        self._crossing = None
        while old := self.tabs.widget(0):
            discard(old)
        self.setVisible(subject is not None)
        if isinstance(subject, RawPlot):
            self._add(PlotTab(subject, workspace), "Plot")
        elif subject:
            for figure in subject.figures:
                self._add(FigureTab(figure, subject, workspace), figure.name)
        self._offer()
        self._compare()

    def _add(self, tab: FigureTab | PlotTab, name: str) -> None:
        tab.export_requested.connect(self.export_requested)
        self.tabs.addTab(tab, without_shortcut(name))

    def _compare(self) -> None:
        workspace, first, subject = self._workspace, self._workspace.entry, self._workspace.beside
        second = workspace.project.entry_of(subject) if isinstance(subject, Result) else None
        if (first, second) == self._compared:
            return
        self._compared = first, second
        workspace.background.cancel(_LANE)
        self.agreement.clear()
        if self._crossing:
            discard(self._crossing)
            self._crossing = None
        if first is None or second is None or first is second:
            return

        def work(_: Progress) -> tuple[str, Figure]:
            from outcrop.project.comparing import agreement  # it loads SciPy

            return agreement(first, second)

        def show(answer: tuple[str, Figure]) -> None:
            self.agreement.setText(answer[0])
            self._crossing = FigureTab(answer[1], second.result, workspace)
            self._add(self._crossing, answer[1].name)

        workspace.background.start(_LANE, "", work, show, self.agreement.setText)
