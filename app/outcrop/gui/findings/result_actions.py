"""The buttons for what can be done with the shown result as a whole."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from outcrop.gui.findings.keep_dialog import KeepDialog
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_names
from outcrop.gui.widgets.controls import link
from outcrop.gui.widgets.text import tooltip
from outcrop.results.result import SCREENFUL
from outcrop.table import Column

_MOST_COLUMNS_IN_A_CASE = 200
_BUTTONS_IN_A_LINE = 2


class ResultActions(QWidget):
    """Offers to name, keep, apply, try out or improve the shown result, where it allows that."""

    apply_requested = Signal()
    keep_requested = Signal(list)
    """Carries the columns to keep, each with a cell for each of the result's rows."""
    compare_requested = Signal(str)
    """Carries the name of the table's column that has the result's groups."""

    def __init__(self, workspace: Workspace, runner: AnalysisRunner) -> None:
        super().__init__()
        self._workspace = workspace
        self._runner = runner
        self._name = link(
            "Name its groups…", self._name_groups, "Type a name for each, all at once."
        )
        self._compare = link(
            "Compare its groups",
            self._compare_groups,
            "Keep its groups, and set them side by side in every column, or in those that you "
            "have ticked since.",
        )
        self._keep = link("", lambda: self.keep_requested.emit(self._keepable()[0]))
        self._choose = link(
            "Keep other columns…",
            self._choose_columns,
            "Choose which of its columns to add to the table.",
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
        for own in (
            self._name,
            self._compare,
            self._keep,
            self._choose,
            self._apply,
            self._cases,
            self._more,
        ):
            own.setParent(self)
        workspace.subsets_counted.connect(self._offer)
        for signal in (workspace.shown_changed, workspace.changed, runner.changed):
            signal.connect(self._offer)

    def _offer(self) -> None:
        entry = self._workspace.entry
        if entry is None:
            return
        analysis = entry.analysis
        can_be_typed = len(entry.result.provenance.columns) <= _MOST_COLUMNS_IN_A_CASE
        usual, others = self._keepable()
        what = "groups" if entry.result.has_groups else "columns"
        self._keep.setText(f"Keep its {what}")
        self._keep.setToolTip(tooltip(f"Add its {what} to the table, for other analyses to use."))
        has_groups = entry.result.has_groups and len(entry.result.findings) > 1
        is_offered = {
            self._name: has_groups and len(entry.result.findings) <= SCREENFUL,
            self._compare: has_groups and bool(usual or self._kept_name()),
            self._keep: bool(usual),
            self._choose: bool(others),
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

    def _keepable(self) -> tuple[list[Column], list[Column]]:
        """List the columns that one click keeps, and the others that the table does not have."""
        from outcrop.project.kept_groups import keepable_columns  # it loads the readers

        entry = self._workspace.entry
        return keepable_columns(entry, self._workspace.document) if entry else ([], [])

    def _kept_name(self) -> str | None:
        from outcrop.project.kept_groups import name_of_kept_groups  # it loads the readers

        entry = self._workspace.entry
        return name_of_kept_groups(entry, self._workspace.document) if entry else None

    def _name_groups(self) -> None:
        if result := self._workspace.shown:
            ask_for_names(self._workspace, result, self)

    def _compare_groups(self) -> None:
        if self._kept_name() is None:
            self.keep_requested.emit(self._keepable()[0])
        if name := self._kept_name():
            self.compare_requested.emit(name)

    def _choose_columns(self) -> None:
        usual, others = self._keepable()
        dialog = KeepDialog([*usual, *others], usual, self)
        dialog.chosen.connect(self.keep_requested)
        dialog.open()

    def _search_on(self) -> None:
        entry = self._workspace.entry
        if entry and (effort := entry.analysis.effort):
            self._runner.run_again(**{effort: entry.result.provenance.parameters[effort] + 1})

    def _compare_cases(self) -> None:
        from outcrop.gui.findings.cases_dialog import CasesDialog  # it loads the readers

        if entry := self._workspace.entry:
            CasesDialog(entry, self).open()
