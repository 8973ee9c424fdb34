"""The banner for errors that nobody foresaw.

They cannot spoil the work, since a project never changes: a step that fails just makes no new one.
"""

from types import TracebackType

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication

from outcrop.gui.widgets.messages import Banner
from outcrop.runtime import log


class ErrorBanner(Banner):
    """Logs an unexpected error, says that it happened, and offers to copy its details."""

    _error_raised = Signal(str)

    def __init__(self) -> None:
        super().__init__({"Copy the details": self._copy, "Close": self._close})
        self._details = ""
        self._error_raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report_exception(
        self, _: type[BaseException], error: BaseException, __: TracebackType | None
    ) -> None:
        """Report an uncaught error. This stands in for `sys.excepthook`, on any thread."""
        self._error_raised.emit(log.details_of(error))

    def _show(self, details: str) -> None:
        if details != self._details:  # an error in painting comes again and again
            self._details = details
            log_note = log.record(details)
            self.show_text(
                f"Something went wrong in Outcrop. Your work is intact. {log_note}".rstrip()
            )

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._details)

    def _close(self) -> None:
        self._details = ""
        self.show_text("")
