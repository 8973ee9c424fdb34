"""A form about the ticked columns, which is built afresh when the ticks change."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from outcrop.errors import OutcropError
from outcrop.gui.data.editing.column_ticks import ColumnTicks
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.gui.widgets.layouts import as_widget, discard, form_layout, row
from outcrop.table import Column

TICKS_WIDTH = 240


class TickedForm(QWidget):
    """Lists columns to tick, beside the fields that `build` adds for the ticked ones.

    `read` is what `build` last returned. With `keeps_entries`, what the user has entered in a field
    outlasts a change of ticks.
    """

    def __init__(
        self,
        ticks: ColumnTicks,
        *,
        least: int,
        keeps_entries: bool,
        build: Callable[[Form, list[Column]], MakeEdits],
        on_change: Callable[[], None],
    ) -> None:
        super().__init__()
        self.ticks = ticks
        self._least = least
        self._entries: dict[str, Any] | None = {} if keeps_entries else None
        self._build = build
        self._on_change = on_change
        self._body = QWidget()
        ticks.setFixedWidth(TICKS_WIDTH)
        self._layout = row(ticks, spacing=16)
        self.setLayout(self._layout)
        ticks.changed.connect(self._rebuild)
        self._rebuild()

    def _rebuild(self) -> None:
        layout = form_layout()
        self.form = Form(layout, self._on_change, self._entries)
        columns = self.ticks.columns
        self.read = self._build(self.form, columns) if columns else self._refuse
        if len(columns) < self._least:
            self.read = self._refuse
        discard(self._body)
        self._body = as_widget(layout)
        self._layout.addWidget(self._body, 1)
        self._body.show()
        previous: QWidget = self.ticks.list
        for widget in self._body.findChildren(QWidget):
            takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
            if takes_tab and widget.window() is self.window():
                QWidget.setTabOrder(previous, widget)
                previous = widget
        self._on_change()

    def _refuse(self) -> Any:
        raise OutcropError("Tick two or more columns." if self._least > 1 else "Tick a column.")
