"""Where K-Means starts, and how many clusters its scatter supports."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from outcrop.analyses.clusters import sequential
from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.hierarchy import two_means_starts
from outcrop.analyses.clusters.kmeans import (
    KMeansFit,
    k_means,
    k_means_plus_plus,
    points_at,
    scatter_by_feature,
    scatter_of,
)
from outcrop.analyses.clusters.weighting import (
    CaseWeights,
    effective_rows,
    mean_of,
    total_weight,
    weights_at,
)
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

MOST_SUGGESTED = 20
"""The most clusters that are suggested without valleys between them."""
_FEWEST_ROWS_TO_SPLIT = 4
_LOOK_AHEAD = 3
_RANDOM_STARTS = 10
_MOST_REFILLS = 20  # rows that differ only by rounding error would empty a new cluster every time
_LEAST_SHARE_WITHIN = 1e-3  # of a feature's scatter; a category can have none at all


def calinski_harabasz(explained: float, scatter: float, n_clusters: int, n_rows: float) -> float:
    """Return the Calinski-Harabasz index, the ratio of between- to within-cluster variance."""
    if n_clusters == 1:
        return 0
    left = max(scatter - explained, 1e-12 * scatter)
    return explained / (n_clusters - 1) / left * (n_rows - n_clusters)


def penalised_log_likelihood(
    scatters: Floats, sizes: Floats, centres: Floats, censoring: Censoring, n_effective: float
) -> float:
    """Return the penalised log-likelihood per row, for Gaussians of one diagonal covariance.

    The Calinski-Harabasz index takes clusters for round, and goes on slicing them along a column
    of mere noise. Slicing a Gaussian raises this only by the luck of where the rows lie, and so
    each cluster pays ln N for the choice of a row to cut at, where N is `n_effective`. `scatters`
    is (n_features,), `sizes` is (n_clusters,), and `centres` is (n_clusters, n_features).
    """
    n_rows = sizes.sum()
    shares = sizes / n_rows
    penalty = len(sizes) * np.log(n_effective) / n_effective
    within = _within_scatters(scatters, sizes, centres) + n_rows * censoring.hidden_variances
    log_volume = (censoring.measured_shares * np.log(within)).sum() / 2
    return float(shares @ np.log(shares) - log_volume - penalty)


def segments_by_index(
    points: Floats,
    weights: CaseWeights,
    censoring: Censoring,
    progress: Progress,
    fewest: float = 0,
) -> KMeansFit:
    """Return K-Means with a number of clusters that asks for no valleys.

    It starts from the substantial anomalous clusters (intelligent K-Means). Those merge groups that
    lie in one direction from the mean, so clusters are split while the Calinski-Harabasz index
    finds a new maximum. Then any slices of one group are merged again. No start or split may
    leave a cluster of under `fewest` rows.
    """
    n_rows = points.shape[1]
    mean = mean_of(points, weights)
    scatter = scatter_of(points, weights)
    offset = float(total_weight(points, weights) * mean @ mean)  # a sample is off centre

    def index(partition: KMeansFit) -> float:
        return calinski_harabasz(
            partition.explained - offset, scatter - offset, len(partition.sizes), n_rows
        )

    seeds = sequential.substantial(
        sequential.anomalous_clusters(points, weights, progress, sequential.LEAST_SHARE), scatter
    )
    first = k_means(points, np.array([seed.centre for seed in seeds]), progress, weights=weights)
    while first.counts.min() < fewest and len(first.sizes) > 1:
        centres = np.delete(first.centres, first.counts.argmin(), axis=0)
        first = k_means(points, centres, progress, weights=weights)
    best = latest = first
    while len(latest.sizes) < min(MOST_SUGGESTED, n_rows // 2, len(best.sizes) + _LOOK_AHEAD):
        least_count = min(max(fewest, 2), latest.counts.min())
        splits = _splits(points, weights, latest, progress, fewest)
        grown = [fit for fit in splits if fit.counts.min() >= least_count]
        if not grown:
            break
        latest = max(grown, key=lambda partition: partition.explained)
        best = max(best, latest, key=index)
        if len(first.sizes) < 2:
            first = latest
    if len(best.sizes) > MOST_SUGGESTED - _LOOK_AHEAD:  # it has no maximum, as along a ring
        best = first
    return _merged_by_likelihood(points, weights, best, censoring, progress)


def _merged_by_likelihood(
    points: Floats,
    weights: CaseWeights,
    partition: KMeansFit,
    censoring: Censoring,
    progress: Progress,
) -> KMeansFit:
    """Merge clusters pair by pair, and keep the number with the best penalised likelihood."""
    scatters = scatter_by_feature(points, weights)
    mergers = [(partition.sizes, partition.centres)]
    while len(mergers[-1][0]) > 2:
        sizes, centres = mergers[-1]
        within = _within_scatters(scatters, sizes, centres)
        mergers.append(_merge_nearest_pair(sizes, centres, within))
    likelihood = partial(
        penalised_log_likelihood,
        scatters,
        censoring=censoring,
        n_effective=effective_rows(points, weights),
    )
    _, centres = max(mergers, key=lambda merger: likelihood(*merger))
    both = partition, k_means(points, centres, progress, weights=weights)
    return max(both, key=lambda fit: likelihood(fit.sizes, fit.centres))


def best_of_restarts(
    points: Floats, weights: CaseWeights, count: int, rng: np.random.Generator, progress: Progress
) -> KMeansFit:
    """Return the best of several K-Means runs with `count` clusters.

    One starts from the greatest anomalous clusters, and wins a tie. The rest start by k-means++.
    """
    found = sorted(
        sequential.anomalous_clusters(points, weights, progress), key=lambda c: -c.contribution
    )
    starts = [np.array([cluster.centre for cluster in found[:count]])]
    starts += [np.empty((0, len(points))) for _ in range(_RANDOM_STARTS)]

    def fit_from(start: Floats) -> KMeansFit:
        centres = k_means_plus_plus(points, start, count, rng, weights)
        return k_means_with_refills(points, centres, count, rng, progress, weights)

    return max(map(fit_from, starts), key=lambda partition: round(partition.explained, 8))


def k_means_with_refills(
    points: Floats,
    centres: Floats,
    count: int,
    rng: np.random.Generator,
    progress: Progress,
    weights: CaseWeights = None,
) -> KMeansFit:
    """Run K-Means, with new centres for any that empty, while there are rows to put them on."""
    partition = k_means(points, centres, progress, weights=weights)
    for _ in range(_MOST_REFILLS):
        if len(partition.sizes) >= count:
            break
        centres = k_means_plus_plus(points, partition.centres, count, rng, weights)
        if len(centres) == len(partition.sizes):
            break
        partition = k_means(points, centres, progress, weights=weights)
    return partition


def explained_by_count(
    points: Floats, chosen: KMeansFit, progress: Progress, weights: CaseWeights = None
) -> dict[int, float]:
    """Return the share of the scatter that each number of clusters explains (the elbow curve).

    The other numbers come from merging and splitting the chosen clusters.
    """
    found = [chosen]
    partition = chosen
    scatter = scatter_of(points, weights)
    while len(partition.sizes) > max(len(chosen.sizes) - MOST_SUGGESTED, 1):
        _, centres = _merge_nearest_pair(partition.sizes, partition.centres)
        partition = k_means(points, centres, progress, weights=weights)
        found.append(partition)
    partition = chosen
    while len(partition.sizes) < min(max(len(chosen.sizes) + _LOOK_AHEAD, 8), MOST_SUGGESTED):
        grown = list(_splits(points, weights, partition, progress))
        if not grown:
            break
        partition = max(grown, key=lambda fit: fit.explained)
        found.append(partition)
    return {len(fit.sizes): fit.explained / scatter for fit in found}


def _within_scatters(scatters: Floats, sizes: Floats, centres: Floats) -> Floats:
    """Return each feature's within-cluster sum of squares, kept above zero."""
    return np.maximum(scatters - sizes @ centres**2, _LEAST_SHARE_WITHIN * scatters + 1e-300)


def _merge_nearest_pair(
    sizes: Floats, centres: Floats, scatters: Floats | float = 1
) -> tuple[Floats, Floats]:
    """Return the sizes and centres after merging the pair that is nearest by Ward's criterion.

    Each feature's loss is divided by its entry in `scatters`.
    """
    distances = np.sum((centres[:, None] - centres) ** 2 / scatters, axis=2)
    losses = distances / np.add.outer(1 / sizes, 1 / sizes)
    pairs = np.triu_indices(len(sizes), 1)
    pair = np.transpose(pairs)[losses[pairs].argmin()]
    centre = np.average(centres[pair], axis=0, weights=sizes[pair])
    return (
        np.r_[np.delete(sizes, pair), sizes[pair].sum()],
        np.r_[np.delete(centres, pair, 0), [centre]],
    )


def _splits(
    points: Floats,
    weights: CaseWeights,
    partition: KMeansFit,
    progress: Progress,
    fewest: float = 2,
) -> Iterator[KMeansFit]:
    """Yield K-Means on all the rows after splitting each cluster in turn by 2-means."""
    for c, centre in enumerate(partition.centres):
        if partition.counts[c] >= _FEWEST_ROWS_TO_SPLIT:
            rows = np.flatnonzero(partition.labels == c)
            own = points_at(points, rows) - centre[:, None]
            own_weights = weights_at(weights, rows)
            for start in two_means_starts(own, own_weights, progress):
                halves = k_means(own, start, progress, weights=own_weights)
                if halves.counts.min() >= fewest:  # in many features, one row may stand alone
                    break
            centres = np.r_[np.delete(partition.centres, c, 0), halves.centres + centre]
            grown = k_means(points, centres, progress, most_passes=50, weights=weights)
            if len(grown.sizes) > len(partition.sizes):
                yield grown
