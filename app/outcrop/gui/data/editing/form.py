"""The rows of an edit's form. Each tells the dialog when it changes."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from outcrop.gui.widgets.common import chooser, label, squeezable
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
    def __init__(self, layout: QFormLayout, on_change: Callable[[], None]) -> None:
        self.layout, self._on_change = layout, on_change
        self.fields: dict[str, Any] = {}

    def text(self, name: str, value: str = "", example: str = "") -> QLineEdit:
        field = QLineEdit(value, placeholderText=example)
        field.setMaxLength(_LONGEST_TEXT)
        field.selectAll()
        return self._add(name, field, field.textChanged)

    def choice(self, name: str, texts: Mapping[Any, str], value: Any = None) -> QComboBox:
        field = chooser(texts)
        field.setCurrentIndex(max(field.findData(value), 0))
        return self._add(name, field, field.currentIndexChanged)

    def count(self, name: str, least: int, most: int, value: int) -> NumberBox:
        field = NumberBox(name, least, most, is_whole=True)
        field.set_number(value)
        return self._add(name, field, field.edited)

    def tick(self, text: str, is_ticked: bool = False, is_enabled: bool = True) -> QCheckBox:
        field = QCheckBox(text)
        field.setChecked(is_ticked and is_enabled)
        field.setEnabled(is_enabled)
        return self._add(text, field, field.toggled, is_labelled=False)

    def several(self, name: str, texts: Mapping[str, str]) -> Callable[[], list[str]]:
        """A click picks an item or drops it. Returns a function that gives the picked keys."""
        field = QListWidget()
        field.setSelectionMode(QListWidget.SelectionMode.MultiSelection)
        field.setUniformItemSizes(True)
        for key, text in texts.items():
            QListWidgetItem(text, field).setData(Qt.ItemDataRole.UserRole, key)
        self._add(name, field, field.itemSelectionChanged)
        return lambda: [item.data(Qt.ItemDataRole.UserRole) for item in field.selectedItems()]

    def hint(self, text: str) -> None:
        self.layout.addRow(squeezable(label(text, faint=True)))

    def _add(self, name: str, field: Widget, changed: Any, is_labelled: bool = True) -> Widget:
        self.fields[name] = field
        self.layout.addRow(name if is_labelled else "", field)
        changed.connect(lambda *_: self._on_change())
        return field
