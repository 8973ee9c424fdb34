"""The rows that have no value in a column that gives dots their colours or sizes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.figures import GroupsColumn
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers, Mask

MISSING = "missing"
"""What a legend calls those rows. "None" would be taken for a category of that name."""


def name_for_missing(column: Column) -> str:
    """Return what a legend calls the rows that have no value in a column."""
    return "no group" if isinstance(column, GroupsColumn) else MISSING


@dataclass(frozen=True, eq=False)
class MissingRows:
    """These rows lack a value of one column."""

    title: str
    rows: Integers

    @classmethod
    def of(cls, column: Column, is_missing: Mask) -> "MissingRows":
        """Gather the rows that are marked in `is_missing`, (n_rows,)."""
        return cls(column.title, np.flatnonzero(is_missing))

    def among(self, places: Sequence[Floats]) -> "MissingRows":
        """Return those that are drawn, since they have all their `places`, each (n_rows,)."""
        is_drawn = np.ones(len(self.rows), dtype=bool)
        for values in places:
            is_drawn &= ~np.isnan(values[self.rows])
        return MissingRows(self.title, self.rows[is_drawn])

    def caption(self, mark: str) -> list[str]:
        """Return a sentence that counts them and says what marks them, if there are any."""
        if not len(self.rows):
            return []
        rows = phrases.counted(len(self.rows), "row")
        return [f"{mark} marks {rows} with no value of {self.title}."]
