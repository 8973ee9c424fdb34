"""The banner for errors that nobody foresaw.

They cannot spoil the work, since a project never changes: a step that fails just makes no new one.
"""

from types import TracebackType

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication

from outcrop.gui.widgets.common import Banner
from outcrop.runtime import log


class ErrorBanner(Banner):
    _happened = Signal(str)

    def __init__(self) -> None:
        super().__init__({"Copy the details": self._copy, "Close": self._close})
        self._details = ""
        self._happened.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def take(self, _: type[BaseException], error: BaseException, __: TracebackType | None) -> None:
        """Stands in for `sys.excepthook`, on any thread."""
        self._happened.emit(log.details_of(error))

    def _show(self, details: str) -> None:
        if details != self._details:  # an error in painting comes again and again
            self._details, place = details, log.record(details)
            self.say(f"Something went wrong in Outcrop. Your work is intact. {place}".rstrip())

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._details)

    def _close(self) -> None:
        self._details = ""
        self.say("")
