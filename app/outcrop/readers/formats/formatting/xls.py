"""Reads the formatting of an xls sheet, from its BIFF8 records as [MS-XLS] describes them."""

import struct
from collections.abc import Iterator

from outcrop.readers.formats.compound_file import read_stream
from outcrop.readers.formats.formatting.percent import percent_styles
from outcrop.readers.sheets import Formatting
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress

_BOF = 0x809
_EOF = 0x00A
_BOUND_SHEET = 0x085
_FORMAT = 0x41E
_XF = 0x0E0
_ROW = 0x208
_COL_INFO = 0x07D
_MERGE_CELLS = 0x0E5
_MUL_RK = 0x0BD
_BOOL_ERR = 0x205
_FORMULA = 0x006
_ONE_NUMBER = (0x203, 0x27E, _FORMULA)  # Number, RK and Formula
_HIDDEN_ROW = 0x20
_HIDDEN_COLUMN = 0x01


def read(file: File, sheet: str, progress: Progress) -> Formatting:
    """Return the merged, hidden and percent cells of the named sheet; none before Excel 97."""
    stream = read_stream(file.data, "Workbook")
    formatting = Formatting()
    starts, styles = _read_globals(stream)
    progress.check()
    for kind, body in _records(stream, starts.get(sheet, len(stream))):
        if kind == _ROW and body[12] & _HIDDEN_ROW:
            [row] = struct.unpack_from("<H", body)
            formatting.hidden_rows.append(range(row, row + 1))
        elif kind == _COL_INFO and body[8] & _HIDDEN_COLUMN:
            first, last = struct.unpack_from("<2H", body)
            formatting.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGE_CELLS:
            for top, bottom, left, _ in struct.iter_unpack("<4H", body[2:]):
                formatting.merged.append((left, range(top, bottom + 1)))
        elif _is_error(kind, body):
            formatting.n_errors += 1
        elif styles:
            cells = _styles_of_numbers(kind, body)
            formatting.n_percentages.update(column for column, style in cells if style in styles)
    return formatting


def _read_globals(stream: bytes) -> tuple[dict[str, int], set[int]]:
    """Return where the records of each sheet start, and the styles that are percentages."""
    starts = {}
    custom_formats = {}
    style_formats = []
    for kind, body in _records(stream, 0):
        if kind == _BOUND_SHEET:
            starts[_text(body[7:])] = struct.unpack_from("<I", body)[0]
        elif kind == _FORMAT:
            custom_formats[struct.unpack_from("<H", body)[0]] = _text(body[4:])
        elif kind == _XF:
            style_formats.append(struct.unpack_from("<H", body, 2)[0])
    return starts, percent_styles(style_formats, custom_formats)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield the records of one substream, without those of the charts within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, at)
        at += 4 + size
        depth += (kind == _BOF) - (kind == _EOF)
        if depth == 0:
            return
        if depth == 1:
            yield kind, stream[at - size : at]


def _is_error(kind: int, body: bytes) -> bool:
    """Say whether a record holds an error. A result that is no number ends in FFFF."""
    if kind == _FORMULA:
        return body[6] == 2 and body[12:14] == b"\xff\xff"
    return kind == _BOOL_ERR and body[7] == 1


def _styles_of_numbers(kind: int, body: bytes) -> list[tuple[int, int]]:
    """Give the column and style of each number in a record."""
    if kind in _ONE_NUMBER:
        return [struct.unpack_from("<2H", body, 2)]
    if kind == _MUL_RK:
        [first] = struct.unpack_from("<H", body, 2)
        return list(enumerate((style for [style] in struct.iter_unpack("<H4x", body[4:-2])), first))
    return []


def _text(flagged: bytes) -> str:
    """Decode a string whose first byte says whether its characters take two bytes."""
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", errors="replace")
