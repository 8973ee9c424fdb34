"""A look at some rows of a grid, to learn its shape and its habits."""

from collections import Counter
from enum import Enum
from functools import lru_cache

import numpy as np

from outcrop.readers.cells import codes, dates, missing, numbers
from outcrop.readers.cells.stored import CellTypes
from outcrop.readers.grid import Grid
from outcrop.readers.overhang import lone_long_rows

_ROWS_COUNTED = 20_000
_MOST_ROWS = 150
_MOST_CELLS = 30_000
_MOST_COLUMNS = 1_000


class Cell(Enum):
    NOTHING = "empty, missing or failed"
    VALUE = "a number or a date"
    WORD = "anything else"


class Survey:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.filled_rows = np.flatnonzero(grid.n_filled > 0)
        self._lone_long_rows = lone_long_rows(grid, self.filled_rows)
        rows = self.filled_rows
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
        self._width = min(int(grid.reach.max()), _MOST_COLUMNS)

        wide_rows = spread[2 * counts > self.usual_filled]
        n_rows = min(_MOST_ROWS, _MOST_CELLS // self._width)
        self._sampled_rows = wide_rows[:: len(wide_rows) // n_rows + 1]
        self.sample = grid.lists(self._sampled_rows, self._width)
        tallies = [Counter(map(classify, column)) for column in zip(*self.sample, strict=True)]
        self.value_columns = [
            j for j, tally in enumerate(tallies) if tally[Cell.VALUE] >= max(tally[Cell.WORD], 1)
        ]

    def cells(self, row: int) -> list[str]:
        return self.grid.lists(np.array([row]), self._width)[0]

    def records_below(self, row: int) -> list[list[str]]:
        """The rows of the sample that come later, apart from any repeats of this one."""
        own = self.cells(row) if 0 <= row < len(self.grid.reach) else []
        later = self.sample[np.searchsorted(self._sampled_rows, row, side="right") :]
        return [cells for cells in later if cells != own]

    def is_wide(self, row: int) -> bool:
        return bool(2 * self.grid.n_filled[row] > self.usual_filled)

    def is_lone_and_long(self, row: int) -> bool:
        return row in self._lone_long_rows

    def follows_a_gap(self, row: int) -> bool:
        return row > 0 and not self.grid.n_filled[row - 1]

    def values_and_words(self, row: int) -> tuple[int, int]:
        """What a row holds in the columns where values belong."""
        cells = self.cells(row)
        tally = Counter(classify(cells[column]) for column in self.value_columns)
        return tally[Cell.VALUE], tally[Cell.WORD]

    def proven_decimal(self, types: CellTypes | None) -> str | None:
        """The mark that the numbers show: 1,5 and 1.234,5 can only have a decimal comma.

        Numbers that a workbook stores show nothing, and nor do lists of options such as 2,3.
        """
        votes: Counter[str] = Counter()
        rows = list(zip(self._sampled_rows.tolist(), self.sample, strict=True))
        for j in self.value_columns:
            typed = [cells[j] for row, cells in rows if not (types and types.is_number(row, j))]
            values = [cell for cell in typed if numbers.decimals_that_fit(cell)]
            if not codes.suspect_options(values, has_decimal_commas=False):
                votes += numbers.votes_for_decimal(values)
        if votes[","] == votes["."]:
            return None
        return "," if votes[","] > votes["."] else "."


@lru_cache(maxsize=4096)
def classify(cell: str) -> Cell:
    if numbers.decimals_that_fit(cell) or dates.format_of(cell):
        return Cell.VALUE
    if not cell or cell in missing.AMONG_VALUES or missing.marks_failure(cell):
        return Cell.NOTHING
    return Cell.WORD
