"""Profiles a sample of a grid's rows, to learn its shape and its conventions."""

from collections import Counter
from enum import Enum
from functools import lru_cache

import numpy as np

from outcrop.readers.cells import censored, codes, dates, missing, numbers
from outcrop.readers.cells.stored import CellTypes
from outcrop.readers.comments import prose_rows
from outcrop.readers.grid import Grid
from outcrop.readers.long_rows import lone_long_rows

_ROWS_COUNTED = 20_000
_MOST_ROWS = 150
_MOST_CELLS = 30_000
_MOST_COLUMNS = 1_000


class CellClass(Enum):
    """Classifies the text of a cell, for telling names from data."""

    MISSING = "empty, missing or failed"
    VALUE = "a number or a date"
    WORD = "anything else"


class GridProfile:
    """Holds a sample of a grid's rows, and which of its columns hold numbers or dates.

    `usual_filled` is the typical number of filled cells in a row of the table. `prose_rows` are
    the comments above it that cannot be its names.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.filled_rows = np.flatnonzero(grid.n_filled > 0)
        self._lone_long_rows = lone_long_rows(grid, self.filled_rows)
        self.prose_rows = prose_rows(grid, self.filled_rows)
        rows = self.filled_rows
        if len(self.prose_rows):
            rows = np.delete(rows, np.searchsorted(rows, self.prose_rows))
        if len(self._lone_long_rows):
            rows = np.setdiff1d(rows, self._lone_long_rows, assume_unique=True)
        spread = rows[:: len(rows) // _ROWS_COUNTED | 1]  # an odd stride
        counts = grid.n_filled[spread]
        rows_by_count = np.bincount(counts)
        # The median over cells, not rows, so that many short notes do not outvote the table.
        cells_by_count = np.cumsum(rows_by_count * np.arange(len(rows_by_count)))
        self.usual_filled = int(np.searchsorted(cells_by_count, cells_by_count[-1] / 2))
        upper_quartile = np.searchsorted(np.cumsum(rows_by_count), 0.75 * len(counts))
        self.usual_filled = min(self.usual_filled, 2 * int(upper_quartile) + 1)
        self._width = min(int(grid.n_used.max()), _MOST_COLUMNS)

        wide_rows = spread[2 * counts > self.usual_filled]
        n_rows = min(_MOST_ROWS, _MOST_CELLS // self._width)
        self._sampled_rows = wide_rows[:: len(wide_rows) // n_rows + 1]
        self.sample = grid.cells_of(self._sampled_rows, self._width)
        tallies = [Counter(map(classify, column)) for column in zip(*self.sample, strict=True)]
        self.value_columns = [
            j
            for j, tally in enumerate(tallies)
            if tally[CellClass.VALUE] >= max(tally[CellClass.WORD], 1)
        ]

    def cells(self, row: int) -> list[str]:
        """Return the cells of a row, cut or padded to the width of the sample."""
        return self.grid.cells_of(np.array([row]), self._width)[0]

    def first_filled(self, row: int) -> tuple[int, str]:
        """Return the column and the text of a row's first filled cell, or 0 and nothing."""
        return next(((j, cell) for j, cell in enumerate(self.cells(row)) if cell), (0, ""))

    def records_below(self, row: int) -> list[list[str]]:
        """Return the rows of the sample that come later, apart from any repeats of this one."""
        own = self.cells(row) if 0 <= row < len(self.grid.n_used) else []
        later = self.sample[np.searchsorted(self._sampled_rows, row, side="right") :]
        return [cells for cells in later if cells != own]

    def is_wide(self, row: int) -> bool:
        """Say whether a row has over half of the usual number of filled cells."""
        return bool(2 * self.grid.n_filled[row] > self.usual_filled)

    def is_lone_and_long(self, row: int) -> bool:
        """Say whether a row is far longer than the rest, and than its neighbours."""
        return row in self._lone_long_rows

    def follows_a_gap(self, row: int) -> bool:
        """Say whether the row above this one is empty."""
        return row > 0 and not self.grid.n_filled[row - 1]

    def values_and_words(self, row: int) -> tuple[int, int]:
        """Count the values and the words that a row has in the columns where values belong."""
        cells = self.cells(row)
        tally = Counter(classify(cells[column]) for column in self.value_columns)
        return tally[CellClass.VALUE], tally[CellClass.WORD]

    def proven_decimal(self, types: CellTypes | None, *, comma_is_likely: bool) -> str | None:
        """Return the decimal mark that the numbers prove, if any: 1.234,5 can only have a comma.

        Numbers that a workbook stores show nothing, and nor do lists of options such as 2,3.
        Cells that only may be options count as numbers if a decimal `comma_is_likely`.
        """
        votes: Counter[str] = Counter()
        rows = list(zip(self._sampled_rows.tolist(), self.sample, strict=True))
        for j in self.value_columns:
            typed = [cells[j] for row, cells in rows if not (types and types.is_number(row, j))]
            typed = list(map(censored.without_sign, typed))
            values = [cell for cell in typed if numbers.decimals_that_fit(cell)]
            are_options = codes.evidence_of_options(values, has_decimal_commas=False) or (
                not comma_is_likely and codes.may_be_options(values)
            )
            if not are_options:
                votes += numbers.votes_for_decimal(values)
        if votes[","] == votes["."]:
            return None
        return "," if votes[","] > votes["."] else "."


@lru_cache(maxsize=4096)
def classify(cell: str) -> CellClass:
    """Say whether a cell is a number or a date, is missing, or is a word."""
    if numbers.decimals_that_fit(cell) or dates.format_of(cell):
        return CellClass.VALUE
    if not cell or cell in missing.AMONG_VALUES or missing.marks_failure(cell):
        return CellClass.MISSING
    return CellClass.WORD
