"""The one set of selected rows, which every view counts in its own way."""

from dataclasses import dataclass, field

import numpy as np

from outcrop.project.rows import RowSet
from outcrop.results.result import Heading, Result
from outcrop.table.arrays import Integers


@dataclass(frozen=True, eq=False)
class Selection:
    rows: Integers
    among: RowSet
    result: Result | None = None
    finding: int | None = None
    heading: Heading | None = None
    """These three say what it is, if it is just one finding or heading."""
    _recounted: dict[RowSet, Integers] = field(default_factory=dict)

    def rows_in(self, other: RowSet) -> Integers | None:
        """None if it has none there."""
        if other not in self._recounted:
            self._recounted[other] = self.among.found_in(other, self.rows)
        return rows if len(rows := self._recounted[other]) else None

    def finding_of(self, subject: object) -> int | None:
        return self.finding if subject is self.result else None

    def joined(self, other: "Selection", among: RowSet) -> "Selection":
        parts = [part for own in (self, other) if (part := own.rows_in(among)) is not None]
        return Selection(union(parts, len(among)), among) if parts else other


def union(parts: list[Integers], n_rows: int) -> Integers:
    is_in = np.zeros(n_rows, dtype=bool)
    for part in parts:
        is_in[part] = True
    return np.flatnonzero(is_in)
