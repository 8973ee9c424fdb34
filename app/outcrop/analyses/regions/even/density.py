"""The probability density that the leaves give (section 4.1)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.partition import Tree
from outcrop.declaration.inputs import numbers_of
from outcrop.runtime.progress import Progress
from outcrop.table import Kind, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.spelling import MICROSECONDS_IN

OUTSIDE = -1
"""In place of a node. Arrays over the nodes have one more entry, for this."""


@dataclass(frozen=True, eq=False)
class Density:
    tree: Tree
    lower: Floats
    upper: Floats
    ratios: Floats
    """For each node that is a leaf: how many times as dense as average it is."""
    log_volume: float
    """Of the root, with dates in days."""

    @classmethod
    def of(cls, discovery: Discovery, kinds: Mapping[str, Kind]) -> "Density":
        leaves, [lower], [upper] = discovery.leaves, discovery.root.lower, discovery.root.upper
        ratios = np.zeros(len(discovery.tree.split_of) + 1)
        shares = np.maximum(leaves.shares_of(discovery.root), 1e-300)
        ratios[discovery.leaf_nodes] = leaves.counts / len(discovery.rows) / shares
        n_dates = list(kinds.values()).count("date")
        log_volume = np.log(upper - lower).sum() - n_dates * math.log(MICROSECONDS_IN["D"])
        return cls(discovery.tree, lower, upper, ratios, float(log_volume))

    def nodes_of(self, values: Floats, progress: Progress) -> Integers:
        """The leaf of each row of (n_columns, n_rows)."""
        inside = ((self.lower[:, None] < values) & (values <= self.upper[:, None])).all(axis=0)
        return np.where(inside, self.tree.leaf_of(values, progress), OUTSIDE)

    def logs(self) -> Floats:
        """Of eq. 18, for each node."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.ratios) - self.log_volume)

    def values(self) -> Floats:
        return np.exp(np.minimum(self.logs(), 700))

    def places_among(self, nodes: Integers) -> Integers:
        """For each node, its place among these, or -1."""
        places = np.full(len(self.ratios), -1)
        places[nodes] = np.arange(len(nodes))
        return places


def values_in(table: Table, kinds: Mapping[str, Kind]) -> Floats:
    return np.array([numbers_of(table[name], kind) for name, kind in kinds.items()])
