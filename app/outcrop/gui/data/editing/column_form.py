"""A form about one column, which is built afresh when another column is chosen."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from outcrop.gui.data.editing.form import Form
from outcrop.gui.widgets.controls import combo_box
from outcrop.gui.widgets.layouts import as_widget, column, discard, form_layout
from outcrop.table import Column, Kind, Table

Reader = TypeVar("Reader")


class ColumnForm(QWidget, Generic[Reader]):
    """Offers the columns of some kinds, above the fields that `build` adds for the chosen one.

    `read` is what `build` last returned. With no kinds, there is no choice of column.
    """

    def __init__(
        self,
        table: Table,
        *,
        kinds: tuple[Kind, ...],
        column_name: str,
        build: Callable[[Form, Column], Reader],
        on_change: Callable[[], None],
    ) -> None:
        super().__init__()
        self._table = table
        self._kinds = kinds
        self._build = build
        self._on_change = on_change
        self.column = combo_box({})
        self.column.addItems([own.name for own in table.columns if own.kind in kinds])
        self.column.setCurrentText(column_name)
        self._body = QWidget()
        self._layout = column()
        self.setLayout(self._layout)
        self.column.currentIndexChanged.connect(self._rebuild, Qt.ConnectionType.QueuedConnection)
        self._rebuild()

    @property
    def chosen_column(self) -> Column:
        return self._table[self.column.currentText()] if self._kinds else self._table.columns[0]

    def _rebuild(self) -> None:
        has_focus = self.column.hasFocus()
        layout = form_layout()
        if self._kinds:
            layout.addRow("Column", self.column)
        self.form = Form(layout, self._on_change)
        self.read = self._build(self.form, self.chosen_column)
        discard(self._body)
        self._body = as_widget(layout)
        self._layout.addWidget(self._body)
        if has_focus:
            self.column.setFocus()
        self._on_change()
