"""How far two partitions of the same rows agree."""

import numpy as np

from outcrop.table.arrays import Codes, Floats, Integers


def contingency_counts(one: Integers, other: Integers | Codes, shape: tuple[int, int]) -> Integers:
    """Return the contingency table of two (n_rows,) labellings, as counts of the given shape.

    A row that either labels -1 is not counted.
    """
    return weighted_contingency(one, other, shape, None).astype(np.int64)


def weighted_contingency(
    one: Integers, other: Integers | Codes, shape: tuple[int, int], weights: Floats | None
) -> Floats:
    """Return `contingency_counts` with each row counted by its weight, if there are weights."""
    in_both = (one >= 0) & (other >= 0)
    cells = one[in_both] * shape[1] + other[in_both]
    totals = np.bincount(cells, None if weights is None else weights[in_both], shape[0] * shape[1])
    return totals.reshape(shape).astype(float)


def adjusted_rand_index(counts: Integers | Floats) -> float:
    """Return the adjusted Rand index of two partitions, from their contingency table.

    It is 1 if the same pairs of rows are together in both, and about 0 by chance.
    """

    def n_pairs(sizes: Integers | Floats) -> float:
        return float((sizes * np.maximum(sizes - 1.0, 0)).sum() / 2)

    in_both = n_pairs(counts)
    in_one = n_pairs(counts.sum(axis=1))
    in_other = n_pairs(counts.sum(axis=0))
    by_chance = in_one * in_other / max(n_pairs(counts.sum(keepdims=True)), 1)
    at_most = (in_one + in_other) / 2
    return (in_both - by_chance) / (at_most - by_chance) if at_most > by_chance else 1.0


def are_alike(one: Integers, other: Integers, least_index: float) -> bool:
    """Say whether the adjusted Rand index of two (n_rows,) labellings is above `least_index`."""
    counts = contingency_counts(one, other, shape=(one.max() + 1, other.max() + 1))
    return adjusted_rand_index(counts) > least_index
