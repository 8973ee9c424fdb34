"""Reads Weka's ARFF, dense and sparse."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.declared import Declaration, declared_columns
from outcrop.readers.encodings import ascii_start, decode, lines_of
from outcrop.readers.formats.arff_dates import parse_date_columns
from outcrop.readers.grid import grid_of_rows
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.readers.weights import note_on_declared_weight
from outcrop.runtime.progress import Progress
from outcrop.table import Kind, Table

_START = re.compile(rb"(?:\s|%[^\r\n]*+)*+@(relation|attribute)\b", re.IGNORECASE)
_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
_VALUE = re.compile(rf"\s*({_QUOTED}|[^,\t'\"][^,\t]*|)[ ]*([,\t]|$)")
_TOKEN = re.compile(rf"{_QUOTED}|[^\s,]+")
# An entry of a sparse row ends at a comma, or where the next one starts.
_ENTRY = re.compile(
    rf"\s*([0-9]{{1,9}})\s+({_QUOTED}|[^,\s]++(?:\s++[^,\s]++)*?)"
    r"(?:,|\s*+(?:,|$)|\s++(?=[0-9]+\s+[^\s,]))"
)
_BEFORE_COMMENT = re.compile(rf"""(?:{_QUOTED}|[^%])*+""")
_WEIGHT = re.compile(r"[,\s]\{([^{}]*)\}$")
_ATTRIBUTE_WEIGHT = re.compile(r"(?<=\S)\s+\{[0-9.]+\}$")
_KINDS: dict[str, Kind] = {
    "numeric": "number",
    "real": "number",
    "integer": "number",
    "string": "text",
}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_ISO_PATTERN = "yyyy-MM-dd'T'HH:mm:ss"
_MOST_BAD_ROWS = 0.1
"""Beyond this share, it is the header that does not fit the rows."""

Lines = list[tuple[int, str]]


@dataclass
class _ArffHeader:
    """Holds what the lines above `@data` declare."""

    declarations: list[Declaration] = field(default_factory=list)
    date_patterns: dict[int, str] = field(default_factory=dict)
    relational: list[int] = field(default_factory=list)
    """The positions of the attributes that hold a table in each cell."""


def recognises(file: File) -> bool:
    """Say whether the first statement after any comments is `@relation` or `@attribute`."""
    return _START.match(ascii_start(file.data, 200_000)) is not None


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read an ARFF file. The weights of its rows, if any, become the last column."""
    text = decode(file.data, options.encoding)
    header, cases = _header_and_cases(lines_of(text))
    declarations = [
        replace(declared, kind="text")
        if declared.kind == "number" and options.kinds.get(declared.name) == "text"
        else declared
        for declared in header.declarations
    ]
    limits.check_sparse_shape(len(cases), len(declarations), len(text.utf8))

    is_weighted = any(line[-1] == "}" and _WEIGHT.search(line) for _, line in cases)
    bad_lines: list[int] = []
    grid = grid_of_rows(
        _rows(cases, header.declarations, progress, is_weighted=is_weighted, bad_lines=bad_lines)
    )
    if is_weighted:
        declarations.append(Declaration("Weight", "number"))
    rows = np.arange(len(cases) - len(bad_lines))
    columns, notes = declared_columns(
        grid, rows, declarations, progress, missing=options.missing or ()
    )
    columns, date_notes = parse_date_columns(columns, header.date_patterns, options, progress)
    notes += date_notes
    if bad_lines:
        notes.append(_note_on_bad_lines(bad_lines))
    if header.relational:
        names = phrases.named([columns[index].name for index in header.relational])
        notes.append(Note(f"Left out {names}, whose cells are tables."))
        columns = [column for j, column in enumerate(columns) if j not in header.relational]
    if not columns:
        raise OutcropError("It has no attribute with a single value in each cell.")
    if is_weighted:
        notes.append(note_on_declared_weight(columns[-1]))
    return Reading(
        Table(columns),
        ["ARFF"],
        [*text.notes, *notes],
        Options(encoding=text.encoding, missing=options.missing),
    )


def _header_and_cases(every_line: Lines) -> tuple[_ArffHeader, Lines]:
    """Parse the lines above `@data`, and return those below it without their comments."""
    uncommented = ((number, _without_comment(line)) for number, line in every_line)
    lines = [(number, line) for number, line in uncommented if line]
    for place, (_, line) in enumerate(lines):
        if line[:5].lower() == "@data":
            return _header(lines[:place]), lines[place + 1 :]
    raise OutcropError("It is an ARFF file with no @data line. It may be cut short.")


def _without_comment(line: str) -> str:
    kept = _BEFORE_COMMENT.match(line) if "%" in line else None
    return (kept[0] if kept else line).strip()


def _note_on_bad_lines(numbers: list[int]) -> Note:
    lines = phrases.listed([f"{number:,}" for number in numbers], 5)
    return Note(
        f"Left out {phrases.counted(len(numbers), 'row')} whose values do not fit the "
        f"attributes, on {'line' if len(numbers) == 1 else 'lines'} {lines}."
    )


def _statements(lines: Lines) -> Lines:
    """Join the lines of each statement, since a long list of levels may run over several."""
    statements: Lines = []
    for number, line in lines:
        if line.startswith("@") or not statements:
            statements.append((number, line))
        else:
            statements[-1] = (statements[-1][0], f"{statements[-1][1]} {line}")
    return statements


def _header(lines: Lines) -> _ArffHeader:
    header = _ArffHeader()
    declarations = header.declarations
    depth = 0  # of relational attributes, whose own attributes are passed over
    for number, line in _statements(lines):
        if line.lower().startswith("@relation"):
            continue
        if depth and line.lower().startswith("@end"):
            depth -= 1
            continue
        parts = _ATTRIBUTE.fullmatch(line)
        if not parts:
            raise OutcropError(f"Line {number:,} should declare an @attribute, and does not.")
        name = _unquoted(parts[1])
        definition = _ATTRIBUTE_WEIGHT.sub("", parts[2])
        kind = re.split(r"[\s\[]", definition.lower())[0]
        if depth:
            if kind == "relational":
                depth += 1
        elif kind == "relational":
            depth = 1
            header.relational.append(len(declarations))
            declarations.append(Declaration(name, "text"))
        elif kind.startswith("{") and definition.endswith("}"):
            levels = _values(definition[1:-1], number)
            declarations.append(Declaration(name, "category", tuple(levels)))
        elif kind == "date":
            pattern = _unquoted(definition[4:].strip())
            header.date_patterns[len(declarations)] = pattern or _ISO_PATTERN
            declarations.append(Declaration(name, "text"))
        elif kind in _KINDS:
            declarations.append(Declaration(name, _KINDS[kind]))
        else:
            raise OutcropError(
                f"Line {number:,} gives {phrases.quoted(name)} the type "
                f"{phrases.quoted(definition)}. Outcrop reads numeric, nominal, string and date."
            )
    if not declarations:
        raise OutcropError("It is an ARFF file that declares no attributes.")
    return header


def _rows(
    cases: Lines,
    declarations: list[Declaration],
    progress: Progress,
    *,
    is_weighted: bool,
    bad_lines: list[int],
) -> Iterator[list[str]]:
    """Yield the cells of each row, and add to `bad_lines` the few that cannot be split.

    A bad last row is an error, since the file may be cut short.
    """
    # What a sparse row leaves out is zero, which for a nominal attribute is its first level.
    zeros = ["0" if d.kind == "number" else next(iter(d.levels), "") for d in declarations]
    for index, (number, line) in enumerate(cases):
        if index % 256 == 0:
            progress.report(0.3 * index / len(cases), "Reading")
        weight = _WEIGHT.search(line) if is_weighted else None
        line = line[: weight.start()].rstrip().removesuffix(",").rstrip() if weight else line
        try:
            if line[:1] == "{":
                cells = _sparse_values(line, zeros, number)
            else:
                cells = _dense_values(line, len(zeros), number)
        except OutcropError:
            if index == len(cases) - 1 or len(bad_lines) >= _MOST_BAD_ROWS * len(cases):
                raise
            bad_lines.append(number)
            continue
        yield [*cells, weight[1].strip() if weight else "1"] if is_weighted else cells


def _dense_values(line: str, n_attributes: int, number: int) -> list[str]:
    """Split at commas or tabs, so that a value may hold spaces; failing that, as Weka does."""
    cells = _separated_values(line)
    if cells is not None and len(cells) == n_attributes:
        return cells
    if cells is not None and len(cells) == n_attributes + 1 and line.endswith(","):
        return cells[:-1]
    tokens = _tokens(line)
    if tokens is not None and len(tokens) == n_attributes:
        return tokens
    raise OutcropError(
        f"Line {number:,} has {phrases.counted(len(_values(line, number)), 'value')}, but "
        f"{n_attributes:,} attributes are declared. The file may be cut short."
    )


def _values(line: str, number: int) -> list[str]:
    """Split a list whose length is not known."""
    cells = _separated_values(line)
    if cells is None or len(cells) == 1:
        cells = _tokens(line) or cells
    if cells is None:
        raise OutcropError(f"Line {number:,} has a quote that is not closed.")
    return cells


def _separated_values(line: str) -> list[str] | None:
    """Return the values between commas or tabs, or None if the quotes do not allow that."""
    if not any(mark in line for mark in "'\"\t"):
        cells = line.split("," if "," in line else None)
        return [_cell(cell) for cell in cells] if " " in line or "?" in line else cells
    cells = []
    at = 0
    while found := _VALUE.match(line, at):
        cells.append(_cell(found[1]))
        if not found[2]:
            return cells
        at = found.end()
    return None


def _tokens(line: str) -> list[str] | None:
    """Return the values between any spaces and commas, or None if a quote is not closed."""
    tokens = _TOKEN.findall(line)
    if any(token[0] in "'\"" and not re.fullmatch(_QUOTED, token) for token in tokens):
        return None
    return list(map(_cell, tokens))


def _sparse_values(line: str, zeros: list[str], number: int) -> list[str]:
    cells = zeros.copy()
    entries = line[1:-1].strip()
    at = 0
    while found := _ENTRY.match(entries, at):
        index = int(found[1])
        if index >= len(cells):
            break
        cells[index] = _cell(found[2])
        at = found.end()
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
