"""Finds quotes that are part of a cell's text, and would otherwise join several records."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

from outcrop import phrases
from outcrop.readers.encodings import line_at
from outcrop.readers.grid import Grid, UnclosedQuoteError
from outcrop.readers.options import Note
from outcrop.readers.profiling import CellClass, classify
from outcrop.runtime.progress import Progress

_LINE = re.compile(rb"[^\r\n]+")
_LINES_FOR_WIDTH = 200
_MOST_LINES_COMPARED = 50
_BYTES_READ_AS_PROSE = 5_000
# Separators that the joined lines must have in the right number. Prose can have a few by chance.
_LEAST_EVIDENCE_WITH_VALUES = 2
_LEAST_EVIDENCE_WITHOUT = 4


def grid_without_stray_quotes(
    text: bytes, separator: str, quote: str, progress: Progress
) -> tuple[Grid, list[Note]]:
    """Make the grid, taking a quote as text if the lines that it would enclose are records."""
    if separator in ("", " ") or not quote:
        return Grid(text, separator, quote, progress), []
    grid = None
    try:
        grid = Grid(text, separator, quote, progress)
        if not grid.may_join_records(separator):
            return grid, []
    except UnclosedQuoteError:
        pass  # it is raised again below, unless that quote is a stray one
    search = _StrayQuoteSearch(text, separator.encode(), quote.encode())
    search.run(progress)
    notes = search.notes(can_be_joined=grid is not None)
    if search.strays or grid is None:
        grid = Grid(search.requoted(), separator, quote, progress)
    return grid, notes


@dataclass(frozen=True)
class _OpenQuote:
    """Describes a cell that starts with a quote and does not close it on its own line."""

    cell: re.Match[bytes]
    record: list[bytes]
    """Its line, split as if the quote were text."""
    enclosed: list[list[bytes]]
    """The later lines that the quote would enclose."""
    end: int
    """Where the quote would close."""


class _StrayQuoteSearch:
    """Scans text for opening quotes that would enclose whole records."""

    def __init__(self, text: bytes, separator: bytes, quote: bytes) -> None:
        self._text = text
        self._separator = separator
        self._quote = quote
        self._line_end = b"\n" if b"\n" in text else b"\r"
        self.strays: list[re.Match[bytes]] = []
        self._doubtful: list[int] = []
        marks = {b"s": re.escape(separator), b"q": re.escape(quote)}
        plain = rb"[^%(s)b\r\n]*+" % marks
        closed = rb" *%(q)b(?:[^%(q)b\r\n]++|%(q)b%(q)b)*+%(q)b" % marks
        harmless = b"(?:%b|(?! *%b))%b" % (closed, marks[b"q"], plain)
        self._harmless_cells = re.compile(rb"(?:%b[%b\r\n]){0,100000}+" % (harmless, marks[b"s"]))
        self._open_cell = re.compile(b"(?!%b) *(%b%b)" % (closed, marks[b"q"], plain))
        self._quoted = re.compile(rb"%(q)b(?:[^%(q)b]++|%(q)b%(q)b)*+%(q)b?" % marks)
        self._rest_of_cell = re.compile(plain + b"(?s:.?)")
        whole = b"%b *(?=%b|$)" % (closed, marks[b"s"])
        self._cell = re.compile(b"(?:^|(?<=%b))(?:%b|%b)" % (marks[b"s"], whole, plain))
        lines = islice(_LINE.finditer(text), _LINES_FOR_WIDTH)
        widths = Counter(len(self._split(line[0])) for line in lines)
        self._width = max(widths, key=lambda width: widths[width] * (width - 1))

    def run(self, progress: Progress) -> None:
        at = 0
        while at < len(self._text):
            progress.check()
            at = self._end_of(self._harmless_cells, at)
            if cell := self._open_cell.match(self._text, at):
                opening = self._opening(cell)
                if self._is_stray(opening):
                    self.strays.append(cell)
                else:
                    at = opening.end
            at = self._end_of(self._rest_of_cell, at)

    def requoted(self) -> bytes:
        """Give the text with each of the stray quotes' cells properly quoted."""
        pieces = []
        at = 0
        for cell in self.strays:
            escaped = cell[1].replace(self._quote, 2 * self._quote)
            pieces += [self._text[at : cell.start(1)], self._quote, escaped, self._quote]
            at = cell.end()
        return b"".join([*pieces, self._text[at:]])

    def notes(self, *, can_be_joined: bool) -> list[Note]:
        notes = []
        if self.strays:
            first = self.strays[0]
            text = (
                f"Took {phrases.counted(len(self.strays), 'opening quote')} as text, since whole "
                f"rows follow, first on line {line_at(self._text, first.start()):,}: "
                f"{phrases.quoted(first[1].decode())}."
            )
            as_quotes = {"quote": self._quote.decode()}
            notes.append(Note(text, "Join the lines", as_quotes) if can_be_joined else Note(text))
        if self._doubtful:
            text = (
                f"A quoted cell from line {line_at(self._text, self._doubtful[0]):,} spans lines "
                "that could be rows of their own."
            )
            notes.append(Note(text, "Read with no quotes", {"quote": ""}))
        return notes

    def _opening(self, cell: re.Match[bytes]) -> _OpenQuote:
        text = self._text
        start = cell.start(1)
        end = self._end_of(self._quoted, start)
        lines = _LINE.finditer(text, text.rfind(self._line_end, 0, start) + 1)
        spanned = islice(takewhile(lambda line: line.start() < end, lines), _MOST_LINES_COMPARED)
        record, *enclosed = (self._split(line[0]) for line in spanned)
        return _OpenQuote(cell, record, enclosed, end)

    def _is_stray(self, opening: _OpenQuote) -> bool:
        lines = [opening.record, *opening.enclosed]
        n_whole = sum(len(cells) == self._width for cells in lines)
        if self._width < 2 or len(opening.record) != self._width or n_whole < 0.9 * len(lines):
            return False
        value_columns = [
            j for j, cell in enumerate(opening.record) if _kind(cell) is CellClass.VALUE
        ]
        below = [
            _kind(cells[j]) for cells in opening.enclosed for j in value_columns if j < len(cells)
        ]
        if below.count(CellClass.WORD) > len(below) / 4:
            return False
        if CellClass.VALUE not in below and self._is_prose(opening):
            return False
        evidence = (n_whole - 1) * (self._width - 1)
        least = _LEAST_EVIDENCE_WITH_VALUES if value_columns else _LEAST_EVIDENCE_WITHOUT
        if evidence >= least or self.strays:
            return True
        self._doubtful.append(opening.cell.start())
        return False

    def _is_prose(self, opening: _OpenQuote) -> bool:
        """Say whether most enclosed separators are punctuation, and so come before a space."""
        start = opening.cell.start()
        enclosed = self._text[start : min(opening.end, start + _BYTES_READ_AS_PROSE)]
        followers = re.findall(rb"[,;](?=(.))", enclosed, re.DOTALL)
        return self._separator != b"\t" and 2 * sum(map(bytes.isspace, followers)) > len(followers)

    def _split(self, line: bytes) -> list[bytes]:
        return self._cell.findall(line)

    def _end_of(self, pattern: re.Pattern[bytes], at: int) -> int:
        found = pattern.match(self._text, at)
        return found.end() if found else at


def _kind(cell: bytes) -> CellClass:
    return classify(cell.decode().strip(" \"'"))
