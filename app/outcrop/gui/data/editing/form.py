"""The rows of an edit's form. Each tells the dialog when it changes."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPlainTextEdit,
    QWidget,
)

from outcrop.gui.widgets.controls import combo_box, label, squeezable
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.project.document import Document
from outcrop.project.edits import Edit
from outcrop.runtime.progress import Progress

Widget = TypeVar("Widget", bound=QWidget)
Revision = Callable[[Progress], Document]
MakeEdits = Callable[[], list[Edit] | Revision]
"""Reads a form into further edits, or into work that changes the earlier ones."""

_LONGEST_TEXT = 1_000_000  # Qt would silently cut a pasted formula at 32,767 characters


class Form:
    """Adds fields to a form layout, and calls `on_change` whenever one of them changes.

    What the user enters is put in `entries`, by the field's name, and a field starts from that.
    """

    def __init__(
        self,
        layout: QFormLayout,
        on_change: Callable[[], None],
        entries: dict[str, Any] | None = None,
    ) -> None:
        self.layout = layout
        self._on_change = on_change
        self._entries = {} if entries is None else entries
        self.fields: dict[str, Any] = {}

    def text(
        self, name: str, value: str = "", example: str = "", *, is_kept: bool = True
    ) -> QLineEdit:
        """Add a line of text, which shows `example` while it is empty."""
        field = QLineEdit(placeholderText=example)
        field.setMaxLength(_LONGEST_TEXT)
        field.setText(self._entries.get(name, value))
        field.selectAll()
        if is_kept:
            self._keep(name, field.textEdited, field.text)
        return self._add(name, field, field.textChanged)

    def lines(self, name: str, lines: list[str]) -> Callable[[], list[str]]:
        """Add a box for several lines of text. Return a getter of those that are not blank."""
        field = QPlainTextEdit("\n".join(lines), tabChangesFocus=True)
        self._add(name, field, field.textChanged)
        return lambda: [line.strip() for line in field.toPlainText().splitlines() if line.strip()]

    def choice(self, name: str, texts: Mapping[Any, str], value: Any = None) -> QComboBox:
        """Add a combo box with a text for each value. It starts at `value`, or at the first."""
        field = combo_box(texts)
        field.setCurrentIndex(max(field.findData(self._entries.get(name, value)), 0))
        self._keep(name, field.activated, field.currentData)
        return self._add(name, field, field.currentIndexChanged)

    def count(self, name: str, least: int, most: int, value: int) -> NumberBox:
        """Add a box for a whole number from `least` to `most`."""
        field = NumberBox(name, least, most, is_whole=True)
        field.set_number(self._entries.get(name, value))
        self._keep(name, field.edited, field.value)
        return self._add(name, field, field.edited)

    def check_box(self, text: str, is_ticked: bool = False, is_enabled: bool = True) -> QCheckBox:
        """Add a check box. A disabled one is never ticked."""
        field = QCheckBox(text)
        field.setChecked(self._entries.get(text, is_ticked) and is_enabled)
        self._keep(text, field.clicked, field.isChecked)
        field.setEnabled(is_enabled)
        return self._add(text, field, field.toggled, is_labelled=False)

    def multiple_choice(
        self, name: str, texts: Mapping[str, str], picked: Collection[str] = ()
    ) -> Callable[[], list[str]]:
        """Add a list in which a click picks or drops an item.

        Return a getter of the picked keys.
        """
        field = QListWidget()
        field.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
        field.setUniformItemSizes(True)
        for key, text in texts.items():
            item = QListWidgetItem(text, field)
            item.setData(Qt.ItemDataRole.UserRole, key)
            item.setSelected(key in self._entries.get(name, picked))

        def read() -> list[str]:
            return [item.data(Qt.ItemDataRole.UserRole) for item in field.selectedItems()]

        self._keep(name, field.itemSelectionChanged, read)
        self._add(name, field, field.itemSelectionChanged)
        return read

    def wide(self, name: str, field: Widget, *changed: Any) -> Widget:
        """Add any widget across the whole form, given the signals by which it reports a change."""
        self.fields[name] = field
        self.layout.addRow(field)
        for signal in changed:
            signal.connect(lambda *_: self._on_change())
        return field

    def show_only_if(self, field: QWidget, choice: QComboBox, *values: Any) -> None:
        """Show a field's row only while a choice has one of these values."""

        def update() -> None:
            self.layout.setRowVisible(field, choice.currentData() in values)

        choice.currentIndexChanged.connect(update)
        update()

    def hint(self, text: str) -> None:
        """Add a line of faint explanatory text."""
        self.layout.addRow(squeezable(label(text, faint=True)))

    def _keep(self, name: str, entered: Any, read: Callable[[], Any]) -> None:
        entered.connect(lambda *_: self._entries.update({name: read()}))

    def _add(self, name: str, field: Widget, changed: Any, is_labelled: bool = True) -> Widget:
        self.fields[name] = field
        self.layout.addRow(name if is_labelled else "", field)
        changed.connect(lambda *_: self._on_change())
        return field
