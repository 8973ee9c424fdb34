"""A result in one sentence, and a caution if its data has changed since."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.common import CAUTION, Banner, column, label, squeezable


class Summary(QWidget):
    rerun_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.sentence = squeezable(label(bold=True))
        self.sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.out_of_date = Banner({"Run again": self.rerun_requested.emit}, CAUTION)
        self.setLayout(column(self.out_of_date, self.sentence))
        workspace.shown_changed.connect(self._reload)
        workspace.changed.connect(self._reload)

    def _reload(self) -> None:
        if result := self._workspace.shown:
            self.sentence.setText(result.summary)
            is_current = self._workspace.is_up_to_date(result)
            self.out_of_date.say("" if is_current else "The data has changed since this was found.")
