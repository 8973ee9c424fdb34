"""A link between columns that is no discovery, and the sample in which links are sought."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.exploring.roles import Role
from outcrop.table import DateColumn, Table
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.wording import as_labelled_categories

FEWEST_ROWS = 40
"""With fewer rows, a strong relation could look exact by chance."""
_MOST_ROWS = 3_000
_LEAST_COVERAGE = 0.9

LinkKind = Literal[
    "formula", "near copy", "recoding", "wider", "finer", "place", "bookkeeping", "bound", "overlap"
]
_PHRASES: dict[LinkKind, str] = {
    "formula": "follows from {}",
    "near copy": "nearly repeats {}",
    "recoding": "is {} in bands",
    "wider": "only groups the values of {}",
    "finer": "only subdivides {}",
    "place": "follows from the place",
    "bookkeeping": "records how the data were collected",
    "bound": "is never above {}",
    "overlap": "largely follows from {}",
}


@dataclass(frozen=True)
class Link:
    """A column that its sources account for."""

    kind: LinkKind
    column: str
    sources: tuple[str, ...] = ()
    is_set_aside: bool = True
    """If not, the column has something of its own, and only the link itself is expected."""

    def predicate(self, table: Table) -> str:
        """Return the words that follow the column's title, such as `follows from a and b`."""
        titles = [table[name].title for name in self.sources]
        return _PHRASES[self.kind].format(phrases.listed(titles, 4))


@dataclass(frozen=True, eq=False)
class ColumnSample:
    """Some rows in a shuffled order, which is the same for every seed."""

    table: Table
    roles: dict[str, Role]
    _numbers: dict[str, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table, roles: dict[str, Role]) -> "ColumnSample":
        """Draw the rows. In the table's own order, neighbours would agree by being sorted."""
        rows = np.random.default_rng(0).permutation(table.n_rows)[:_MOST_ROWS]
        return cls(table.take(rows), roles)

    def numbers(self, name: str) -> Floats:
        """Return an ordered column's values, with NaN for missing and censored cells."""
        if name not in self._numbers:
            column = self.table[name]
            values = column.as_numbers() if isinstance(column, DateColumn) else column.values
            is_unknown = column.missing() | ~np.isfinite(values)
            self._numbers[name] = np.where(is_unknown, np.nan, values)
        return self._numbers[name]

    @cached_property
    def codes(self) -> dict[str, Codes]:
        """The level of each row in each discrete column, or -1."""
        discrete = (name for name, role in self.roles.items() if role.is_discrete)
        return {name: as_labelled_categories(self.table[name]).values for name in discrete}

    def known(self, name: str) -> Mask:
        """Mark the rows that have a value in a column."""
        return ~self.table[name].missing()

    def can_stand_for(self, source: str, column: str) -> bool:
        """Say whether one column has a value nearly wherever another has."""
        return bool(self.known(source)[self.known(column)].mean() >= _LEAST_COVERAGE)
