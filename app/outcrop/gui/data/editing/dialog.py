"""The dialog that every edit shares."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtWidgets import QLineEdit, QWidget

from outcrop.gui.data.editing.catalogue import CYTOMETRY, MEANING, EditTool
from outcrop.gui.data.editing.column_form import ColumnForm
from outcrop.gui.data.editing.column_ticks import ColumnTicks
from outcrop.gui.data.editing.context import Context
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.gui.data.editing.ticked_form import TICKS_WIDTH, TickedForm
from outcrop.gui.data.editing.tools import BUILDERS
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.preview_dialog import PreviewDialog
from outcrop.project.document import Document, Step
from outcrop.project.edits.batch import parts_of
from outcrop.project.replay import revised
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Table, TextColumn
from outcrop.table.measurement import Measurement
from outcrop.table.vocabulary import NO_VOCABULARY, Vocabulary

_MOST_COLUMNS_PREVIEWED = 30
_MOST_ROWS_IN_WORDS = 200
_FORM_WIDTH = 360
_WIDTHS = {CYTOMETRY: 620, MEANING: 480}


@dataclass(frozen=True)
class Edited:
    """A document after an edit, and its table as that edit left it, before any later steps."""

    document: Document
    table: Table


@dataclass(frozen=True)
class StepInPlace:
    """A step of the document that is to be changed, and the document as it was before that."""

    step: Step
    before: Document


class EditDialog(PreviewDialog[Edited]):
    """Shows the form of one edit, and previews the columns or rows that it would change.

    The form starts with the columns in `names`. It adds a step, unless it is `replacing` one.
    """

    def __init__(
        self,
        tool: EditTool,
        document: Document,
        names: list[str],
        *,
        replacing: StepInPlace | None = None,
        vocabulary: Vocabulary = NO_VOCABULARY,
        jobs: Jobs,
        parent: QWidget,
    ) -> None:
        title = vocabulary.sentence(tool.title)
        super().__init__(title, "OK", jobs, parent)
        self._vocabulary = vocabulary
        self._tool = tool
        self._document = document
        self._step = replacing.step if replacing else None
        self._before = replacing.before if replacing else document
        self._chosen: list[Column] = []
        if self._step:
            self.setWindowTitle(f"Step {document.steps.index(self._step) + 1}: {title}")
        self.fields = self._make_fields(names)
        width = _WIDTHS.get(tool, _FORM_WIDTH)
        if isinstance(self.fields, TickedForm):
            width += TICKS_WIDTH
        self.lay_out(column(self.fields), settings_width=width)
        self.resize(min(width + 500, 1080), 560 if width > _FORM_WIDTH else 460)
        self._focus_first_field()

    @property
    def form(self) -> Form:
        """The fields for the columns that are chosen."""
        return self.fields.form

    def _make_fields(self, names: list[str]) -> TickedForm | ColumnForm[MakeEdits]:
        tool = self._tool
        table = self._before.table
        if not tool.kinds or tool.takes == "one":
            return ColumnForm(
                table,
                kinds=tool.kinds,
                column_name=next(iter(names), ""),
                build=lambda form, chosen: self._build(form, [chosen] if tool.kinds else []),
                on_change=self.refresh,
            )
        return TickedForm(
            ColumnTicks(list(filter(tool.suits, table.columns)), names),
            least=2 if tool.takes == "several" else 1,
            keeps_entries=not tool.starts_from_one,
            build=self._build,
            on_change=self.refresh,
        )

    def _build(self, form: Form, chosen: list[Column]) -> MakeEdits:
        self._chosen = chosen
        earlier = parts_of(self._step.edit) if self._step else []
        return BUILDERS[self._tool.name](
            form, Context(self._before, chosen, earlier, self._vocabulary)
        )

    def _focus_first_field(self) -> None:
        fields = list(self.form.fields.values())
        if fields:
            fields[0].setFocus()
        elif search := self.fields.findChild(QLineEdit):
            search.setFocus()

    def work(self) -> Callable[[Progress], Edited]:
        change = self.fields.read()
        document = self._document
        before = self._before
        step = self._step

        def edit(progress: Progress) -> Edited:
            if not isinstance(change, list):
                changed = change(progress)
                return Edited(changed, changed.table)
            edited = before.edited(change, progress)
            if step is None:
                return Edited(edited, edited.table)
            is_unchanged = change == [step.edit] and not step.failure
            whole = document if is_unchanged else revised(document, {step: change}, progress)
            return Edited(whole, edited.table)

        return edit

    def present(self, answer: Edited) -> None:
        self.summary.setText(self._vocabulary.sentence(" ".join(self._remarks(answer.document))))
        self.summary.setVisible(bool(self.summary.text()))
        self.grid.show_table(self._preview_of(answer.table))

    def _remarks(self, document: Document) -> list[str]:
        """Say what a new or changed step does, and what that does to the steps after it."""
        remarks = document.remarks_since(self._document)
        if self._step is None or len(document.steps) < len(self._document.steps):
            return remarks
        return [*document.steps[self._document.steps.index(self._step)].remarks, *remarks]

    def _preview_of(self, after: Table) -> Table:
        """Return the changed or new columns, after the source of the first."""
        before = self._before.table
        if self._tool is MEANING:
            chosen = self._chosen[:_MOST_COLUMNS_PREVIEWED]
            return Table([]).extended(_in_words(after[own.name]) for own in chosen)
        changed = [
            own for own in after.columns if own.name not in before or before[own.name] is not own
        ]
        if after.n_rows != before.n_rows or not changed:
            return after
        first = changed[0]
        if first.name not in before:
            sources = self._chosen[:1]
        elif before[first.name].values is not first.values:
            sources = [before[first.name].renamed(f"{first.name} (before)").with_meta(label="")]
        else:
            sources = []
        return Table(sources).extended(changed[:_MOST_COLUMNS_PREVIEWED])


def _in_words(source: Column) -> Column:
    """Return the first cells of a column as a report would word them, under its heading."""
    start = source.take(slice(_MOST_ROWS_IN_WORDS))
    if not source.meta.level_labels:
        return replace(start, name=source.heading).with_meta(label="", unit="")
    words_for = Measurement.of(source).words_for
    cells = [words_for(start.format_cell(row)) or None for row in range(len(start))]
    return TextColumn(source.heading, np.array(cells, dtype=object))
