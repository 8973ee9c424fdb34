"""Reads any source as a table, for the window's preview as for everything else."""

from collections.abc import Iterator
from contextlib import contextmanager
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
from outcrop.readers.source import File, Source
from outcrop.readers.studies.listing import resolved
from outcrop.readers.studies.reading import read_study
from outcrop.readers.weights import notes_on_likely_weights, weight_offered_by
from outcrop.runtime.endings import PICTURE_ENDINGS
from outcrop.runtime.progress import Progress
from outcrop.table import Table


def read_source(source: Source, options: Options, progress: Progress) -> Reading:
    """Read a file, a study, a folder or pasted text, with notes on whatever was assumed."""
    source = resolved(source)
    if source.parts:
        reading = read_study(source, options, _read_part, progress)
        options = Options(kinds=options.kinds)  # the files have had the rest
    with _naming(source):
        if not source.parts:
            reading = _read_whole(source, options, progress)
        reading = _with_choices(reading, options)
        cautions = [] if _holds_pixels(source) else checks.notes_on(reading.table, progress)
    if not (_holds_pixels(source) or any(map(weight_offered_by, reading.notes))):
        cautions += notes_on_likely_weights(reading.table)
    notes = gather([*reading.notes, *cautions], reading.table.names)
    table = Table(reading.table.columns, source.name, [note.text for note in notes])
    return replace(reading, table=table, notes=notes)


def _read_part(source: Source, options: Options, progress: Progress) -> Reading:
    """Read one file of a study, which may lack some of the columns whose kinds are chosen."""
    with _naming(source):
        if _holds_pixels(source):
            raise OutcropError("It is a picture. To compare pictures, open the folder of them.")
        reading = _read_whole(source, options, progress)
        kinds = {name: kind for name, kind in options.kinds.items() if name in reading.table}
        reading = _with_choices(reading, replace(options, kinds=kinds))
    return replace(reading, notes=gather(reading.notes, reading.table.names))


def _read_whole(source: Source, options: Options, progress: Progress) -> Reading:
    if source.is_project:
        raise OutcropError(
            "It is a project, not a table. Open it in the window, or with open_project."
        )
    if not _holds_pixels(source):
        return _read(unpacked(source.load(), progress), options, progress)
    from outcrop.readers.pictures import read_folder, read_picture  # loads Pillow

    if source.path and source.is_folder:
        return read_folder(source.path, progress)
    return read_picture(source.load().data, options, progress)


def _holds_pixels(source: Source) -> bool:
    return not source.parts and (source.is_folder or source.ending in PICTURE_ENDINGS)


@contextmanager
def _naming(source: Source) -> Iterator[None]:
    """Put the source's name before the cause of any failure to read it."""
    try:
        yield
    except (OutcropError, PanicException) as error:
        cause = error if isinstance(error, OutcropError) else _explain_panic(error)
        raise OutcropError(f"Cannot read {phrases.quoted(source.name, 80)}. {cause}") from error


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
