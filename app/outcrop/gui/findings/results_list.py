"""The results so far. A click shows one and restores its columns and subset; Delete removes it."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_title
from outcrop.gui.widgets.controls import add_context_action
from outcrop.gui.widgets.text import tooltip


class ResultsList(QListWidget):
    """Lists the project's results, and marks those that are out of date."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.setAccessibleName("Results")
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        add_context_action(self, "Rename…", "F2", self._rename)
        add_context_action(self, "Remove", QKeySequence.StandardKey.Delete, self._remove)
        self.itemClicked.connect(lambda item: self._choose(self.row(item)))
        self.itemDoubleClicked.connect(self._rename)
        self.currentRowChanged.connect(self._choose)
        workspace.changed.connect(self._reload)
        workspace.shown_changed.connect(self._reload)
        workspace.subsets_counted.connect(self._reload)

    def sizeHint(self) -> QSize:
        return QSize(240, 110)

    def _reload(self) -> None:
        project = self._workspace.project
        with QSignalBlocker(self):
            while self.count() > len(project.entries):
                self.takeItem(0)
            for index, entry in enumerate(project.entries):
                item = self.item(index) or QListWidgetItem(self)
                is_current = self._workspace.is_up_to_date(entry.result)
                name = project.name_of(entry.result)
                item.setText(name if is_current else f"Out of date: {name}")
                item.setToolTip(tooltip(f"{entry.name}\n{entry.result.summary}"))
                if entry.result is self._workspace.shown:
                    self.setCurrentItem(item)

    def _choose(self, index: int) -> None:
        if index >= 0:
            entry = self._workspace.project.entries[index]
            self._workspace.show(entry.result)
            self._workspace.look_within(self._workspace.project.within_of(entry.result))
            table = self._workspace.table
            self._workspace.tick([name for name in entry.columns or [] if name in table])

    def _rename(self) -> None:
        if self._workspace.shown:
            ask_for_title(self._workspace, self._workspace.shown, self)

    def _remove(self) -> None:
        if self._workspace.shown:
            self._workspace.commit(self._workspace.project.without(self._workspace.shown))
