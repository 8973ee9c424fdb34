"""Reads AutoClass C data: cases in a .db2 file, whose fields a .hd2 file declares."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.declared import Declaration, declared_columns
from outcrop.readers.encodings import decode, lines_of
from outcrop.readers.grid import grid_of_rows
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File, contents_of
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.metadata import ColumnMeta
from outcrop.table.scales import LinearScale, LogScale

_COMMENT_STARTS = "!#; \t"
_SETTING = re.compile(r"(separator_char|comment_char|unknown_token)\s+'(.)'")
_ATTRIBUTE = re.compile(r'([0-9]{1,9})\s+(dummy|discrete|real)\s+(\w+)\s*("[^"]*"|\S*)(.*)')
_PROPERTY = re.compile(r"([a-z_]+)\s+(-?[0-9]{0,20}\.?[0-9]{1,20}(?:[eE][-+]?[0-9]{1,2})?)")


@dataclass(frozen=True)
class _AutoClassHeader:
    """Holds what the .hd2 file declares."""

    declarations: list[Declaration]
    separator_char: str = " "
    comment_char: str = ";"
    unknown_token: str = "?"


def recognises(file: File) -> bool:
    """Say whether the file has one of AutoClass's endings."""
    return file.ending in (".db2", ".hd2", ".db2-bin")


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read the pair of files, given either of them."""
    if file.data.startswith(b".db2-bin"):
        raise OutcropError(
            "It is AutoClass's binary form. Open the .db2 file that it was made from."
        )
    text, header_text = (decode(_part(file, end), options.encoding) for end in (".db2", ".hd2"))
    header = _header(lines_of(header_text))
    cases, indented = _cases(lines_of(text), header, progress)
    if not cases and len(header.declarations) > len(header_text.utf8):
        raise OutcropError(f"It has no cases for its {len(header.declarations):,} attributes.")
    missing = (header.unknown_token, *(options.missing or ()))
    columns, notes = declared_columns(
        grid_of_rows(cases), np.arange(len(cases)), header.declarations, progress, missing=missing
    )
    if indented:
        notes.append(
            Note(
                f"Left out {phrases.counted(len(indented), 'indented case')}, first on line "
                f"{indented[0]:,}: AutoClass takes a line that starts with a blank for a comment."
            )
        )
    detected = Options(encoding=text.encoding, missing=options.missing)
    return Reading(Table(columns), ["AutoClass data"], [*text.notes, *notes], detected)


def _part(file: File, ending: str) -> bytes:
    if file.ending == ending:
        return file.data
    stem = Path(file.name).stem
    if path := file.find_sibling(stem + ending, stem + ending.upper()):
        return contents_of(path)
    raise OutcropError(f"AutoClass data is two files, and {stem + ending} is not beside it.")


def _header(lines: list[tuple[int, str]]) -> _AutoClassHeader:
    settings = {}
    declared = {}
    n_attributes = 0
    for number, line in lines:
        if line[:1] in _COMMENT_STARTS or line.startswith("num_db2_format_defs"):
            continue
        if setting := _SETTING.match(line):
            settings[setting[1]] = setting[2]
        elif count := re.match(r"number_of_attributes\s+([0-9]{1,9})", line):
            n_attributes = int(count[1])
        elif parts := _ATTRIBUTE.match(line):
            declared[int(parts[1])] = _declaration(*parts.groups()[1:])
        else:
            raise OutcropError(f"Line {number:,} of the .hd2 file declares nothing that is known.")
    limits.check_shape(0, n_attributes)
    if not n_attributes or max(declared, default=0) >= n_attributes:
        raise OutcropError("The .hd2 file's number_of_attributes is absent or too small.")
    undeclared = Declaration("", None, meta=ColumnMeta(role="identifier"))
    return _AutoClassHeader(
        [declared.get(index, undeclared) for index in range(n_attributes)], **settings
    )


def _declaration(kind: str, subtype: str, name: str, properties: str) -> Declaration:
    name = name.strip('"')
    if kind == "dummy":
        return Declaration(name, None, meta=ColumnMeta(role="identifier"))
    if kind == "discrete":
        return Declaration(name, "category")
    given = {key: float(value) for key, value in _PROPERTY.findall(properties)}
    # An error is half of the recording step.
    step, log_step = (2 * abs(given.get(key, 0)) or None for key in ("error", "rel_error"))
    scale = LogScale(given.get("zero_point", 0), log_step) if subtype == "scalar" else LinearScale()
    return Declaration(name, "number", meta=ColumnMeta(step=step, scale=scale))


def _cases(
    lines: list[tuple[int, str]], header: _AutoClassHeader, progress: Progress
) -> tuple[list[list[str]], list[int]]:
    """Return the cases, and the numbers of the lines that would be cases if not indented."""
    width = len(header.declarations)
    mark = re.escape(header.separator_char)
    limits.check_shape(len(lines), width)
    field = re.compile(rf'"([^"]*)"|([^\s{mark}]+)')
    cases: list[list[str]] = []
    indented = []
    for number, line in lines:
        progress.check()
        if not line or line[0] == header.comment_char or (not cases and line[0] in "!#;"):
            continue
        cells = [quoted or bare for quoted, bare in field.findall(line)]
        if len(cells) > width and cells[width].startswith(header.comment_char):
            cells = cells[:width]
        if line[0] in " \t":
            if len(cells) == width:
                indented.append(number)
        elif len(cells) == width:
            cases.append(cells)
        else:
            raise OutcropError(
                f"Line {number:,} has {phrases.counted(len(cells), 'value')}, but the .hd2 file "
                f"declares {width:,}. The file may be cut short."
            )
    return cases, indented
