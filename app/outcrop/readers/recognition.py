"""Recognises the format of a file. Its contents decide; its name counts only where they cannot."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from outcrop.errors import OutcropError
from outcrop.readers.formats import (
    arff,
    autoclass,
    delimited,
    orange,
    parquet,
    workbooks,
)
from outcrop.readers.formats.fcs import reading as fcs
from outcrop.readers.formats.statistical import sas, spss, stata
from outcrop.readers.isolation import run_isolated
from outcrop.readers.options import Options, Reading
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress


@dataclass(frozen=True)
class Format:
    """Describes a format of file, with the functions that recognise and read it."""

    description: str
    endings: tuple[str, ...]
    recognises: Callable[[File], bool]
    reader: Callable[[File, Options, Progress], Reading]
    is_native: bool = False
    """Whether a compiled library parses it, which a damaged file may crash."""

    def read(self, file: File, options: Options, progress: Progress) -> Reading:
        """Read a file, in a worker process if a compiled library parses it."""
        if not self.is_native:
            return self.reader(file, options, progress)
        # The worker has another working folder.
        file = replace(file, path=file.path and file.path.absolute())
        options = replace(options, kinds=dict(options.kinds))  # not every mapping can be pickled
        reading = run_isolated(
            partial(self.reader, file, options), self.description, len(file.data), progress
        )
        for column in reading.table.columns:
            column.values.flags.writeable = False  # which a pickle does not always keep
        return reading


def _starts(*magic: bytes) -> Callable[[File], bool]:
    return lambda file: file.data.startswith(magic)


FORMATS = [
    Format(
        "a workbook",
        (".xlsx", ".xlsm", ".xls", ".ods"),
        workbooks.recognises,
        workbooks.read,
        is_native=True,
    ),
    Format(
        "a Parquet file", (".parquet", ".pq"), _starts(b"PAR1\x15"), parquet.read, is_native=True
    ),
    Format("a cytometry file", (".fcs", ".lmd"), fcs.recognises, fcs.read),
    Format("an SPSS file", (".sav", ".zsav", ".por"), spss.recognises, spss.read, is_native=True),
    Format("a Stata file", (".dta",), stata.recognises, stata.read, is_native=True),
    Format("a SAS file", (".sas7bdat", ".xpt"), sas.recognises, sas.read, is_native=True),
    Format("an ARFF file", (".arff",), arff.recognises, arff.read),
    Format("AutoClass data", (".db2", ".hd2"), autoclass.recognises, autoclass.read),
    Format("an Orange table", (), orange.recognises, orange.read),
]
TEXT = Format("plain text", (".csv", ".tsv", ".txt"), lambda _: True, delimited.read_delimited)

_NOT_TABLES = {
    rb"%PDF-": "a PDF document",
    rb"SQLite format 3\0": "an SQLite database",
    rb"\x89HDF|CDF[\1\2]": "an HDF5 or NetCDF file",
    rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]": "an R data file",
    rb"\*\*COMPRESSED\*\* ": "a SAS file made by PROC CPORT",
    rb"(?s:.{8})ENCRYPTEDSAV": "an encrypted SPSS file",
    rb"ARROW1": "an Arrow file",
    rb"\x93NUMPY|\x80[\2-\5][\x95c}\]]": "a Python data file",
    rb"MATLAB \d": "a MATLAB file",
    rb"\x7fELF|MZ\x90\0": "a program",
    rb"\{\\rtf": "a word processor's document",
    rb"(?i:(\xef\xbb\xbf)?\s*<(!doctype html|html|head|table|meta)\b)": "a web page (HTML)",
    rb"(\xef\xbb\xbf)?\s*<\?xml": "an XML document",
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"\n]*"\s*:': "JSON",
}
_OTHER_REFUSALS = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": (
        "It is a picture under another name. Give it a picture's ending, such as .png."
    ),
    rb"7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd|\x1f\x8b|(?s:.{257})ustar": (
        "It is an archive that Outcrop cannot unpack. Unpack it, and open a file from it."
    ),
    rb"version https://git-lfs": "It is only a Git LFS pointer. Download the file itself.",
}


def format_of(file: File) -> Format:
    """Return the format of the contents, and raise if it is a known one that is no table."""
    if found := next((known for known in FORMATS if known.recognises(file)), None):
        return found
    for start, description in _NOT_TABLES.items():
        if re.match(start, file.data[:1024]):
            raise OutcropError(
                f"It is {description}, which Outcrop does not read. Save the table in it as CSV."
            )
    for start, refusal in _OTHER_REFUSALS.items():
        if re.match(start, file.data[:1024]):
            raise OutcropError(refusal)
    return TEXT


def format_named_by(file: File) -> Format | None:
    """Return the format that the file's ending stands for, if any."""
    return next((known for known in [*FORMATS, TEXT] if file.ending in known.endings), None)
