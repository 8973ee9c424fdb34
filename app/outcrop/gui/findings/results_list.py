"""The results so far. A click shows one; Delete removes it."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.text import tooltip


class ResultsList(QListWidget):
    """Lists the project's results, and marks those that are out of date."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Results")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        remove = QAction("Remove", self)
        remove.setShortcut(QKeySequence.StandardKey.Delete)
        remove.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        remove.triggered.connect(self._remove)
        self.addAction(remove)
        self.currentRowChanged.connect(self._choose)
        workspace.changed.connect(self._reload)
        workspace.shown_changed.connect(self._reload)

    def sizeHint(self) -> QSize:
        return QSize(240, 110)

    def _reload(self) -> None:
        project = self._workspace.project
        with QSignalBlocker(self):
            while self.count() > len(project.entries):
                self.takeItem(0)
            for index, entry in enumerate(project.entries):
                item = self.item(index) or QListWidgetItem(self)
                is_current = entry.is_up_to_date(project.document)
                item.setText(entry.name if is_current else f"Out of date: {entry.name}")
                item.setToolTip(tooltip(f"{entry.name}\n{entry.result.summary}"))
                if entry.result is self._workspace.shown:
                    self.setCurrentItem(item)

    def _choose(self, index: int) -> None:
        if index >= 0:
            self._workspace.show(self._workspace.results[index])

    def _remove(self) -> None:
        if self._workspace.shown:
            self._workspace.commit(self._workspace.project.without(self._workspace.shown))
