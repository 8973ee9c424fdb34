"""The one set of selected rows, which all views share."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from outcrop.project.rows import RowSet
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table.arrays import Integers
from outcrop.table.metadata import NO_META, ColumnMeta


@dataclass(frozen=True, eq=False)
class Selection:
    """The selected rows, as indices of shape (n_selected,) into the row set `among`.

    If the selection is exactly one of a result's findings or of its overview, or a subset, the
    other fields say which.
    """

    rows: Integers
    among: RowSet
    result: Result | None = None
    finding: int | None = None
    overview: Finding | None = None
    subset: str | None = None
    meta: ColumnMeta = NO_META
    """The columns by which the rows were chosen, and the verdict on their finding."""
    _rows_by_row_set: dict[RowSet, Integers] = field(default_factory=dict)

    @cached_property
    def row_set(self) -> RowSet:
        """The selected rows as a set of their own, which can be followed to a later table."""
        return self.among.narrowed(self.rows)

    def rows_in(self, other: RowSet) -> Integers | None:
        """Return the selected rows as indices into another row set, or None if it has none."""
        if other not in self._rows_by_row_set:
            self._rows_by_row_set[other] = self.among.found_in(other, self.rows)
        rows = self._rows_by_row_set[other]
        return rows if len(rows) else None

    def finding_of(self, subject: object) -> int | None:
        """Return the index of the selected finding, if it is one of this subject's."""
        return self.finding if subject is self.result else None

    def joined(self, other: "Selection", among: RowSet) -> "Selection":
        """Return the union of two selections within `among`, or `other` if that is empty."""
        both = [self.rows_in(among), other.rows_in(among)]
        parts = [rows for rows in both if rows is not None]
        meta = ColumnMeta(
            made_from=tuple(dict.fromkeys(self.meta.made_from + other.meta.made_from))
        )
        return Selection(union(parts, len(among)), among, meta=meta) if parts else other


def union(parts: list[Integers], n_rows: int) -> Integers:
    """Return the sorted, distinct indices that are in any part. All are below `n_rows`."""
    is_member = np.zeros(n_rows, dtype=bool)
    for part in parts:
        is_member[part] = True
    return np.flatnonzero(is_member)
