"""Which rows of a file a table has, so that a row can be followed from one table to another."""

from dataclasses import dataclass

import numpy as np

from outcrop.readers.options import Reading, StudyFile
from outcrop.table import Column
from outcrop.table.arrays import Integers, Mask
from outcrop.table.taking import taken_or_missing

SELECTED_ELSEWHERE = "Its rows were selected by hand in another table. Select them again."


@dataclass(frozen=True, eq=False)
class RowSet:
    """Some of the rows of a reading. Tables with the same rows share one of these."""

    reading: Reading
    kept: Integers | None = None
    """Ascending positions in the table as it was read; None for all of them."""

    def __len__(self) -> int:
        return self.reading.table.n_rows if self.kept is None else len(self.kept)

    def has_the_rows_of(self, other: "RowSet") -> bool:
        """Say whether both are the same rows of the same reading."""
        if self.reading is not other.reading or len(self) != len(other):
            return False
        return self.kept is None or other.kept is None or np.array_equal(self.kept, other.kept)

    def by_file(self) -> list[tuple[StudyFile, slice]]:
        """Return each file of the reading with its run of these rows, which may be empty.

        A table that was not stacked counts as one file.
        """
        reading = self.reading
        whole = StudyFile(reading.table.source, reading.table.n_rows, reading.panel)
        files = reading.files or [whole]
        ends = np.cumsum([0, *(file.n_rows for file in files)])
        if self.kept is not None:
            ends = np.searchsorted(self.kept, ends)
        return [(file, slice(int(ends[k]), int(ends[k + 1]))) for k, file in enumerate(files)]

    def narrowed(self, rows: Integers | Mask) -> "RowSet":
        """Return the set of some of these rows."""
        return RowSet(self.reading, self._in_reading(np.arange(len(self))[rows]))

    def places_in(self, other: "RowSet", rows: Integers | None = None) -> Integers:
        """Return the position in the other set of each of `rows`, or of every row, or else -1."""
        if rows is None:
            rows = np.arange(len(self))
        if other is self:
            return rows
        if other.reading is not self.reading:
            return np.full(len(rows), -1)
        places = np.full(self.reading.table.n_rows, -1)
        places[other._in_reading(np.arange(len(other)))] = np.arange(len(other))
        return places[self._in_reading(rows)]

    def found_in(self, other: "RowSet", rows: Integers | None = None) -> Integers:
        """Return what `places_in` does, without the rows that the other set lacks."""
        places = self.places_in(other, rows)
        return places if other is self else places[places >= 0]

    def are_in(self, other: "RowSet") -> Mask:
        """Say of each of these rows whether the other set has it."""
        return self.places_in(other) >= 0

    def carried_to(self, other: "RowSet", column: Column) -> Column:
        """Lay a column out for the other set, with a missing cell for each row that is new."""
        if other is self:
            return column
        return taken_or_missing(column, other.places_in(self))

    def _in_reading(self, rows: Integers) -> Integers:
        return rows if self.kept is None else self.kept[rows]
