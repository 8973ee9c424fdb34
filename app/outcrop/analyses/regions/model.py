"""The fitted partition, which places new rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.regions.events import Discovery
from outcrop.analyses.regions.partition import Tree
from outcrop.results.inputs import numbers_of
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers

DENSITIES = ("dense", "ordinary", "sparse", "outside")
DENSE, ORDINARY, SPARSE, OUTSIDE = range(len(DENSITIES))


@dataclass(frozen=True, eq=False)
class RegionsModel:
    kinds: dict[str, Kind]
    tree: Tree
    lower: Floats
    upper: Floats
    dense_nodes: Integers
    sparse_nodes: Integers

    @classmethod
    def of(cls, discovery: Discovery, columns: list[Column]) -> "RegionsModel":
        return cls(
            kinds={column.name: column.kind for column in columns},
            tree=discovery.tree,
            lower=discovery.root.lower[0],
            upper=discovery.root.upper[0],
            dense_nodes=discovery.dense.nodes,
            sparse_nodes=discovery.sparse.nodes,
        )

    def apply(self, table: Table) -> Table:
        values = np.array([numbers_of(table[name], kind) for name, kind in self.kinds.items()])
        inside = ((self.lower[:, None] < values) & (values <= self.upper[:, None])).all(axis=0)

        label_of_node = np.full(len(self.tree.split_of), -1)
        label_of_node[self.dense_nodes] = np.arange(len(self.dense_nodes))
        density_of_node = np.where(label_of_node >= 0, DENSE, ORDINARY)
        density_of_node[self.sparse_nodes] = SPARSE

        leaves = self.tree.leaf_of(values)
        densities = np.where(inside, density_of_node[leaves], OUTSIDE)
        densities[np.isnan(values).any(axis=0)] = -1
        return Table(region_columns(np.where(inside, label_of_node[leaves], -1), densities))


def region_columns(labels: Integers, densities: Integers) -> list[Column]:
    """Regions are numbered from 1, as people see them."""
    return [
        NumberColumn("Region", np.where(labels >= 0, labels + 1.0, np.nan)),
        CategoryColumn("Region kind", densities.astype(np.int32), DENSITIES),
    ]
