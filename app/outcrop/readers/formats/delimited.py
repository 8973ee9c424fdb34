"""CSV and other delimited text."""

import re
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from core_cy.cells import Tokenizer
from outcrop.errors import OutcropError
from outcrop.progress import Progress
from outcrop.readers import limits, separators
from outcrop.readers.encodings import decode, line_at
from outcrop.readers.grid import Grid
from outcrop.readers.options import Options, Reading
from outcrop.readers.source import File
from outcrop.readers.tabulate import tabulate
from outcrop.table.arrays import Integers

_ROWS_PER_STEP = 200_000
_BYTES_PER_STEP = 2**24
_EXCEL_SEPARATOR_LINE = re.compile(rb'"?sep=([ -~\t])"?(?=[\r\n])')


class TextGrid(Grid):
    row_noun = "line"

    def __init__(self, text: bytes, separator: str, quote: str, progress: Progress) -> None:
        self._text = text
        self._tokenizer = Tokenizer(text, ord(separator or "\0"), ord(quote or "\0"))
        ends, counts = [np.zeros(1, dtype=np.int64)], [np.zeros((3, 0), dtype=np.int32)]
        n_rows = width = 0
        while (start := int(ends[-1][-1])) < len(text):
            progress.report(0.3 * start / len(text), "Reading")
            step_ends, step_counts, unclosed = self._tokenizer.measure_rows(
                start, min(_ROWS_PER_STEP, len(text)), _BYTES_PER_STEP
            )
            if unclosed >= 0:
                raise OutcropError(
                    f"A quote opens on line {line_at(text, unclosed):,} and is not closed at the "
                    "end of its cell. The file may be cut short; if not, read it with no quote."
                )
            ends.append(step_ends)
            counts.append(step_counts)
            n_rows, width = n_rows + len(step_ends), max(width, int(step_counts[2].max()))
            limits.check_shape(n_rows, width)
        self._edges = np.concatenate(ends)
        self.n_cells, self.n_filled, self.reach = np.concatenate(counts, axis=1)

    def cells(self, rows: Integers, width: int) -> bytes:
        return self._tokenizer.cells(self._edges[rows], self._edges[rows + 1], width)

    def may_repeat(self, row: int) -> Integers:
        lengths = np.diff(self._edges)
        first_bytes = np.frombuffer(self._text, dtype=np.uint8)[self._edges[:-1]]
        return np.flatnonzero((lengths == lengths[row]) & (first_bytes == first_bytes[row]))

    def number_of(self, row: int) -> int:
        return line_at(self._text, int(self._edges[row]))

    def row_numbered(self, number: int) -> int:
        # A row may span lines, so the row sought is never later than its number.
        return bisect_left(range(min(number, len(self.n_cells))), number, key=self.number_of)


def read_delimited(file: File, options: Options, progress: Progress) -> Reading:
    decoded = decode(file.data, options.encoding)
    text, separator = decoded.utf8, options.separator
    if declared := _EXCEL_SEPARATOR_LINE.match(text):
        text, separator = text[declared.end() :], separator or declared[1].decode()
    quote = separators.detect_quote(text) if options.quote is None else options.quote
    if separator is None:
        separator = separators.detect_separator(text, quote)

    grid = TextGrid(text, separator, quote, progress)
    reading = tabulate(grid, options, progress, comma_is_likely_decimal=separator in (";", ""))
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
