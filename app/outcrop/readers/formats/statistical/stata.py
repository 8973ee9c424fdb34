"""Reads Stata's .dta files."""

import re
import struct
from dataclasses import replace
from functools import partial

import numpy as np
import pyreadstat

from outcrop import phrases
from outcrop.readers.formats import times
from outcrop.readers.formats.library_errors import explaining_failure
from outcrop.readers.formats.statistical.columns import Calendar, TimeFormat, to_reading
from outcrop.readers.formats.statistical.loading import RAW_ENCODING, load
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

_DESCRIPTION = "a Stata file"
_OLD_VERSIONS = range(104, 116)
_HEADER = re.compile(
    rb"<stata_dta><header><release>([0-9]+)</release><byteorder>(LSF|MSF).{0,500}?</header><map>",
    re.DOTALL,
)
_MAP_LENGTH = 14
_STRLS_IN_MAP = 10
_NAME_BYTES = (33, 129)
"""Before Stata 14, and since."""

_TIME_FORMAT = re.compile(r"%-?(?:t([cCdwmqhy])|d)(.*)")
_CLOCK_ONLY = re.compile(r"(?:[Hh]{2}|MM|mm|SS|ss|\.s+|[Aa]\.?[Mm]|!.|[^A-Za-z!])++")
_MILLISECONDS = times.Ticks("1960-01-01", times.MILLISECOND)
_YEARS = times.Months("1960-01", 12)
_MONTHS_AFTER_LEAP_SECONDS = (
    "1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 1982-07 "
    "1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 1999-01 "
    "2006-01 2009-01 2012-07 2015-07 2017-01"
)


class _Weeks:
    """Stata's year has 52 weeks, of which the first starts on 1 January."""

    def dates(self, counts: Floats) -> times.Dates:
        weeks = np.nan_to_num(np.floor(counts), posinf=0, neginf=0) % 52
        days = (7 * weeks.astype(np.int64)).view("m8[D]")
        return np.asarray(_YEARS.dates(counts / 52) + days)


class _MillisecondsWithLeapSeconds:
    """Converts Stata's `%tC` times, whose count includes the leap seconds."""

    def dates(self, counts: Floats) -> times.Dates:
        months = np.array(_MONTHS_AFTER_LEAP_SECONDS.split(), dtype="datetime64[ms]")
        elapsed = (months - np.datetime64(_MILLISECONDS.epoch)).astype(np.float64)
        leaps = elapsed + 1000 * np.arange(len(months))
        return _MILLISECONDS.dates(counts - 1000 * np.searchsorted(leaps, counts, side="right"))


_CALENDARS: dict[str, Calendar] = {
    "c": _MILLISECONDS,
    "C": _MillisecondsWithLeapSeconds(),
    "d": times.Ticks("1960-01-01", times.DAY),
    "w": _Weeks(),
    "m": times.Months("1960-01", 1),
    "q": times.Months("1960-01", 3),
    "h": times.Months("1960-01", 6),
    "y": times.Months("0000-01", 12),
}


def recognises(file: File) -> bool:
    """Say whether the file starts as a .dta file of any version does."""
    version, byte_order, kind = file.data[:3].ljust(3)
    is_old = version in _OLD_VERSIONS and byte_order in (1, 2) and kind == 1
    return is_old or file.data.startswith(b"<stata_dta>")


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read a Stata file, with its labels, missing codes, date formats and survey weight."""
    with explaining_failure(_DESCRIPTION):
        data = _with_raw_long_strings(file.data)
    parse = partial(pyreadstat.read_dta, user_missing=True)
    data_set = load(parse, data, options, progress, description=_DESCRIPTION)
    business_days = [v.name for v in data_set.variables if re.match("%-?tb", v.display_format)]
    if business_days:
        text = (
            f"The business days in {phrases.named(business_days)} were kept as numbers, "
            "since their calendar is not in the file."
        )
        data_set = replace(data_set, notes=[*data_set.notes, Note(text)])
    weight = _survey_weight(data, data_set.encoding or "utf-8")
    return to_reading(
        data_set, options, progress, program="Stata", time_format_of=_time_format, weight=weight
    )


def _time_format(display_format: str) -> TimeFormat | None:
    """Read a format. The letter after %t is the unit, and the rest says how a date is shown."""
    found = _TIME_FORMAT.fullmatch(display_format)
    if not found:
        return None
    unit = found[1] or "d"
    is_clock = unit in "cC" and _CLOCK_ONLY.fullmatch(found[2])
    return TimeFormat(
        calendar=_CALENDARS[unit],
        ticks_per_second=1000 if is_clock else None,
        counts_periods=unit in "wmqhy",
    )


def _survey_weight(data: bytes, encoding: str) -> str | None:
    """Name the weight that `svyset` stored: three fields, of an owner, a key and a value."""
    key = data.find(b"_svy_wvar\0")
    for size in _NAME_BYTES:
        if key >= size and data.startswith(b"_dta\0", key - size):
            name, _, _ = data[key + size : key + 2 * size].partition(b"\0")
            return name.decode(encoding, "replace")
    return None


def _with_raw_long_strings(data: bytes) -> bytes:
    """Recode the long strings (strL), which the library takes for UTF-8 whatever it is told.

    They then load as raw bytes, like every other string. The map of sections is kept in step.
    """
    header = _HEADER.match(data)
    if not header:
        return data
    order = "<" if header[2] == b"LSF" else ">"
    layout = struct.Struct(f"{order}{_MAP_LENGTH}Q")
    offsets = list(layout.unpack_from(data, header.end()))
    # A record starts with GSO, a variable, a row, a type and a length.
    record = struct.Struct(f"{order}{12 if header[1] == b'117' else 16}sI")
    start = end = offsets[_STRLS_IN_MAP] + len(b"<strls>")
    pieces = []
    while data.startswith(b"GSO", end):
        key, length = record.unpack_from(data, end)
        end += record.size + length
        text = data[end - length : end].decode(RAW_ENCODING).encode()
        pieces += [record.pack(key, len(text)), text]
    growth = sum(map(len, pieces)) - (end - start)
    if growth <= 0:
        return data
    moved = layout.pack(*(offset + growth if offset > start else offset for offset in offsets))
    before = [data[: header.end()], moved, data[header.end() + layout.size : start]]
    return b"".join([*before, *pieces, data[end:]])
