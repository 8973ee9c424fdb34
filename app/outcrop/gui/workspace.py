"""What the window is showing. Panels change this and listen to it; they do not know each other."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from outcrop.results.result import Heading, Interim, Result
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers

if TYPE_CHECKING:  # it loads the readers, which the empty window does not wait for
    from outcrop.project.document import Document


@dataclass(frozen=True, eq=False)
class Selection:
    rows: Integers
    finding: int | None
    """Its position in the findings of the result that is shown."""
    heading: Heading | None = None


@dataclass(frozen=True)
class _State:
    document: "Document"
    results: dict[Result, "Document"]
    """With what each was found in. All the states of one opened file share this."""


class Workspace(QObject):
    opened = Signal()
    table_changed = Signal()
    ticks_changed = Signal()
    results_changed = Signal()
    shown_changed = Signal()
    selection_changed = Signal()
    interim_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._history: list[_State] = []
        self._undone: list[_State] = []
        self.table = Table([])
        self.ticked: list[str] = []
        """In the order of ticking, which is the order of the axes."""
        self.shown: Result | None = None
        self.selection: Selection | None = None
        self.interim: Interim | None = None

    @property
    def document(self) -> "Document":
        return self._history[-1].document

    @property
    def results(self) -> list[Result]:
        return list(self._found_in)

    @property
    def _found_in(self) -> dict[Result, "Document"]:
        return self._history[-1].results if self._history else {}

    @property
    def can_undo(self) -> bool:
        return len(self._history) > 1

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def open(self, document: "Document") -> None:
        """Undo brings back the file before, with its edits and results, but none before that."""
        self._history = [state for state in self._history if state.results is self._found_in]
        self.ticked = []
        self._advance(_State(document, {}))
        self.opened.emit()

    def change(self, document: "Document") -> None:
        self._advance(_State(document, self._found_in))

    def undo(self) -> None:
        if self.can_undo:
            self._undone.append(self._history.pop())
            self._announce()

    def redo(self) -> None:
        if self.can_redo:
            self._history.append(self._undone.pop())
            self._announce()

    def has_same_rows(self, result: Result | None) -> bool:
        return result in self._found_in and self._found_in[result].rows is self.document.rows

    def table_of(self, result: Result) -> Table:
        """As it was when the result was found."""
        return self._found_in[result].table

    def is_up_to_date(self, result: Result) -> bool:
        used = (self.table_of(result)[name] for name in result.provenance.columns)
        return all(
            column.name in self.table and self.table[column.name] is column for column in used
        )

    def table_with_new_columns(self) -> Table:
        return self.table.extended(self.columns_to_keep()) if self.shown else self.table

    def columns_to_keep(self) -> list[Column]:
        """The new columns of the result that is shown, if they fit the table and are not in it."""
        if self.shown is None or not self.has_same_rows(self.shown):
            return []
        kept = {id(column.values) for column in self.table.columns}
        return [column for column in self.shown.new_columns if id(column.values) not in kept]

    def tick(self, names: list[str]) -> None:
        self.ticked = names
        self.ticks_changed.emit()

    def toggle(self, name: str) -> None:
        others = [ticked for ticked in self.ticked if ticked != name]
        self.tick(others if name in self.ticked else [*others, name])

    def add_result(self, result: Result, found_in: "Document") -> None:
        if found_in.source is self.document.source:
            self._found_in[result] = found_in
            self.results_changed.emit()
            self.show(result)

    def remove_result(self, result: Result) -> None:
        del self._found_in[result]
        if result is self.shown:
            self.show(next(reversed(self._found_in), None))
        self.results_changed.emit()

    def show(self, result: Result | None) -> None:
        if result is not self.shown:
            self.shown, self.selection = result, None
            self.shown_changed.emit()
            self.selection_changed.emit()

    def show_interim(self, interim: Interim | None) -> None:
        if interim is not self.interim:
            self.interim = interim
            self.interim_changed.emit()

    def select_finding(self, finding: int | None) -> None:
        if finding is None or self.shown is None or finding >= len(self.shown.findings):
            self.selection = None
        else:
            self.selection = Selection(self.shown.findings[finding].rows, finding)
        self.selection_changed.emit()

    def select_heading(self, heading: Heading) -> None:
        self.selection = Selection(heading.rows, None, heading)
        self.selection_changed.emit()

    def _advance(self, state: _State) -> None:
        self._history.append(state)
        self._undone.clear()
        self._announce()

    def _announce(self) -> None:
        before, self.table, self.selection = self.table, self.document.table, None
        # A tick follows its column through a change of name.
        new_names = {id(column.values): column.name for column in self.table.columns}
        followed = (
            n if n in self.table else new_names.get(id(before[n].values)) for n in self.ticked
        )
        self.ticked = list(dict.fromkeys(filter(None, followed)))
        if self.shown not in self._found_in:
            self.show(next(reversed(self._found_in), None))
        self.table_changed.emit()
        self.ticks_changed.emit()
        self.results_changed.emit()
        self.selection_changed.emit()
