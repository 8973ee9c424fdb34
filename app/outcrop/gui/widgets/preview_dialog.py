"""A dialog whose settings are tried as they change. What it previews is what OK then keeps."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QLayout, QWidget

from outcrop.errors import OutcropError
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.common import Message, button, column, holding, label, row, squeezable
from outcrop.gui.widgets.grid import Grid
from outcrop.runtime.progress import Progress
from outcrop.table import Table

Answer = TypeVar("Answer")

_TYPING_PAUSE_MILLISECONDS = 200


class PreviewDialog(QDialog, Generic[Answer]):
    def __init__(self, title: str, accept_text: str, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.answer: Answer | None = None
        self._jobs, self._is_waiting, self._is_accepted_early = jobs, False, False
        self.grid, self.problem, self.summary = Grid(), Message(), squeezable(label())
        self.accept_button = button(accept_text, self.accept)
        self.accept_button.setDefault(True)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._try)

    def work(self) -> Callable[[Progress], Answer]:
        """Reads the settings; what it returns runs on another thread."""
        raise NotImplementedError

    def present(self, answer: Answer) -> None:
        raise NotImplementedError

    @property
    def is_settled(self) -> bool:
        return not self._is_waiting

    def lay_out(self, settings: QLayout, *above_grid: QWidget, settings_width: int = 320) -> None:
        side = holding(settings)
        side.setFixedWidth(settings_width)
        preview = column(self.summary, self.problem, *above_grid, self.grid)
        preview.setStretchFactor(self.grid, 1)
        body = row(side, preview)
        body.setSpacing(12)
        body.setStretch(1, 1)
        buttons = row(None, button("Cancel", self.reject), self.accept_button)
        self.setLayout(column(body, buttons, margin=10))

    def refresh(self) -> None:
        self._jobs.cancel("preview")
        self.answer, self._is_waiting, self._is_accepted_early = None, True, False
        self.accept_button.setEnabled(True)
        self._pause.start()

    def accept(self) -> None:
        if self.answer is not None:
            super().accept()
        self._is_accepted_early = self._is_waiting

    def done(self, outcome: int) -> None:
        self._pause.stop()
        self._jobs.cancel("preview")
        super().done(outcome)

    def _try(self) -> None:
        try:
            work = self.work()
        except OutcropError as error:
            self._fail(str(error))
        else:
            self.grid.setEnabled(False)
            self._jobs.start("preview", "Previewing", work, self._succeed, self._fail)

    def _succeed(self, answer: Answer) -> None:
        self.answer, self._is_waiting = answer, False
        self.problem.say("")
        self.grid.setEnabled(True)
        self.present(answer)
        if self._is_accepted_early:
            self.accept()

    def _fail(self, message: str) -> None:
        self._is_waiting = False
        self.accept_button.setEnabled(False)
        self.summary.clear()
        self.problem.say(message)
        self.grid.show_table(Table([]))
