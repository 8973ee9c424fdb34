"""The edits made so far, each with what it lost or assumed."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QStyle

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.text import tooltip


class StepsList(QListWidget):
    """Lists the table's steps. A failed one is marked, and its menu can dismiss it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Steps")
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._offer_menu)
        workspace.table_changed.connect(self._reload)

    def _reload(self) -> None:
        self.clear()
        for number, step in enumerate(self._workspace.document.steps, 1):
            description = step.edit.describe()
            item = QListWidgetItem(f"{number}. {description}", self)
            item.setToolTip(tooltip("\n".join([description, *step.remarks])))
            if step.failure:
                mark = "Failed in part" if step.was_done else "Failed"
                item.setText(f"{number}. {mark}: {description}")
                item.setIcon(self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning))
                item.setToolTip(tooltip(f"{step.failure_notice}\nRight-click to dismiss this."))
        self.scrollToBottom()

    def _offer_menu(self, position: QPoint) -> None:
        document = self._workspace.document
        row = self.indexAt(position).row()
        if row < 0 or not document.steps[row].failure:
            return
        step = document.steps[row]
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        action = menu.addAction("Accept it as it is" if step.was_done else "Remove the step")
        action.triggered.connect(lambda: self._workspace.change(document.dismissing(step)))
        menu.popup(self.viewport().mapToGlobal(position))
