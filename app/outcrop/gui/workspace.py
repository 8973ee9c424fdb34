"""What the window is showing. Panels change this and listen to it; they do not know each other."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from outcrop.results.result import Result
from outcrop.table import Table
from outcrop.table.arrays import Integers


@dataclass(frozen=True, eq=False)
class Selection:
    rows: Integers
    finding: int
    """Its position in the findings of the result that is shown."""


class Workspace(QObject):
    table_changed = Signal()
    ticks_changed = Signal()
    results_changed = Signal()
    shown_changed = Signal()
    selection_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = Table([])
        self.ticked: list[str] = []
        """In the order of ticking, which is the order of the axes."""
        self.results: list[Result] = []
        self.shown: Result | None = None
        self.selection: Selection | None = None

    def open(self, table: Table) -> None:
        self.table, self.ticked, self.results = table, [], []
        self.shown = self.selection = None
        self.table_changed.emit()
        self.ticks_changed.emit()
        self.results_changed.emit()
        self.shown_changed.emit()
        self.selection_changed.emit()

    def table_with_new_columns(self) -> Table:
        return self.table.extended(self.shown.new_columns) if self.shown else self.table

    def tick(self, names: list[str]) -> None:
        self.ticked = names
        self.ticks_changed.emit()

    def toggle(self, name: str) -> None:
        others = [ticked for ticked in self.ticked if ticked != name]
        self.tick(others if name in self.ticked else [*others, name])

    def add_result(self, result: Result) -> None:
        self.results.append(result)
        self.results_changed.emit()
        self.show(result)

    def remove_result(self, result: Result) -> None:
        self.results.remove(result)
        self.results_changed.emit()
        if result is self.shown:
            self.show(self.results[-1] if self.results else None)

    def show(self, result: Result | None) -> None:
        if result is not self.shown:
            self.shown, self.selection = result, None
            self.shown_changed.emit()
            self.selection_changed.emit()

    def select_finding(self, finding: int | None) -> None:
        if finding is None or self.shown is None:
            self.selection = None
        else:
            self.selection = Selection(self.shown.findings[finding].rows, finding)
        self.selection_changed.emit()
