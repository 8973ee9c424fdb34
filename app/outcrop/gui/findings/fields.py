"""An editor for each kind of parameter."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from outcrop.declaration.parameters import (
    Amount,
    Choice,
    ColumnName,
    ColumnNames,
    ColumnValue,
    Count,
    Parameter,
    Rows,
    Share,
    Switch,
    SwitchesOff,
    Weights,
)
from outcrop.gui.widgets.controls import combo_box, label
from outcrop.gui.widgets.layouts import as_widget, column
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.gui.widgets.searchable_box import SearchableBox
from outcrop.gui.widgets.text import tooltip
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number
from outcrop.table import Column, Kind, Table
from outcrop.table.arrays import Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement

_MOST_OFFERED = 2_000
_MOST_VALUES_OFFERED = 50
_LINES_SHOWN = 3


@dataclass(frozen=True)
class ParameterField:
    """The widget that edits one parameter, with the functions that read and set its value."""

    widget: QWidget
    get: Callable[[], Any]
    """Read the value, or raise an error if what is typed is not one."""
    set: Callable[[Any], None]
    follow: Callable[[Table], None] = lambda table: None
    """Offer the columns of a table, keeping whatever choice it still allows."""
    select: Callable[[Integers], None] = lambda rows: None
    """Take the rows that the user has selected."""
    label_place: Literal["beside", "above", "own"] = "beside"
    """Where the form puts the label. "own" means that the widget shows it itself."""


def fields_for(declarations: Mapping[str, Parameter]) -> dict[str, ParameterField]:
    """Build the editors of an analysis's parameters, showing their defaults."""
    fields: dict[str, ParameterField] = {}
    for name, parameter in declarations.items():
        if isinstance(parameter, ColumnValue):
            field = _value_field(fields[parameter.of])
        else:
            field = _FIELD_BUILDERS[type(parameter)](parameter)
        field.set(parameter.default)
        field.widget.setToolTip(tooltip(parameter.help))
        field.widget.setAccessibleName(parameter.label)
        fields[name] = field
    return fields


def _share_field(share: Share) -> ParameterField:
    box = NumberBox(share.label, 100 * share.least, 100 * share.most, unit="%")
    return ParameterField(
        box, lambda: round(box.number() / 100, 10), lambda value: box.set_number(100 * value)
    )


def _amount_field(parameter: Amount) -> ParameterField:
    box = QLineEdit(placeholderText="Automatic")
    return ParameterField(
        box,
        lambda: parse_number(box.text(), of=parameter.label) if box.text().strip() else None,
        lambda value: box.setText(format_for_input(value) if value else ""),
    )


def _choice_field(choice: Choice) -> ParameterField:
    box = combo_box(choice.options)
    return ParameterField(
        box, box.currentData, lambda value: box.setCurrentIndex(box.findData(value))
    )


def _count_field(count: Count) -> ParameterField:
    """Build a box for a whole number. With no default, the one below the least means unset."""
    unset = max(count.least - 1, 0)
    box = NumberBox(count.label, count.least if count.default else unset, count.most, is_whole=True)
    box.setSpecialValueText("" if count.default else count.unset)
    return ParameterField(
        box,
        lambda: None if box.number() == unset else round(box.number()),
        lambda value: box.set_number(value or unset),
    )


def _switch_field(switch: Switch) -> ParameterField:
    box = QCheckBox(switch.label)
    return ParameterField(box, box.isChecked, box.setChecked, label_place="own")


def _column_field(parameter: ColumnName) -> ParameterField:
    box = SearchableBox()
    box.setMinimumContentsLength(8)
    box.add_choice(parameter.unset)

    def choose(name: str | None) -> None:
        box.setCurrentIndex(max(box.findData(name), 0))

    def follow(table: Table) -> None:
        chosen = box.currentData()
        with QSignalBlocker(box):  # a list of its values would lose its own choice
            box.model().removeRows(1, box.count() - 1)
            for name in _column_names(table, parameter.kinds):
                box.add_choice(name, table[name].label, name)
            choose(chosen)

    return ParameterField(box, box.currentData, choose, follow)


def _value_field(source: ParameterField) -> ParameterField:
    """Build a list of the values of whichever column is chosen in `source`."""
    box = combo_box({None: "Automatic"})
    table: Table | None = None

    def choose(value: str | None) -> None:
        if value is not None and box.findData(value) < 0:  # as a script may have spelled it
            box.addItem(value, value)
        box.setCurrentIndex(max(box.findData(value), 0))

    def offer_values() -> None:
        box.setCurrentIndex(0)
        box.model().removeRows(1, box.count() - 1)
        if table is not None and source.get() in table:
            for level, words in _values_of(table[source.get()]).items():
                box.addItem(words, level)
        box.setEnabled(source.get() is not None)

    def follow(new: Table) -> None:
        nonlocal table
        table = new
        chosen = box.currentData()
        offer_values()
        box.setCurrentIndex(max(box.findData(chosen), 0))

    assert isinstance(source.widget, QComboBox)
    source.widget.currentIndexChanged.connect(offer_values)
    offer_values()
    return ParameterField(box, box.currentData, choose, follow)


def _columns_field(parameter: ColumnNames) -> ParameterField:
    view = QListWidget()
    view.setFixedHeight(round((_LINES_SHOWN + 0.6) * (view.fontMetrics().height() + 3)))
    view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def items() -> list[QListWidgetItem]:
        return [view.item(index) for index in range(view.count())]

    def ticked() -> tuple[str, ...]:
        return tuple(item.text() for item in items() if item.checkState() == Qt.CheckState.Checked)

    def tick(names: tuple[str, ...]) -> None:
        for item in items():
            is_on = item.text() in names
            item.setCheckState(Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked)

    def follow(table: Table) -> None:
        chosen = ticked()
        view.clear()
        view.addItems(_column_names(table, parameter.kinds))
        tick(chosen)

    return ParameterField(view, ticked, tick, follow, label_place="above")


def _switches_field(parameter: SwitchesOff) -> ParameterField:
    boxes = {name: QCheckBox(text) for name, text in parameter.options.items()}
    layout = column(*boxes.values(), spacing=2)

    def switch_off(names: tuple[str, ...]) -> None:
        for name, box in boxes.items():
            box.setChecked(name not in names)

    def switched_off() -> tuple[str, ...]:
        return tuple(name for name, box in boxes.items() if not box.isChecked())

    return ParameterField(as_widget(layout), switched_off, switch_off, label_place="above")


def _rows_field(_: Rows) -> ParameterField:
    """Build a field that keeps the last selection, since showing a new result clears that."""
    count_label = label()
    chosen: Any = None
    n_table_rows = 0

    def choose(rows: Any) -> None:
        nonlocal chosen
        chosen = rows
        count_label.setText("None selected" if rows is None else f"{len(rows):,}, as last selected")

    def follow(table: Table) -> None:
        nonlocal n_table_rows
        choose(chosen if table.n_rows == n_table_rows else None)
        n_table_rows = table.n_rows

    return ParameterField(count_label, lambda: chosen, choose, follow, select=choose)


def _weights_field(_: Weights) -> ParameterField:
    grid = QTableWidget(0, 2)
    grid.horizontalHeader().hide()
    grid.verticalHeader().hide()
    grid.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    grid.setColumnWidth(1, 70)
    grid.setFixedHeight(round((_LINES_SHOWN + 0.6) * grid.verticalHeader().defaultSectionSize()))
    cells: dict[str, QTableWidgetItem] = {}

    def weights() -> tuple[tuple[str, float], ...]:
        pairs = (
            (name, parse_number(cell.text(), of=f"The weight of {name}"))
            for name, cell in cells.items()
        )
        return tuple(pair for pair in pairs if pair[1] != 1)

    def set_weights(pairs: tuple[tuple[str, float], ...]) -> None:
        for name, cell in cells.items():
            cell.setText(format_for_input(dict(pairs).get(name, 1.0)))

    def follow(table: Table) -> None:
        before = {name: cell.text() for name, cell in cells.items()}
        names = _column_names(table, ("number", "category", "date"))
        cells.clear()
        grid.setRowCount(len(names))
        for index, name in enumerate(names):
            heading = QTableWidgetItem(name)
            cells[name] = QTableWidgetItem(before.get(name, "1"))
            heading.setFlags(Qt.ItemFlag.ItemIsEnabled)
            grid.setItem(index, 0, heading)
            grid.setItem(index, 1, cells[name])

    return ParameterField(grid, weights, set_weights, follow, label_place="above")


def _values_of(found: Column) -> dict[str, str]:
    """Return the words for each value of a column, or nothing if it has too many to offer."""
    if len(np.unique(found.values[~found.missing()])) > _MOST_VALUES_OFFERED:
        return {}
    meaning = Measurement.of(found)
    return {level: meaning.words_for(level) for level in as_categories(found).levels}


def _column_names(table: Table, kinds: tuple[Kind, ...]) -> list[str]:
    return [found.name for found in table.columns if found.kind in kinds][:_MOST_OFFERED]


_FIELD_BUILDERS: dict[type[Parameter], Callable[[Any], ParameterField]] = {
    Share: _share_field,
    Amount: _amount_field,
    Choice: _choice_field,
    Count: _count_field,
    Rows: _rows_field,
    Weights: _weights_field,
    Switch: _switch_field,
    ColumnName: _column_field,
    ColumnNames: _columns_field,
    SwitchesOff: _switches_field,
}
