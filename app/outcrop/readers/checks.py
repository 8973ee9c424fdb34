"""What deserves a second look in a table of any format."""

from collections import defaultdict
from itertools import chain

from outcrop import phrases
from outcrop.readers.options import Note
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import Column, NumberColumn, Table, quality
from outcrop.table.spelling import spell_number

_CELLS_PER_TASK = 200_000


def notes_on(table: Table, progress: Progress) -> list[Note]:
    if table.n_rows == 0:
        return [Note("The table has names but no rows.")]
    step = _CELLS_PER_TASK // table.n_rows + 1
    batches = [table.columns[start : start + step] for start in range(0, len(table.columns), step)]
    answers = map_in_threads(lambda batch: list(map(_look_at, batch)), batches, progress)
    empty, notes = [], []
    coded = defaultdict(list)
    for column, (codes, variants) in zip(table.columns, chain(*answers), strict=True):
        if column.is_empty:
            empty.append(column.name)
        if codes:
            coded[tuple(map(spell_number, codes))].append(column.name)
        if variants:
            notes.append(_on_variants(column.name, variants))
    notes += [_on_codes(names, list(codes)) for codes, names in coded.items()]
    if empty:
        notes.append(Note(f"{phrases.named(empty)} {'is' if len(empty) == 1 else 'are'} empty."))
    if totals := quality.totals_rows(table):
        notes.append(_on_totals(totals))
    return notes


def _look_at(column: Column) -> tuple[list[float], dict[str, str]]:
    if column.is_empty:
        return [], {}
    if isinstance(column, NumberColumn):
        return quality.likely_missing_codes(column), {}
    return [], quality.label_variants(column)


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
