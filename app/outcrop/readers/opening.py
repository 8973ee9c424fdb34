"""The one way in: from a path to a reading."""

from dataclasses import replace
from pathlib import Path

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.progress import Progress
from outcrop.readers import limits
from outcrop.readers.delimited import read_delimited
from outcrop.readers.options import Options, Reading
from outcrop.table import Table


def read_file(path: Path, options: Options, progress: Progress) -> Reading:
    try:
        reading = read_delimited(_contents(path), options, progress)
    except OutcropError as error:
        raise OutcropError(f"Cannot read {phrases.quoted(path.name, 80)}. {error}") from error
    table = Table(reading.table.columns, path.name, [note.text for note in reading.notes])
    return replace(reading, table=table)


def _contents(path: Path) -> bytes:
    try:
        limits.check_bytes(path.stat().st_size)
        data = path.read_bytes()
    except FileNotFoundError as error:
        raise OutcropError(f"There is no such file in {path.absolute().parent}.") from error
    except OSError as error:
        raise OutcropError(f"{error.strerror or error}.") from error
    if not data:
        raise OutcropError("The file is empty.")
    return data
