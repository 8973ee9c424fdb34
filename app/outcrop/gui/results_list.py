"""The results so far. A click shows one; Delete removes it."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from outcrop.analyses.catalogue import ANALYSES
from outcrop.gui.widgets import tooltip
from outcrop.gui.workspace import Workspace
from outcrop.results.parameters import Parameter
from outcrop.results.result import Result


class ResultsList(QListWidget):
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
        workspace.results_changed.connect(self._reload)
        workspace.shown_changed.connect(self._reload)

    def sizeHint(self) -> QSize:
        return QSize(240, 110)

    def _reload(self) -> None:
        results = self._workspace.results
        with QSignalBlocker(self):
            while self.count() > len(results):
                self.takeItem(0)
            for place, result in enumerate(results):
                item = self.item(place) or QListWidgetItem(self)
                is_current = self._workspace.is_up_to_date(result)
                item.setText(_name(result) if is_current else f"Out of date: {_name(result)}")
                item.setToolTip(tooltip(f"{_name(result)}\n{result.summary}"))
                if result is self._workspace.shown:
                    self.setCurrentItem(item)

    def _choose(self, place: int) -> None:
        if place >= 0:
            self._workspace.show(self._workspace.results[place])

    def _remove(self) -> None:
        if self._workspace.shown:
            self._workspace.remove_result(self._workspace.shown)


def _name(result: Result) -> str:
    """With whatever settings tell it from a default run."""
    made = result.provenance
    analysis = ANALYSES[made.analysis]
    declared: dict[str, Parameter] = analysis.parameters.declarations()
    changes = [
        f"{declared[name].label.lower()}: {declared[name].spell(value)}"
        for name, value in made.parameters.items()
        if value != declared[name].default
    ]
    columns = (
        ", ".join(made.columns) if len(made.columns) <= 5 else f"{len(made.columns):,} columns"
    )
    return "; ".join([f"{analysis.title} ({columns})", *changes])
