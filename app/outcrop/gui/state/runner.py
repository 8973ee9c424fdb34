"""Running analyses, one at a time. A new run replaces one that is still going."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from outcrop import phrases
from outcrop.declaration.dismissing import DISMISSALS, key_of
from outcrop.declaration.regrouping import REGROUPED_BY_NUMBER, RegroupingStep
from outcrop.gui.state.jobs import Job, Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.project.annotations import Annotations
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress

if TYPE_CHECKING:
    from outcrop.project.entry import Entry, Request

JOB_KEY = "analysis"


class AnalysisRunner(QObject):
    """Runs an analysis as a job, and adds its result to the project."""

    changed = Signal()
    failed = Signal(str, str)
    """Carries the analysis's name and the problem, which is empty when a new attempt starts."""
    status_reported = Signal(str)

    def __init__(self, parent: QObject, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._jobs = jobs
        self.job: Job | None = None
        self.analysis = ""
        """The name of the analysis that is running, or empty."""
        jobs.changed.connect(self._follow_jobs)
        workspace.opened.connect(lambda: jobs.cancel(JOB_KEY))

    def start(
        self,
        analysis: str,
        make_request: Callable[[], "Request"],
        in_place_of: Result | None = None,
    ) -> None:
        """Start the analysis of this name, cancelling any other.

        `make_request` is called on the job's thread. The new result replaces `in_place_of`, and
        reuses its work if it is up to date.
        """
        workspace = self._workspace
        document = workspace.document
        file_state = workspace.history.file_state
        earlier = in_place_of if in_place_of and workspace.is_up_to_date(in_place_of) else None
        was_appraised = earlier and workspace.project.entry_of(earlier).appraisal

        def work(progress: Progress) -> "Entry":
            entry = make_request().run(document, progress, earlier)
            result = entry.result
            if was_appraised and earlier and result.search is earlier.search and result.appraiser:
                # The solutions are all known, so their figure need not go away for a moment.
                return replace(entry, appraisal=result.appraiser.without_refitting(progress))
            return entry

        def show(entry: "Entry") -> None:
            if workspace.history.file_state is not file_state:
                return
            before = workspace.project
            workspace.commit(before.adding(entry, in_place_of))
            if in_place_of and in_place_of in before.results:
                self._report_lost_names(
                    before.annotations_of(in_place_of),
                    workspace.project.annotations_of(entry.result),
                )
            if earlier is None and entry.result.provenance.parameters.get("regroup"):
                self.status_reported.emit(REGROUPED_BY_NUMBER)

        self.failed.emit(analysis, "")
        self._jobs.start(
            JOB_KEY,
            analysis.capitalize(),
            work,
            on_result=show,
            on_error=lambda problem: self.failed.emit(analysis, problem),
            on_interim=workspace.show_interim,
        )
        self.job = self._jobs.running[JOB_KEY]
        self.analysis = analysis
        self.changed.emit()

    def run_again(self, **changes: object) -> None:
        """Rerun the shown result on the table as it is now, with any changed settings.

        The new result takes its place. Other settings give other groups, so they end any merges
        and splits by hand.
        """
        from outcrop.project.rerun import request_for

        if entry := self._workspace.entry:
            if changes and entry.result.provenance.parameters.get("regroup"):
                changes = {"regroup": (), **changes}
            project = self._workspace.project
            self.start(
                entry.analysis.name,
                lambda: request_for(entry, project).changing(changes),
                entry.result,
            )

    def regroup(self, step: RegroupingStep) -> None:
        """Merge or split groups of the shown result, which the new one replaces."""
        self._add_to_setting("regroup", str(step))

    @property
    def can_dismiss(self) -> bool:
        """Whether the shown result can be told what is not interesting."""
        entry = self._workspace.entry
        return entry is not None and "dismissed" in entry.analysis.parameters.declarations()

    def dismiss_finding(self, finding: Finding) -> None:
        """Rank the shown result again without one of its findings."""
        self._add_to_setting("dismissed", key_of(finding))

    def dismiss_column(self, name: str) -> None:
        """Rank the shown result again without its findings about a column."""
        self._add_to_setting("ignored_columns", name)

    def restore_dismissed(self) -> None:
        """Rank the shown result again with all of its findings."""
        self.run_again(**dict.fromkeys(DISMISSALS, ()))

    def settle(self) -> None:
        """Ask the running search to stop early and keep its best result so far."""
        if self.job:
            self.job.progress.settle()
            self.changed.emit()

    def _add_to_setting(self, name: str, item: str) -> None:
        """Rerun the shown result with one more item, which means nothing in other data."""
        result = self._workspace.shown
        if result and not self._workspace.is_up_to_date(result):
            self.status_reported.emit("The data has changed, so run it again first.")
        elif result:
            self.run_again(**{name: (*result.provenance.parameters.get(name, ()), item)})

    def _report_lost_names(self, old: Annotations, new: Annotations) -> None:
        from outcrop.project.matching import names_within  # it loads the readers

        kept = set().union(*map(names_within, new.names.values()))
        if lost := [name for name in old.names.values() if not names_within(name) & kept]:
            self.status_reported.emit(
                f"No group now has the rows of {phrases.named(lost)}. Undo brings back the "
                "result before, with its names."
            )

    def _follow_jobs(self) -> None:
        if self.job and self.job is not self._jobs.running.get(JOB_KEY):
            self.job = None
            self.analysis = ""
            self._workspace.show_interim(None)
            self.changed.emit()
        elif self.job and self.job.warning:
            self.changed.emit()
