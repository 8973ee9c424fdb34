"""The forms that say what columns mean: labels, units and order; scale; and recording step."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLineEdit

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.data.editing.catalogue import MOST_LABELLED_AT_ONCE
from outcrop.gui.data.editing.context import MOST_LISTED, Context, sample_of
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.gui.data.editing.labels_editor import LabelsEditor
from outcrop.gui.data.editing.levels_editor import LevelsEditor
from outcrop.gui.data.editing.own_values import OwnValues
from outcrop.gui.widgets.controls import link
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number
from outcrop.project import edits
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.formatting import format_number
from outcrop.table.recording_step import inferred_step
from outcrop.table.scales import ArcsinhScale, LogScale

_MOST_CODES = 50  # with more different values, numbers are measurements
_DEFAULT_COFACTOR = 5


def set_meaning(form: Form, context: Context) -> MakeEdits:
    """Ask for a label, a unit, labels of values and an order. Only what changes is in the step."""
    shown = _as_last_set(context)
    if 1 < len(shown) <= MOST_LABELLED_AT_ONCE and not _are_alike(shown):
        return _label_one_by_one(form, context, shown)
    first = shown[0]
    label = None
    if len(shown) == 1:
        label = form.text("Label", first.label, "what it is, in words")
        label.setSelection(len(first.label), -len(first.label))  # a long one shows its start
    unit = _add_unit(form, shown)
    each = _add_labels(form, shown, unit) if 1 < len(shown) <= MOST_LABELLED_AT_ONCE else None
    counts = _value_counts(shown)
    labels = {value: words for own in shown[::-1] for value, words in own.meta.level_labels.items()}
    has_levels = bool(counts) and all(column.kind == "category" for column in shown)
    share_levels = has_levels and any(len(own.levels) == len(counts) for own in shown)
    values = LevelsEditor(counts, labels, can_move=share_levels)
    ordered = _add_values(form, values, shown, has_levels=has_levels)
    start = _entries(label, unit, values, ordered)

    def make() -> list[edits.Edit]:
        now = _entries(label, unit, values, ordered)
        changes = {name: entry for name, entry in now.items() if entry != start[name]}
        if now["is_ordered"] and changes.keys() & {"is_ordered", "levels"}:
            changes |= {name: now[name] for name in ("is_ordered", "levels")}
        if "level_labels" in changes:
            changes["level_labels"] = values.changed_labels
        return _step_of(context, {own.name: _changes_to(own, changes, each) for own in shown})

    return make


def _are_alike(columns: list[Column]) -> bool:
    """Say whether one unit, or one set of words for the values, may suit all these columns."""
    if len({column.kind for column in columns}) > 1:
        return False
    return columns[0].kind != "number" or len({bool(_value_counts([own])) for own in columns}) == 1


def _label_one_by_one(form: Form, context: Context, columns: list[Column]) -> MakeEdits:
    """Ask for each column's label and unit, above the values of the one that is being typed."""
    unit = _add_unit(form, columns) if all(own.kind == "number" for own in columns) else None
    each = _add_labels(form, columns, unit)
    values = OwnValues(lambda column: _value_counts([column]))
    form.wide("Values", values, values.edited)
    each.currentCellChanged.connect(lambda line, *_: values.show_column(columns[line]))
    values.show_column(columns[0])

    def changes_to(column: Column) -> dict[str, Any]:
        return _changes_to(column, {"level_labels": values.changes_to(column)}, each)

    return lambda: _step_of(context, {own.name: changes_to(own) for own in columns})


def _step_of(context: Context, changes: dict[str, dict[str, Any]]) -> list[edits.Edit]:
    """Make one step of each column's changes, without the columns that have none."""
    made = [_meaning_edit(context, name, own) for name, own in changes.items()]
    return edits.Batch.of([own for own in made if own != edits.SetMeaning(own.column)])


def _add_unit(form: Form, columns: list[Column]) -> QLineEdit:
    if len({column.unit for column in columns}) == 1:
        example = "such as mg/kg" if len(columns) == 1 else "one for all, such as mg/kg"
        return form.text("Unit", columns[0].unit, example)
    return form.text("Unit", "", "each keeps its own")


def _add_labels(form: Form, columns: list[Column], unit: QLineEdit | None) -> LabelsEditor:
    """Add a line for each column, whose unit follows any that is typed for all."""
    each = LabelsEditor(columns)
    form.wide("Labels", each, each.edited)
    if unit:
        unit.textEdited.connect(each.set_units)
    if each.stem:
        text = escape_mnemonics(f"Label them without {phrases.quoted(each.stem)}")
        form.layout.addRow(row(link(text, each.label_without_stem), None))
    return each


def _changes_to(
    column: Column, shared: dict[str, Any], each: LabelsEditor | None
) -> dict[str, Any]:
    """Return the changes to all the columns, with the label and the unit on this one's line."""
    if each is None:
        return shared
    typed = each.words_for(column.name)
    own = {key: text for key, text in typed.items() if text != getattr(column, key).strip()}
    return {key: entry for key, entry in shared.items() if key not in typed} | own


def _as_last_set(context: Context) -> list[Column]:
    """Return the chosen columns as the step that is being changed left them, where it fits."""
    table = Table(context.columns)
    for edit in context.edits_of(edits.SetMeaning):
        try:
            table = edit.apply(table).table
        except OutcropError:
            continue
    return list(table.columns)


def _meaning_edit(context: Context, name: str, changes: dict[str, Any]) -> edits.SetMeaning:
    """Put the changes on top of whatever the step that is being changed did to this column."""
    earlier = {edit.column: edit for edit in context.edits_of(edits.SetMeaning)}
    old = earlier.get(name, edits.SetMeaning(name))
    labels = {**(old.level_labels or {}), **changes.get("level_labels", {})}
    return replace(replace(old, **changes), level_labels=labels or None)


def _entries(
    label: QLineEdit | None, unit: QLineEdit, values: LevelsEditor, ordered: QCheckBox | None
) -> dict[str, Any]:
    """Read the fields, by the names that they have in `SetMeaning`."""
    return {
        "label": label.text().strip() if label else None,
        "unit": unit.text().strip(),
        "level_labels": values.labels,
        "is_ordered": ordered.isChecked() if ordered else None,
        "levels": list(values.labels) if values.can_move else None,
    }


def _value_counts(columns: list[Column]) -> dict[str, int]:
    """Count the cells at each level or code, starting with the column that has the most."""
    counts: Counter[str] = Counter()
    for column in sorted(columns, key=lambda own: -len(own.levels)):
        if isinstance(column, CategoryColumn):
            counts.update(dict(zip(column.levels, column.counts().tolist(), strict=True)))
        elif isinstance(column, NumberColumn):
            counts.update(_code_counts(column))
    return dict(counts) if len(counts) <= MOST_LISTED else {}


def _code_counts(column: NumberColumn) -> dict[str, int]:
    """Count the labelled values and, if it has only a few different ones, the others."""
    labelled = dict.fromkeys(column.meta.level_labels, 0)
    has_few = len(np.unique(sample_of(column).values)) <= _MOST_CODES
    if not has_few and not labelled:
        return {}
    values, sizes = np.unique(column.values[~np.isnan(column.values)], return_counts=True)
    found = dict(zip(map(format_number, values.tolist()), sizes.tolist(), strict=True))
    listed = {value: size for value, size in found.items() if has_few or value in labelled}
    return listed | {value: 0 for value in labelled if value not in listed}


def _add_values(
    form: Form, values: LevelsEditor, columns: list[Column], *, has_levels: bool
) -> QCheckBox | None:
    """Add the list of values and, for categories, the controls of their order."""
    if not values.labels:
        form.hint("Sentences, axes and tables use these. Formulas go on using the name.")
        return None
    form.wide("Values", values, values.edited, values.moved)
    if not has_levels:
        return None
    if values.can_move:
        up = link("Move up", lambda: values.move_current(-1), "Alt+Up, or drag the line")
        down = link("Move down", lambda: values.move_current(1), "Alt+Down, or drag the line")
        form.layout.addRow(row(up, down, None, link("Reverse", values.reverse)))
    else:
        form.hint("These columns have different categories, so each keeps the order that it has.")
    ordered = QCheckBox("The categories are ordered")
    ordered.setChecked(all(column.is_ordered for column in columns))
    values.moved.connect(lambda: ordered.setChecked(True))
    return form.wide(ordered.text(), ordered, ordered.toggled)


def set_scale(form: Form, context: Context) -> MakeEdits:
    """Ask for the scale on which the columns are analysed and drawn."""
    now = context.columns[0].meta.scale
    if isinstance(now, ArcsinhScale):
        was = context.edit_or(edits.SetScale([], "arcsinh", now.cofactor))
    else:
        was = context.edit_or(edits.SetScale([], "log" if isinstance(now, LogScale) else "linear"))
    panel = context.document.reading.panel
    usual = panel.cofactor if panel else _DEFAULT_COFACTOR
    scales = {"linear": "Linear", "log": "Log", "arcsinh": "Arcsinh"}
    scale = form.choice("Scale", scales, was.scale)
    cofactor = form.text("Cofactor", format_for_input(was.cofactor or usual))
    form.show_only_if(cofactor, scale, "arcsinh")
    form.hint(
        "Analyses and plots work on this scale. The values stay as they are, and ticks and "
        "sentences keep their units."
    )
    form.hint(
        "Log suits skewed values above zero. Arcsinh also takes zero and less: it is linear within "
        "about its cofactor of zero, and logarithmic beyond."
    )

    def make() -> list[edits.Edit]:
        is_arcsinh = scale.currentData() == "arcsinh"
        typed = parse_number(cofactor.text()) if is_arcsinh else None
        return [edits.SetScale(context.names, scale.currentData(), typed)]

    return make


def set_step(form: Form, context: Context) -> MakeEdits:
    """Ask for the step in which the numbers were recorded."""
    first = context.columns[0]
    example = "inferred for each"
    if len(context.columns) == 1:
        inferred = inferred_step(sample_of(first).values)
        example = f"inferred: {inferred:.6g}" if inferred else "none can be inferred"
    declared = context.edit_or(edits.SetStep("", first.meta.step)).step
    step = form.text("Step", format_for_input(declared) if declared else "", example)
    form.hint(
        "How finely the values were recorded: 0.1 for one decimal, or 5 for ages rounded to five "
        "years. Leave it empty to have it inferred."
    )

    def make() -> list[edits.Edit]:
        typed = parse_number(step.text()) if step.text() else None
        return edits.Batch.of([edits.SetStep(name, typed) for name in context.names])

    return make
