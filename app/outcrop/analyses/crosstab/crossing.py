"""The crosstab that was made of a table, and where the table's rows went in it."""

from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import blake2b

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.design import Sample
from outcrop.sampling import Sampling
from outcrop.statistics.contingency_table import ContingencyTable, sum_by_group
from outcrop.statistics.rules.terms import Source
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.measurement import Measurement

MOST_CATEGORIES = 2_000
OTHERS = "(the rarest)"


@dataclass(frozen=True, eq=False)
class Side:
    """The rows of a crosstab, or its columns."""

    title: str
    """It heads tables and names new columns, so no label changes it."""
    names: list[str]
    """The categories, spelled as in the table's cells."""
    column: str | None = None
    """The column of the table that names them, if one does."""
    of_row: Integers | None = None
    """For each row of the table, a place in `names`, or -1. A ready table's columns have none."""
    edges: Floats | None = None
    """If the categories are ranges, the least value of each but the first."""
    source: Source | None = None
    """What the column meant when it was crossed."""
    is_ordered: bool = False
    """Whether the categories are in an order that groups and figures must keep."""

    @property
    def meaning(self) -> Measurement:
        """The words for the side and for its categories."""
        return self.source.meaning if self.source else Measurement(name=self.title)

    @cached_property
    def labels(self) -> list[str]:
        """The words for each category."""
        if self.edges is not None:
            return list(map(self.meaning.with_unit, self.names))
        return list(map(self.meaning.words_for, self.names))

    def rearranged(self, places: Integers, names: list[str]) -> "Side":
        """Return the side with new categories. `places` says where each old one goes, or is -1."""
        of_row = None if self.of_row is None else np.append(places, -1)[self.of_row]
        return replace(self, names=names, of_row=of_row)

    def has(self, members: Integers) -> Mask | bool:
        """Mark the rows of the table that are in these categories, or return True for all."""
        if self.of_row is None:
            return True
        is_member = np.zeros(len(self.names) + 1, dtype=bool)
        is_member[members] = True
        return is_member[self.of_row]


@dataclass(frozen=True, eq=False)
class Crossing:
    """A contingency table, with the names of its sides and their links to the analyst's rows."""

    rows: Side
    columns: Side
    contingency_table: ContingencyTable
    are_counts: bool
    notices: list[str]
    n_tried: int = 1
    """The number of pairs of columns from which this one was chosen."""
    weighed_by: str | None = None
    sampling: Sampling | None = None
    """That of the rows that were crossed, unless they are a simple random sample."""
    has_case_weights: bool = False
    circularity: str = ""
    """How one side was made from the other, in words that follow `because`. Empty if it was not."""

    @cached_property
    def sample(self) -> Sample | None:
        """The cell of each row that was crossed, if the tests must allow for a design."""
        down, across = self.rows.of_row, self.columns.of_row
        if self.sampling is None or down is None or across is None:
            return None
        return Sample(down[down >= 0], across[down >= 0], self.sampling, bool(self.weighed_by))

    @property
    def is_ready(self) -> bool:
        """Whether the analyst's table was itself a crosstab, and not a list of cases."""
        return self.columns.of_row is None

    @property
    def are_ordered(self) -> tuple[bool, bool]:
        """Whether the rows are ordered, and whether the columns are."""
        return self.rows.is_ordered, self.columns.is_ordered

    @property
    def has_one_order(self) -> bool:
        """Whether both sides are ordered, and by the same levels."""
        levels = [side.meaning.ordered_levels for side in (self.rows, self.columns)]
        return all(self.are_ordered) and levels[0] == levels[1]

    def table_rows(self, rows: Integers, columns: Integers) -> Integers:
        """Return the rows of the analyst's table that fall in a box of the crosstab."""
        return np.flatnonzero(self.rows.has(rows) & self.columns.has(columns))

    def as_square(self) -> "Crossing":
        """Return the crossing with the same names, in the same order, on both sides."""
        names = list(dict.fromkeys([*self.rows.names, *self.columns.names]))
        levels = self.rows.meaning.ordered_levels
        is_ordered = self.has_one_order
        names = [level for level in levels if level in names] if is_ordered else names
        place_of = {name: place for place, name in enumerate(names)}
        down, across = (
            np.array([place_of[name] for name in side.names]) for side in (self.rows, self.columns)
        )
        cells = np.zeros((len(names), len(names)))
        np.add.at(cells, np.ix_(down, across), self.contingency_table.cells)
        rows = replace(self.rows.rearranged(down, names), is_ordered=is_ordered)
        columns = replace(self.columns.rearranged(across, names), is_ordered=is_ordered)
        return replace(self, rows=rows, columns=columns, contingency_table=ContingencyTable(cells))


def with_rarest_merged(side: Side, totals: Floats) -> tuple[Side, Integers, list[str]]:
    """Merge the rarest categories if there are too many.

    Return the new side, where each category went, and a notice if any was merged.
    """
    if len(totals) <= MOST_CATEGORIES:
        return side, np.arange(len(totals)), []
    kept = np.sort(np.lexsort([_tie_breakers(side), -totals])[: MOST_CATEGORIES - 1])
    places = np.full(len(totals), len(kept))
    places[kept] = np.arange(len(kept))
    share = sum_by_group(totals, places)[-1] / totals.sum()
    notice = (
        f"A side can have {MOST_CATEGORIES:,} categories, so the {len(totals) - len(kept):,} "
        f"rarest of {side.meaning.title}, with {phrases.percent(share)} of the total, count as one."
    )
    merged = side.rearranged(places, [*(side.names[k] for k in kept), OTHERS])
    return replace(merged, is_ordered=False), places, [notice]


def _tie_breakers(side: Side) -> Integers:
    """Hash each category to a number that has nothing to do with the other side.

    Categories are often listed or numbered as they first appear. Breaking ties in that order would
    merge those of the last rows on both sides, and the two merged categories would go together.
    """
    keys = (repr((side.title, name)).encode() for name in side.names)
    return np.frombuffer(b"".join(blake2b(key, digest_size=8).digest() for key in keys), "<i8")


def are_whole(values: Floats) -> bool:
    """Say whether the values are whole numbers, with a sum small enough for exact tests."""
    return bool((values == np.trunc(values)).all() and values.sum() <= 1e13)
