"""A tree of piecewise-constant approximations to a signal or a picture."""

from dataclasses import dataclass

import numpy as np

from core_cy.splits import label_pieces
from outcrop.table.arrays import Codes, Floats, Integers


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """A hierarchy splits a picture again and again, into pieces that each take their average.

    A signal is a picture of one row. Layer k is the set of pieces after k splits, so n_layers is
    n_splits + 1. Nodes are numbered in the order in which the splits made them.
    """

    name: str
    shape: tuple[int, int]
    """The picture's height and width."""
    down: Integers
    """Rows of the picture, listed so that those of each node are together, (n_listed_rows,)."""
    across: Integers
    """Columns of the picture, listed in the same way, (n_listed_columns,)."""
    spans: Integers
    """Where each node starts and stops in `down`, and then in `across`, (n_nodes, 4)."""
    averages: Floats
    """(n_nodes, n_channels)"""
    divided: Integers
    """The node that each split divides, (n_splits,)."""
    differences: Floats
    """Each split's contrasts, (n_splits, 3, n_channels).

    They are the contrast between its rows, that between its columns, and their interaction.
    """
    n_nodes: Integers
    """How many nodes have been made up to each layer, (n_layers,)."""
    errors: Floats
    """The root mean square error of each layer, (n_layers,)."""
    n_bytes: Floats
    """The size of each layer when it is encoded, (n_layers,)."""

    @property
    def n_pieces(self) -> Integers:
        """The number of pieces in each layer, (n_layers,)."""
        return self.n_nodes - np.arange(len(self.n_nodes))

    @property
    def is_contiguous(self) -> bool:
        """Whether every node is a rectangle of neighbouring rows and columns."""
        return (len(self.down), len(self.across)) == self.shape

    def layer_within(self, n_pieces: int) -> int:
        """Return the finest layer that has at most `n_pieces` pieces."""
        return int(np.searchsorted(self.n_pieces, n_pieces, side="right")) - 1

    def nodes_of(self, layer: int) -> Integers:
        """Return the nodes that are the pieces of a layer, ascending, (n_pieces,)."""
        return np.delete(np.arange(self.n_nodes[layer]), self.divided[:layer])

    def children_of(self, split: int) -> range:
        """Return the nodes that a split makes."""
        return range(self.n_nodes[split], self.n_nodes[split + 1])

    def divides(self, split: int, direction: int) -> bool:
        """Say whether a split divides its node's rows (direction 0), or its columns (1)."""
        whole = self.lines_of(self.divided[split])
        part = self.lines_of(self.n_nodes[split])
        return len(part[direction]) < len(whole[direction])

    def sizes_of(self, nodes: Integers) -> Integers:
        """Return the number of pixels in each of these nodes, (len(nodes),)."""
        top, bottom, left, right = self.spans[nodes].T
        return np.asarray((bottom - top) * (right - left))

    def lines_of(self, node: int) -> tuple[Integers, Integers]:
        """Return the picture's rows and columns that a node covers, each ascending."""
        top, bottom, left, right = self.spans[node]
        return self.down[top:bottom], self.across[left:right]

    def labels(self, nodes: Integers, rows: Integers | None = None) -> Codes:
        """Return, for each pixel, the index of its piece in `nodes`, which make up one layer.

        The result is (len(rows), width), or (height, width) if no rows are given.
        """
        height, width = self.shape
        distinct_rows, inverse = np.unique(
            np.arange(height) if rows is None else rows, return_inverse=True
        )
        output_row_of = np.full(height, -1)
        output_row_of[distinct_rows] = np.arange(len(distinct_rows))
        labels = np.zeros((len(distinct_rows), width), dtype=np.int32)
        label_pieces(self.spans[nodes], self.down, self.across, output_row_of, labels)
        return labels if rows is None else labels[inverse]
