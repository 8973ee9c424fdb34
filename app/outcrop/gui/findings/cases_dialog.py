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
from outcrop.gui.widgets.controls import button, label, squeezable
from outcrop.gui.widgets.grid import swatch
from outcrop.gui.widgets.layouts import as_widget, column, discard, row, scroll_area
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number
from outcrop.plots.painting.level_colours import level_colours
from outcrop.plots.scene.desktop import theme_of
from outcrop.project.entry import Entry
from outcrop.readers.cells.conversion import as_kind
from outcrop.results.result import Comparing
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.building import categories

_MOST_LEVELS_OFFERED = 1_000


class CasesDialog(QDialog):
    """Lets the user type two cases, and shows what a result's model says of each.

    It starts from two rows of the table, so that there is something to change.
    """

    def __init__(self, entry: Entry, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare two cases")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._result = result = entry.result
        self._table = table = entry.table
        self._annotations = entry.annotations
        self.verdict = squeezable(label(bold=True))
        self.problem = Message()
        self.notices = Message(CAUTION)
        typed = _case_grid()
        self._answers = _case_grid()
        rows = [int(finding.rows[0]) for finding in result.findings if len(finding.rows)][:2]
        rows = [*rows, 0, table.n_rows - 1][:2]
        self.fields: dict[str, list[QLineEdit]] = {}
        for line, name in enumerate(result.provenance.columns, 1):
            typed.addWidget(label(entry.table[name].heading), line, 0)
            self.fields[name] = []
            for case, source_row in enumerate(rows, 1):
                widget, field = _editor(table[name], source_row)
                widget.setAccessibleName(f"{name} of {'AB'[case - 1]}")
                field.textChanged.connect(self._apply_model)
                typed.addWidget(widget, line, case)
                self.fields[name].append(field)
        body = row(*(scroll_area(column(grid, None, margin=6)) for grid in (typed, self._answers)))
        close = row(None, button("Close", self.accept))
        self.setLayout(column(body, self.verdict, self.problem, self.notices, close, margin=10))
        body.setStretch(0, 4)
        body.setStretch(1, 5)
        n_lines = max(len(self.fields), len(entry.new_columns))
        self.resize(900, min(160 + 32 * n_lines, 560))
        self._apply_model()

    def _apply_model(self) -> None:
        while (item := self._answers.takeAt(2)) and (old := item.widget()):
            discard(old)
        try:
            applied = self._result.apply(Table(map(self._typed_column, self.fields)))
            self.problem.show_text("")
        except OutcropError as error:
            applied = Table([])
            self.problem.show_text(explain(error))
        answers = self._annotations.answers_of(self._result, applied) if applied.columns else []
        for line, output in enumerate(self._annotations.with_names(self._result, answers), 1):
            self._answers.addWidget(label(output.name), line, 0)
            for case in (0, 1):
                self._answers.addWidget(self._answer(output, case), line, case + 1)
        model = self._result.model
        self.verdict.setText(model.compare(applied) if isinstance(model, Comparing) else "")
        self.notices.show_text(" ".join(applied.notices))

    def _answer(self, output: Column, case: int) -> QWidget:
        """Return the widget that shows one case's cell, after its colour if it is a group."""
        text = label(output.format_briefly(case) or "none")
        colours = level_colours(output, theme_of(self))
        if not colours or output.values[case] < 0:
            return text
        mark = label()
        mark.setPixmap(swatch(colours[output.values[case]]))
        return as_widget(row(mark, text, None))

    def _typed_column(self, name: str) -> Column:
        texts = [field.text() or None for field in self.fields[name]]
        kind = self._table[name].kind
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
    return parse_number(text, of=name) if text else np.nan


def _editor(source: Column, source_row: int) -> tuple[QWidget, QLineEdit]:
    """Return the widget that edits a copy of one cell, and the line edit that holds its text."""
    if isinstance(source, NumberColumn):
        field = QLineEdit(format_for_input(float(source.values[source_row])))
        return field, field
    field = QLineEdit(source.format_cell(source_row))
    if not isinstance(source, CategoryColumn):
        return field, field
    box = QComboBox()
    box.setLineEdit(field)
    box.addItems(source.levels[:_MOST_LEVELS_OFFERED])
    box.setCurrentText(source.format_cell(source_row))
    box.setMinimumWidth(90)
    return box, field


def _case_grid() -> QGridLayout:
    grid = QGridLayout()
    for case, name in enumerate("AB", 1):
        grid.addWidget(label(name, bold=True), 0, case)
        grid.setColumnStretch(case, 1)
    grid.setHorizontalSpacing(10)
    return grid
