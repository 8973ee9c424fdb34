"""Reads Orange's .tab: tab-separated, with a line of names, one of types and one of roles.

The header may also be one line, with the role and type before each name, as in `mS#name`.
"""

import re

import numpy as np

from outcrop.errors import OutcropError
from outcrop.readers.declared import Declaration, declared_columns
from outcrop.readers.encodings import ascii_start, decode
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.readers.stray_quotes import grid_without_stray_quotes
from outcrop.runtime.progress import Progress
from outcrop.table import Kind, Table
from outcrop.table.metadata import ColumnMeta

_WORDS: dict[Kind, str] = {
    "number": "c continuous n numeric",
    "category": "d discrete categorical",
    "text": "s string text basket",
    "date": "t time",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_ROLE = re.compile(r"(class|meta|ignore|weight|attribute|[cmiwa]|\S+=.*)( |$)|$")
_FLAGGED_NAME = re.compile(r"([cmiw]?)([CDST]?)([cmiw]?)(?<=\w)#(.+)")
_MISSING = ("?", ".", "~", "nan", "NA")


def recognises(file: File) -> bool:
    """Say whether the first lines declare types and roles as Orange does."""
    start = ascii_start(file.data, 2_000_000)
    if file.ending != ".tab" and b"\t" not in start[:1000]:
        return False
    lines = [line.decode("latin-1").split("\t") for line in start.splitlines()[:3]]
    if file.ending == ".tab" and lines and any(map(_FLAGGED_NAME.fullmatch, lines[0])):
        return True
    if len(lines) < 3:
        return False
    types, roles = ([cell.strip() for cell in line] for line in lines[1:])
    if not all(map(_ROLE.match, roles)) or not all(t in _KINDS or " " in t or not t for t in types):
        return False
    return any(types) if file.ending == ".tab" else bool({"continuous", "discrete"} & set(types))


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read an Orange table, with the types that its header declares."""
    text = decode(file.data, options.encoding)
    grid, quote_notes = grid_without_stray_quotes(text.utf8, "\t", '"', progress)
    width = int(grid.n_used[:1].sum())
    header = grid.cells_of(np.arange(min(3, len(grid.n_used))), width)
    if not width:
        raise OutcropError("It is an Orange table whose first line has no names.")
    if any(map(_FLAGGED_NAME.fullmatch, header[0])) or len(header) < 3:
        declarations = list(map(_from_flags, header[0]))
        first_row = 1
    else:
        declarations = [_declared(*cells) for cells in zip(*header, strict=True)]
        first_row = 3
    rows = first_row + np.flatnonzero(grid.n_filled[first_row:])
    too_long = rows[grid.n_used[rows] > width]
    if len(too_long):
        place = grid.place_of(int(too_long[0])).capitalize()
        raise OutcropError(f"{place} has more cells than there are names.")
    missing = _MISSING if options.missing is None else options.missing
    columns, notes = declared_columns(grid, rows, declarations, progress, missing=missing)
    detected = Options(encoding=text.encoding, missing=options.missing)
    # The format fixes its quote, so there is no other reading to offer.
    notes = [*text.notes, *(Note(note.text) for note in quote_notes), *notes]
    return Reading(Table(columns), ["an Orange table"], notes, detected)


def _declared(name: str, kind: str, roles: str) -> Declaration:
    """Declare a column by its type, which may be a list of levels, and by its roles."""
    # Orange keeps meta and ignored columns out of analyses.
    is_aside = {"m", "meta", "i", "ignore"}.intersection(roles.split())
    levels = tuple(level.replace("\\ ", " ") for level in re.split(r"(?<!\\) +", kind))
    return Declaration(
        name,
        "category" if len(levels) > 1 else _KINDS.get(kind.lower()),
        levels,
        meta=ColumnMeta(role="identifier" if is_aside else None),
    )


def _from_flags(name: str) -> Declaration:
    if parts := _FLAGGED_NAME.fullmatch(name):
        return _declared(parts[4], parts[2], parts[1] or parts[3])
    return Declaration(name, None)
