"""The size of a table's text and the widths of its columns, for a page or a slide.

Lengths are in the unit of the text's size. They are measured in Inter, which is wider than Arial.
For a typeface that is not known, text is taken to be wider by a factor, its `slack`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from outcrop.plots.painting.canvas import TextStyle
from outcrop.report.blocks import TEXT_WIDTH
from outcrop.report.formats.balancing import evenly
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.wrapping import is_indented, words_of, wrapped
from outcrop.report.text import as_a_sentence
from outcrop.table.arrays import Floats

PAGE_SIZES = (12, 11, 10)
"""In logical pixels, which is from 9 down to 7.5 points."""
# These five are in ems.
_SHORT_HEADING = 3.8
_PADDING = 0.4
_WIDEST_WORD = 26
_LEAST_FOR_PROSE = 11
_MOST_TO_SPARE = 6
_MOST_HEADING_LINES = 3
_MOST_ROWS_KEPT_TOGETHER = 12
_WORTH_SMALLER_TEXT = 0.88  # the share of the lines that must then be enough


@dataclass(frozen=True)
class TablePart:
    """Those of a table's columns that fit side by side, with their widths."""

    cells: FormattedTable
    widths: list[float]
    size: int
    slack: float = 1

    @property
    def padding(self) -> float:
        """The room on either side of a cell's text."""
        return _PADDING * self.size

    def lines_of(self, row: Sequence[str], is_heading: bool = False) -> list[list[str]]:
        """Return the lines of each cell of a row."""
        lettering = TextStyle(self.size, is_heading)
        rooms = (width / self.slack - 2 * self.padding for width in self.widths)
        return [wrapped(text, lettering, room) for text, room in zip(row, rooms, strict=True)]

    def keeps_with_next(self, row: int) -> bool:
        """Say whether a row must be on the same page as the next.

        That is so throughout a short table, at either end, and where it heads indented rows.
        """
        n_rows = len(self.cells.rows)
        are_indented = [is_indented(own[0]) for own in self.cells.rows[row : row + 2]]
        is_at_an_end = n_rows <= _MOST_ROWS_KEPT_TOGETHER or row in (0, n_rows - 2)
        return row < n_rows - 1 and (is_at_an_end or are_indented == [False, True])


@dataclass(frozen=True, eq=False)
class _Needs:
    """The widths that a table needs at one size of text, margins included."""

    size: int
    least: Floats
    """(n_columns,), if every cell wraps that can."""
    unwrapped: Floats
    """(1 + n_rows, n_columns), with the header first."""

    def of(self, columns: list[int]) -> "_Needs":
        return _Needs(self.size, self.least[columns], self.unwrapped[:, columns])

    def widths_in(self, room: float) -> Floats:
        """Put as many rows as possible on one line, and share out the rest among what wraps."""
        widths = self.least
        cells = self.unwrapped[1:]
        for row in cells[np.argsort(np.maximum(cells, widths).sum(axis=1))]:
            wider = np.maximum(widths, row)
            widths = wider if wider.sum() <= room else widths
        for texts in (cells, self.unwrapped):
            wanted = np.maximum(texts.max(axis=0, initial=0) - widths, 0)
            widths = widths + wanted * np.clip((room - widths.sum()) / max(wanted.sum(), 1), 0, 1)
        spare = np.clip((room - widths.sum()) / len(widths), 0, _MOST_TO_SPARE * self.size)
        return np.asarray(widths + spare)

    def n_lines_in(self, room: float) -> float:
        """Estimate the number of lines that the table takes."""
        return float(np.ceil(self.unwrapped / self.widths_in(room) - 1e-9).max(axis=1).sum())


def lay_out_table(
    cells: FormattedTable, width: float, sizes: Sequence[int], slack: float = 1
) -> list[TablePart]:
    """Take the largest of some sizes at which a table fits, unless a smaller saves many lines.

    If none fits, its columns go in several parts of like widths, which each repeat the first.
    """
    room = width / slack
    by_size = [_needs_of(cells, size, room) for size in sizes]
    fitting = [own for own in by_size if own.least.sum() <= room]
    needs = fitting[0] if fitting else by_size[len(sizes) // 2]
    for smaller in fitting[1:]:
        if smaller.n_lines_in(room) < _WORTH_SMALLER_TEXT * needs.n_lines_in(room):
            needs = smaller
    return [
        TablePart(
            cells.with_only(columns),
            (slack * needs.of(columns).widths_in(room)).tolist(),
            needs.size,
            slack,
        )
        for columns in evenly(partial(_split, needs.least), room)
    ]


def printed_parts(cells: FormattedTable, title: str) -> Iterator[tuple[str, TablePart]]:
    """Yield the parts that a table has on pages of A4, each after the words of its caption."""
    for number, part in enumerate(lay_out_table(cells, TEXT_WIDTH, PAGE_SIZES)):
        yield "Continued, with further columns." if number else as_a_sentence(title), part


def _split(widths: Floats, room: float) -> list[list[int]]:
    parts = [[0]]
    for column in range(1, len(widths)):
        if len(parts[-1]) > 1 and widths[[*parts[-1], column]].sum() > room + 1e-9:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _needs_of(cells: FormattedTable, size: int, room: float) -> _Needs:
    margins = 2 * _PADDING * size + 1

    @cache
    def width_of(text: str, is_bold: bool = False) -> float:
        # In Word's typefaces, a 1 is as wide as any other digit.
        return TextStyle(size, is_bold).width_of(text.replace("1", "0"))

    header = [width_of(name, is_bold=True) for name in cells.names]
    unwrapped = np.array([header, *(list(map(width_of, row)) for row in cells.rows)])
    least = []
    for place, name in enumerate(cells.names):
        words = (word for row in cells.rows for word in words_of(row[place]))
        longest = unwrapped[1:, place].max(initial=0)
        needs = [
            *map(width_of, words),
            *(width_of(word, is_bold=True) for word in words_of(name)),
            header[place] / (1 if header[place] < _SHORT_HEADING * size else _MOST_HEADING_LINES),
            0 if cells.are_numbers[place] else min(longest / 2, _LEAST_FOR_PROSE * size),
        ]
        least.append(min(max(needs), _WIDEST_WORD * size, room / 2 - margins))
    return _Needs(size, margins + np.array(least), margins + unwrapped)
