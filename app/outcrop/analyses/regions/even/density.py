"""The probability density that the leaves give (section 4.1)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.partition import PartitionTree
from outcrop.runtime.progress import Progress
from outcrop.statistics.common_limits import detected_measures
from outcrop.table import Kind, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.formatting import MICROSECONDS_IN
from outcrop.table.measurement import Measurement, numbers_of

OUTSIDE = -1
"""The node of a row beyond the root. Arrays over the nodes have one more entry, for this."""


@dataclass(frozen=True, eq=False)
class Density:
    """A piecewise constant density: each leaf's share of the rows, over its volume."""

    tree: PartitionTree
    lower: Floats
    upper: Floats
    """(n_columns,), as is `lower`: the bounds of the root."""
    ratios: Floats
    """(n_nodes + 1,): how many times as dense as average each leaf is, and 0 for other nodes."""
    log_volume: float
    """The log of the root's volume, with dates in days."""

    @classmethod
    def of(cls, discovery: Discovery, kinds: Mapping[str, Kind]) -> "Density":
        """Estimate the density from the counts and volumes of the leaves."""
        leaves = discovery.leaves
        [lower] = discovery.root.lower
        [upper] = discovery.root.upper
        ratios = np.zeros(len(discovery.tree.split_of) + 1)
        shares = np.maximum(leaves.shares_of(discovery.root), 1e-300)
        ratios[discovery.leaf_nodes] = discovery.leaf_masses / len(discovery.rows) / shares
        n_dates = list(kinds.values()).count("date")
        log_volume = np.log(upper - lower).sum() - n_dates * math.log(MICROSECONDS_IN["D"])
        return cls(discovery.tree, lower, upper, ratios, float(log_volume))

    def nodes_of(self, values: Floats, progress: Progress) -> Integers:
        """Return the leaf of each row of (n_columns, n_rows), or OUTSIDE."""
        inside = ((self.lower[:, None] < values) & (values <= self.upper[:, None])).all(axis=0)
        return np.where(inside, self.tree.leaf_of(values, progress), OUTSIDE)

    def logs(self) -> Floats:
        """Return the log of the density (eq. 18) at each node, (n_nodes + 1,)."""
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(self.ratios) - self.log_volume)

    def values(self) -> Floats:
        """Return the density at each node, (n_nodes + 1,), capped so that it does not overflow."""
        return np.exp(np.minimum(self.logs(), 700))

    def places_among(self, nodes: Integers) -> Integers:
        """Return for each node its position in `nodes`, or -1, as (n_nodes + 1,)."""
        places = np.full(len(self.ratios), -1)
        places[nodes] = np.arange(len(nodes))
        return places


def values_in(
    table: Table, kinds: Mapping[str, Kind], measurements: Sequence[Measurement]
) -> Floats:
    """Return the columns' measures, (n_columns, n_rows), with NaN beyond a detection limit."""
    measured = detected_measures(table, measurements)
    return np.array([numbers_of(measured[name], kind) for name, kind in kinds.items()])
