"""The counts of cells under a design, by Rao and Scott's (1992) correction.

Ten rows of one subject are worth little more than one. So each cell's count, and the total, are
divided by the cell's own design effect before the binomial test.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from outcrop.analyses.regions.even.partition import PartitionCells
from outcrop.sampling import Sampling
from outcrop.statistics.linearisation import design_effects_of_groups
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class EffectiveCounts:
    """For each of some cells, the independent rows of equal weight that its rows are worth."""

    counts: Floats
    totals: Floats
    """(n_cells,), as is `counts`: what all the rows are worth, for that cell's share."""
    degrees_of_freedom: int
    is_independent: bool

    @classmethod
    def of(cls, cells: PartitionCells, rows: Integers, sampling: Sampling) -> "EffectiveCounts":
        """Count disjoint cells, whose ranges refer to positions in `rows`."""
        n_rows = sampling.n_rows
        if sampling.is_simple:
            totals = np.full(len(cells), float(n_rows))
            return cls(cells.counts.astype(float), totals, n_rows - 1, is_independent=True)
        cell_of = np.repeat(np.arange(len(cells)), cells.counts)
        offsets = cells.stop - cells.counts.cumsum()
        labels = np.full(n_rows, len(cells))
        labels[rows[np.arange(len(cell_of)) + offsets[cell_of]]] = cell_of
        effects, degrees_of_freedom = design_effects_of_groups(labels, len(cells) + 1, sampling)
        masses = np.bincount(labels, sampling.case_weights, len(cells) + 1)
        return cls(
            (masses / effects)[:-1],
            (n_rows / effects)[:-1],
            degrees_of_freedom,
            sampling.is_independent,
        )

    def upper_tails(self, shares: Floats) -> Floats:
        """Return the probability of so many rows or more, in cells that expect these shares.

        Cuts close in on any one subject's rows, or any one stretch's. So where rows depend on one
        another, the first independent row in a cell is no evidence.
        """
        counts = np.maximum(self.counts - (0 if self.is_independent else 1), 1e-12)
        rest = np.maximum(self.totals - counts, 0)
        return np.asarray(special.betainc(counts, rest + 1, np.clip(shares, 0, 1)))

    def lower_tails(self, shares: Floats) -> Floats:
        """Return the probability of so few rows or fewer."""
        rest = np.maximum(self.totals - self.counts, 1e-12)
        return np.asarray(special.betainc(rest, self.counts + 1, np.clip(1 - shares, 0, 1)))
