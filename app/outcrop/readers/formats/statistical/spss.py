"""Reads SPSS's system files (.sav, .zsav) and portable files (.por)."""

import re
from dataclasses import replace
from functools import partial

import pyreadstat

from outcrop import phrases
from outcrop.readers.formats import times
from outcrop.readers.formats.statistical.columns import TimeFormat, to_reading
from outcrop.readers.formats.statistical.loading import DataSet, load, load_undecoded
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from outcrop.table.sav_header import numeric_records, weight_index_of

_DESCRIPTION = "an SPSS file"
# WKDAY and MONTH are absent, as they show the numbers 1 to 7 and 1 to 12.
_DATE_FORMAT = re.compile(r"([AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR)[0-9.]*")
_DURATION_FORMAT = re.compile(r"[DM]?TIME[0-9.]*")
_CALENDAR = times.Ticks("1582-10-14", times.SECOND)

_PORTABLE_LINE_BYTES = 80
_PORTABLE_SIGNATURE = b"SPSSPORT"
_PORTABLE_SIGNATURE_OFFSET = 456
_BASE_30_FIELD = re.compile(rb" *([0-9A-T]{1,6})/")


def recognises(file: File) -> bool:
    """Say whether the file has the signature of a system file or of a portable one."""
    return file.data.startswith((b"$FL2@", b"$FL3@")) or _is_portable(file.data)


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read an SPSS file, with its labels, missing codes, measurement levels and weight."""
    if _is_portable(file.data):
        data_set = _load_portable(file.data, progress)
        weight = _portable_weight(file.data)
    else:
        parse = partial(pyreadstat.read_sav, user_missing=True)
        data_set = load(parse, file.data, options, progress, description=_DESCRIPTION)
        weight = _system_weight(file.data, data_set)
    return to_reading(
        data_set, options, progress, program="SPSS", time_format_of=_time_format, weight=weight
    )


def _time_format(display_format: str) -> TimeFormat | None:
    if _DATE_FORMAT.fullmatch(display_format):
        return TimeFormat(calendar=_CALENDAR)
    return TimeFormat(ticks_per_second=1) if _DURATION_FORMAT.fullmatch(display_format) else None


def _system_weight(data: bytes, data_set: DataSet) -> str | None:
    numeric = (variable.name for variable in data_set.variables if not variable.is_text)
    return dict(zip(numeric_records(data), numeric, strict=False)).get(weight_index_of(data))


def _is_portable(data: bytes) -> bool:
    return _portable_start(data).startswith(_PORTABLE_SIGNATURE, _PORTABLE_SIGNATURE_OFFSET)


def _portable_start(data: bytes) -> bytes:
    """Join the first lines of a portable file, which may have lost their trailing spaces."""
    return b"".join(line.ljust(_PORTABLE_LINE_BYTES) for line in data[:2048].splitlines())


def _load_portable(data: bytes, progress: Progress) -> DataSet:
    data_set = load_undecoded(pyreadstat.read_por, _DESCRIPTION, data, progress)
    misspelled = [
        variable.name
        for variable in data_set.variables
        if any("\ufffd" in text for text in variable.strings())
    ]
    if not misspelled:
        return data_set
    text = (
        f"Letters that a portable file does not define are shown as \ufffd, in "
        f"{phrases.named(misspelled)}. Save it as .sav to keep them."
    )
    return replace(data_set, notes=[Note(text)])


def _portable_weight(data: bytes) -> str | None:
    """Name the weight variable, which is the record tagged 6.

    After a version letter come the date and the time, then records with a digit for a tag. Those
    tagged 4 and 5 hold a number in base 30. The others hold a length and so many characters.
    """
    start = _portable_start(data)
    offset = _PORTABLE_SIGNATURE_OFFSET + len(_PORTABLE_SIGNATURE) + 1
    untagged = [b"date", b"time"]
    while offset < len(start):
        if untagged:
            tag = untagged.pop(0)
        else:
            tag = start[offset : offset + 1]
            offset += 1
        number = _BASE_30_FIELD.match(start, offset)
        if tag == b"7" or not number:
            break
        offset = number.end()
        if tag not in (b"4", b"5"):
            offset += int(number[1], 30)
        if tag == b"6":
            return start[number.end() : offset].decode("latin-1")
    return None
