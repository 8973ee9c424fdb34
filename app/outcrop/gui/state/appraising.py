"""Measuring the stability of the shown groups in the background, after they are shown."""

from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, Signal

from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.results.appraisal import Appraisal
from outcrop.results.result import Result

_JOB_KEY = "appraisal"


class AppraisalRunner(QObject):
    """Appraises the shown result, and pauses while there is work that the analyst asked for.

    The solutions come first and their stability second. A pause loses next to nothing, since the
    result's appraiser keeps each fit.
    """

    changed = Signal()
    starts_unasked = True

    def __init__(self, parent: QObject, workspace: Workspace, foreground: Jobs) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._foreground = foreground
        self.jobs = Jobs(self)
        self._at_work_on: Result | None = None
        self._stopped: WeakKeyDictionary[Result, str] = WeakKeyDictionary()
        """The results whose appraisal was stopped, each with the problem if there was one."""
        self.jobs.changed.connect(self.changed)
        for signal in (workspace.changed, workspace.shown_changed, foreground.changed):
            signal.connect(self._follow)

    @property
    def is_wanting(self) -> bool:
        """Whether the shown result could have a stability, and has none."""
        entry = self._workspace.entry
        if entry is None or (entry.appraisal and entry.appraisal.is_complete):
            return False
        result = entry.result
        was_asked_for = result.provenance.parameters.get("stability")
        return not was_asked_for and bool(result.appraiser or result.can_be_regrouped)

    @property
    def is_under_way(self) -> bool:
        """Whether the shown result is being appraised, or will be once other work has ended."""
        result = self._workspace.shown
        if not (result and result.appraiser and self.is_wanting):
            return False
        return self.starts_unasked and result not in self._stopped

    @property
    def activity(self) -> str:
        """What is being done, and how far it has got."""
        job = self.jobs.running.get(_JOB_KEY)
        if job is None or job.fraction is None:
            return "Measuring stability…"
        return f"{job.activity}… {job.fraction:.0%}"

    @property
    def problem(self) -> str:
        """Why the shown result could not be appraised, if it could not."""
        result = self._workspace.shown
        return self._stopped.get(result, "") if result else ""

    def stop(self, problem: str = "") -> None:
        """Leave the shown result as it is, until `resume`."""
        if result := self._workspace.shown:
            self._stopped[result] = problem
            self._follow()

    def resume(self) -> None:
        """Go on with the shown result, from where it was stopped."""
        if result := self._workspace.shown:
            self._stopped.pop(result, None)
            self._follow()

    def _follow(self) -> None:
        is_due = self.is_under_way and not self._foreground.running
        entry = self._workspace.entry if is_due else None
        result = entry.result if entry else None
        if result is not self._at_work_on:
            self._at_work_on = result
            self.jobs.cancel(_JOB_KEY)
            if entry and (appraiser := entry.result.appraiser):
                work = appraiser.in_full if entry.appraisal else appraiser.without_refitting
                self.jobs.start(_JOB_KEY, "", work, partial(self._record, entry.result), self.stop)
        self.changed.emit()

    def _record(self, result: Result, appraisal: Appraisal) -> None:
        self._at_work_on = None
        self._workspace.record_appraisal(result, appraisal)
