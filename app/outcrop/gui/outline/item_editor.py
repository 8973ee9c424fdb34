"""The words of the part of the report that is chosen, and how much of a table it has."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QLabel, QLineEdit, QMenu, QPlainTextEdit, QWidget

from outcrop.gui.widgets.controls import link, menu_button
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.project.outline import Item

_MOST_ROWS = 1_000


class ItemEditor(QWidget):
    """Edits a note, a heading, or the title and the alternative text of a figure or a table."""

    edited = Signal(object)
    """Carries the item with its new words."""
    layout_requested = Signal(object)
    """Carries a composition whose panels are to be changed."""

    def __init__(self) -> None:
        super().__init__()
        self._item: Item | None = None
        self.note = QPlainTextEdit(placeholderText="Your note", tabChangesFocus=True)
        self.note.setAccessibleName("Note")
        self.note.setFixedHeight(72)
        self.heading = _line("Heading", "The section's heading")
        self.caption = _line("Caption", "Your own caption, which is a slide's headline too")
        self.alternative_text = _line(
            "Alternative text", "Your own alternative text, for screen readers"
        )
        self._panels = link("Change the panels…", lambda: self.layout_requested.emit(self._item))
        self.columns = QMenu(self)
        self.n_rows = NumberBox("Rows of the table", 0, _MOST_ROWS, is_whole=True)
        self.n_rows.setSpecialValueText("All")
        chooser = menu_button("Columns", self.columns, "Untick those that the report leaves out.")
        self._extent = as_widget(row(chooser, None, QLabel("First rows"), self.n_rows))
        fields = self.note, self.heading, self.caption, self.alternative_text, self._extent
        self.setLayout(column(*fields, row(self._panels, None), spacing=4))
        self.note.textChanged.connect(self._take_words)
        for line in (self.heading, self.caption, self.alternative_text):
            line.textEdited.connect(self._take_words)
        self.columns.triggered.connect(lambda _: self._take_extent())
        self.n_rows.edited.connect(self._take_extent)
        self.show_item(None, [])

    def show_item(self, item: Item | None, headings: list[str]) -> None:
        """Show the fields that an item has. If it is a table, that has these headings."""
        self._item = item
        kind = item and item.kind
        self.note.setVisible(kind == "note")
        self.heading.setVisible(kind == "heading")
        self.caption.setVisible(kind in ("figure", "composition", "table"))
        self.alternative_text.setVisible(kind in ("figure", "composition"))
        self._panels.setVisible(kind == "composition")
        self._extent.setVisible(bool(headings))
        self.columns.clear()
        if item:
            for heading in headings:
                action = self.columns.addAction(escape_mnemonics(heading))
                action.setData(heading)
                action.setCheckable(True)
                action.setChecked(heading not in item.hidden_columns)
            with QSignalBlocker(self.note), QSignalBlocker(self.n_rows):
                self.n_rows.set_number(item.n_rows or 0)
                self.note.setPlainText(str(item.which))
            self.heading.setText(str(item.which))
            self.caption.setText(item.caption)
            self.alternative_text.setText(item.alternative_text)

    def _take_extent(self) -> None:
        if item := self._item:
            hidden = tuple(own.data() for own in self.columns.actions() if not own.isChecked())
            n_rows = round(self.n_rows.value()) or None
            self._item = replace(item, hidden_columns=hidden, n_rows=n_rows)
            self.edited.emit(self._item)

    def _take_words(self) -> None:
        if item := self._item:
            if item.is_text:
                words = self.note.toPlainText() if item.kind == "note" else self.heading.text()
                self._item = replace(item, which=words.strip())
            else:
                described = self.alternative_text.text().strip()
                caption = self.caption.text().strip()
                self._item = replace(item, caption=caption, alternative_text=described)
            self.edited.emit(self._item)


def _line(name: str, placeholder: str) -> QLineEdit:
    line = QLineEdit(placeholderText=placeholder)
    line.setAccessibleName(name)
    return line
