"""What either algorithm makes of a partition: dense events, sparse events and the rest."""

from dataclasses import dataclass, fields

import numpy as np

from outcrop.analyses.regions.even.partition import PartitionCells, PartitionTree
from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Events:
    """Cells whose counts are significant, strongest first."""

    nodes: Integers
    """(n_events,): the number of each in the tree."""
    cells: PartitionCells
    refined: PartitionCells
    """The same cells, shrunk onto their rows."""
    masses: Floats
    """(n_events,): each cell's case weight, or its count if the rows have no weights."""
    shares: Floats
    """(n_events,): each cell's share of the whole volume."""
    residuals: Floats
    p_values: Floats

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, which: Integers) -> "Events":
        return Events(**{own.name: getattr(self, own.name)[which] for own in fields(self)})

    def density_ratios(self, n_rows: int) -> Floats:
        """Return how many times as dense each event is as an even spread of all the rows."""
        return np.asarray(self.masses / (n_rows * np.maximum(self.shares, 1e-300)))


@dataclass(frozen=True, eq=False)
class Discovery:
    """The outcome of pattern discovery: a partition, and its dense and sparse events."""

    dense: Events
    sparse: Events
    tree: PartitionTree
    """Its leaves that are neither dense nor sparse merge into one event (section 3.7)."""
    root: PartitionCells
    rows: Integers
    """(n_rows,): the row at each of the positions that the cells' ranges refer to."""
    leaf_nodes: Integers
    leaves: PartitionCells
    """They tile the root."""
    leaf_masses: Floats

    def counts_in_events(self, is_counted: Mask) -> Integers:
        """Count the rows of an (n_rows,) mask that are in each dense event."""
        cells = self.dense.cells
        positions = np.flatnonzero(is_counted.take(self.rows))
        return np.searchsorted(positions, cells.stop) - np.searchsorted(positions, cells.start)

    def leaf_at_each_position(self) -> Integers:
        """Return the node of the leaf that holds each entry of `rows`."""
        order = np.argsort(self.leaves.start, kind="stable")
        return np.repeat(self.leaf_nodes[order], self.leaves.counts[order])


def adjusted_residuals(counts: Integers | Floats, shares: Floats, n_rows: Integers | int) -> Floats:
    """Return each cell's adjusted residual (eq. 12), given its share of the volume.

    A count is compared with a virtual one, from as many rows spread evenly.
    """
    expected = (counts + shares * n_rows) / 2
    deviation = np.sqrt(np.maximum(expected / 2 * (1 - expected / n_rows), 0))
    return np.divide(counts - expected, deviation, out=np.zeros(len(counts)), where=deviation > 0)
