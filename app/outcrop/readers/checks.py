"""What deserves a second look in a table of any format."""

from collections import defaultdict

from outcrop import phrases
from outcrop.progress import Progress
from outcrop.readers.options import Note
from outcrop.table import NumberColumn, Table, quality
from outcrop.table.spelling import spell_number


def notes_on(table: Table, progress: Progress) -> list[Note]:
    if table.n_rows == 0:
        return [Note("The table has names but no rows.")]
    empty, notes = [], []
    coded = defaultdict(list)
    for column in table.columns:
        progress.check()
        if column.n_missing == len(column):
            empty.append(column.name)
        elif isinstance(column, NumberColumn):
            if codes := quality.likely_missing_codes(column):
                coded[tuple(map(spell_number, codes))].append(column.name)
        elif variants := quality.label_variants(column):
            notes.append(_on_variants(column.name, variants))
    notes += [_on_codes(names, list(codes)) for codes, names in coded.items()]
    if empty:
        notes.append(Note(f"{phrases.named(empty)} {'is' if len(empty) == 1 else 'are'} empty."))
    if totals := quality.totals_rows(table):
        notes.append(_on_totals(totals))
    return notes


def _on_variants(name: str, variants: dict[str, str]) -> Note:
    pairs = [f"{phrases.quoted(v)} beside {phrases.quoted(usual)}" for v, usual in variants.items()]
    return Note(
        f"In {phrases.quoted(name)}, some labels differ only by case or spaces: "
        f"{phrases.listed(pairs, 3)}.",
        "Merge them",
        edits=[{"edit": "merge", "column": name, "labels": variants}],
    )


def _on_codes(names: list[str], codes: list[str]) -> Note:
    verb = "looks like a code" if len(codes) == 1 else "look like codes"
    return Note(
        f"In {phrases.named(names)}, {phrases.listed(codes)} {verb} for a missing value. "
        "Nothing was changed.",
        "Mark as missing",
        edits=[{"edit": "mark-missing", "columns": names, "codes": codes}],
    )


def _on_totals(rows: list[int]) -> Note:
    numbers = phrases.listed([f"{row + 1:,}" for row in rows], 5)
    what = (
        f"Row {numbers} looks like a total"
        if len(rows) == 1
        else f"Rows {numbers} look like totals"
    )
    return Note(
        f"{what}, which would distort an analysis.", "Leave out", edits=[{"edit": "drop-totals"}]
    )
