"""CSV and other delimited text."""

import re
from dataclasses import replace

from outcrop.readers import separators
from outcrop.readers.encodings import decode
from outcrop.readers.grid import Grid
from outcrop.readers.options import Options, Reading
from outcrop.readers.source import File
from outcrop.readers.tabulate import tabulate
from outcrop.runtime.progress import Progress

_EXCEL_SEPARATOR_LINE = re.compile(rb'"?sep=([ -~\t])"?(?=[\r\n])')


def read_delimited(file: File, options: Options, progress: Progress) -> Reading:
    decoded = decode(file.data, options.encoding)
    text, separator = decoded.utf8, options.separator
    if declared := _EXCEL_SEPARATOR_LINE.match(text):
        text, separator = text[declared.end() :], separator or declared[1].decode()
    quote = separators.detect_quote(text) if options.quote is None else options.quote
    if separator is None:
        separator = separators.detect_separator(text, quote)

    grid = Grid(text, separator, quote, progress)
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
            f"separated by {separated_by}" if separator else "a single column",
            *reading.account,
        ],
        notes=[*decoded.notes, *reading.notes],
        detected=replace(
            reading.detected, encoding=decoded.encoding, separator=separator, quote=quote
        ),
    )
