"""Running analyses, one at a time. A new run replaces one that is still going."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from outcrop import phrases
from outcrop.gui.state.jobs import Job, Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.project.annotations import Annotations
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress

if TYPE_CHECKING:
    from outcrop.project.entry import Entry, Request

LANE = "analysis"


class Runs(QObject):
    changed = Signal()
    failed = Signal(str, str)
    """The analysis and the problem, which is empty when a new attempt starts."""
    told = Signal(str)

    def __init__(self, parent: QObject, workspace: Workspace, jobs: Jobs) -> None:
        super().__init__(parent)
        self._workspace, self._jobs = workspace, jobs
        self.job: Job | None = None
        self.analysis = ""
        """The one that is running."""
        jobs.changed.connect(self._follow_jobs)
        workspace.opened.connect(lambda: jobs.cancel(LANE))

    def start(
        self, analysis: str, ask: Callable[[], "Request"], in_place_of: Result | None = None
    ) -> None:
        """`ask` is called on the other thread. Work is reused from a result that is up to date."""
        workspace = self._workspace
        document, home = workspace.document, workspace.history.home
        earlier = in_place_of if in_place_of and workspace.is_up_to_date(in_place_of) else None

        def work(progress: Progress) -> "Entry":
            return ask().run(document, progress, earlier)

        def show(entry: "Entry") -> None:
            if workspace.history.home is not home:
                return
            before = workspace.project
            workspace.commit(before.adding(entry, in_place_of))
            if in_place_of and in_place_of in before.results:
                self._tell_lost_names(
                    before.annotations_of(in_place_of),
                    workspace.project.annotations_of(entry.result),
                )

        self.failed.emit(analysis, "")
        self._jobs.start(
            LANE,
            analysis.capitalize(),
            work,
            show,
            lambda problem: self.failed.emit(analysis, problem),
            workspace.show_interim,
        )
        self.job, self.analysis = self._jobs.running[LANE], analysis
        self.changed.emit()

    def run_again(self, **changes: object) -> None:
        """The result that is shown, on the table as it is now. The new one takes its place."""
        from outcrop.project.rerun import request_for

        if entry := self._workspace.entry:
            document = self._workspace.document
            self.start(
                entry.analysis.name,
                lambda: request_for(entry, document).changing(changes),
                entry.result,
            )

    def settle(self) -> None:
        if self.job:
            self.job.progress.settle()
            self.changed.emit()

    def _tell_lost_names(self, old: Annotations, new: Annotations) -> None:
        if lost := [name for name in old.names.values() if name not in new.names.values()]:
            self.told.emit(
                f"No group now has the rows of {phrases.named(lost)}. Undo brings back the "
                "result before, with its names."
            )

    def _follow_jobs(self) -> None:
        if self.job and self.job is not self._jobs.running.get(LANE):
            self.job, self.analysis = None, ""
            self._workspace.show_interim(None)
            self.changed.emit()
        elif self.job and self.job.warning:
            self.changed.emit()
