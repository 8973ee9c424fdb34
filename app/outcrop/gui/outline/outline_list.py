"""The parts of the report, to tick and to put in order."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from outcrop.gui.widgets.text import tooltip
from outcrop.project.outline import Item
from outcrop.project.project import Project
from outcrop.results.result import Result
from outcrop.table.table import distinct_names

_ITEM_INDEX_ROLE = Qt.ItemDataRole.UserRole


class OutlineList(QListWidget):
    """An editable list of the findings, figures, tables and notes that a report may include."""

    changed = Signal()

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.setAccessibleName("The parts of the report")
        self.setSpacing(2)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._project = project
        self._items = list[Item]()
        titles = distinct_names([entry.analysis.title for entry in project.entries])
        self._titles: dict[object, str] = dict(zip(project.results, titles, strict=True))
        for item in project.outline.brought_up_to(project.appraised_by_key).items:
            self._insert(self.count(), item)
        self.itemChanged.connect(lambda _: self.changed.emit())
        self.model().rowsMoved.connect(lambda *_: self.changed.emit())

    def parts(self) -> tuple[Item, ...]:
        """Return the items as they are now ordered and ticked, without any empty note."""
        lines = map(self.item, range(self.count()))
        items = (
            replace(
                self._items[line.data(_ITEM_INDEX_ROLE)],
                is_included=line.checkState() == Qt.CheckState.Checked,
            )
            for line in lines
        )
        return tuple(item for item in items if item.which != "")

    def current_note(self) -> str | None:
        """Return the text of the current item if it is a note, and otherwise None."""
        line = self.currentItem()
        item = self._items[line.data(_ITEM_INDEX_ROLE)] if line else None
        return str(item.which) if item and item.kind == "note" else None

    def add_note(self) -> None:
        """Insert an empty note below the current item, and make it current."""
        position = self.currentRow() + 1
        self._insert(position, Item("note", None, ""))
        self.setCurrentRow(position)

    def rewrite_note(self, text: str) -> None:
        """Replace the text of the current item, which must be a note."""
        line = self.currentItem()
        item = self._items[line.data(_ITEM_INDEX_ROLE)] = Item("note", None, text.strip())
        line.setText(self._text_of(item))
        self.changed.emit()

    def move_current(self, step: int) -> None:
        """Move the current item down by `step` lines, or up if that is negative."""
        position = self.currentRow()
        if position >= 0 and 0 <= position + step < self.count():
            self.insertItem(position + step, self.takeItem(position))
            self.setCurrentRow(position + step)
            self.changed.emit()

    def _insert(self, position: int, item: Item) -> None:
        line = QListWidgetItem(self._text_of(item))
        line.setToolTip(tooltip(line.text()))
        line.setCheckState(Qt.CheckState.Checked if item.is_included else Qt.CheckState.Unchecked)
        line.setData(_ITEM_INDEX_ROLE, len(self._items))
        self._items.append(item)
        self.insertItem(position, line)

    def _text_of(self, item: Item) -> str:
        if item.subject is None:
            return f"Note: {' '.join(str(item.which).split())}"
        subject = self._project.subjects_by_key[item.subject]
        if not isinstance(subject, Result):
            return self._project.name_of(subject)
        if isinstance(item.which, str):
            figures = self._project.entry_of(subject).appraised.figures
            names = {figure.key: figure.name for figure in figures}
            name = names[item.which] if item.kind == "figure" else item.which
            return f"{self._titles[subject]} {item.kind}: {name}"
        if item.kind == "problem":
            problem = self._project.worded(subject.problems[item.which])
            return f"{self._titles[subject]} problem: {problem.headline}"
        annotations = self._project.annotations_of(subject)
        finding = annotations.named(item.which, self._project.worded(subject.findings[item.which]))
        return f"{self._titles[subject]} {item.which + 1}: {finding.headline}"
