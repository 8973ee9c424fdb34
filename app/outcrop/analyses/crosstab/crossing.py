"""The crosstab that was made of a table, and where the table's rows went in it."""

from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.contingency_table import ContingencyTable, summed
from outcrop.table.arrays import Floats, Integers, Mask

MOST_CATEGORIES = 2_000
OTHERS = "(the rarest)"


@dataclass(frozen=True, eq=False)
class Side:
    """The rows of a crosstab, or its columns."""

    title: str
    names: list[str]
    column: str | None = None
    """The column of the table that names them, if one does."""
    of_row: Integers | None = None
    """For each row of the table, a place in `names`, or -1. A ready table's columns have none."""
    edges: Floats | None = None
    """The least value of each but the first, if they are ranges."""

    def rearranged(self, places: Integers, names: list[str]) -> "Side":
        """`places` says where each goes, or -1."""
        of_row = None if self.of_row is None else np.append(places, -1)[self.of_row]
        return replace(self, names=names, of_row=of_row)

    def has(self, members: Integers) -> Mask | bool:
        """For each row of the table."""
        if self.of_row is None:
            return True
        is_member = np.zeros(len(self.names) + 1, dtype=bool)
        is_member[members] = True
        return is_member[self.of_row]


@dataclass(frozen=True, eq=False)
class Crossing:
    rows: Side
    columns: Side
    flows: ContingencyTable
    are_counts: bool
    notices: list[str]
    n_tried: int = 1
    """The pairs of columns from which this one was chosen."""
    weighed_by: str | None = None

    @property
    def is_ready(self) -> bool:
        return self.columns.of_row is None

    def table_rows(self, rows: Integers, columns: Integers) -> Integers:
        return np.flatnonzero(self.rows.has(rows) & self.columns.has(columns))

    def squared(self) -> "Crossing":
        """With the same names, in the same order, on both sides."""
        names = list(dict.fromkeys([*self.rows.names, *self.columns.names]))
        place_of = {name: place for place, name in enumerate(names)}
        down, across = (
            np.array([place_of[name] for name in side.names]) for side in (self.rows, self.columns)
        )
        cells = np.zeros((len(names), len(names)))
        np.add.at(cells, np.ix_(down, across), self.flows.cells)
        rows, columns = self.rows.rearranged(down, names), self.columns.rearranged(across, names)
        return replace(self, rows=rows, columns=columns, flows=ContingencyTable(cells))


def with_rarest_merged(side: Side, totals: Floats) -> tuple[Side, Integers, list[str]]:
    """Also returns where each category went, and a notice if any was merged."""
    if len(totals) <= MOST_CATEGORIES:
        return side, np.arange(len(totals)), []
    kept = np.sort(np.lexsort([_tie_breakers(side), -totals])[: MOST_CATEGORIES - 1])
    places = np.full(len(totals), len(kept))
    places[kept] = np.arange(len(kept))
    share = summed(totals, places)[-1] / totals.sum()
    notice = (
        f"A side can have {MOST_CATEGORIES:,} categories, so the {len(totals) - len(kept):,} "
        f"rarest of {side.title}, with {phrases.percent(share)} of the total, count as one."
    )
    return side.rearranged(places, [*(side.names[k] for k in kept), OTHERS]), places, [notice]


def _tie_breakers(side: Side) -> Integers:
    """Hash each category to a number that has nothing to do with the other side.

    Categories are often listed or numbered as they first appear. Breaking ties in that order would
    merge those of the last rows on both sides, and the two merged categories would go together.
    """
    keys = (repr((side.title, name)).encode() for name in side.names)
    return np.frombuffer(b"".join(blake2b(key, digest_size=8).digest() for key in keys), "<i8")


def are_whole(values: Floats) -> bool:
    """And few enough for exact tests."""
    return bool((values == np.trunc(values)).all() and values.sum() <= 1e13)
