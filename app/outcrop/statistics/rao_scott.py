"""Rao and Scott's (1984) second-order correction of chi-square, for weights and subjects."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from outcrop.sampling import Sampling
from outcrop.statistics.contingency_table import (
    NEGLIGIBLE,
    ContingencyTable,
    ratio_or_zero,
    sum_by_group,
)
from outcrop.statistics.independence import ChiSquare
from outcrop.table.arrays import Floats, Integers

MANY_SUBJECTS = 30
"""With fewer subjects, their totals give too rough a variance for a test of a whole table."""
_MOST_CELLS = 1_000  # the design effects take cubic time
# A cell that expects fewer rows or subjects is often empty, and then seems to have no variance.
_FEWEST_EXPECTED = 5


@dataclass(frozen=True, eq=False)
class CrossedRows:
    """Rows under a design, each with its cell in a contingency table."""

    down: Integers
    across: Integers
    """Both are (n_rows,): the row and the column of the crosstab in which each falls."""
    sampling: Sampling
    """Its weights include any counts, so they are in proportion to what the rows add to cells."""

    @property
    def has_many_subjects(self) -> bool:
        return self.sampling.subjects is not None and self.sampling.n_subjects >= MANY_SUBJECTS

    @property
    def independent_units(self) -> Integers | None:
        """The rows or subjects, numbered from 0, if there are many and none depends on another."""
        if self.sampling.is_independent:
            return np.arange(self.sampling.n_rows)
        is_clustered = self.has_many_subjects and self.sampling.places is None
        return self.sampling.subjects if is_clustered else None

    def scatter_by_chance(self, down: Integers, across: Integers, by_subject: bool) -> float:
        """Return the mean scatter of two unrelated sides, given each row's category on both.

        It takes the subjects, or else the rows, to be independent. For n rows of equal weight it
        is the degrees of freedom over n.
        """
        n_rows = self.sampling.n_rows
        subjects = self.sampling.subjects
        units = subjects if by_subject and subjects is not None else np.arange(n_rows)
        shares = self.sampling.case_weights / n_rows
        concentration = float((np.bincount(units, shares) ** 2).sum())
        scatter = 1 / concentration
        for categories in (down, across):
            squares = sparse.csr_array((shares, (units, categories))).power(2).sum(axis=0)
            masses = sum_by_group(shares, categories)
            scatter *= ratio_or_zero(squares, masses).sum() - concentration
        return float(scatter)


def rao_scott(table: ContingencyTable, sample: CrossedRows) -> ChiSquare | None:
    """Test independence by an F statistic, or return None if the design or the size forbids it."""
    units = sample.independent_units
    if units is None or table.cells.size > _MOST_CELLS:
        return None
    n_units = int(units.max()) + 1
    cells = np.ravel_multi_index((sample.down, sample.across), table.cells.shape)
    row_shares = sample.sampling.case_weights / sample.sampling.n_rows
    totals = sparse.csr_array((row_shares, (units, cells)), shape=(n_units, table.cells.size))
    contrasts = _interaction_contrasts(table)
    covariance = contrasts.T @ ((totals.T @ totals) @ contrasts) * n_units / (n_units - 1)
    trace = float(np.trace(covariance))
    if trace < NEGLIGIBLE:  # every subject has the same shares
        return None
    f = table.scatter / trace
    if n_units * table.expected[table.expected > 0].min() < _FEWEST_EXPECTED:
        scatter_by_chance = sample.scatter_by_chance(sample.down, sample.across, by_subject=True)
        f = min(f, table.scatter / max(scatter_by_chance, NEGLIGIBLE))
    degrees_of_freedom = trace**2 / float((covariance**2).sum())  # Satterthwaite's
    p_value = float(special.fdtrc(degrees_of_freedom, degrees_of_freedom * (n_units - 1), f))
    return ChiSquare(
        table.total * table.scatter,
        table.degrees_of_freedom,
        p_value,
        "rao-scott",
        is_bound=False,
        corrected=(f, degrees_of_freedom),
    )


def _interaction_contrasts(table: ContingencyTable) -> Floats:
    """Return (n_cells, degrees of freedom) contrasts that are blind to the table's margins.

    They are uncorrelated and of unit variance for one random case. That is judged by the observed
    shares, as in the paper, or by the expected ones where a cell is empty.
    """
    shares = (table.shares if table.shares.all() else table.expected).ravel()
    down, across = np.indices(table.cells.shape).reshape(2, -1)
    rows = np.flatnonzero(table.row_masses)
    columns = np.flatnonzero(table.column_masses)[1:]
    margins = np.column_stack([down[:, None] == rows, across[:, None] == columns])
    is_possible = shares > 0
    roots = np.sqrt(shares[is_possible, None])
    basis = np.linalg.qr(roots * margins[is_possible], mode="complete").Q
    contrasts = np.zeros((len(shares), table.degrees_of_freedom))
    contrasts[is_possible] = basis[:, margins.shape[1] :] / roots
    return contrasts
