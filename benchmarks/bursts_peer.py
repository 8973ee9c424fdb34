"""The space-time permutation scan in plain NumPy, with SciPy's k-d tree.

It is the peer of benchmarks/bursts.py, and the reference for the kernel in tests/core_cy.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree
from scipy.special import xlogy

Array = NDArray[Any]
N_SHUFFLES = 96


def discs_of(points: Array) -> list[Array]:
    """Return the events of the discs of each size, as (n_discs, size)."""
    tree = cKDTree(points)
    discs = []
    size = 8
    while size <= min(2_048, len(points) // 2):
        is_marked = np.zeros(len(points), dtype=bool)
        centres = []
        for row in range(len(points)):
            if not is_marked[row]:
                centres.append(row)
                is_marked[tree.query(points[row], size // 4)[1]] = True
        discs.append(tree.query(points[centres], size)[1])
        size *= 2
    return discs


def counts_for(size: int) -> list[int]:
    counts = [5]
    while counts[-1] < size:
        counts.append(min(counts[-1] * 5 // 4, size))
    return counts


def spans_of(zones: Array, ranks: Array, counts: list[int], edges: Array | None = None) -> Array:
    """Return the span of each zone's shortest run of each count, as (n_counts, n_zones).

    With `edges`, the first rank of each period of tied times, `ranks` holds the events' periods.
    """
    firsts = lasts = np.sort(ranks[zones], axis=1)
    if edges is not None:
        firsts, lasts = edges[firsts], edges[lasts + 1] - 1
    size = zones.shape[1]
    return np.array(
        [(lasts[:, c - 1 :] - firsts[:, : size - c + 1]).min(axis=1) + 1 for c in counts]
    )


def top_score(discs: list[Array], ranks: Array) -> float:
    n = len(ranks)
    top = 0.0
    for zones in discs:
        k = zones.shape[1]
        c = np.array(counts_for(k), dtype=float)
        m = spans_of(zones, ranks, counts_for(k)).min(axis=1).astype(float)
        observed = np.array([c, k - c, m - c, n - k - m + c])
        expected = np.array([k * m, k * (n - m), (n - k) * m, (n - k) * (n - m)]) / n
        is_a_burst = (c > expected[0]) & (m <= n / 2)
        scores = xlogy(observed, observed / np.maximum(expected, 1e-9)).sum(axis=0)
        top = max(top, scores[is_a_burst].max(initial=0))
    return top


def scan(points: Array, times: Array, seed: int = 0) -> tuple[float, Array]:
    """Return the top score, and that of each shuffle. It makes one round, and reports no burst."""
    rng = np.random.default_rng(seed)
    order = rng.permutation(len(times))
    ranks = np.argsort(np.argsort(times[order], kind="stable")).astype(np.int32)
    discs = discs_of(points[order])
    shuffled = [top_score(discs, rng.permutation(ranks)) for _ in range(N_SHUFFLES)]
    return top_score(discs, ranks), np.array(shuffled)
