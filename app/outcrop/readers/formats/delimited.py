"""Reads CSV and other delimited text."""

import re
from dataclasses import replace

from outcrop.errors import OutcropError
from outcrop.readers import alignment, fixed_width, separators
from outcrop.readers.encodings import decode
from outcrop.readers.grid import Grid
from outcrop.readers.options import FIXED_WIDTH, Note, Options, Reading
from outcrop.readers.source import File
from outcrop.readers.stray_quotes import grid_without_stray_quotes
from outcrop.readers.tabulate import tabulate
from outcrop.readers.triangles import padded_triangle
from outcrop.runtime.progress import Progress

_EXCEL_SEPARATOR_LINE = re.compile(rb'"?sep=([ -~\t])"?(?=[\r\n])')
_SEPARATIONS = {"": "a single column", FIXED_WIDTH: "in columns of fixed width"}


def read_delimited(file: File, options: Options, progress: Progress) -> Reading:
    """Read text as a table, detecting whatever the options leave open."""
    decoded = decode(file.data, options.encoding)
    text = decoded.utf8
    separator = options.separator
    if declared := _EXCEL_SEPARATOR_LINE.match(text):
        text = text[declared.end() :]
        separator = separator or declared[1].decode()
    triangle = padded_triangle(text)
    if triangle and separator in (None, triangle.separator):
        text = triangle.text
        separator = triangle.separator
        if not triangle.has_headings and options.header_row is None:
            options = replace(options, header_row=0)
    quote = separators.detect_quote(text) if options.quote is None else options.quote
    grid, separator, notes = _split(text, options, progress, chosen=separator, quote=quote)
    reading = tabulate(
        grid,
        options,
        progress,
        comma_is_likely_decimal=separator in (";", ""),
        has_formula_guards=True,
    )
    separated_by = separators.IN_WORDS.get(separator, f"“{separator}”")
    return replace(
        reading,
        account=[
            f"{decoded.encoding_in_words} text",
            _SEPARATIONS.get(separator, f"separated by {separated_by}"),
            *reading.account,
        ],
        notes=[*decoded.notes, *notes, *reading.notes],
        detected=replace(
            reading.detected, encoding=decoded.encoding, separator=separator, quote=quote
        ),
    )


def _split(
    text: bytes, options: Options, progress: Progress, *, chosen: str | None, quote: str
) -> tuple[Grid, str, list[Note]]:
    """Return the grid, the separator that gave it, and notes on how."""
    if chosen == FIXED_WIDTH:
        columns = alignment.find_columns(Grid(text, " ", "", progress), chosen)
        if columns is None:
            raise OutcropError("Its columns are not aligned with spaces. Choose a separator.")
        return fixed_width.grid_of_columns(text, columns, progress), FIXED_WIDTH, []
    separator = separators.detect_separator(text, quote) if chosen is None else chosen
    if options.quote is None:
        grid, notes = grid_without_stray_quotes(text, separator, quote, progress)
    else:
        grid = Grid(text, separator, quote, progress)
        notes = []
    may_be_aligned = chosen is None and separators.may_be_aligned(text, separator, quote)
    columns = alignment.find_columns(grid, separator) if may_be_aligned else None
    if columns:
        note = Note(
            "The columns were found by their alignment, so a cell may be blank or hold spaces.",
            "Split at every space",
            {"separator": " "},
        )
        return fixed_width.grid_of_columns(text, columns, progress), FIXED_WIDTH, [note]
    return grid, separator, notes
