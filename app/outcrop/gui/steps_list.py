"""The edits made so far, each with what it lost or assumed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from outcrop.gui.widgets import tooltip
from outcrop.gui.workspace import Workspace


class StepsList(QListWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Steps")
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        workspace.table_changed.connect(self._reload)

    def _reload(self) -> None:
        self.clear()
        for number, step in enumerate(self._workspace.document.steps, 1):
            item = QListWidgetItem(f"{number}. {step.edit.describe()}", self)
            item.setToolTip(tooltip("\n".join([step.edit.describe(), *step.remarks])))
        self.scrollToBottom()
