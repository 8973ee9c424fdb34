"""The box in which columns are searched for."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

from outcrop.gui.widgets.icons import with_icon
from outcrop.table import Column


class SearchBox(QLineEdit):
    """A line of text with a magnifying glass, which leaves Undo and Redo to the window."""

    def __init__(self) -> None:
        super().__init__(placeholderText="Search names and labels", clearButtonEnabled=True)
        self.setAccessibleName("Search the columns")
        glass = with_icon(QAction(self), "magnifying-glass")
        self.addAction(glass, QLineEdit.ActionPosition.LeadingPosition)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)


def columns_matching(search: str, columns: Iterable[Column]) -> list[Column]:
    """List the columns that have every word of a search in their name or their label."""
    words = search.casefold().split()
    return [
        column
        for column in columns
        if all(word in f"{column.name} {column.label}".casefold() for word in words)
    ]


def offer_to_tick(search: str, n_matches: int) -> str:
    """Return the words of the link that ticks the columns which a search has found."""
    if not n_matches:
        return "No column matches"
    if not search.strip():
        return "Tick all"
    return f"Tick these {n_matches:,}" if n_matches > 1 else "Tick this one"
