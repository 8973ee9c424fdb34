"""Parses the date attributes of an ARFF file, and writes the notes on them."""

from collections.abc import Mapping

import numpy as np

from outcrop import phrases
from outcrop.readers.cells.dates import note_on_two_digit_years
from outcrop.readers.formats import times
from outcrop.readers.formats.java_dates import DateParser
from outcrop.readers.options import Note, Options, note_offering_text
from outcrop.runtime.progress import Progress
from outcrop.table import Column, DateColumn


def parse_date_columns(
    columns: list[Column], patterns: Mapping[int, str], options: Options, progress: Progress
) -> tuple[list[Column], list[Note]]:
    """Turn the text columns that have a pattern into dates. A cell that does not fit is missing."""
    columns = columns.copy()
    misfits: dict[str, list[str]] = {}
    unparsed = []
    parsers = {}
    for index, pattern in patterns.items():
        progress.check()
        name = columns[index].name
        if options.kinds.get(name) in ("text", "category"):
            continue
        cells = columns[index].to_list()
        parser = DateParser(pattern)
        dates = [parser.parse(cell) if cell else None for cell in cells]
        if any(cells) and not any(dates):
            unparsed.append(name)
            continue
        parsers[name] = parser
        if bad := [cell for cell, date in zip(cells, dates, strict=True) if cell and not date]:
            misfits[name] = bad
        columns[index] = DateColumn(name, np.array(dates, dtype="datetime64[us]"))

    notes = times.notes_on_zones([name for name, p in parsers.items() if p.has_offsets])
    if misfits:
        notes.append(_note_on_misfits(misfits))
    if unparsed:
        names = phrases.named(unparsed)
        notes.append(Note(f"No cell of {names} fits its date pattern, so the text was kept."))
    if names := phrases.named([name for name, p in parsers.items() if p.has_unknown_zones]):
        notes.append(Note(f"Some times in {names} have an unknown zone, and were not converted."))
    if abbreviated := [name for name, p in parsers.items() if p.has_two_digit_years]:
        notes.append(note_on_two_digit_years(abbreviated))
    return columns, notes


def _note_on_misfits(misfits: dict[str, list[str]]) -> Note:
    cells = [cell for own in misfits.values() for cell in own]
    text = (
        f"{phrases.counted(len(cells), 'cell')} of {phrases.named(list(misfits))} did not fit the "
        f"date pattern and became missing: {phrases.named(list(dict.fromkeys(cells)), 3)}."
    )
    return note_offering_text(text, misfits)
