"""Two typed cases, and what a result's model says of each."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QLineEdit,
    QWidget,
)

from outcrop import phrases
from outcrop.errors import OutcropError, explain
from outcrop.gui.widgets.common import (
    CAUTION,
    Message,
    button,
    column,
    label,
    row,
    scrolling,
    squeezable,
)
from outcrop.gui.widgets.typed_numbers import as_typed, number_from
from outcrop.readers.cells.conversion import as_kind
from outcrop.results.result import Comparing, Result
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.building import categories


class CasesDialog(QDialog):
    """It starts from two rows of the table, so that there is something to change."""

    def __init__(self, result: Result, table: Table, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare two cases")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._result, self._table = result, table
        self.verdict = squeezable(label(bold=True))
        self.problem, self.notices = Message(), Message(CAUTION)
        typed, self._answers = _grid(), _grid()
        rows = [int(finding.rows[0]) for finding in result.findings if len(finding.rows)][:2]
        rows = [*rows, 0, table.n_rows - 1][:2]
        self.fields: dict[str, list[QLineEdit]] = {}
        for line, name in enumerate(result.provenance.columns, 1):
            typed.addWidget(label(name), line, 0)
            self.fields[name] = []
            for case, source_row in enumerate(rows, 1):
                widget, field = _editor(table[name], source_row)
                widget.setAccessibleName(f"{name} of {'AB'[case - 1]}")
                field.textChanged.connect(self._answer)
                typed.addWidget(widget, line, case)
                self.fields[name].append(field)
        body = row(*(scrolling(column(grid, None, margin=6)) for grid in (typed, self._answers)))
        close = row(None, button("Close", self.accept))
        self.setLayout(column(body, self.verdict, self.problem, self.notices, close, margin=10))
        self.resize(760, min(160 + 32 * len(self.fields), 560))
        self._answer()

    def _answer(self) -> None:
        while (item := self._answers.takeAt(2)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        try:
            applied = self._result.apply(Table(map(self._typed, self.fields)))
            self.problem.say("")
        except OutcropError as error:
            applied = Table([])
            self.problem.say(explain(error))
        for line, found in enumerate(applied.columns, 1):
            spell = found.spell_briefly if isinstance(found, NumberColumn) else found.spell
            for place, text in enumerate([found.name, spell(0) or "none", spell(1) or "none"]):
                self._answers.addWidget(label(text), line, place)
        model = self._result.model
        self.verdict.setText(model.compare(applied) if isinstance(model, Comparing) else "")
        self.notices.say(" ".join(applied.notices))

    def _typed(self, name: str) -> Column:
        texts, kind = [field.text() or None for field in self.fields[name]], self._table[name].kind
        if kind == "number":
            return NumberColumn(name, np.array([_number(name, text) for text in texts]))
        converted, _ = as_kind(categories(name, texts), kind)
        for text, is_missing in zip(texts, converted.missing(), strict=True):
            if text and is_missing:
                raise OutcropError(
                    f"{name} holds {phrases.KINDS[kind]}, not {phrases.quoted(text)}."
                )
        return converted


def _number(name: str, text: str | None) -> float:
    return number_from(text, of=name) if text else np.nan


def _editor(source: Column, source_row: int) -> tuple[QWidget, QLineEdit]:
    if isinstance(source, NumberColumn):
        field = QLineEdit(as_typed(float(source.values[source_row])))
        return field, field
    field = QLineEdit(source.spell(source_row))
    if not isinstance(source, CategoryColumn):
        return field, field
    box = QComboBox()
    box.setLineEdit(field)
    box.addItems(source.levels[:1_000])
    box.setCurrentText(source.spell(source_row))
    box.setMinimumWidth(90)
    return box, field


def _grid() -> QGridLayout:
    grid = QGridLayout()
    for case, name in enumerate("AB", 1):
        grid.addWidget(label(name, bold=True), 0, case)
        grid.setColumnStretch(case, 1)
    grid.setHorizontalSpacing(10)
    return grid
