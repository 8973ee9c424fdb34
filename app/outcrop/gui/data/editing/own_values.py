"""The values of whichever column is being labelled, where the columns do not share theirs."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget

from outcrop.gui.data.editing.levels_editor import VALUE, LevelsEditor
from outcrop.gui.widgets.controls import label
from outcrop.table import Column

_HEIGHT = 160  # five values, which leaves most of the room to the columns


class OwnValues(QStackedWidget):
    """Shows one column's values at a time, and keeps what has been typed for the others."""

    edited = Signal()

    def __init__(self, counts_of: Callable[[Column], dict[str, int]]) -> None:
        super().__init__()
        self._counts_of = counts_of
        self._editors: dict[str, LevelsEditor] = {}
        self._none = label("Click a column of codes or categories to label its values.", faint=True)
        self._none.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(self._none)
        self.setMaximumHeight(_HEIGHT)

    def show_column(self, column: Column) -> None:
        """List a column's values, if it has few enough."""
        if column.name not in self._editors and (counts := self._counts_of(column)):
            editor = LevelsEditor(counts, column.meta.level_labels, can_move=False)
            editor.headerItem().setText(VALUE, f"Value of {column.name}")
            editor.edited.connect(self.edited)
            self._editors[column.name] = editor
            self.addWidget(editor)
        self.setCurrentWidget(self._editors.get(column.name, self._none))

    def changes_to(self, column: Column) -> dict[str, str]:
        """Return the labels of a column's values that have been changed."""
        editor = self._editors.get(column.name)
        return editor.changed_labels if editor else {}
