"""The forms that leave rows out."""

from collections.abc import Callable

from outcrop.errors import OutcropError
from outcrop.gui.data.editing.context import MOST_LISTED, Context
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.gui.widgets.typed_numbers import parse_number
from outcrop.project import edits
from outcrop.project.formula import text_in_formula
from outcrop.project.formula.columns import name_in_formula
from outcrop.sampling.detection import known_sampling_of
from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.formatting import format_number

_CONDITIONS = {
    "{} = {}": "is",
    "{} != {}": "is not",
    "{} >= {}": "is at least",
    "{} <= {}": "is at most",
    "{} > {}": "is above",
    "{} < {}": "is below",
    "contains({}, {})": "contains",
    "not missing({})": "is not missing",
    "missing({})": "is missing",
}


def filter_rows(form: Form, context: Context) -> MakeEdits:
    """Ask for the condition that the rows must meet."""
    read_formula = add_condition(form, context.columns[0], "Keep if it")
    for earlier in context.edits_of(edits.Filter):
        form.fields["Formula"].setText(earlier.formula)
    return lambda: [edits.Filter(read_formula())]


def one_row_each(form: Form, context: Context) -> MakeEdits:
    """Ask which row of each subject to keep, and by what the rows are put in order."""
    [subject] = context.names
    table = context.document.table
    sampling = known_sampling_of(table)
    time = (sampling.design if sampling else table.design).time
    was = context.edit_or(edits.OneRowEach(subject, "first", time))
    ways = {"first": "The first row", "last": "The last row", "mean": "The mean of the rows"}
    say = context.vocabulary.sentence
    keep = form.choice("Keep", {key: say(text) for key, text in ways.items()}, was.keep)
    times = {
        own.name: own.name
        for own in table.columns
        if (isinstance(own, QuantityColumn) or own.is_ordered) and own.name != subject
    }
    order = form.choice("In order of", {None: "The table", **times}, was.order_by)
    form.hint(say("Rows with the same value in the column above are of one subject."))
    return lambda: [edits.OneRowEach(subject, keep.currentData(), order.currentData())]


def add_condition(form: Form, column: Column, name: str) -> Callable[[], str]:
    """Add the fields of a condition on a column, the first of this name. Return their reader."""
    is_labels = column.kind in ("category", "text")
    unfit = (">", "<") if is_labels and not column.is_ordered else ("contains",)
    texts = {key: text for key, text in _CONDITIONS.items() if not any(u in key for u in unfit)}
    condition = form.choice(name, texts, "{} = {}" if is_labels else "{} >= {}")
    levels = column.levels[:MOST_LISTED] if isinstance(column, CategoryColumn) else ()
    value = form.choice("Value", {level: level for level in levels})
    value.setEditable(not levels)
    formula = form.text("Formula", example="2020-12-31 for a date" if column.kind == "date" else "")
    form.hint("You can edit the formula, and join conditions with and, or and not.")

    def formula_from_fields() -> str:
        template: str = condition.currentData()
        typed = value.currentText()
        if not value.isEnabled():
            return template.format(name_in_formula(column.name))
        if not typed.strip():
            raise OutcropError("Give a value, or type a formula.")
        if column.kind == "number":
            operand = format_number(parse_number(typed))
        else:
            operand = text_in_formula(typed.strip())
        return template.format(name_in_formula(column.name), operand)

    def write_formula() -> None:
        value.setEnabled(condition.currentData().count("{}") == 2)
        try:
            formula.setText(formula_from_fields())
        except OutcropError:
            formula.clear()

    condition.currentIndexChanged.connect(write_formula)
    value.currentTextChanged.connect(write_formula)
    write_formula()
    return lambda: formula.text() or formula_from_fields()
