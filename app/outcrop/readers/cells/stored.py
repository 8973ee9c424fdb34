"""Keeps the types in which a workbook stores its cells. They win over what the text suggests."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from itertools import repeat

import numpy as np
import polars as pl
from numpy.typing import NDArray

from outcrop.table.arrays import Integers


class CellType(IntEnum):
    """Names the type in which a workbook stores a cell."""

    TEXT = 0
    NUMBER = 1
    DATE = 2
    TIME = 3
    DURATION = 4


_CELL_TYPES = {
    float: CellType.NUMBER,
    int: CellType.NUMBER,
    date: CellType.DATE,
    datetime: CellType.DATE,
    time: CellType.TIME,
    timedelta: CellType.DURATION,
}


@dataclass(frozen=True)
class StoredColumn:
    """Holds the stored types of one column of a sheet."""

    types: NDArray[np.uint8]
    """A `CellType` for each row."""
    is_percent: bool = False
    """Whether its numbers are fractions that the workbook shows as percentages."""

    def are(self, cell_type: CellType) -> pl.Series:
        """Return a mask of the rows whose cell has this type."""
        return pl.Series(self.types == cell_type)

    def count(self, cell_type: CellType) -> int:
        """Count the cells of this type."""
        return int(np.count_nonzero(self.types == cell_type))


class CellTypes:
    """Holds the type of every cell of a sheet. Rows may differ in length."""

    def __init__(self) -> None:
        self._types = bytearray()
        self._edges = [0]

    def add_row(self, cells: Sequence[object]) -> None:
        """Record the types of the next row, from the Python types of its values."""
        self._types.extend(map(_CELL_TYPES.get, map(type, cells), repeat(CellType.TEXT)))
        self._edges.append(len(self._types))

    def is_number(self, row: int, column: int) -> bool:
        """Say whether the workbook stores this cell as a number."""
        place = self._edges[row] + column
        return place < self._edges[row + 1] and self._types[place] == CellType.NUMBER

    def of_columns(self, rows: Integers, columns: list[int]) -> dict[int, NDArray[np.uint8]]:
        """Give the types of these rows in each column. Cells past the end of a row are text."""
        types = np.frombuffer(self._types, dtype=np.uint8)
        edges = np.array(self._edges)
        starts = edges[rows]
        lengths = edges[rows + 1] - starts
        return {j: types.take(starts + j, mode="clip") * (j < lengths) for j in columns}
