"""The bottom line: what the rows are, and what is being worked on."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QProgressBar, QStatusBar

from outcrop import phrases
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import button, label, link, menu_button
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.sampling.wording import status_of

_MESSAGE_MILLISECONDS = 8_000
_ROOM_AROUND_A_BUTTON = 20  # kept free, so that the window does not move when one appears


class StatusBar(QStatusBar):
    """Shows what the rows are, the selection with its actions, and the latest job's progress."""

    describe_requested = Signal()
    design_requested = Signal()
    weights_chosen = Signal(str)

    def __init__(self, workspace: Workspace, jobs: Jobs, selection_menu: QMenu) -> None:
        super().__init__()
        self._workspace = workspace
        self._jobs = jobs
        self.counts = label()
        self.counts.setWordWrap(False)
        self.counts.setMinimumWidth(1)  # so that a long line cannot widen the window
        self.activity = label()
        self.activity.setWordWrap(False)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(160, 8)
        self.cancel_button = button("Cancel", jobs.cancel_all, "Esc")
        self.describe_button = button(
            "Describe them", self.describe_requested.emit, "What sets these rows apart?"
        )
        self.more_button = menu_button("More", selection_menu)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 8, 0)
        self.design_link = link(
            "What a row is…",
            self.design_requested.emit,
            "Change the subject, time, place and case weights, or the words for them.",
        )
        self.weights_link = link(
            "",
            lambda: self.weights_chosen.emit(workspace.document.offered_weights),
            "This looks like the file's sampling weight. Use it in every analysis.",
        )
        self.addWidget(self.counts)
        for widget in (self.design_link, self.weights_link, self.describe_button, self.more_button):
            self.addWidget(widget)
            widget.hide()
        for job_widget in (self.activity, self.bar, self.cancel_button):
            self.addPermanentWidget(job_widget)
        self.setMinimumHeight(self.fontMetrics().height() + _ROOM_AROUND_A_BUTTON)
        self._show_jobs()
        jobs.changed.connect(self._show_jobs)
        for signal in (workspace.selection_changed, workspace.scope_changed):
            signal.connect(self._show_counts)
        workspace.subsets_counted.connect(self._write_counts)
        workspace.sampling_found.connect(self._write_counts)
        self.messageChanged.connect(self._write_counts)

    def show_status(self, text: str) -> None:
        """Show a message for a few seconds."""
        self.showMessage(text, _MESSAGE_MILLISECONDS)

    def _show_counts(self) -> None:
        self.clearMessage()
        has_selection = self._workspace.selected_rows() is not None
        self.describe_button.setVisible(has_selection)
        self.more_button.setVisible(has_selection)
        self._write_counts()

    def _write_counts(self) -> None:
        workspace = self._workspace
        if not workspace.history:
            return
        project = workspace.project
        table = workspace.table
        if sampling := workspace.sampling:
            parts = [status_of(project.worded_sampling(sampling))]
        else:
            parts = [phrases.counted(table.n_rows, "row")]
        n_read = workspace.document.reading.table.n_rows
        edits = [step.edit for step in workspace.document.steps if step.was_done]
        source = ""  # its rows are not what the analyst now calls a row
        if ways := [edit.reduction for edit in edits if edit.reduction]:
            source = f" · {ways[-1]} from a table of {phrases.counted(n_read, 'row')}"
        elif n_filtered := n_read - table.n_rows:
            parts.append(f"{phrases.counted(n_filtered, 'row')} left out")
        if scope := workspace.describe_scope():
            parts.append(f"looking within {scope}")
        if (rows := workspace.selected_rows()) is not None:
            parts.append(f"{phrases.counted(len(rows), 'row')} selected")
        self.counts.setText(project.vocabulary.sentence(" · ".join(parts)) + source)
        offered = workspace.document.offered_weights
        self.weights_link.setText(escape_mnemonics(f"Weight by {phrases.quoted(offered or '')}"))
        if not self.currentMessage():  # or they would be drawn over it
            self.design_link.show()
            self.weights_link.setVisible(offered is not None)

    def _show_jobs(self) -> None:
        job = next(reversed(self._jobs.running.values()), None)
        for widget in (self.activity, self.bar, self.cancel_button):
            widget.setVisible(job is not None)
        if job:
            self.activity.setText(job.activity)
            self.bar.setMaximum(0 if job.fraction is None else 100)
            self.bar.setValue(round(100 * (job.fraction or 0)))
