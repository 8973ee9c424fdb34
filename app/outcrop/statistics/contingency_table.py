"""A contingency table, and how far its rows and columns are from independence."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.table.arrays import Floats, Integers

NEGLIGIBLE = 1e-20
"""A scatter no larger than this is rounding error."""


@dataclass(frozen=True, eq=False)
class ContingencyTable:
    """A table of counts or amounts. A mass is a row's or a column's share of the total."""

    cells: Floats
    """(n_rows, n_columns), none negative."""

    @cached_property
    def total(self) -> float:
        return float(self.cells.sum())

    @cached_property
    def shares(self) -> Floats:
        return self.cells / self.total

    @cached_property
    def row_masses(self) -> Floats:
        return np.asarray(self.shares.sum(axis=1))

    @cached_property
    def column_masses(self) -> Floats:
        return np.asarray(self.shares.sum(axis=0))

    @cached_property
    def expected(self) -> Floats:
        """The shares that the cells would have if the sides were independent."""
        return np.outer(self.row_masses, self.column_masses)

    @cached_property
    def changes(self) -> Floats:
        """Quetelet's relative changes: 0.5 for a cell that is half as large again as expected."""
        return ratio_or_zero(self.shares - self.expected, self.expected)

    @cached_property
    def scatter(self) -> float:
        """Pearson's chi-square divided by the total: phi squared, or the total inertia."""
        return float((self.expected * self.changes**2).sum())

    @property
    def degrees_of_freedom(self) -> int:
        """Those of the chi-square test, counting only the rows and columns that have mass."""
        n_rows, n_columns = map(np.count_nonzero, (self.row_masses, self.column_masses))
        return int((n_rows - 1) * (n_columns - 1))

    def merged(self, row_groups: Integers, column_groups: Integers) -> "ContingencyTable":
        """Return the table of sums, given the group of each row and of each column."""
        return ContingencyTable(
            sum_by_group(sum_by_group(self.cells, row_groups).T, column_groups).T
        )


def sum_by_group(cells: Floats, groups: Integers) -> Floats:
    """Sum (n, ...) cells by the (n,) groups of their rows, into (n_groups, ...)."""
    if cells.ndim == 1:
        return np.asarray(np.bincount(groups, cells), dtype=np.float64)
    sums = np.zeros((groups.max() + 1, *cells.shape[1:]))
    np.add.at(sums, groups, cells)
    return sums


def ratio_or_zero(numerators: Floats, denominators: Floats) -> Floats:
    """Divide, with 0 wherever the denominator is not positive."""
    shape = np.broadcast_shapes(np.shape(numerators), np.shape(denominators))
    return np.asarray(
        np.divide(numerators, denominators, out=np.zeros(shape), where=denominators > 0)
    )
