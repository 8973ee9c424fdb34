"""What either algorithm makes of a partition: dense events, sparse events and the rest."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.regions.even.partition import Cells, Tree
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Events:
    """Cells whose counts are significant, strongest first."""

    nodes: Integers
    cells: Cells
    refined: Cells
    """The same cells, shrunk onto their rows."""
    shares: Floats
    """Of the whole volume."""
    residuals: Floats
    p_values: Floats

    def __len__(self) -> int:
        return len(self.nodes)

    def density_ratios(self, n_rows: int) -> Floats:
        """How many times as dense as an even spread of all the rows."""
        return np.asarray(self.cells.counts / (n_rows * np.maximum(self.shares, 1e-300)))


@dataclass(frozen=True, eq=False)
class Discovery:
    dense: Events
    sparse: Events
    tree: Tree
    """Its leaves that are neither dense nor sparse merge into one event (section 3.7)."""
    root: Cells
    rows: Integers
    """The row at each position that the cells speak of."""
    leaf_nodes: Integers
    leaves: Cells
    """They tile the root."""

    def leaf_at_each_position(self) -> Integers:
        order = np.argsort(self.leaves.start, kind="stable")
        return np.repeat(self.leaf_nodes[order], self.leaves.counts[order])


def adjusted_residuals(counts: Integers, shares: Floats, n_rows: Integers | int) -> Floats:
    """Eq. 12: each count against a virtual one, from as many rows spread evenly."""
    expected = (counts + shares * n_rows) / 2
    deviation = np.sqrt(np.maximum(expected / 2 * (1 - expected / n_rows), 0))
    return np.divide(counts - expected, deviation, out=np.zeros(len(counts)), where=deviation > 0)
