"""The parts of the report, by section, to tick and to put in order."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from outcrop.errors import OutcropError
from outcrop.gui.widgets.controls import scaled
from outcrop.gui.widgets.item_names import name_of_item, names_of_results
from outcrop.gui.widgets.messages import PROBLEM
from outcrop.gui.widgets.text import tooltip
from outcrop.project import pins
from outcrop.project.outline import Item, end_of_section
from outcrop.project.project import Project
from outcrop.project.short_report import items_of
from outcrop.report.contents import heading_of

_ITEM_INDEX_ROLE = Qt.ItemDataRole.UserRole
_INDENT = "    "


class OutlineList(QListWidget):
    """An editable list of a report's headings, notes, findings, figures and tables."""

    changed = Signal()

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.setAccessibleName("The parts of the report")
        self.setSpacing(2)
        self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._items = list[Item]()
        self.show_project(project)
        self.itemChanged.connect(self._follow_tick)
        self.model().rowsMoved.connect(lambda *_: self.changed.emit())

    def show_project(self, project: Project) -> None:
        """List the items of a project's report, in place of those that were listed."""
        self._project = pins.with_closed_plots(project)
        self._names = names_of_results(project)
        self._show(items_of(self._project), min(self.currentRow(), self.count() - 1))

    def parts(self) -> tuple[Item, ...]:
        """Return the items as they are now, without any note or heading that has no words yet."""
        return tuple(item for item in self._listed() if item.which != "" or item.subject)

    def current_part(self) -> Item | None:
        """Return the item that is chosen, if one is."""
        return self._listed()[self.currentRow()] if self.currentRow() >= 0 else None

    def current_headings(self) -> list[str]:
        """Return the headings of the table that is chosen, or none for any other item."""
        item = self.current_part()
        with suppress(OutcropError):
            return pins.table_of(self._project, item).names if item and item.kind == "table" else []
        return []

    def add(self, item: Item) -> None:
        """Insert an item below the chosen one, or else at the end, and choose it."""
        items = self._listed()
        position = self.currentRow() + 1 or len(items)
        self._show([*items[:position], item, *items[position:]], position)
        self.changed.emit()

    def replace_current(self, item: Item) -> None:
        """Put an edited item in the place of the chosen one."""
        line = self.currentItem()
        self._items[line.data(_ITEM_INDEX_ROLE)] = item
        with QSignalBlocker(self):
            self._word(line, item)
        self.changed.emit()

    def remove_current(self) -> None:
        """Remove the chosen item. One that the short report would bring back is only unticked."""
        item = self.current_part()
        if item and item.subject and not self._project.outline.has_pins:
            self.currentItem().setCheckState(Qt.CheckState.Unchecked)
        elif item:
            items = self._listed()
            del items[self.currentRow()]
            self._show(items, min(self.currentRow(), len(items) - 1))
            self.changed.emit()

    def move_current(self, step: int) -> None:
        """Move the chosen item down a line, or up for -1. A heading moves with its section."""
        items = self._listed()
        start = self.currentRow()
        if start < 0:
            return
        stop = start + 1
        to = start + step
        if items[start].kind == "heading":
            stop = end_of_section(items, start)
            if step < 0:
                to = max(_headings_above(items, start), default=-1)
            else:
                to = start + end_of_section(items, stop) - stop if stop < len(items) else -1
        moved = items[start:stop]
        del items[start:stop]
        if 0 <= to <= len(items):
            self._show([*items[:to], *moved, *items[to:]], to)
            self.changed.emit()

    def _listed(self) -> list[Item]:
        return [
            replace(
                self._items[line.data(_ITEM_INDEX_ROLE)],
                is_included=line.checkState() == Qt.CheckState.Checked,
            )
            for line in map(self.item, range(self.count()))
        ]

    def _show(self, items: list[Item], current: int) -> None:
        scrolled = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            self._items = items
            for index, item in enumerate(items):
                line = QListWidgetItem(self)
                states = Qt.CheckState
                line.setCheckState(states.Checked if item.is_included else states.Unchecked)
                line.setData(_ITEM_INDEX_ROLE, index)
                self._word(line, item)
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
            self.setCurrentRow(current)
        self.currentRowChanged.emit(self.currentRow())

    def _word(self, line: QListWidgetItem, item: Item) -> None:
        if item.kind == "heading":
            text = heading_of(self._project, item, self._names) or "New section"
            line.setFont(scaled(self.font(), 1, bold=True))
        elif item.kind == "note":
            text = f"Note: {item.which}"
        else:
            text = name_of_item(self._project, item)
        problem = "" if item.is_text else pins.problem_with(self._project, item)
        if problem:
            line.setForeground(QColor(PROBLEM))
        text = " ".join(f"{'Out of date: ' if problem else ''}{text}".split())
        line.setText(text if item.kind == "heading" else _INDENT + text)
        line.setToolTip(tooltip(text if problem in text else f"{text}\n{problem}"))

    def _follow_tick(self, line: QListWidgetItem) -> None:
        """Tick or untick a whole section with its heading, and tick the heading with a part."""
        items = self._listed()
        place = self.row(line)
        if items[place].kind == "heading":
            followers = list(range(place + 1, end_of_section(items, place)))
        else:
            followers = _headings_above(items, place)[-1:] if items[place].is_included else []
        with QSignalBlocker(self):
            for row in followers:
                self.item(row).setCheckState(line.checkState())
        self.changed.emit()


def _headings_above(items: list[Item], place: int) -> list[int]:
    return [above for above in range(place) if items[above].kind == "heading"]
