"""Weka's ARFF, dense and sparse."""

import re
from collections.abc import Iterator
from datetime import datetime

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.declared import Declaration, declared_columns
from outcrop.readers.encodings import decode, lines_of
from outcrop.readers.grid import grid_of_rows
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from outcrop.table import Column, DateColumn, Kind, Table
from outcrop.table.building import in_utc

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
_VALUE = re.compile(rf"\s*({_QUOTED}|[^,\t'\"][^,\t]*|)[ ]*([,\t]|$)")
_ENTRY = re.compile(rf"\s*([0-9]{{1,9}})\s+({_QUOTED}|[^,]+)\s*(,|$)")
_BEFORE_COMMENT = re.compile(rf"""(?:{_QUOTED}|[^%])*+""")
_WEIGHT = re.compile(r",\s*\{([^{}]*)\}$")
_KINDS: dict[str, Kind] = {
    "numeric": "number",
    "real": "number",
    "integer": "number",
    "string": "text",
}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_ISO_PATTERN = "yyyy-MM-dd'T'HH:mm:ss"
_JAVA_FIELDS = {
    "yyyy": "%Y", "yy": "%y", "MMMM": "%B", "MMM": "%b", "MM": "%m", "M": "%m", "dd": "%d",
    "d": "%d", "HH": "%H", "H": "%H", "hh": "%I", "h": "%I", "mm": "%M", "ss": "%S", "SSS": "%f",
    "a": "%p", "EEEE": "%A", "EEE": "%a", "Z": "%z", "X": "%z", "XXX": "%z", "z": "%Z",
}  # fmt: skip

Lines = list[tuple[int, str]]


def recognises(file: File) -> bool:
    start = file.data[:200_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return (
        re.match(rb"(?:\s|%[^\r\n]*+)*+@(relation|attribute)\b", start, re.IGNORECASE) is not None
    )


def read(file: File, options: Options, progress: Progress) -> Reading:
    text = decode(file.data, options.encoding)
    lines = [(n, kept) for n, line in lines_of(text) if (kept := _without_comment(line))]
    data_starts = next(
        (i for i, (_, line) in enumerate(lines) if line[:5].lower() == "@data"), None
    )
    if data_starts is None:
        raise OutcropError("It is an ARFF file with no @data line. It may be cut short.")
    declarations, date_patterns = _attributes(lines[:data_starts])
    cases = lines[data_starts + 1 :]
    limits.check_sparse_shape(len(cases), len(declarations), len(text.utf8))

    is_weighted = any(line[-1] == "}" and _WEIGHT.search(line) for _, line in cases)
    grid = grid_of_rows(_rows(cases, declarations, is_weighted, progress))
    if is_weighted:
        declarations.append(Declaration("Weight", "number"))
    rows = np.arange(len(cases))
    columns, notes = declared_columns(grid, rows, declarations, options.missing or (), progress)
    for index, pattern in date_patterns.items():
        columns[index] = _as_dates(columns[index], pattern, cases)
    if is_weighted:
        notes.append(
            Note("The rows have weights. They are the last column; no analysis uses them.")
        )
    return Reading(
        Table(columns),
        ["ARFF"],
        [*text.notes, *notes],
        Options(encoding=text.encoding, missing=options.missing),
    )


def _without_comment(line: str) -> str:
    kept = _BEFORE_COMMENT.match(line) if "%" in line else None
    return (kept[0] if kept else line).strip()


def _attributes(lines: Lines) -> tuple[list[Declaration], dict[int, str]]:
    declarations: list[Declaration] = []
    date_patterns = {}
    # A long list of levels may run over several lines.
    statements: Lines = []
    for number, line in lines:
        if line.startswith("@") or not statements:
            statements.append((number, line))
        else:
            statements[-1] = (statements[-1][0], f"{statements[-1][1]} {line}")
    for number, line in statements:
        if line.lower().startswith("@relation"):
            continue
        if not (parts := _ATTRIBUTE.fullmatch(line)):
            raise OutcropError(f"Line {number:,} should declare an @attribute, and does not.")
        name, kind = _unquoted(parts[1]), re.split(r"[\s\[]", parts[2].lower())[0]
        if kind.startswith("{") and line.endswith("}"):
            declarations.append(
                Declaration(name, "category", tuple(_values(parts[2][1:-1], number)))
            )
        elif kind == "date":
            date_patterns[len(declarations)] = _unquoted(parts[2][4:].strip()) or _ISO_PATTERN
            declarations.append(Declaration(name, "text"))
        elif kind in _KINDS:
            declarations.append(Declaration(name, _KINDS[kind]))
        else:
            raise OutcropError(
                f"Line {number:,} gives {phrases.quoted(name)} the type "
                f"{phrases.quoted(parts[2])}. Outcrop reads numeric, nominal, string and date."
            )
    if not declarations:
        raise OutcropError("It is an ARFF file that declares no attributes.")
    return declarations, date_patterns


def _rows(
    cases: Lines, declarations: list[Declaration], is_weighted: bool, progress: Progress
) -> Iterator[list[str]]:
    # What a sparse row leaves out is zero, which for a nominal attribute is its first level.
    zeros = ["0" if d.kind == "number" else next(iter(d.levels), "") for d in declarations]
    for index, (number, line) in enumerate(cases):
        if index % 256 == 0:
            progress.report(0.3 * index / len(cases), "Reading")
        weight = _WEIGHT.search(line) if is_weighted else None
        line = line[: weight.start()].rstrip() if weight else line
        cells = _sparse_values(line, zeros, number) if line[:1] == "{" else _values(line, number)
        if len(cells) == len(zeros) + 1 and line.endswith(","):
            cells.pop()
        if len(cells) != len(zeros):
            raise OutcropError(
                f"Line {number:,} has {phrases.counted(len(cells), 'value')}, but "
                f"{len(zeros):,} attributes are declared. The file may be cut short."
            )
        yield [*cells, weight[1].strip() if weight else "1"] if is_weighted else cells


def _values(line: str, number: int) -> list[str]:
    if not any(mark in line for mark in "'\"\t"):
        cells = line.split("," if "," in line else None)
        return [_cell(cell) for cell in cells] if " " in line or "?" in line else cells
    cells, at = [], 0
    while found := _VALUE.match(line, at):
        cells.append(_cell(found[1]))
        if not found[2]:
            return cells
        at = found.end()
    raise OutcropError(f"Line {number:,} has a quote that is not closed.")


def _sparse_values(line: str, zeros: list[str], number: int) -> list[str]:
    cells, entries, at = zeros.copy(), line[1:-1].strip(), 0
    while at < len(entries) and (found := _ENTRY.match(entries, at)) and int(found[1]) < len(cells):
        cells[int(found[1])], at = _cell(found[2]), found.end()
    if at < len(entries) or not line.endswith("}"):
        raise OutcropError(f"Line {number:,} is not a sparse row of the declared attributes.")
    return cells


def _cell(value: str) -> str:
    value = value.strip()
    return "" if value == "?" else _unquoted(value)


def _unquoted(value: str) -> str:
    if len(value) < 2 or value[0] not in "'\"" or value[-1] != value[0]:
        return value
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), value[1:-1])


def _as_dates(column: Column, pattern: str, cases: Lines) -> Column:
    """`pattern` is Java's, in which a run of one letter is a field."""

    def translate(part: re.Match[str]) -> str:
        return part[1] if part[1] is not None else _JAVA_FIELDS.get(part[0], part[0])

    python_pattern = re.sub(r"'([^']*)'|([A-Za-z])\2*", translate, pattern.replace("%", "%%"))
    dates = []
    for (number, _), cell in zip(cases, column.to_list(), strict=True):
        try:
            dates.append(cell and in_utc(datetime.strptime(cell, python_pattern)))
        except (ValueError, OverflowError, re.error) as error:
            raise OutcropError(
                f"On line {number:,}, {phrases.quoted(cell)} is not a date of the form "
                f"{phrases.quoted(pattern)}."
            ) from error
    return DateColumn(column.name, np.array(dates, dtype="datetime64[us]"))
