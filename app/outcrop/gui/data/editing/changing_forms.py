"""The forms that change columns in place."""

from collections import Counter

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.data.editing.context import MOST_LISTED, Context, sample_of
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.gui.widgets.text import split_list
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_numbers
from outcrop.project import edits
from outcrop.project.edits.edit import SingleColumnEdit
from outcrop.table import CategoryColumn, NumberColumn
from outcrop.table.formatting import format_number
from outcrop.table.identifiers import is_identifier
from outcrop.table.quality import likely_missing_codes


def rename(form: Form, context: Context) -> MakeEdits:
    """Ask for a new name, or for a line of one for each column."""
    old = context.names
    earlier = context.edit_or(edits.Rename({})).names
    shown = [earlier.get(name, name) for name in old]
    if len(old) == 1:
        field = form.text("New name", shown[0])
        return lambda: [edits.Rename({old[0]: field.text().strip()})]
    read_lines = form.lines("New names", shown)
    form.hint("One to a line, in the order of the ticked columns.")

    def make() -> list[edits.Edit]:
        if len(new := read_lines()) != len(old):
            raise OutcropError(f"Give {len(old):,} names, not {len(new):,}.")
        names = {name: typed for name, typed in zip(old, new, strict=True) if typed != name}
        return [edits.Rename(names)] if names else []

    return make


def change_type(form: Form, context: Context) -> MakeEdits:
    """Ask what the columns hold, and whether they are identifiers."""
    kinds = {column.kind for column in context.columns}
    texts = {kind: words.capitalize() for kind, words in phrases.KINDS.items()}
    earlier = context.edits_of(edits.ChangeKind)
    shared_kind = context.columns[0].kind if len(kinds) == 1 else None
    start = earlier[0].kind if earlier else shared_kind
    kind = form.choice("Holds", texts if len(kinds) == 1 else {None: "As now", **texts}, start)
    are_identifiers = all(map(is_identifier, context.columns))
    was = context.edit_or(edits.SetIdentifier("", are_identifiers))
    identifies = form.check_box("It is an identifier", was.identifies)
    form.hint("An identifier only names the rows. Analyses leave it out unless you tick it.")
    if any(own.is_ordered or own.meta.level_codes for own in context.columns):
        form.hint("As numbers, ordered or coded categories give their codes, and keep their words.")

    def make() -> list[edits.Edit]:
        made: list[SingleColumnEdit] = [
            edits.ChangeKind(column.name, kind.currentData())
            for column in context.columns
            if kind.currentData() not in (None, column.kind)
        ]
        if identifies.isChecked() != are_identifiers:
            made += [edits.SetIdentifier(name, identifies.isChecked()) for name in context.names]
        return edits.Batch.of(made)

    return make


def mark_missing(form: Form, context: Context) -> MakeEdits:
    """Ask for the codes that stand for a missing value, and suggest the likely ones."""
    samples = [sample_of(own) for own in context.columns if isinstance(own, NumberColumn)]
    likely = sorted({code for own in samples for code in likely_missing_codes(own)})
    was = context.edit_or(edits.MarkMissing([], list(map(format_for_input, likely))))
    codes = form.text("Codes", "; ".join(was.codes), "-999; 99")
    form.hint("Cells that equal one of these become missing. Put semicolons between them.")

    def make() -> list[edits.Edit]:
        if len(samples) == len(context.columns):
            typed = list(map(format_number, parse_numbers(codes.text())))
        else:
            typed = split_list(codes.text())
        return [edits.MarkMissing(context.names, typed)]

    return make


def merge(form: Form, context: Context) -> MakeEdits:
    """Ask which categories are to become one, and for its name."""
    counts: Counter[str] = Counter()
    for column in context.columns:
        if isinstance(column, CategoryColumn):
            counts.update(dict(zip(column.levels, column.counts().tolist(), strict=True)))
        else:
            counts.update(sorted(filter(None, column.values[:MOST_LISTED])))
    earlier = context.edit_or(edits.Merge("", {})).labels
    target = next(iter(earlier.values()), "")
    others = {old: new for old, new in earlier.items() if new != target}
    texts = {level: f"{level}  ({n:,})" for level, n in list(counts.items())[:MOST_LISTED]}
    picked = form.multiple_choice("Merge", texts, [old for old in earlier if old not in others])
    name = form.text("Into", target, "their names, joined")
    if len(counts) > MOST_LISTED:
        form.hint(f"The first {MOST_LISTED:,} of {len(counts):,} are listed.")
    if others:
        form.hint(f"The step goes on merging {phrases.named(list(others))} as it did.")

    def make() -> list[edits.Edit]:
        labels = others | dict.fromkeys(picked(), name.text().strip() or " / ".join(picked()))
        return edits.Batch.of([edits.Merge(column, labels) for column in context.names])

    return make


def remove(form: Form, context: Context) -> MakeEdits:
    """Ask nothing, since the ticks say it all."""
    form.hint("The ticked columns are taken out of the table. The file keeps them.")
    return lambda: edits.Batch.of([edits.Remove(name) for name in context.names])
