"""Reads any source as a table, for the window's preview as for everything else."""

import os
from dataclasses import replace

from polars.exceptions import PanicException

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import checks
from outcrop.readers.archives import unpacked
from outcrop.readers.cells.conversion import as_kind, without_codes
from outcrop.readers.cells.inference import note_on_long_integers
from outcrop.readers.formats.library_errors import summarise
from outcrop.readers.gathering import gather
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.recognition import TEXT, format_named_by, format_of
from outcrop.readers.source import PICTURE_ENDINGS, File, Source
from outcrop.runtime.progress import Progress
from outcrop.table import Table


def read_source(source: Source, options: Options, progress: Progress) -> Reading:
    """Read a file, a folder of pictures or pasted text, with notes on whatever was assumed."""
    is_folder = source.path is not None and os.path.isdir(source.path)  # noqa: PTH112 - never raises
    holds_pixels = is_folder or bool(source.path and source.path.suffix.lower() in PICTURE_ENDINGS)
    try:
        if source.is_project:
            raise OutcropError(
                "It is a project, not a table. Open it in the window, or with open_project."
            )
        if source.path and holds_pixels:
            from outcrop.readers.pictures import read_folder, read_picture  # loads Pillow

            if is_folder:
                reading = read_folder(source.path, progress)
            else:
                reading = read_picture(source.load().data, options, progress)
        else:
            reading = _read(unpacked(source.load(), progress), options, progress)
        reading = _with_choices(reading, options)
        cautions = [] if holds_pixels else checks.notes_on(reading.table, progress)
    except (OutcropError, PanicException) as error:
        cause = error if isinstance(error, OutcropError) else _explain_panic(error)
        raise OutcropError(f"Cannot read {phrases.quoted(source.name, 80)}. {cause}") from error
    notes = gather([*reading.notes, *cautions], reading.table.names)
    table = Table(reading.table.columns, source.name, [note.text for note in notes])
    return replace(reading, table=table, notes=notes)


def _explain_panic(panic: BaseException) -> str:
    return f"The reader failed on it ({summarise(panic)}). It may be damaged: save it again."


def _read(file: File, options: Options, progress: Progress) -> Reading:
    if not file.data:
        raise OutcropError("It is empty.")
    actual = format_of(file)
    named = format_named_by(file)
    if named is None or named is actual or (named is TEXT and not actual.endings):
        return actual.read(file, options, progress)

    mismatch = f"It is named as {named.description}, but"
    try:
        reading = actual.read(file, options, progress)
    except OutcropError as error:
        raise OutcropError(f"{mismatch} does not start like one. {error}") from error
    if actual is TEXT and len(reading.table.columns) < 2:
        raise OutcropError(f"{mismatch} holds other text. It may be damaged or wrongly named.")
    note = Note(f"The file is named as {named.description}, but is {actual.description}.")
    return replace(reading, notes=[note, *reading.notes])


def _with_choices(reading: Reading, options: Options) -> Reading:
    """Apply the chosen kinds and missing codes, where the format's reader has not done so."""
    table = reading.table
    settled = [note_on_long_integers(name) for name in options.kinds]
    notes = [note for note in reading.notes if note not in settled]
    if options.missing and reading.detected.missing is None:
        table = table.with_columns(without_codes(c, options.missing) for c in table.columns)
    for name, kind in options.kinds.items():
        column, remarks = as_kind(table[name], kind)
        table = table.replacing(column)
        notes += map(Note, remarks)
    return replace(reading, table=table, notes=notes)
