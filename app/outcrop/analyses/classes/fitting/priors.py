"""The priors on the discrete part of a model, as natural logs."""

import math
from collections.abc import Sequence
from functools import cache

from outcrop.analyses.classes.fitting.structure import ClassNode, ModelType


def count_prior(count: int) -> float:
    """Return the paper's F3, a broad prior over 1, 2, 3...

    The paper prints a cube, which would not sum to one.
    """
    return math.log(6 / (math.pi * count) ** 2)


def multinomial_marginal(counts: Sequence[float]) -> float:
    """Return the paper's F1, the Dirichlet-multinomial marginal of a sequence with these counts.

    The prior is worth one case.
    """
    each = 1 / len(counts)
    levels = sum(math.lgamma(count + each) - math.lgamma(each) for count in counts)
    return levels - math.lgamma(sum(counts) + 1)


@cache
def n_partitions(n_items: int) -> list[int]:
    """Return the Stirling numbers of the second kind, the paper's Z, for 0, 1, 2... sets.

    The recurrence is exact, whereas the paper's alternating sum is wrong in floating point.
    """
    ways = [1]
    for _ in range(n_items):
        pairs = enumerate(zip([*ways, 0], [0, *ways], strict=True))
        ways = [n_sets * joining + alone for n_sets, (joining, alone) in pairs]
    return ways


@cache
def partition_prior(n_attributes: int, n_blocks: int) -> float:
    """Return the prior of a partition: uniform over the number of blocks, and then within it."""
    return -math.log(n_attributes * n_partitions(n_attributes)[n_blocks]) if n_attributes else 0


def tree_node_prior(n_available: int, n_kept: int, n_children: int, is_root: bool) -> float:
    """Return the prior of the attributes that a node keeps, and of its number of children.

    Only the root may keep nothing, and a leaf keeps all.
    """
    choices = -math.log((n_available + is_root) * math.comb(n_available, n_kept))
    return choices + (count_prior(n_children - 1) if n_children else 0)


def node_score(
    node: ClassNode,
    model: ModelType,
    weights: Sequence[float],
    n_levels: Sequence[int],
    is_root: bool,
) -> float:
    """Return all that a node adds to the score, but for the marginals of its blocks."""
    n_children = len(node.children)
    if model == "tree":
        score = tree_node_prior(node.n_available, len(node.kept), n_children, is_root)
    else:
        score = count_prior(len(node.classes)) if is_root else 0
    if n_children:
        score += math.lgamma(n_children + 1)  # they could be numbered in any order
        score += multinomial_marginal([weight_of(child, weights) for child in node.children])
    if model in ("block", "tree"):
        for is_real in (True, False):
            sizes = [len(block) for block in node.blocks if is_real == (not n_levels[block[0]])]
            score += partition_prior(sum(sizes), len(sizes))
    return score


def weight_of(node: ClassNode, weights: Sequence[float]) -> float:
    """Return the total weight of the classes below a node."""
    return sum(weights[c] for c in node.classes)
