"""Every override for reading a file, beside the table that they give."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QFormLayout, QLabel, QLineEdit, QSpinBox, QWidget

from outcrop import phrases
from outcrop.gui.data.import_notes import NoteList, describe_reading
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import combo_box, label
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.gui.widgets.text import split_list, tooltip
from outcrop.project.document import Document
from outcrop.readers.options import FIXED_WIDTH, Note, Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress

_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "sheet": ("Sheet", {}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8",
            "utf-16": "UTF-16",
            "cp1252": "Western European",
            "cp1250": "Central European",
            "cp1257": "Baltic",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp1255": "Hebrew",
            "cp1256": "Arabic",
            "cp874": "Thai",
            "cp1258": "Vietnamese",
            "gb18030": "Chinese, simplified",
            "cp950": "Chinese, traditional",
            "cp932": "Japanese",
            "cp949": "Korean",
            "mac-roman": "Old Macintosh",
            "cp850": "DOS",
        },
    ),
    "separator": (
        "Separator",
        {
            ",": "Comma",
            ";": "Semicolon",
            "\t": "Tab",
            "|": "Bar",
            " ": "Spaces",
            FIXED_WIDTH: "Fixed width",
            ":": "Colon",
            "~": "Tilde",
            "^": "Caret",
            "": "None",
        },
    ),
    "quote": ("Quotes", {'"': "Double", "'": "Single", "": "None"}),
    "decimal": ("Decimal mark", {".": "Point", ",": "Comma"}),
    "date_order": ("Dates", {"day-first": "Day first", "month-first": "Month first"}),
    "hidden": ("Hidden cells", {"keep": "Keep", "skip": "Leave out"}),
    "merged": ("Merged cells", {"fill": "Fill every row", "blank": "Only the first row"}),
}
_ROWS = {"header_row": "Names in row", "first_row": "First row", "last_row": "Last row"}
_AUTOMATIC = "Automatic"


class _RowBox(QSpinBox):
    """A box for a row number. Its least value stands for automatic, and 0 for no row."""

    def textFromValue(self, value: int) -> str:
        return str(value) if value else "None"


class ImportDialog(PreviewDialog[Document]):
    """Lets the user override how a file is read, and previews the table that results."""

    def __init__(self, source: Source, options: Options, jobs: Jobs, parent: QWidget) -> None:
        super().__init__(f"How to read {source.name}", "Open", jobs, parent)
        self._source = source
        self.options = options
        self._form = QFormLayout()
        self.choices = {
            name: combo_box({None: _AUTOMATIC, **texts}) for name, (_, texts) in _CHOICES.items()
        }
        for name, box in self.choices.items():
            box.currentIndexChanged.connect(partial(self._choose, name, box))
            self._form.addRow(_CHOICES[name][0], box)
        self._sheet_label = cast(QLabel, self._form.labelForField(self.choices["sheet"]))
        self.rows = {name: _RowBox(maximum=2**31 - 1) for name in _ROWS}
        for name, number in self.rows.items():
            number.setMinimum(-1 if name == "header_row" else 0)
            number.setSpecialValueText(_AUTOMATIC)
            number.valueChanged.connect(partial(self._choose_row, name, number))
            self._form.addRow(_ROWS[name], number)
        self.missing = QLineEdit(placeholderText="NA, n/a, ? and the like")
        self.missing.setToolTip(tooltip("Spellings of a missing cell, with commas between them."))
        self.missing.textEdited.connect(
            lambda text: self._change_options(missing=tuple(split_list(text)) if text else None)
        )
        self._form.addRow("Missing cells", self.missing)

        self.column = combo_box({})
        self.kind = combo_box(
            {None: _AUTOMATIC} | {k: v.capitalize() for k, v in phrases.KINDS.items()}
        )
        self.column.currentIndexChanged.connect(self._show_kind)
        self.kind.currentIndexChanged.connect(self._choose_kind)
        self._form.addRow(label("Type of a column", bold=True))
        self._form.addRow("Column", self.column)
        self._form.addRow("Holds", self.kind)
        self.notes = NoteList()
        self.notes.remedy_chosen.connect(self._remedy)
        self.lay_out(column(self._form, None), self.notes)
        self.resize(1080, 600)
        self._show_options()
        self.refresh()

    def work(self) -> Callable[[Progress], Document]:
        return partial(Document.read, self._source, self.options)

    def present(self, document: Document) -> None:
        reading = document.reading
        self.summary.setText(f"{document.table.size_in_words}. {describe_reading(reading)}")
        self.notes.show_notes(
            [note if note.overrides else replace(note, remedy="") for note in reading.notes]
        )
        self.grid.show_table(document.table)
        self._sheet_label.setText(reading.sheet_noun.capitalize())
        self._show_detected(reading.detected, list(reading.sheets))
        with QSignalBlocker(self.column):
            chosen = self.column.currentText()
            self.column.clear()
            self.column.addItems(document.table.names)
            self.column.setCurrentText(chosen)
        self._show_options()

    def _change_options(self, **changes: Any) -> None:
        # Types are chosen by name, and most other changes may change the names.
        keeps_names = changes.keys() <= {"kinds", "missing", "decimal", "date_order", "last_row"}
        if not keeps_names:
            changes = {"kinds": {}} | changes
        self.options = replace(self.options, **changes)
        self.refresh()

    def _choose(self, name: str, box: QComboBox, _index: int) -> None:
        self._change_options(**{name: box.currentData()})

    def _choose_row(self, name: str, box: QSpinBox, number: int) -> None:
        self._change_options(**{name: None if number == box.minimum() else number})

    def _choose_kind(self) -> None:
        kinds = {**self.options.kinds, self.column.currentText(): self.kind.currentData()}
        self._change_options(kinds={name: kind for name, kind in kinds.items() if name and kind})

    def _remedy(self, note: Note) -> None:
        self.options = self.options.overridden(note.overrides)
        self._show_options()
        self.refresh()

    def _show_options(self) -> None:
        for name, box in self.choices.items():
            with QSignalBlocker(box):
                value = getattr(self.options, name)
                box.setCurrentIndex(0 if value is None else max(box.findData(value), 0))
        for name, number in self.rows.items():
            if not number.hasFocus():
                with QSignalBlocker(number):
                    value = getattr(self.options, name)
                    number.setValue(number.minimum() if value is None else value)
        if not self.missing.hasFocus():
            self.missing.setText(", ".join(self.options.missing or ()))
        self._show_kind()

    def _show_kind(self) -> None:
        with QSignalBlocker(self.kind):
            kind = self.options.kinds.get(self.column.currentText())
            self.kind.setCurrentIndex(self.kind.findData(kind) if kind else 0)

    def _show_detected(self, detected: Options, sheets: list[str]) -> None:
        """Show what each automatic setting came to, and hide those that this format lacks."""
        if self.choices["sheet"].count() == 1:
            for sheet in sheets:
                self.choices["sheet"].addItem(sheet, sheet)
        for name, box in self.choices.items():
            value = getattr(detected, name)
            is_found = value is not None and getattr(self.options, name) is None
            found = _CHOICES[name][1].get(value, value)
            box.setItemText(0, f"{_AUTOMATIC} ({found})" if is_found else _AUTOMATIC)
            self._form.setRowVisible(
                box, getattr(detected, "decimal" if name == "date_order" else name) is not None
            )
        for name, number in self.rows.items():
            value = getattr(detected, name)
            with QSignalBlocker(number):
                is_found = getattr(self.options, name) is None
                number.setSpecialValueText(
                    f"{_AUTOMATIC} ({value or 'none'})" if is_found else _AUTOMATIC
                )
            self._form.setRowVisible(number, value is not None)
