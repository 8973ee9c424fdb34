"""Where K-Means starts, and how many clusters to suggest."""

from collections.abc import Iterator

import numpy as np

from outcrop.analyses.clusters import sequential
from outcrop.analyses.clusters.kmeans import Partition, columns_at, k_means, scatter_of, spread_out
from outcrop.progress import Progress
from outcrop.table.arrays import Floats

MOST_SUGGESTED = 20
_FEWEST_ROWS_TO_SPLIT = 4
_LOOK_AHEAD = 3
_RANDOM_STARTS = 10


def calinski_harabasz(explained: float, scatter: float, n_clusters: int, n_rows: int) -> float:
    if n_clusters == 1:
        return 0
    left = max(scatter - explained, 1e-12 * scatter)
    return explained / (n_clusters - 1) / left * (n_rows - n_clusters)


def suggested(points: Floats, progress: Progress) -> Partition:
    """Start from the weighty anomalous clusters. Those merge groups that lie in one direction
    from the mean, so go on splitting while the Calinski-Harabasz index finds a new top."""
    n_rows, mean = points.shape[1], points.mean(axis=1)
    scatter, offset = scatter_of(points), points.shape[1] * mean @ mean  # a sample is off centre

    def index(partition: Partition) -> float:
        return calinski_harabasz(
            partition.explained - offset, scatter - offset, len(partition.sizes), n_rows
        )

    seeds = sequential.weighty(
        sequential.anomalous_clusters(points, progress, sequential.LEAST_SHARE), scatter
    )
    best = latest = k_means(points, np.array([seed.centre for seed in seeds]), progress)
    while len(latest.sizes) < min(MOST_SUGGESTED, n_rows // 2, len(best.sizes) + _LOOK_AHEAD):
        grown = [
            p
            for p in _splits(points, latest, progress)
            if p.sizes.min() >= min(2, latest.sizes.min())
        ]
        if not grown:
            break
        latest = max(grown, key=lambda partition: partition.explained)
        best = max(best, latest, key=index)
    return best


def best_of(points: Floats, count: int, rng: np.random.Generator, progress: Progress) -> Partition:
    """From the greatest anomalous clusters, unless a random start does better."""
    found = sorted(sequential.anomalous_clusters(points, progress), key=lambda c: -c.contribution)
    starts = [np.array([cluster.centre for cluster in found[:count]])]
    starts += [np.empty((0, len(points)))] * _RANDOM_STARTS
    tried = (
        filled_up(points, spread_out(points, start, count, rng), count, rng, progress)
        for start in starts
    )
    return max(tried, key=lambda partition: round(partition.explained, 8))


def filled_up(
    points: Floats, centres: Floats, count: int, rng: np.random.Generator, progress: Progress
) -> Partition:
    """K-Means, with new centres for any that empty, as long as there are rows to put them on."""
    partition = k_means(points, centres, progress)
    while len(partition.sizes) < count:
        centres = spread_out(points, partition.centres, count, rng)
        if len(centres) == len(partition.sizes):
            break
        partition = k_means(points, centres, progress)
    return partition


def explained_by_count(points: Floats, chosen: Partition, progress: Progress) -> dict[int, float]:
    """Shares of the scatter, from merging and splitting the chosen clusters."""
    found, partition, scatter = [chosen], chosen, scatter_of(points)
    while len(partition.sizes) > max(len(chosen.sizes) - MOST_SUGGESTED, 1):
        centres, sizes = partition.centres, partition.sizes
        losses = np.sum((centres[:, None] - centres) ** 2, axis=2) / np.add.outer(
            1 / sizes, 1 / sizes
        )
        a, b = np.unravel_index(
            np.argmin(losses + np.diag(np.full(len(sizes), np.inf))), losses.shape
        )
        merged = np.average(centres[[a, b]], axis=0, weights=sizes[[a, b]])
        found.append(
            partition := k_means(points, np.r_[np.delete(centres, [a, b], 0), [merged]], progress)
        )
    partition = chosen
    while len(partition.sizes) < min(max(len(chosen.sizes) + _LOOK_AHEAD, 8), MOST_SUGGESTED):
        if not (grown := list(_splits(points, partition, progress))):
            break
        found.append(partition := max(grown, key=lambda one: one.explained))
    return {len(one.sizes): one.explained / scatter for one in found}


def _splits(points: Floats, partition: Partition, progress: Progress) -> Iterator[Partition]:
    for c, centre in enumerate(partition.centres):
        if partition.sizes[c] >= _FEWEST_ROWS_TO_SPLIT:
            own = columns_at(points, np.flatnonzero(partition.labels == c)) - centre[:, None]
            deviant = sequential.most_deviant(own, progress).centre
            halves = k_means(own, np.array([deviant, 0 * deviant]), progress).centres + centre
            grown = k_means(points, np.r_[np.delete(partition.centres, c, 0), halves], progress, 50)
            if len(grown.sizes) > len(partition.sizes):
                yield grown
