"""Holds rows of cells, before anything is known of what they mean.

Delimited text, spreadsheets and the like all become a grid, and share the rest of the way.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from core_cy.cells import Tokenizer
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.encodings import line_at
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Floats, Integers, Mask

_BYTES_PER_PIECE = 2**21
_PIECES_PER_ROUND = 16
_SEPARATOR = "\x1f"
_QUOTE = "\x1e"
_NEEDS_QUOTES = re.compile(f"[\r\n{_QUOTE}]")


class UnclosedQuoteError(OutcropError):
    """A quote opens a cell, and the text ends or goes on where the cell should."""


class Grid:
    """Indexes the rows of delimited text, and parses any of them on request.

    `n_cells`, `n_filled` and `n_used` have shape (n_rows,). They count each row's cells, its filled
    cells, and its cells up to the last filled one.
    """

    row_noun = "line"

    def __init__(self, text: bytes, separator: str, quote: str, progress: Progress) -> None:
        self._text = text
        self.n_bytes = len(text)
        self._tokenizer = Tokenizer(text, ord(separator or "\0"), ord(quote or "\0"))
        ends, counts = zip(*self._measure(progress), strict=True)
        self._edges = np.concatenate([[0], *ends])
        self.n_cells, self.n_filled, self.n_used = np.hstack(counts)

    @property
    def is_delimited(self) -> bool:
        """Say whether this is a file's own text, in which a row's number of cells has meaning."""
        return self.row_noun == "line"

    def _measure(self, progress: Progress) -> Iterator[tuple[Integers, NDArray[np.int32]]]:
        """Yield the ends of the rows and their counts of cells, a piece of the text at a time.

        Each thread guesses that a row starts after a line feed. A wrong guess is measured again.
        """
        text = self._text
        measure = self._tokenizer.measure_rows
        guesses = [
            text.find(b"\n", at, at + _BYTES_PER_PIECE) + 1 or at
            for at in range(_BYTES_PER_PIECE, len(text), _BYTES_PER_PIECE)
        ]
        pieces = list(pairwise([0, *guesses, len(text)]))
        at = n_rows = width = n_filled = 0
        # A round at a time, so that a table over the limit is refused before the rest is measured.
        for first in range(0, len(pieces), _PIECES_PER_ROUND):
            progress.report(0.3 * first / len(pieces), "Reading")
            spans = pieces[first : first + _PIECES_PER_ROUND]
            answers = map_in_threads(lambda span: measure(*span), spans, progress)
            for (start, stop), answer in zip(spans, answers, strict=True):
                ends, counts, unclosed = answer if start == at else measure(at, stop)
                if unclosed >= 0:
                    raise UnclosedQuoteError(
                        f"A quote opens on line {line_at(text, unclosed):,} and is not closed at "
                        "the end of its cell. The file may be cut short; if not, read it with "
                        "no quote."
                    )
                at = int(ends.max(initial=at))
                n_rows += len(ends)
                width = int(counts[2].max(initial=width))
                n_filled += int(counts[1].sum(dtype=np.int64))
                limits.check_counts(n_rows, width, n_filled)
                yield ends, counts

    def parse(
        self, rows: Integers, is_text: Mask, decimal: str, numbers: Floats
    ) -> tuple[bytes, bytes, Integers]:
        """Parse these rows into `numbers`, of shape (n_columns, n_rows), by `Tokenizer.parse`."""
        starts = self._edges[rows]
        ends = self._edges[rows + 1]
        return self._tokenizer.parse(starts, ends, is_text.view(np.uint8), ord(decimal), numbers)

    def cells_of(self, rows: Integers, width: int) -> list[list[str]]:
        """Return the stripped cells of these rows, each row cut or padded to `width`."""
        text, _, _ = self.parse(rows, np.ones(width, bool), ".", np.empty((width, len(rows))))
        cells = [cell.strip() for cell in text.decode().split("\0")]
        return [cells[i * width : (i + 1) * width] for i in range(len(rows))]

    def row(self, row: int) -> list[str]:
        """Return the stripped cells of a row, up to its last filled one."""
        return self.cells_of(np.array([row]), int(self.n_used[row]))[0]

    def text_of(self, row: int) -> str:
        """Return a row as it is written, without its line end."""
        return self._text[self._edges[row] : self._edges[row + 1]].decode().rstrip("\r\n")

    def may_join_records(self, separator: str) -> bool:
        """Say whether some row of several lines has separators enough for two records."""
        if not self._tokenizer.has_rows_of_several_lines:
            return False
        line_end = ord("\n" if b"\n" in self._text else "\r")
        breaks = np.flatnonzero(np.frombuffer(self._text, dtype=np.uint8) == line_end)
        # The last byte of a row is its own line end.
        n_before_the_end = np.searchsorted(breaks, self._edges[1:] - 1)
        n_breaks = n_before_the_end - np.searchsorted(breaks, self._edges[:-1])
        rows = np.flatnonzero(n_breaks)
        least = 2 * (int(np.median(self.n_cells)) - 1)
        spans = zip(self._edges[rows].tolist(), self._edges[rows + 1].tolist(), strict=True)
        mark = separator.encode()
        return any(self._text.count(mark, start, stop) >= least for start, stop in spans)

    def may_repeat(self, row: int) -> Integers:
        """Return the later rows that are as long as this one, and start the same."""
        lengths = np.diff(self._edges)
        codes = np.frombuffer(self._text, dtype=np.uint8)
        rows = row + 1 + np.flatnonzero(lengths[row + 1 :] == lengths[row])
        for offset in range(min(lengths[row], 8)):
            rows = rows[codes[self._edges[rows] + offset] == codes[self._edges[row] + offset]]
        return rows

    def number_of(self, row: int) -> int:
        """Return the number by which the user knows a row."""
        if self.is_delimited and self._tokenizer.has_rows_of_several_lines:
            return line_at(self._text, int(self._edges[min(row, len(self.n_used))]))
        return row + 1

    def row_numbered(self, number: int) -> int:
        """Return the first row with this number or a later one."""
        return bisect_left(range(min(number, len(self.n_used))), number, key=self.number_of)

    def place_of(self, row: int) -> str:
        """Return the words for a row in a message, such as `line 3`."""
        return f"{self.row_noun} {self.number_of(row):,}"


def grid_of_rows(rows: Iterable[list[str]]) -> Grid:
    """Make a grid of rows that are already split into cells, none of which holds a NUL."""
    grid = Grid(b"".join(map(_as_line, rows)), _SEPARATOR, _QUOTE, Progress())
    grid.row_noun = "row"
    return grid


def _as_line(cells: list[str]) -> bytes:
    line = _SEPARATOR.join(cells)
    if _NEEDS_QUOTES.search(line) or line.count(_SEPARATOR) >= len(cells):
        line = _SEPARATOR.join(_QUOTE + cell.replace(_QUOTE, 2 * _QUOTE) + _QUOTE for cell in cells)
    return f"{line}\n".encode(errors="replace")
