"""The buttons for what can be done with the shown result as a whole."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import link

_MOST_COLUMNS_IN_A_CASE = 200
_BUTTONS_IN_A_LINE = 2


class ResultActions(QWidget):
    """Offers to keep, apply, try out or improve the shown result, as far as it allows each."""

    apply_requested = Signal()
    keep_requested = Signal()

    def __init__(self, workspace: Workspace, runner: AnalysisRunner) -> None:
        super().__init__()
        self._workspace = workspace
        self._runner = runner
        self._keep = link(
            "Keep its columns",
            self.keep_requested.emit,
            "Add the result's new columns to the table, for other analyses to use.",
        )
        self._apply = link(
            "Apply to a file…", self.apply_requested.emit, "Place the rows of another file."
        )
        self._cases = link(
            "Compare cases…", self._compare_cases, "Type two cases, and see what is said of each."
        )
        self._more = link("Search on", self._search_on, "As long again, from where it ended.")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(0)
        for own in (self._keep, self._apply, self._cases, self._more):
            own.setParent(self)
        for signal in (workspace.shown_changed, workspace.changed, runner.changed):
            signal.connect(self._offer)

    def _offer(self) -> None:
        entry = self._workspace.entry
        if entry is None:
            return
        analysis = entry.analysis
        can_be_typed = len(entry.result.provenance.columns) <= _MOST_COLUMNS_IN_A_CASE
        is_offered = {
            self._keep: bool(self._workspace.columns_to_keep()),
            self._apply: True,
            self._cases: analysis.compares_cases and can_be_typed,
            self._more: bool(analysis.effort) and self._workspace.is_up_to_date(entry.result),
        }
        for own in is_offered:
            self._grid.removeWidget(own)
            own.setVisible(is_offered[own])
        for place, own in enumerate(filter(is_offered.get, is_offered)):
            line, position = divmod(place, _BUTTONS_IN_A_LINE)
            self._grid.addWidget(own, line, position, Qt.AlignmentFlag.AlignLeft)
        self.setEnabled(self._runner.analysis != analysis.name)

    def _search_on(self) -> None:
        entry = self._workspace.entry
        if entry and (effort := entry.analysis.effort):
            self._runner.run_again(**{effort: entry.result.provenance.parameters[effort] + 1})

    def _compare_cases(self) -> None:
        from outcrop.gui.findings.cases_dialog import CasesDialog  # it loads the readers

        if entry := self._workspace.entry:
            CasesDialog(entry.result, entry.table, self).open()
