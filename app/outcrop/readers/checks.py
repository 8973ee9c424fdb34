"""Checks a table of any format for what the user should look at again."""

import re
from collections import defaultdict
from itertools import chain

import numpy as np

from outcrop import phrases
from outcrop.readers.gathering import joined
from outcrop.readers.options import Note
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import Column, NumberColumn, Table, quality
from outcrop.table.formatting import format_number
from outcrop.table.proximities import proximities_in

_CELLS_PER_TASK = 200_000
_NAME_OF_DATES = re.compile(r"(?<![a-z])(date|day|dob|datum|fecha|timestamp)(?![a-z])")
_SPREADSHEET_DAYS = (25_569, 51_136)  # 1970 to 2040


def notes_on(table: Table, progress: Progress) -> list[Note]:
    """Return notes on variant labels, missing codes, day numbers, empty columns and totals."""
    if table.n_rows == 0:
        return [Note("The table has names but no rows.")]
    step = _CELLS_PER_TASK // table.n_rows + 1
    batches = [table.columns[start : start + step] for start in range(0, len(table.columns), step)]
    answers = map_in_threads(lambda batch: list(map(_check_column, batch)), batches, progress)
    empty = []
    varied = {}
    coded = defaultdict(list)
    for column, (codes, variants) in zip(table.columns, chain(*answers), strict=True):
        if column.is_empty:
            empty.append(column.name)
        if codes:
            coded[tuple(map(format_number, codes))].append(column.name)
        if variants:
            varied[column.name] = variants
    notes = [*_notes_on_variants(varied), *_notes_on_codes(coded)]
    notes += map(_note_on_day_numbers, filter(_holds_day_numbers, table.columns))
    if empty and (matrix := proximities_in(table)):
        # A triangle with no diagonal has nothing in its first or its last column.
        ends = matrix.columns[0].name, matrix.columns[-1].name
        empty = [name for name in empty if name not in ends]
    if empty:
        notes.append(Note(f"{phrases.named(empty)} {'is' if len(empty) == 1 else 'are'} empty."))
    if totals := quality.totals_rows(table):
        notes.append(_note_on_totals(totals))
    return notes


def _check_column(column: Column) -> tuple[list[float], dict[str, str]]:
    if column.is_empty:
        return [], {}
    if isinstance(column, NumberColumn):
        return quality.likely_missing_codes(column), {}
    return [], quality.label_variants(column)


def _notes_on_variants(varied: dict[str, dict[str, str]]) -> list[Note]:
    notes = [
        Note(
            _describe_variants([name], variants),
            "Merge them",
            edits=[{"edit": "merge", "column": name, "labels": variants}],
        )
        for name, variants in varied.items()
    ]
    if len(notes) < 2:
        return notes
    every = {variant: usual for own in varied.values() for variant, usual in own.items()}
    return [joined(notes, _describe_variants(list(varied), every))]


def _describe_variants(names: list[str], variants: dict[str, str]) -> str:
    pairs = [f"{phrases.quoted(v)} beside {phrases.quoted(usual)}" for v, usual in variants.items()]
    return (
        f"In {phrases.named(names)}, some labels differ only by case or spaces: "
        f"{phrases.listed(pairs, 3)}."
    )


def _notes_on_codes(coded: dict[tuple[str, ...], list[str]]) -> list[Note]:
    notes = [_note_on_codes(names, list(codes)) for codes, names in coded.items()]
    if len(notes) < 2:
        return notes
    places = [
        f"{phrases.quoted(name)} ({', '.join(codes)})"
        for codes, names in coded.items()
        for name in names
    ]
    text = (
        f"In {phrases.listed(places, 5)}, some numbers look like codes for a missing value. "
        "Nothing was changed."
    )
    return [joined(notes, text)]


def _note_on_codes(names: list[str], codes: list[str]) -> Note:
    verb = "looks like a code" if len(codes) == 1 else "look like codes"
    return Note(
        f"In {phrases.named(names)}, {phrases.listed(codes)} {verb} for a missing value. "
        "Nothing was changed.",
        "Mark as missing",
        edits=[{"edit": "mark-missing", "columns": names, "codes": codes}],
    )


def _holds_day_numbers(column: Column) -> bool:
    """Say whether these are dates that lost their format in a spreadsheet."""
    if not isinstance(column, NumberColumn) or not _NAME_OF_DATES.search(column.name.lower()):
        return False
    first, last = _SPREADSHEET_DAYS
    days = column.as_numbers()
    return not column.is_empty and not np.any((days < first) | (days > last))


def _note_on_day_numbers(column: Column) -> Note:
    return Note(
        f"The numbers in {phrases.quoted(column.name)} look like a spreadsheet's count of days.",
        "Treat as dates",
        edits=[{"edit": "change-kind", "column": column.name, "kind": "date"}],
    )


def _note_on_totals(rows: list[int]) -> Note:
    numbers = phrases.listed([f"{row + 1:,}" for row in rows], 5)
    what = (
        f"Row {numbers} looks like a total"
        if len(rows) == 1
        else f"Rows {numbers} look like totals"
    )
    return Note(
        f"{what}, which would distort an analysis.", "Leave out", edits=[{"edit": "drop-totals"}]
    )
