"""The default algorithm: divide wherever the rows are uneven, then test the leaves."""

import numpy as np

from core_cy.binomial import log_binomial_tails
from core_cy.grid_search import ExactTailSearch, ResidualSearch
from outcrop.analyses.regions.even.effective_counts import EffectiveCounts
from outcrop.analyses.regions.even.events import Discovery, Events, adjusted_residuals
from outcrop.analyses.regions.even.partition import RecursivePartition
from outcrop.runtime.threads import aside
from outcrop.sampling import Sampling
from outcrop.statistics.inference import benjamini_hochberg
from outcrop.table.arrays import Mask


def discover(partition: RecursivePartition, significance: float) -> Discovery:
    """Grow the partition wherever exact binomial tails show it uneven, and return its events."""
    # Sparse and ordinary cells are divided too: a dense patch can hide in either.
    level = partition.root
    while len(level):
        every_cell = np.ones(len(level), dtype=bool)
        level, _ = partition.grow(
            level, every_cell, lambda rows: ExactTailSearch(rows, significance)
        )

    return aside(lambda: _test_leaves(partition, significance), partition.progress)


def densest_cell(partition: RecursivePartition) -> Discovery:
    """Halve every column, and return the least likely cell as an event, for rows that have none."""
    partition.grow(partition.root, np.array([True]), lambda rows: ResidualSearch(rows, 0))
    return _test_leaves(partition, significance=None)


def _test_leaves(partition: RecursivePartition, significance: float | None) -> Discovery:
    """Test each leaf by its binomial tail, with the Benjamini-Hochberg correction.

    A node is divided by its own average, but a leaf is tested against the average of the whole.
    With no significance, the most extreme leaf on each side is an event, with a p-value of 1.
    """
    tree = partition.tree()
    leaf_nodes = np.flatnonzero(tree.split_of < 0)
    leaves = partition.nodes()[leaf_nodes]
    n_rows = partition.n_rows
    shares = leaves.shares_of(partition.root)
    masses = partition.masses(leaves)
    if partition.weights is None:
        log_tails = log_binomial_tails(leaves.counts, n_rows, shares)
    else:
        weighted = Sampling(n_rows, weights=partition.weights)
        counts = EffectiveCounts.of(leaves, partition.rows, weighted)
        tails = np.minimum(counts.upper_tails(shares), counts.lower_tails(shares))
        tails[shares >= 1] = 1  # an undivided root is off its own count only by rounding
        log_tails = np.log(np.maximum(tails, np.finfo(float).tiny))

    def events(on_this_side: Mask) -> Events:
        # Doubled, because the dense and the sparse side each have half of the significance.
        p_values = 2 * benjamini_hochberg(np.where(on_this_side, np.exp(log_tails), 1))
        if significance is None:
            found = np.lexsort([-leaves.counts, np.where(on_this_side, log_tails, 1)])[:1]
            p_values = np.ones(len(leaves))
        else:
            found = np.flatnonzero(p_values <= significance)
            found = found[np.argsort(log_tails[found], kind="stable")]
        cells = leaves[found]
        return Events(
            nodes=leaf_nodes[found],
            cells=cells,
            refined=partition.refined(cells),
            masses=masses[found],
            shares=shares[found],
            residuals=adjusted_residuals(masses[found], shares[found], n_rows),
            p_values=p_values[found],
        )

    return Discovery(
        dense=events(masses > n_rows * shares),
        sparse=events(masses < n_rows * shares),
        tree=tree,
        root=partition.root,
        rows=partition.rows,
        leaf_nodes=leaf_nodes,
        leaves=leaves,
        leaf_masses=masses,
    )
