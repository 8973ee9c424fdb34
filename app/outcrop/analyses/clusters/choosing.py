"""Where K-Means starts, and how many clusters to suggest."""

from collections.abc import Iterator

import numpy as np

from outcrop.analyses.clusters import sequential
from outcrop.analyses.clusters.kmeans import (
    Partition,
    columns_at,
    k_means,
    scatter_by_feature,
    scatter_of,
    spread_out,
)
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

MOST_SUGGESTED = 20
_FEWEST_ROWS_TO_SPLIT = 4
_LOOK_AHEAD = 3
_RANDOM_STARTS = 10
_MOST_REFILLS = 20  # rows that differ only by rounding error would empty a new cluster every time
_LEAST_SHARE_WITHIN = 1e-3  # of a feature's scatter; a category can have none at all


def calinski_harabasz(explained: float, scatter: float, n_clusters: int, n_rows: int) -> float:
    if n_clusters == 1:
        return 0
    left = max(scatter - explained, 1e-12 * scatter)
    return explained / (n_clusters - 1) / left * (n_rows - n_clusters)


def likelihood(scatters: Floats, sizes: Floats, centres: Floats) -> float:
    """Its logarithm for each row, if the clusters are bells of one shape.

    The Calinski-Harabasz index takes clusters for round, and goes on slicing them along a column
    of mere noise. Slicing a bell raises this only by the luck of where the rows lie, and so each
    cluster is charged for the choice of a row to cut at.
    """
    n_rows = sizes.sum()
    shares, charge = sizes / n_rows, len(sizes) * np.log(n_rows) / n_rows
    spread = np.log(_within(scatters, sizes, centres)).sum() / 2
    return float(shares @ np.log(shares) - spread - charge)


def suggested(points: Floats, progress: Progress) -> Partition:
    """Start from the weighty anomalous clusters. Those merge groups that lie in one direction
    from the mean, so go on splitting while the Calinski-Harabasz index finds a new top.
    Then undo any slicing."""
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
    return _unsliced(points, best, progress)


def _unsliced(points: Floats, partition: Partition, progress: Progress) -> Partition:
    """Join the clusters pair by pair, by their own spreads, and stop where they are likeliest."""
    scatters, shapes = scatter_by_feature(points), [(partition.sizes, partition.centres)]
    while len(shapes[-1][0]) > 2:
        shapes.append(_joined(*shapes[-1], scatters=_within(scatters, *shapes[-1])))
    _, centres = max(shapes, key=lambda shape: likelihood(scatters, *shape))
    both = partition, k_means(points, centres, progress)
    return max(both, key=lambda one: likelihood(scatters, one.sizes, one.centres))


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
    for _ in range(_MOST_REFILLS):
        if len(partition.sizes) >= count:
            break
        centres = spread_out(points, partition.centres, count, rng)
        if len(centres) == len(partition.sizes):
            break
        partition = k_means(points, centres, progress)
    return partition


def explained_by_count(points: Floats, chosen: Partition, progress: Progress) -> dict[int, float]:
    """Shares of the scatter, from merging and splitting the chosen clusters."""
    found, partition, scatter = [chosen], chosen, scatter_of(points)
    while len(partition.sizes) > max(len(chosen.sizes) - MOST_SUGGESTED, 1):
        _, centres = _joined(partition.sizes, partition.centres)
        found.append(partition := k_means(points, centres, progress))
    partition = chosen
    while len(partition.sizes) < min(max(len(chosen.sizes) + _LOOK_AHEAD, 8), MOST_SUGGESTED):
        if not (grown := list(_splits(points, partition, progress))):
            break
        found.append(partition := max(grown, key=lambda one: one.explained))
    return {len(one.sizes): one.explained / scatter for one in found}


def _within(scatters: Floats, sizes: Floats, centres: Floats) -> Floats:
    return np.maximum(scatters - sizes @ centres**2, _LEAST_SHARE_WITHIN * scatters + 1e-300)


def _joined(sizes: Floats, centres: Floats, scatters: Floats | float = 1) -> tuple[Floats, Floats]:
    """After joining the pair that loses least, with each feature's loss divided by its scatter."""
    distances = np.sum((centres[:, None] - centres) ** 2 / scatters, axis=2)
    losses = distances / np.add.outer(1 / sizes, 1 / sizes)
    pairs = np.triu_indices(len(sizes), 1)
    pair = np.transpose(pairs)[losses[pairs].argmin()]
    centre = np.average(centres[pair], axis=0, weights=sizes[pair])
    return (
        np.r_[np.delete(sizes, pair), sizes[pair].sum()],
        np.r_[np.delete(centres, pair, 0), [centre]],
    )


def _splits(points: Floats, partition: Partition, progress: Progress) -> Iterator[Partition]:
    for c, centre in enumerate(partition.centres):
        if partition.sizes[c] >= _FEWEST_ROWS_TO_SPLIT:
            own = columns_at(points, np.flatnonzero(partition.labels == c)) - centre[:, None]
            deviant = sequential.most_deviant(own, progress).centre
            halves = k_means(own, np.array([deviant, 0 * deviant]), progress).centres + centre
            grown = k_means(points, np.r_[np.delete(partition.centres, c, 0), halves], progress, 50)
            if len(grown.sizes) > len(partition.sizes):
                yield grown
