"""A form for each edit. Each adds its rows, and returns a function that reads them into edits."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.data.editing.form import Form, MakeEdits, Revision
from outcrop.gui.widgets.text import split_list
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number, parse_numbers
from outcrop.project import edits
from outcrop.project.cytometry import Treatment, treated, treatment_of
from outcrop.project.document import Document
from outcrop.project.edits.derived import MOST_BINS
from outcrop.project.formula import functions, text_in_formula
from outcrop.project.formula.columns import name_in_formula
from outcrop.table import CategoryColumn, Column, NumberColumn
from outcrop.table.formatting import format_number
from outcrop.table.identifiers import is_identifier
from outcrop.table.quality import likely_missing_codes
from outcrop.table.recording_step import inferred_step

_SAMPLE_ROWS = 100_000
_MOST_LISTED = 2_000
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


def _sample(column: Column) -> Column:
    """Return evenly spaced rows of a column, for suggestions made on the window's thread."""
    return column.take(slice(None, None, len(column) // _SAMPLE_ROWS + 1))


def _rename(form: Form, document: Document, column: Column) -> MakeEdits:
    name = form.text("New name", column.name)
    return lambda: [edits.Rename({column.name: name.text().strip()})]


def _change_type(form: Form, document: Document, column: Column) -> MakeEdits:
    kind = form.choice("Holds", {k: v.capitalize() for k, v in phrases.KINDS.items()}, column.kind)
    was_identifier = is_identifier(column)
    identifies = form.check_box("It is an identifier", was_identifier)
    form.hint("An identifier only names the rows. Analyses leave it out unless you tick it.")

    def make() -> list[edits.Edit]:
        made: list[edits.Edit] = []
        if kind.currentData() != column.kind:
            made.append(edits.ChangeKind(column.name, kind.currentData()))
        if identifies.isChecked() != was_identifier:
            made.append(edits.SetIdentifier(column.name, identifies.isChecked()))
        return made

    return make


def _set_step(form: Form, document: Document, column: Column) -> MakeEdits:
    assert isinstance(column, NumberColumn)
    inferred = inferred_step(_sample(column).values)
    example = f"inferred: {inferred:.6g}" if inferred else "none can be inferred"
    declared = column.meta.step
    step = form.text("Step", format_for_input(declared) if declared else "", example)
    form.hint(
        "How finely the values were recorded: 0.1 for one decimal, or 5 for ages rounded to five "
        "years. Leave it empty to have it inferred."
    )
    return lambda: [edits.SetStep(column.name, parse_number(step.text()) if step.text() else None)]


def _mark_missing(form: Form, document: Document, column: Column) -> MakeEdits:
    sample = _sample(column)
    likely = likely_missing_codes(sample) if isinstance(sample, NumberColumn) else []
    codes = form.text("Codes", "; ".join(map(format_for_input, likely)), "-999; 99")
    everywhere = form.check_box(f"In every column of {phrases.KINDS[column.kind]}")
    form.hint("Cells that equal one of these become missing. Put semicolons between them.")
    same_kind = [other.name for other in document.table.columns if other.kind == column.kind]

    def make() -> list[edits.Edit]:
        if column.kind == "number":
            typed = list(map(format_number, parse_numbers(codes.text())))
        else:
            typed = split_list(codes.text())
        return [edits.MarkMissing(same_kind if everywhere.isChecked() else [column.name], typed)]

    return make


def _merge(form: Form, document: Document, column: Column) -> MakeEdits:
    if isinstance(column, CategoryColumn):
        counts = dict(zip(column.levels, column.counts().tolist(), strict=True))
    else:
        counts = dict(sorted(Counter(filter(None, column.values[:_MOST_LISTED])).items()))
    listed = list(counts.items())[:_MOST_LISTED]
    picked = form.multiple_choice("Merge", {level: f"{level}  ({n:,})" for level, n in listed})
    name = form.text("Into", example="their names, joined")
    if len(counts) > _MOST_LISTED:
        form.hint(f"The first {_MOST_LISTED:,} of {len(counts):,} are listed.")

    def make() -> list[edits.Edit]:
        merged_name = name.text().strip() or " / ".join(picked())
        return [edits.Merge(column.name, dict.fromkeys(picked(), merged_name))]

    return make


def _take_log(form: Form, document: Document, column: Column) -> MakeEdits:
    name = form.text("New column", f"log {column.name}")
    base = form.choice("Base", {"10": "10", "2": "2", "e": "e (natural)"})
    adds_one = form.check_box("Add 1 first, to keep zeros")
    return lambda: [
        edits.TakeLog(
            column.name, name.text().strip(), base.currentData(), int(adds_one.isChecked())
        )
    ]


def _bin(form: Form, document: Document, column: Column) -> MakeEdits:
    name = form.text("New column", f"{column.name} bin")
    methods = {
        "equal-count": "Equal numbers of rows",
        "equal-width": "Equal widths",
        "cuts": "My own cuts",
    }
    method = form.choice("With", methods)
    n_bins = form.count("Bins", 2, MOST_BINS, 4)
    cuts = form.text("Cut at", example="18; 40; 65")

    def show_fields() -> None:
        form.layout.setRowVisible(cuts, method.currentData() == "cuts")
        form.layout.setRowVisible(n_bins, method.currentData() != "cuts")

    def make() -> list[edits.Edit]:
        start = column.name, name.text().strip(), method.currentData()
        if method.currentData() == "cuts":
            return [edits.Bin(*start, cuts=parse_numbers(cuts.text()))]
        return [edits.Bin(*start, n_bins=round(n_bins.number()))]

    method.currentIndexChanged.connect(show_fields)
    show_fields()
    return make


def _add_column(form: Form, document: Document, column: Column) -> MakeEdits:
    formula = form.text("Formula", example="weight / (height / 100)^2")
    name = form.text("New column", example="the formula")
    names = form.choice("Insert", {None: "a column…"})
    names.addItems(document.table.names)

    def insert(index: int) -> None:
        if index > 0:
            formula.insert(name_in_formula(names.itemText(index)))
            names.setCurrentIndex(0)
            formula.setFocus()

    names.activated.connect(insert)
    form.hint('Use + - * / ^, comparisons, and, or, not, and "text" in quotes.')
    form.hint(f"Functions: {', '.join(functions.NAMES)}.")
    return lambda: [edits.AddColumn(name.text().strip() or formula.text().strip(), formula.text())]


def _filter(form: Form, document: Document, column: Column) -> MakeEdits:
    read_formula = add_condition(form, column, "Keep if it")
    return lambda: [edits.Filter(read_formula())]


def add_condition(form: Form, column: Column, name: str) -> Callable[[], str]:
    """Add the fields of a condition on a column, the first of this name. Return their reader."""
    is_labels = column.kind in ("category", "text")
    unfit = (">", "<") if is_labels else ("contains",)
    texts = {key: text for key, text in _CONDITIONS.items() if not any(u in key for u in unfit)}
    condition = form.choice(name, texts, "{} = {}" if is_labels else "{} >= {}")
    levels = column.levels[:_MOST_LISTED] if isinstance(column, CategoryColumn) else ()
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


def _cytometry(form: Form, document: Document, column: Column) -> MakeEdits:
    panel = document.reading.panel
    assert panel is not None
    has_markers = any(name in panel.markers for name in panel.fluorescent)
    done = treatment_of(document)
    shown = done or Treatment(use_markers=True, compensate=True, cofactor=panel.cofactor)
    markers = form.check_box("Name the channels by their markers", shown.use_markers, has_markers)
    compensate = form.check_box(
        "Compensate with the file's matrix", shown.compensate, bool(panel.spillover)
    )
    gains = None
    if panel.gains:
        gains = form.check_box("Divide out the gains before compensating", not shown.ignore_gains)
        gains.setEnabled(compensate.isChecked())
        compensate.toggled.connect(gains.setEnabled)
    arcsinh = form.check_box(
        "Put fluorescence on an arcsinh scale", bool(shown.cofactor), bool(panel.fluorescent)
    )
    cofactor = form.text("Cofactor", format_for_input(shown.cofactor or panel.cofactor))
    cofactor.setEnabled(arcsinh.isChecked())
    arcsinh.toggled.connect(cofactor.setEnabled)
    if not has_markers:
        form.hint("The file names no markers.")
    if not panel.spillover:
        form.hint("The file has no spillover matrix to compensate with.")
    if panel.log_scales:
        form.hint("Log-amplified channels are made linear first.")
    if done and (done.compensate or done.cofactor):
        form.hint("This changes what was done before. Any later steps are done again.")
    elif document.rows.kept is not None:
        form.hint("This comes after the steps so far, so their filters go by the stored values.")

    def make() -> Revision:
        chosen = parse_number(cofactor.text()) if arcsinh.isChecked() else None
        if chosen is not None and chosen <= 0:
            raise OutcropError("The cofactor must be above zero.")
        treatment = Treatment(
            use_markers=markers.isChecked(),
            compensate=compensate.isChecked(),
            cofactor=chosen,
            ignore_gains=gains is not None and not gains.isChecked(),
        )
        return partial(treated, document, treatment)

    return make


BUILDERS = {
    "rename": _rename,
    "type": _change_type,
    "step": _set_step,
    "missing": _mark_missing,
    "merge": _merge,
    "log": _take_log,
    "bin": _bin,
    "formula": _add_column,
    "filter": _filter,
    "cytometry": _cytometry,
}
