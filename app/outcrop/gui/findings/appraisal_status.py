"""A line that says how far the stability has got, with a link to stop or to start it."""

from PySide6.QtWidgets import QWidget

from outcrop.gui.state.appraising import AppraisalRunner
from outcrop.gui.state.runner import AnalysisRunner
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, label, link, squeezable
from outcrop.gui.widgets.layouts import row

_START_TIP = "Fit the groups afresh to parts of the rows, and compare other numbers of groups."


class AppraisalStatus(QWidget):
    """Shows while the shown groups have no stability yet."""

    def __init__(
        self, workspace: Workspace, appraisals: AppraisalRunner, runner: AnalysisRunner
    ) -> None:
        super().__init__()
        self._workspace = workspace
        self._appraisals = appraisals
        self._runner = runner
        self.text = squeezable(label(faint=True, scale=SMALL))
        self._stop = link("Stop", appraisals.stop, "The groups stay as they are.")
        self._start = link("Measure it", self._measure, _START_TIP)
        layout = row(self.text, self._stop, self._start)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        appraisals.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        appraisals = self._appraisals
        is_under_way = appraisals.is_under_way
        idle = appraisals.problem or "Stability has not been measured."
        self.text.setText(appraisals.activity if is_under_way else idle)
        self._stop.setVisible(is_under_way)
        self._start.setVisible(not is_under_way)
        self.setHidden(not appraisals.is_wanting)

    def _measure(self) -> None:
        result = self._workspace.shown
        if result and result.appraiser:
            self._appraisals.resume()
        else:  # a project does not keep its searches
            self._runner.run_again()
