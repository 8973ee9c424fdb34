"""Stacks the readings of several files, with a first column that names each row's file."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.readers.cytometry import CytometryPanel
from outcrop.readers.options import Note, Reading, StudyFile
from outcrop.readers.studies.columns import stacked_column
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, Kind, Table
from outcrop.table.metadata import ColumnMeta
from outcrop.table.table import distinct_names

FILE_COLUMN = "File"
# Any other override, such as the row with the names, would be wrong for the other files.
_OVERRIDES_FOR_ANY_FILE = {"kinds", "missing", "decimal", "date_order", "hidden", "merged"}


def stacked(
    readings: dict[str, Reading], read_as: Mapping[str, Mapping[str, Kind]], progress: Progress
) -> Reading:
    """Stack readings, which are given by their files' names. Columns are matched by name.

    `readings` is emptied, so that each file's cells can be freed as soon as they are copied.
    `read_as` gives, by file and column, the kind of any that has since been read again as text.
    """
    files = [StudyFile(name, own.table.n_rows, own.panel) for name, own in readings.items()]
    n_rows = {file.name: file.n_rows for file in files}
    whole = replace(
        _shared_account(readings), notes=_notes_of_files(readings), panel=_shared_panel(files)
    )
    pieces_by_name = _take_columns(readings)
    notes = [*_notes_on_absent_columns(pieces_by_name, files), *_notes_on_empty_files(files)]

    columns = [_file_column(files)]
    _, *names = distinct_names([FILE_COLUMN, *pieces_by_name])
    for name, new_name in zip(list(pieces_by_name), names, strict=True):
        progress.report((len(columns) - 1) / len(names), "Stacking the files")
        pieces = pieces_by_name.pop(name)
        kinds = {file: read_as.get(file, {}).get(name, own.kind) for file, own in pieces.items()}
        if new_name != name:
            pieces = {file: own.renamed(new_name) for file, own in pieces.items()}
            renaming = f"{phrases.quoted(name)} is now {phrases.quoted(new_name)}"
            notes.append(Note(f"The files' own column {renaming}."))
        column, differences = stacked_column(pieces, n_rows, kinds)
        columns.append(column)
        notes += differences
    return replace(whole, table=Table(columns), notes=[*notes, *whole.notes], files=files)


def _take_columns(readings: dict[str, Reading]) -> dict[str, dict[str, Column]]:
    """Move the columns out of the readings, and return them by their names and then by file."""
    pieces_by_name: dict[str, dict[str, Column]] = {}
    for file in list(readings):
        for column in readings.pop(file).table.columns:
            pieces_by_name.setdefault(column.name, {})[file] = column
    return pieces_by_name


def _file_column(files: list[StudyFile]) -> Column:
    codes = np.repeat(np.arange(len(files), dtype=np.int32), [file.n_rows for file in files])
    names = tuple(file.name for file in files)
    return CategoryColumn(FILE_COLUMN, codes, names, meta=ColumnMeta(role="file"))


def _shared_account(readings: Mapping[str, Reading]) -> Reading:
    """Return how the first file was read, keeping those words that hold for every file."""
    first = next(iter(readings.values()))
    shared = [
        words for words in first.account if all(words in own.account for own in readings.values())
    ]
    count = f"one table of {phrases.counted(len(readings), 'file')}"
    return replace(first, table=Table([]), account=[count, *shared])


def _shared_panel(files: list[StudyFile]) -> CytometryPanel | None:
    """Return the channels and markers of all the files, with the first matrix that any has."""
    panels = [file.panel for file in files if file.panel]
    if not panels:
        return None
    return replace(
        next((panel for panel in panels if panel.spillover), panels[0]),
        markers={name: own for panel in panels[::-1] for name, own in panel.markers.items()},
        fluorescent=list(dict.fromkeys(name for panel in panels for name in panel.fluorescent)),
        log_scales={name: own for panel in panels[::-1] for name, own in panel.log_scales.items()},
    )


def _notes_of_files(readings: Mapping[str, Reading]) -> list[Note]:
    """Give each of the files' notes once, naming its files unless it holds for all."""
    notes: dict[str, Note] = {}
    files_by_text: dict[str, list[str]] = {}
    for file, reading in readings.items():
        for note in reading.notes:
            notes.setdefault(note.text, note)
            files_by_text.setdefault(note.text, []).append(file)
    shown = []
    for text, files in files_by_text.items():
        note = replace(notes[text], strays=None)
        if len(set(files)) < len(readings):
            note = replace(note, text=f"{phrases.named(files, 3)}: {text}")
            if not note.overrides.keys() <= _OVERRIDES_FOR_ANY_FILE:
                note = replace(note, remedy="", overrides={})
        elif len(readings) > 1 and any(map(str.isdigit, text)):  # its counts are not totals
            note = replace(note, text=f"Each file: {text}")
        shown.append(note)
    return shown


def _notes_on_absent_columns(
    pieces_by_name: Mapping[str, Mapping[str, Column]], files: list[StudyFile]
) -> list[Note]:
    names_by_files: dict[tuple[str, ...], list[str]] = {}
    for name, pieces in pieces_by_name.items():
        if lacking := tuple(file.name for file in files if file.name not in pieces):
            names_by_files.setdefault(lacking, []).append(name)
    n_rows = {file.name: file.n_rows for file in files}
    return [
        Note(
            f"{phrases.named(lacking)} {'has' if len(lacking) == 1 else 'have'} no "
            f"{phrases.listed(list(map(phrases.quoted, names)), 6, word='or')}, so those cells "
            f"are missing in {phrases.counted(sum(n_rows[file] for file in lacking), 'row')}."
        )
        for lacking, names in names_by_files.items()
    ]


def _notes_on_empty_files(files: list[StudyFile]) -> list[Note]:
    empty = [file.name for file in files if not file.n_rows]
    return [Note(f"There are no rows in {phrases.named(empty)}.")] if empty else []
