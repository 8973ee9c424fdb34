"""The box in which columns are searched for."""

from PySide6.QtCore import QEvent
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit

from outcrop.gui.widgets.icons import with_icon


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
