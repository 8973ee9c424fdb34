"""Rows of cells as text, before anything is known of what they mean."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from outcrop.table.arrays import Integers

Counts = NDArray[np.int32]


class Grid(ABC):
    """Delimited text and spreadsheets both become a grid, and share the rest of the way."""

    row_noun: ClassVar[str] = "row"

    n_cells: Counts
    """For each row; some may be empty."""
    n_filled: Counts
    reach: Counts
    """The number of cells up to the last filled one."""

    @abstractmethod
    def cells(self, rows: Integers, width: int) -> bytes:
        """UTF-8, row by row, each cell ended by a NUL; rows are cut or padded to `width`."""

    @abstractmethod
    def may_repeat(self, row: int) -> Integers:
        """The rows that could hold the same cells as this one."""

    def number_of(self, row: int) -> int:
        """The number by which the user knows a row."""
        return row + 1

    def row_numbered(self, number: int) -> int:
        """The first row with this number or a later one."""
        return number - 1

    def place_of(self, row: int) -> str:
        return f"{self.row_noun} {self.number_of(row):,}"

    def lists(self, rows: Integers, width: int) -> list[list[str]]:
        cells = self.cells(rows, width).decode().split("\0")
        return [
            [cell.strip() for cell in cells[i * width : (i + 1) * width]] for i in range(len(rows))
        ]

    def row(self, row: int) -> list[str]:
        return self.lists(np.array([row]), int(self.reach[row]))[0]


class ListedGrid(Grid):
    """Rows that are already split into cells."""

    def __init__(self, rows: Iterable[list[str]]) -> None:
        self._rows: list[str] = []
        counts = []
        for cells in rows:
            # Joined, a row takes a tenth of the memory.
            self._rows.append("\0".join(cells).rstrip("\0"))
            reach = self._rows[-1].count("\0") + bool(self._rows[-1])
            counts.append((len(cells), len(cells) - cells.count(""), reach))
        self.n_cells, self.n_filled, self.reach = np.array(counts, np.int32).reshape(-1, 3).T

    def cells(self, rows: Integers, width: int) -> bytes:
        def fitted(row: int, reach: int) -> str:
            if reach > width:
                return "".join(f"{cell}\0" for cell in self._rows[row].split("\0")[:width])
            return self._rows[row] + "\0" * (width - reach + bool(reach))

        return "".join(map(fitted, rows.tolist(), self.reach[rows].tolist())).encode()

    def may_repeat(self, row: int) -> Integers:
        return np.flatnonzero([other == self._rows[row] for other in self._rows])
