"""A plot of the table itself, made afresh whenever the table or the plot's subset changes."""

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
        self._drawn_from: object = None
        self.problem = Message()
        self._layout = column(self.problem)
        self._layout.addStretch(0)
        self.setLayout(self._layout)
        for signal in (workspace.changed, workspace.subsets_counted, workspace.viewing_changed):
            signal.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    @property
    def _scales(self) -> dict[str, Scale]:
        return self._workspace.history.file_state.viewings.get(self._key, Viewing()).scales

    def _inputs(self) -> object:
        """Return all that the figure is made from, or None if that is not known at present."""
        project = self._workspace.project
        if self.subject not in project.subjects:
            return None
        if (key := project.within_of(self.subject)) is None:
            return project.table, self._scales
        if (membership := project.known_membership_of(key)) is None:
            return None
        name = project.subsets.name_of(key)
        return project.table, self._scales, name, membership.row_set, membership.problem

    def _refresh(self) -> None:
        inputs = self._inputs()
        if not self.isVisible() or inputs is None or inputs == self._drawn_from:
            return
        self._drawn_from = inputs
        project = self._workspace.project
        subject = self.subject
        scales = self._scales

        def show(figure: Figure | None, problem: str = "") -> None:
            if not isValid(self):
                return
            if self._inputs() == inputs:
                self._show(figure, problem)
            else:
                self._drawn_from = None

        self._workspace.background.start(
            f"plotting {id(self)}",
            "",
            lambda _: project.figure_of(subject, scales),
            show,
            lambda problem: show(None, problem),
        )

    def _show(self, figure: Figure | None, problem: str) -> None:
        self.problem.show_text(problem)
        focused = self.window().focusWidget()
        has_focus = focused is self or self.isAncestorOf(focused)
        if has_focus:
            self.setFocus()  # or else Qt passes it on to the next widget in the window
        if self.figure_tab:
            discard(self.figure_tab)
        self.figure_tab = FigureTab(figure, self.subject, self._workspace) if figure else None
        if self.figure_tab:
            self.figure_tab.export_requested.connect(self.export_requested)
            self._layout.insertWidget(1, self.figure_tab, 1)
            if has_focus:
                self.figure_tab.setFocus()
