"""Pearson's chi-square test of whether the two sides of a table of counts are independent.

Where expected counts are small, the statistic is far from the chi-square distribution: its variance
can be hundreds of times as large. It is then compared with tables that have the same totals.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.table.arrays import Floats, Integers

_MOST_SHUFFLES = 1_999
_FEWEST_SHUFFLES = 199  # which can still give p = 0.005
_ENOUGH_AS_EXTREME = 10  # to know that a p-value is not small
_WORK_OF_SHUFFLES = 20_000_000  # cases or cells, after which only the fewest shuffles are made
_MOST_CASES_SHUFFLED = 10_000_000  # SciPy keeps a number for each
_CELLS_IN_A_BATCH = 500_000
_RELATIVE_TOLERANCE = 1e-9


@dataclass(frozen=True)
class ChiSquare:
    """Pearson's statistic, with its p-value and the way in which that was found."""

    value: float
    degrees_of_freedom: int
    p_value: float
    method: Literal["asymptotic", "permutation", "cantelli", "rao-scott", "boxes"]
    is_bound: bool
    """Whether the true p-value is smaller, as it is if no shuffle was as extreme."""
    corrected: tuple[float, float] | None = None
    """Rao and Scott's F, and its first degrees of freedom."""


def chi_square(table: ContingencyTable, seed: int, progress: Progress) -> ChiSquare:
    """Test independence by the chi-square distribution, a permutation test or Cantelli's bound."""
    table = ContingencyTable(table.cells[table.row_masses > 0][:, table.column_masses > 0])
    value = table.total * table.scatter
    degrees_of_freedom = table.degrees_of_freedom
    expected = table.total * table.expected
    if expected.min() >= 1 and np.mean(expected < 5) <= 0.2:  # Cochran's rule
        p_value = float(special.chdtrc(degrees_of_freedom, value))
        return ChiSquare(value, degrees_of_freedom, p_value, "asymptotic", is_bound=False)

    bound = _cantelli_bound(table)
    if bound * _MOST_SHUFFLES < 1 or table.total > _MOST_CASES_SHUFFLED:
        return ChiSquare(value, degrees_of_freedom, bound, "cantelli", is_bound=True)
    rng = np.random.default_rng(seed)
    n_as_extreme, n_shuffles = _count_shuffles_as_extreme(table, rng, progress)
    p_value = (n_as_extreme + 1) / (n_shuffles + 1)
    return ChiSquare(value, degrees_of_freedom, p_value, "permutation", is_bound=n_as_extreme == 0)


def null_moments(row_totals: Floats, column_totals: Floats) -> tuple[float, float]:
    """Return the exact mean and variance of chi-square over the shuffles of four or more cases.

    The formulas are Haldane's, as Dawson simplified them.
    """
    n = float(row_totals.sum())
    sides = row_totals, column_totals
    sizes = np.array([len(totals) for totals in sides], dtype=float)
    reciprocals = np.array([np.sum(1 / totals) for totals in sides])
    spreads = (sizes - 1) * (n - sizes) / (n - 1)
    unevenness = (n * reciprocals - sizes**2) / (n - 2)
    mean = np.prod(sizes - 1) * n / (n - 1)
    variance = 2 * n / (n - 3) * np.prod(spreads - unevenness)
    variance += n**2 / (n - 1) * np.prod(unevenness)
    return float(mean), max(float(variance), 0)


def _cantelli_bound(table: ContingencyTable) -> float:
    """Bound the p-value from above by Cantelli's inequality, which holds for any distribution."""
    if table.total < 4:
        return 1
    mean, variance = null_moments(table.cells.sum(axis=1), table.cells.sum(axis=0))
    excess = table.total * table.scatter - mean
    if excess <= _RELATIVE_TOLERANCE * mean:
        return 1
    return variance / (variance + excess**2)


def _count_shuffles_as_extreme(
    table: ContingencyTable, rng: np.random.Generator, progress: Progress
) -> tuple[int, int]:
    """Return how many shuffles have at least the table's scatter, and how many were made.

    Those of a large table stop early, by Besag and Clifford's rule, which keeps the p-value valid.
    """
    row_totals = table.cells.sum(axis=1).astype(np.int64)
    column_totals = table.cells.sum(axis=0).astype(np.int64)
    shuffle = _scatters_of_cases if table.total < table.cells.size else _scatters_of_tables
    n_affordable = _WORK_OF_SHUFFLES / min(table.total, table.cells.size)
    least = table.scatter - _RELATIVE_TOLERANCE * (1 + table.scatter)
    scatters = shuffle(row_totals, column_totals, rng)
    n_as_extreme = 0
    for n_shuffles in range(1, _MOST_SHUFFLES + 1):
        progress.check()
        n_as_extreme += next(scatters) >= least
        is_enough = n_as_extreme >= _ENOUGH_AS_EXTREME or n_shuffles >= _FEWEST_SHUFFLES
        if is_enough and n_shuffles >= n_affordable:
            break
    return n_as_extreme, n_shuffles


def _scatters_of_cases(
    row_totals: Integers, column_totals: Integers, rng: np.random.Generator
) -> Iterator[float]:
    """Yield the scatter after each permutation of the cases. An empty cell costs nothing."""
    n_columns = len(column_totals)
    row_starts = np.repeat(n_columns * np.arange(len(row_totals)), row_totals)
    column_of_case = np.repeat(np.arange(n_columns), column_totals)
    while True:
        cells, counts = np.unique(row_starts + rng.permutation(column_of_case), return_counts=True)
        rows, columns = np.divmod(cells, n_columns)
        yield float(np.sum(counts**2 / (row_totals[rows] * column_totals[columns]))) - 1


def _scatters_of_tables(
    row_totals: Integers, column_totals: Integers, rng: np.random.Generator
) -> Iterator[float]:
    """Yield the scatter of each of a series of random tables with these totals."""
    from scipy.stats import random_table  # takes half a second

    tables = random_table(row_totals, column_totals, seed=rng)
    products = np.outer(row_totals, column_totals)
    batch_size = np.clip(_CELLS_IN_A_BATCH // products.size, 1, _MOST_SHUFFLES)
    while True:
        yield from (np.sum(tables.rvs(batch_size) ** 2 / products, axis=(1, 2)) - 1).tolist()
