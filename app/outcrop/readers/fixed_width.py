"""Splits text whose columns are aligned with spaces, so that a cell may be blank or hold spaces."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import polars as pl

from outcrop.readers.grid import Grid
from outcrop.readers.profiling import CellClass, classify
from outcrop.runtime.progress import Progress

WORD = re.compile(r"\S+")
RULE = r"^[-=_+ ]*(?:---|===|___)[-=_+ ]*$"
_SEPARATOR = "\x1f"

Span = tuple[int, int]


@dataclass(frozen=True)
class AlignedColumns:
    """Gives the places of aligned columns within a line."""

    spans: list[Span]
    """Where the text of each column starts and stops."""
    first_line: int = 0
    """That of the names if there are any, counted from 0."""

    @cached_property
    def cuts(self) -> list[int]:
        """Return the middle of each gap between two columns."""
        return [(left[1] + right[0]) // 2 for left, right in pairwise(self.spans)]

    def split(self, line: str) -> list[str]:
        """Give each word to the column that it overlaps most, or else lies nearest to."""
        cells: list[list[str]] = [[] for _ in self.spans]
        for word in WORD.finditer(line):
            first = max(bisect_left(self.spans, (word.start(), 0)) - 1, 0)
            last = bisect_left(self.spans, (word.end(), 0))
            overlaps = {
                column: min(stop, word.end()) - max(start, word.start())
                for column, (start, stop) in enumerate(self.spans[first : last + 1], first)
            }
            cells[max(overlaps, key=overlaps.__getitem__)].append(word[0])
        return [" ".join(words) for words in cells]


def grid_of_columns(text: bytes, columns: AlignedColumns, progress: Progress) -> Grid:
    """Cut the lines into a grid. Titles and notes stay whole, and rules of dashes become empty."""
    lines = pl.Series("line", [line.decode().expandtabs() for line in text.splitlines()])
    line = pl.col("line")
    edges = [0, *columns.cuts]
    lengths = [*(stop - start for start, stop in pairwise(edges)), None]
    cells = [line.str.slice(start, length) for start, length in zip(edges, lengths, strict=True)]
    fits = pl.all_horizontal(line.str.slice(cut, 1).is_in([" ", ""]) for cut in columns.cuts)
    is_plain = fits & ~line.str.starts_with("#") & (pl.int_range(pl.len()) > columns.first_line)
    rule = pl.when(line.str.contains(RULE)).then(pl.lit(""))
    cut = rule.when(is_plain).then(pl.concat_str(cells, separator=_SEPARATOR))
    rows = lines.to_frame().select(cut).to_series()
    others = rows.is_null().arg_true()
    if len(others):
        split = [split_unusual(lines[row], row, columns) for row in others]
        rows = rows.scatter(others, list(map(_SEPARATOR.join, split)))
    return Grid(rows.str.join("\n")[0].encode(), _SEPARATOR, "", progress)


def split_unusual(line: str, row: int, columns: AlignedColumns) -> list[str]:
    """Split the names, or a line that may overflow its columns or be no record at all."""
    is_comment = line.startswith("#")
    words = line.removeprefix("#").split()
    if row == columns.first_line:
        is_one_each = len(words) == len(columns.spans)
        by_place = columns.split(line.replace("#", " ", 1) if is_comment else line)
        return words if is_one_each and not all(by_place) else by_place
    if row < columns.first_line or is_comment:
        return [line]
    cells = columns.split(line)
    if all(line[cut : cut + 1] in ("", " ") for cut in columns.cuts):
        return cells
    if "  " not in line.strip() and 3 * count_values(line) < len(words):
        return [line]  # prose
    return words if len(words) == len(cells) and any(map(has_several_values, cells)) else cells


def has_several_values(cell: str) -> bool:
    """Say whether a cell holds several numbers or dates, and so was cut in the wrong place."""
    words = cell.split()
    return len(words) > 1 and all(map(is_value, words)) and not is_value(cell)


def count_values(line: str) -> int:
    """Count the words of a line that are numbers or dates."""
    return sum(map(is_value, line.split()))


def is_value(word: str) -> bool:
    """Say whether a word is a number or a date."""
    return classify(word) is CellClass.VALUE
