"""A signal or a picture, split again and again into pieces that each take one level."""

from dataclasses import dataclass

import numpy as np

from core_cy.splits import label_pieces
from outcrop.table.arrays import Codes, Floats, Integers


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """A signal is a picture of one row. A layer is the set of pieces after so many splits."""

    name: str
    shape: tuple[int, int]
    down: Integers
    across: Integers
    """Rows and columns of the picture, listed so that those of each node are together."""
    spans: Integers
    """(n_nodes, 4): where each node starts and stops in `down`, and in `across`."""
    averages: Floats
    """(n_nodes, n_channels)"""
    divided: Integers
    """The node that each split divides."""
    differences: Floats
    """(n_splits, 3, n_channels): between its rows, between its columns, and their interaction."""
    n_nodes: Integers
    errors: Floats
    n_bytes: Floats
    """These three are for each layer. The errors are root mean squares."""

    @property
    def n_pieces(self) -> Integers:
        return self.n_nodes - np.arange(len(self.n_nodes))

    @property
    def is_contiguous(self) -> bool:
        return (len(self.down), len(self.across)) == self.shape

    def layer_within(self, n_pieces: int) -> int:
        """The finest with no more pieces than this."""
        return int(np.searchsorted(self.n_pieces, n_pieces, side="right")) - 1

    def nodes_of(self, layer: int) -> Integers:
        return np.delete(np.arange(self.n_nodes[layer]), self.divided[:layer])

    def children_of(self, split: int) -> range:
        return range(self.n_nodes[split], self.n_nodes[split + 1])

    def sizes_of(self, nodes: Integers) -> Integers:
        top, bottom, left, right = self.spans[nodes].T
        return np.asarray((bottom - top) * (right - left))

    def lines_of(self, node: int) -> tuple[Integers, Integers]:
        """Its rows and its columns, ascending."""
        top, bottom, left, right = self.spans[node]
        return self.down[top:bottom], self.across[left:right]

    def labels(self, nodes: Integers, rows: Integers | None = None) -> Codes:
        """For each pixel of these rows, or of all, the place of its piece among a layer's nodes."""
        height, width = self.shape
        wanted, repeats = np.unique(
            np.arange(height) if rows is None else rows, return_inverse=True
        )
        places = np.full(height, -1)
        places[wanted] = np.arange(len(wanted))
        labels = np.zeros((len(wanted), width), dtype=np.int32)
        label_pieces(self.spans[nodes], self.down, self.across, places, labels)
        return labels if rows is None else labels[repeats]
