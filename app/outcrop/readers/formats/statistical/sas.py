"""Reads SAS's data sets (.sas7bdat) and transport files (.xpt)."""

import re
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import pyreadstat

from outcrop.errors import OutcropError
from outcrop.readers.formats import times
from outcrop.readers.formats.byte_strings import decode_strings
from outcrop.readers.formats.library_errors import explaining_failure
from outcrop.readers.formats.statistical.columns import TimeFormat, to_reading
from outcrop.readers.formats.statistical.loading import RAW_ENCODING, DataSet, Parser, load
from outcrop.readers.options import Options, Reading
from outcrop.readers.parts import as_part, choose_part
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from outcrop.table.table import distinct_names

_MAGIC = b"\0" * 12 + b"\xc2\xea\x81"
_TRANSPORT_MAGIC = b"HEADER RECORD*******LIB"
_TRANSPORT_HEADER = re.compile(
    rb"HEADER RECORD\*{7}(LIBRARY |LIBV8   |MEMBER  |MEMBV8  )HEADER RECORD!{7}"
)
_RECORD_BYTES = 80
_NAME_OFFSET = 2 * _RECORD_BYTES + 8
_NAME_BYTES = {b"MEMBER  ": 8, b"MEMBV8  ": 32}

_DATE_FORMAT = re.compile(
    r"DATE|DAY|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|YYMON|MONYY|MONNAME|MONTH|QTRR?|YEAR"
    r"|WEEKDAY|DOWNAME|(YY)?WEEK[UVW]|(WEEK|WORD)DAT[EX]|JULDAY|JULIAN|NENGO|MINGUO|H(EB)?DATE"
    r"|(B|E|IS)8601DA|NLDATE[A-Z]*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)"
)
_DATETIME_FORMAT = re.compile(
    r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)|(B|E|IS)8601(D[NTXZ]|LX)"
    r"|NLDATM[A-Z]*|[A-Z]{3}DFDT"
)
_DURATION_FORMAT = re.compile(r"TIME|HHMM|HOUR|MMSS|(B|E|IS)8601(T[MXZ]|LZ)")
_CLOCK_FORMAT = re.compile(r"TOD|TIMEAMPM|NLTIM(E|AP)")
_SECONDS = times.Ticks("1960-01-01", times.SECOND)
_TIME_FORMATS = {
    _DATE_FORMAT: TimeFormat(calendar=times.Ticks("1960-01-01", times.DAY)),
    _DATETIME_FORMAT: TimeFormat(calendar=_SECONDS),
    _DURATION_FORMAT: TimeFormat(ticks_per_second=1),
    _CLOCK_FORMAT: TimeFormat(calendar=_SECONDS, ticks_per_second=1),
}


def recognises(file: File) -> bool:
    """Say whether the file starts as a SAS data set or transport file does."""
    return file.data.startswith((_MAGIC, _TRANSPORT_MAGIC))


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read a data set. Of a transport file with several, read the chosen one or the first."""
    if file.ending == ".sas7bcat":
        raise OutcropError("It holds only SAS's value labels. Open the .sas7bdat file beside it.")
    if not file.data.startswith(_TRANSPORT_MAGIC):
        return _read(partial(pyreadstat.read_sas7bdat, user_missing=True), file, options, progress)
    members = _members(file.data)
    names = list(members)
    chosen = members[names[choose_part(names, options, "data set")]]
    if len(names) > 1:
        # The library would read on into the next member, and take its headers for rows.
        library_header = file.data[: members[names[0]].start]
        file = replace(file, data=library_header + file.data[chosen])
    reading = _read(pyreadstat.read_xport, file, options, progress)
    return as_part(reading, names, options, "data set")


def _read(parse: Parser, file: File, options: Options, progress: Progress) -> Reading:
    data_set = load(parse, file.data, options, progress, description="a SAS file")
    if catalogue := file.find_sibling(f"{Path(file.name).stem}.sas7bcat", "formats.sas7bcat"):
        data_set = _with_labels(data_set, catalogue, options)
    return to_reading(data_set, options, progress, program="SAS", time_format_of=_time_format)


def _time_format(display_format: str) -> TimeFormat | None:
    name = display_format.upper().rstrip("0123456789.")
    return next((own for names, own in _TIME_FORMATS.items() if names.fullmatch(name)), None)


def _members(data: bytes) -> dict[str, slice]:
    """Find the bytes of each data set in a transport file, or in several joined end to end."""
    headers = [h for h in _TRANSPORT_HEADER.finditer(data) if h.start() % _RECORD_BYTES == 0]
    bounds = pairwise([*(header.start() for header in headers), len(data)])
    names: list[str] = []
    spans = []
    for header, (start, end) in zip(headers, bounds, strict=True):
        if size := _NAME_BYTES.get(header[1]):
            name = data[start + _NAME_OFFSET : start + _NAME_OFFSET + size]
            names.append(name.decode("cp1252", "replace").strip("\0 ") or str(len(names) + 1))
            spans.append(slice(start, end))
    if not spans:
        raise OutcropError("It is a SAS file with no data set. It may be cut short or damaged.")
    return dict(zip(distinct_names(names), spans, strict=True))


def _with_labels(data_set: DataSet, catalogue: Path, options: Options) -> DataSet:
    """Add the value labels, which SAS keeps in a catalogue beside the data."""
    with explaining_failure(f"a SAS file with labels in {catalogue.name}"):
        label_sets = _label_sets(catalogue, options.encoding)
    variables = [
        replace(variable, labels=label_sets.get(variable.label_set, {}))
        for variable in data_set.variables
    ]
    return replace(data_set, variables=variables)


def _label_sets(catalogue: Path, encoding: str | None) -> dict[str, dict[Any, str]]:
    def parse(**settings: Any) -> Any:
        return pyreadstat.read_sas7bcat(catalogue, output_format="dict", **settings)[1].value_labels

    def decode(value: Any) -> Any:
        if not isinstance(value, str) or value.isascii():
            return value
        raw = value.encode(RAW_ENCODING)
        return decode_strings([raw], chosen=encoding).texts[raw]

    if encoding is None:
        return dict(parse())
    return {
        name: {decode(code): decode(label) for code, label in labels.items()}
        for name, labels in parse(encoding=RAW_ENCODING).items()
    }
