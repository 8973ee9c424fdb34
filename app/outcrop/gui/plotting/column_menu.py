"""A submenu that chooses one of the table's columns, or none."""

from collections.abc import Callable
from itertools import islice

from PySide6.QtCore import Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.table import Column, Table
from outcrop.table.identifiers import is_identifier

_MOST_OFFERED = 25


class ColumnMenu(QMenu):
    """It lists the columns of its `table` that suit, whenever it opens."""

    chosen = Signal(object)
    """Carries the name of a column, or None."""

    def __init__(self, title: str, suits: Callable[[Column], bool], parent: QWidget) -> None:
        super().__init__(title, parent)
        self.table = Table([])
        self.current: str | None = None
        self._suits = suits
        self._group = QActionGroup(self)
        self.aboutToShow.connect(self._fill)
        self.triggered.connect(lambda action: self.chosen.emit(action.data()))

    def _fill(self) -> None:
        self.clear()
        suitable = islice(filter(self._suits, self.table.columns), _MOST_OFFERED)
        for name, text in [(None, "None"), *((own.name, own.title) for own in suitable)]:
            action = self.addAction(escape_mnemonics(text))
            action.setData(name)
            action.setCheckable(True)
            action.setChecked(name == self.current)
            self._group.addAction(action)


def could_label(column: Column) -> bool:
    """Say whether a column holds words or identifiers."""
    return not column.is_empty and (column.kind in ("text", "category") or is_identifier(column))
