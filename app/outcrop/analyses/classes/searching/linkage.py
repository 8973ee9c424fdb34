"""The search for blocks among many attributes, along a dendrogram of their associations.

Greedy agglomeration scores every pair of blocks, which is too dear beyond a few dozen attributes.
Here average linkage proposes one nested family of blocks, and only those are scored.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from outcrop.analyses.classes.fitting.structure import Block
from outcrop.table.arrays import Floats, Integers

_LARGEST_ALWAYS_SCORED = 20
# A block costs the cube of its size, so a larger one is scored only if it is still whole when the
# dendrogram is cut at a multiple of this height.
_HEIGHT_STEP = 0.05


def best_cut(
    attributes: Block,
    associations: Floats,
    scores_of: Callable[[Sequence[Block]], list[float]],
    priors: Sequence[float],
) -> list[Block]:
    """Return the best partition into branches of the dendrogram, by dynamic programming.

    `associations` is (n_attributes, n_attributes), from 0 to 1. `priors[n - 1]` is added to the
    scores of n blocks. Each branch may be cut at its own height.
    """
    n_attributes = len(attributes)
    merges = linkage(squareform(1 - associations, checks=False), "average")
    children = merges[:, :2].astype(int).tolist()
    blocks: list[Block] = [(attribute,) for attribute in attributes]
    for left, right in children:
        blocks.append(tuple(sorted(blocks[left] + blocks[right])))
    scored = _worth_scoring(merges)
    scores = np.full(len(blocks), -np.inf)
    scores[scored] = scores_of([blocks[node] for node in scored])

    # For each node, by the number of blocks less one: the best total, and the left child's number.
    totals: list[Floats] = list(scores[:n_attributes, None])
    n_left: dict[int, Integers] = {}
    for node, (left, right) in enumerate(children, start=n_attributes):
        best, n_left[node] = _best_splits(totals[left], totals[right])
        best[0] = scores[node]
        totals.append(best)

    partition = []
    pending = [(len(blocks) - 1, 1 + int(np.argmax(totals[-1] + priors)))]
    while pending:
        node, n_blocks = pending.pop()
        if n_blocks == 1:
            partition.append(blocks[node])
        else:
            left, right = children[node - n_attributes]
            on_left = int(n_left[node][n_blocks - 1])
            pending += [(left, on_left), (right, n_blocks - on_left)]
    return sorted(partition)


def _worth_scoring(merges: Floats) -> list[int]:
    """Return the nodes of a linkage that are small, or that one of the cuts leaves whole."""
    n_leaves = len(merges) + 1
    sizes = np.r_[np.ones(n_leaves), merges[:, 3]]
    steps = np.r_[np.zeros(n_leaves), np.ceil(merges[:, 2] / _HEIGHT_STEP)]
    parents_steps = np.full(len(sizes), np.inf)
    parents_steps[merges[:, :2].astype(int)] = steps[n_leaves:, None]
    is_worth = (sizes <= _LARGEST_ALWAYS_SCORED) | (steps < parents_steps)
    return [int(node) for node in np.flatnonzero(is_worth)]


def _best_splits(left: Floats, right: Floats) -> tuple[Floats, Integers]:
    """Return the best sum of two children's totals for each number of blocks, and the left's part.

    This is their max-plus convolution. All arrays are indexed by the number of blocks less one.
    """
    n_counts = len(left) + len(right)
    sums = np.full((len(left), n_counts), -np.inf)
    on_left, on_right = np.indices((len(left), len(right)))
    sums[on_left, on_left + on_right + 1] = left[:, None] + right
    return sums.max(axis=0), sums.argmax(axis=0) + 1
