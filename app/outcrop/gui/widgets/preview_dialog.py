"""A dialog whose settings are tried as they change. What it previews is what OK then keeps."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QLayout, QWidget

from outcrop.errors import OutcropError
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import button, label, squeezable
from outcrop.gui.widgets.grid import TableGrid
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.messages import Message
from outcrop.runtime.progress import Progress
from outcrop.table import Table

Answer = TypeVar("Answer")

_TYPING_PAUSE_MILLISECONDS = 200


class PreviewDialog(QDialog, Generic[Answer]):
    """The base of dialogs that show settings beside the table that they give.

    A subclass supplies `work` and `present`. After OK, `answer` holds what was last previewed.
    """

    def __init__(self, title: str, accept_text: str, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.answer: Answer | None = None
        self._jobs = jobs
        self._is_waiting = False
        self._is_accepted_early = False
        self.grid = TableGrid()
        self.problem = Message()
        self.summary = squeezable(label())
        self.accept_button = button(accept_text, self.accept)
        self.accept_button.setDefault(True)
        self._debounce = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._debounce.timeout.connect(self._start_preview)

    def work(self) -> Callable[[Progress], Answer]:
        """Read the settings, and return the function that computes the answer on another thread."""
        raise NotImplementedError

    def present(self, answer: Answer) -> None:
        """Show an answer in the grid and the summary."""
        raise NotImplementedError

    @property
    def is_settled(self) -> bool:
        """Whether the preview, or its error, is that of the current settings."""
        return not self._is_waiting

    def lay_out(self, settings: QLayout, *above_grid: QWidget, settings_width: int = 320) -> None:
        """Put the settings on the left, the preview on the right, and the buttons below."""
        side = as_widget(settings)
        side.setFixedWidth(settings_width)
        preview = column(self.summary, self.problem, *above_grid, self.grid)
        preview.setStretchFactor(self.grid, 1)
        body = row(side, preview, spacing=12)
        body.setStretch(1, 1)
        buttons = row(None, button("Cancel", self.reject), self.accept_button)
        self.setLayout(column(body, buttons, margin=10))

    def refresh(self) -> None:
        """Drop the current answer, and compute another once the typing pauses."""
        self._jobs.cancel("preview")
        self.answer = None
        self._is_waiting = True
        self._is_accepted_early = False
        self.accept_button.setEnabled(True)
        self._debounce.start()

    def accept(self) -> None:
        """Close with the answer, or as soon as it arrives if it is still being computed."""
        if self.answer is not None:
            super().accept()
        self._is_accepted_early = self._is_waiting

    def done(self, outcome: int) -> None:
        self._debounce.stop()
        self._jobs.cancel("preview")
        super().done(outcome)

    def _start_preview(self) -> None:
        try:
            work = self.work()
        except OutcropError as error:
            self._fail(str(error))
        else:
            self.grid.setEnabled(False)
            self._jobs.start("preview", "Previewing", work, self._succeed, self._fail)

    def _succeed(self, answer: Answer) -> None:
        self.answer = answer
        self._is_waiting = False
        self.problem.show_text("")
        self.grid.setEnabled(True)
        self.present(answer)
        if self._is_accepted_early:
            self.accept()

    def _fail(self, message: str) -> None:
        self._is_waiting = False
        self.accept_button.setEnabled(False)
        self.summary.clear()
        self.problem.show_text(message)
        self.grid.show_table(Table([]))
