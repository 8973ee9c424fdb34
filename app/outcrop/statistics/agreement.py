"""How far two partitions of the same rows agree."""

import numpy as np

from outcrop.table.arrays import Codes, Integers


def contingency_counts(one: Integers, other: Integers | Codes, shape: tuple[int, int]) -> Integers:
    """Return the contingency table of two (n_rows,) labellings, as counts of the given shape.

    A row that either labels -1 is not counted.
    """
    in_both = (one >= 0) & (other >= 0)
    cells = one[in_both] * shape[1] + other[in_both]
    return np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)


def adjusted_rand_index(counts: Integers) -> float:
    """Return the adjusted Rand index of two partitions, from their contingency table.

    It is 1 if the same pairs of rows are together in both, and about 0 by chance.
    """

    def n_pairs(sizes: Integers) -> int:
        return int((sizes * (sizes - 1) // 2).sum())

    in_both = n_pairs(counts)
    in_one = n_pairs(counts.sum(axis=1))
    in_other = n_pairs(counts.sum(axis=0))
    by_chance = in_one * in_other / max(n_pairs(counts.sum(keepdims=True)), 1)
    at_most = (in_one + in_other) / 2
    return (in_both - by_chance) / (at_most - by_chance) if at_most > by_chance else 1.0
