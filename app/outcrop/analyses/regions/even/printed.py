"""The algorithm as section 5.1 of the paper prints it. It finds events in pure noise."""

import math
from statistics import NormalDist

import numpy as np

from core_cy.grid_search import ResidualSearch
from outcrop.analyses.regions.even.events import Discovery, Events, adjusted_residuals
from outcrop.analyses.regions.even.partition import (
    PartitionCells,
    PartitionTree,
    RecursivePartition,
    count_intervals,
)
from outcrop.table.arrays import Floats, Integers, Mask

WARNING = (
    "The algorithm as printed raises false alarms: it finds regions in 56% to 100% of samples of "
    "pure noise. Its p-values do not allow for the search, so nothing here is confirmed."
)

# The termination conditions of section 3.6.
_SMALL_EXPECTED_COUNT = 5
_MOST_SMALL_CELLS = 0.2
_LEAST_EXPECTED_TO_DIVIDE = 25


def discover(partition: RecursivePartition, significance: float) -> Discovery:
    """Grow the partition by adjusted residuals on refined cells, dividing only the dense ones."""
    critical = NormalDist().inv_cdf(1 - significance / 2)
    level = partition.refined(partition.root)
    eligible = np.array([True])
    refined_levels = [level]
    residual_levels = [np.zeros(1)]
    tile_levels = [partition.root]
    while eligible.any():
        children, parent_of = partition.grow(
            level, eligible, lambda rows: ResidualSearch(rows, critical)
        )
        parents = level[parent_of]
        level = partition.refined(children)
        shares = np.where(level.counts > 0, level.shares_of(parents), children.shares_of(parents))
        residuals = adjusted_residuals(level.counts, shares, parents.counts)
        expected = (level.counts + shares * parents.counts) / 2
        eligible = (residuals >= critical) & _large_enough(expected, parent_of)
        refined_levels.append(level)
        residual_levels.append(residuals)
        tile_levels.append(_stretched(children, parents, tile_levels[-1][parent_of]))

    residuals = np.concatenate(residual_levels)
    tree, reached = _pruned(partition.tree(), residuals >= critical)
    is_leaf = reached & (tree.split_of < 0)
    nodes = partition.nodes()
    refined = PartitionCells.joined(refined_levels)

    def events(significant: Mask) -> Events:
        found = np.flatnonzero(is_leaf & significant)
        found = found[np.argsort(-np.abs(residuals[found]), kind="stable")]
        return Events(
            nodes=found,
            cells=nodes[found],
            refined=refined[found],
            masses=partition.masses(nodes[found]),
            shares=nodes[found].shares_of(refined_levels[0]),
            residuals=residuals[found],
            p_values=np.array([math.erfc(abs(r) / math.sqrt(2)) for r in residuals[found]]),
        )

    return Discovery(
        dense=events(residuals >= critical),
        sparse=events(residuals <= -critical),
        tree=tree,
        root=partition.root,
        rows=partition.rows,
        leaf_nodes=np.flatnonzero(is_leaf),
        leaves=PartitionCells.joined(tile_levels)[is_leaf],
        leaf_masses=partition.masses(nodes[is_leaf]),
    )


def _stretched(
    children: PartitionCells, parents: PartitionCells, tiles: PartitionCells
) -> PartitionCells:
    """Stretch cells over the margin that each parent lost in shrinking, to leave no holes."""
    lower = np.where(children.lower == parents.lower, tiles.lower, children.lower)
    upper = np.where(children.upper == parents.upper, tiles.upper, children.upper)
    return PartitionCells(children.start, children.stop, lower, upper)


def _large_enough(expected: Floats, parent_of: Integers) -> Mask:
    """Return a mask of the cells that the termination conditions allow to be divided."""
    n_small = np.bincount(parent_of, weights=expected < _SMALL_EXPECTED_COUNT)
    few_small_siblings = n_small <= _MOST_SMALL_CELLS * np.bincount(parent_of)
    return np.asarray(few_small_siblings[parent_of] & (expected >= _LEAST_EXPECTED_TO_DIVIDE))


def _pruned(tree: PartitionTree, is_dense: Mask) -> tuple[PartitionTree, Mask]:
    """Undo each split with no dense child, whose parent is then itself the event.

    Also return a mask of the nodes that are still in the tree.
    """
    n_children = count_intervals(tree.cuts).prod(axis=1)
    split_above = np.repeat(np.arange(len(n_children)), n_children)
    stays = np.bincount(split_above, weights=is_dense[1:], minlength=len(n_children)) > 0
    split_of = np.where(np.r_[stays, False][tree.split_of], tree.split_of, -1)
    return PartitionTree(split_of, tree.cuts, tree.first_child), np.r_[True, stays[split_above]]
