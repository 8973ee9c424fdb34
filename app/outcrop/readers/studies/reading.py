"""Reads the files of a study alike, so that what one leaves open is settled by the others."""

import mmap
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import files_left_out
from outcrop.readers.studies.stacking import FILE_COLUMN, stacked
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Kind

ReadFile = Callable[[Source, Options, Progress], Reading]

_SHARE_FOR_READING = 0.8
_LEAST_BYTES_MAPPED = 2**18  # a process may have only so many mappings


def read_study(study: Source, options: Options, read_file: ReadFile, progress: Progress) -> Reading:
    """Read each of a study's files with `read_file`, and stack them."""
    kinds = {name: kind for name, kind in options.kinds.items() if name != FILE_COLUMN}
    options = replace(options, kinds=kinds)
    readings: dict[str, Reading] = {}
    names = {FILE_COLUMN}
    n_rows = 0
    for number, part in enumerate(study.parts):
        stage = progress.part(number, len(study.parts), of=_SHARE_FOR_READING)
        activity = f"Reading file {number + 1:,} of {len(study.parts):,}"
        readings[part.name] = _mapped(read_file(part, options, stage.as_one_activity(activity)))
        names.update(readings[part.name].table.names)
        n_rows += readings[part.name].table.n_rows
        _check_size(n_rows, len(names), part)

    overrides = _overrides_for(readings)
    codes = _codes_in(readings)
    read_as: dict[str, dict[str, Kind]] = {}
    for part in study.parts:
        # As numbers, the codes 1.10 and 1.1 would be one.
        as_typed: dict[str, Kind] = dict.fromkeys(codes.get(part.name, []), "text")
        if as_typed or overrides[part.name]:
            read_as[part.name] = {name: readings[part.name].table[name].kind for name in as_typed}
            settled = options.overridden({**overrides[part.name], "kinds": as_typed})
            readings[part.name] = read_file(part, settled, progress.unwatched())
    reading = stacked(readings, read_as, progress.part(4, 5))
    return replace(reading, notes=[*_notes_on_files(study), *reading.notes])


def _mapped(reading: Reading) -> Reading:
    """Move the long columns into memory that goes back to the system as soon as it is freed.

    The allocator would keep their memory after stacking, so that a study took twice its size.
    """

    def moved(column: Column) -> Column:
        if column.kind == "text" or column.values.nbytes < _LEAST_BYTES_MAPPED:
            return column
        pages = mmap.mmap(-1, column.values.nbytes, access=mmap.ACCESS_COPY)
        values = np.frombuffer(pages, column.values.dtype)
        values[:] = column.values
        return replace(column, values=values)

    return replace(reading, table=reading.table.with_columns(map(moved, reading.table.columns)))


def _check_size(n_rows: int, n_columns: int, last: Source) -> None:
    try:
        limits.check_shape(n_rows, n_columns)
    except OutcropError as error:
        raise OutcropError(f"Cannot add {phrases.quoted(last.name, 80)}. {error}") from error


def _overrides_for(readings: Mapping[str, Reading]) -> dict[str, dict[str, Any]]:
    """Return, for each file, the options with which it must be read again to agree with the rest.

    A few rows may not show whether 03/04 is in March, or whether 1,250 is over a thousand.
    """
    proven = {
        "date_order": {own.detected.date_order for own in readings.values() if _proves_order(own)},
        "decimal": {own.detected.decimal for own in readings.values() if _proves_decimal(own)},
    }
    return {
        file: {
            name: value
            for note in reading.notes
            for name, value in note.overrides.items()
            if name in proven and proven[name] == {value}
        }
        for file, reading in readings.items()
    }


def _codes_in(readings: Mapping[str, Reading]) -> dict[str, list[str]]:
    """Name, for each file of text, its columns of numbers or dates that are labels in another."""
    labelled = {
        column.name
        for reading in readings.values()
        for column in reading.table.columns
        if column.kind in ("category", "text") and not column.is_empty
    }
    return {
        file: [
            column.name
            for column in reading.table.columns
            if column.name in labelled and column.kind in ("number", "date") and not column.is_empty
        ]
        for file, reading in readings.items()
        if reading.detected.separator is not None
    }


def _proves_order(reading: Reading) -> bool:
    return reading.detected.date_order is not None and not _doubts(reading, "date_order")


def _proves_decimal(reading: Reading) -> bool:
    if reading.detected.separator is None or _doubts(reading, "decimal"):
        return False
    numbers = (own.values for own in reading.table.columns if own.kind == "number")
    return any(np.any(np.floor(values) < values) for values in numbers)


def _doubts(reading: Reading, option: str) -> bool:
    return any(option in note.overrides for note in reading.notes)


def _notes_on_files(study: Source) -> list[Note]:
    texts = []
    if others := files_left_out(study):
        count = phrases.counted(len(others), "other file")
        texts.append(f"Left out {count} in the folder: {phrases.named(others)}.")
    n_uses = Counter(part.path for part in study.parts)
    if repeated := [part.name for part in study.parts if n_uses[part.path] > 1]:
        texts.append(f"The same file was given more than once: {phrases.named(repeated)}.")
    elif longer := [own.name for own in study.parts if own.path and "/" in own.name]:
        texts.append(f"Files with equal names are told apart as {phrases.named(longer)}.")
    return list(map(Note, texts))
