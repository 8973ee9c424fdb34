"""A plot of the table itself, made afresh whenever the table changes."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from outcrop.figures import Figure
from outcrop.gui.plotting.figure_tab import FigureTab
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.layouts import column, discard
from outcrop.gui.widgets.messages import Message
from outcrop.project.raw_plots import RawPlot
from outcrop.project.view_state import Viewing
from outcrop.table.scales import Scale


class PlotTab(QWidget):
    """Holds the figure tab of a plot of the table. While hidden, it puts off remaking it."""

    export_requested = Signal(object)

    def __init__(self, subject: RawPlot, workspace: Workspace) -> None:
        super().__init__()
        self.subject = subject
        self._workspace = workspace
        self._key = workspace.project.key_of(subject), subject.figure_key
        self.figure_tab: FigureTab | None = None
        self._is_stale = True
        self._drawn_scales: dict[str, Scale] = {}
        self.problem = Message()
        self._layout = column(self.problem)
        self._layout.addStretch(0)
        self.setLayout(self._layout)
        workspace.table_changed.connect(self._refresh)
        workspace.viewing_changed.connect(self._follow_scales)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._is_stale:
            self._refresh()

    @property
    def _scales(self) -> dict[str, Scale]:
        return self._workspace.history.file_state.viewings.get(self._key, Viewing()).scales

    def _follow_scales(self) -> None:
        if self._scales != self._drawn_scales:
            self._refresh()

    def _refresh(self) -> None:
        workspace = self._workspace
        subject = self.subject
        self._is_stale = not self.isVisible() or subject not in workspace.project.subjects
        if self._is_stale:
            return
        table = workspace.table
        scales = self._drawn_scales = self._scales

        def show(figure: Figure | None, problem: str = "") -> None:
            if isValid(self) and table is workspace.table and subject in workspace.project.subjects:
                self._show(figure, problem)

        workspace.background.start(
            f"plotting {id(self)}",
            "",
            lambda _: subject.figure(table, scales),
            show,
            lambda problem: show(None, problem),
        )

    def _show(self, figure: Figure | None, problem: str) -> None:
        self.problem.show_text(problem)
        if self.figure_tab:
            discard(self.figure_tab)
        self.figure_tab = FigureTab(figure, self.subject, self._workspace) if figure else None
        if self.figure_tab:
            self.figure_tab.export_requested.connect(self.export_requested)
            self._layout.insertWidget(1, self.figure_tab, 1)
