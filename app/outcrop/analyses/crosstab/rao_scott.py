"""Rao and Scott's (1984) second-order correction of chi-square, for weights and subjects."""

import numpy as np
from scipy import sparse, special

from outcrop.analyses.crosstab.design import Sample
from outcrop.analyses.crosstab.independence import ChiSquare
from outcrop.statistics.contingency_table import NEGLIGIBLE, ContingencyTable
from outcrop.table.arrays import Floats

_MOST_CELLS = 1_000  # the design effects take cubic time
# A cell that expects fewer rows or subjects is often empty, and then seems to have no variance.
_FEWEST_EXPECTED = 5


def rao_scott(table: ContingencyTable, sample: Sample) -> ChiSquare | None:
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
