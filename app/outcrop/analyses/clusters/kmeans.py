"""K-Means (section 4.1). Points are (n_features, n_rows) throughout, centred on the grand mean."""

from dataclasses import dataclass, replace

import numpy as np

from core_cy.kmeans import reassign
from outcrop.analyses.clusters.weighting import CaseWeights, weighted, weights_at
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Codes, Floats, Integers, Mask

SAMPLE_ROWS = 5_000
_ROUNDING_ERROR = 1e-20  # in a squared distance, as a share of the rows' mean squared length
_MOST_PASSES = 1_000


@dataclass(frozen=True, eq=False)
class KMeansFit:
    """The outcome of K-Means."""

    labels: Codes
    """(n_rows,): the cluster of each row."""
    centres: Floats
    """(n_clusters, n_features): the mean of each cluster."""
    sizes: Floats
    """(n_clusters,): the weight of each cluster, which without case weights is its rows."""
    counts: Floats
    """(n_clusters,): the number of rows in each."""
    labelling_centres: Floats
    """The centres that gave the labels. They are not the means if the passes were cut short."""
    features: Mask | None = None
    """(n_features,): those that gave the labels, if not all did."""

    @property
    def explained(self) -> float:
        """Return the between-cluster sum of squares, about the origin."""
        return float(self.sizes @ np.einsum("ck,ck->c", self.centres, self.centres))


def k_means(
    points: Floats,
    centres: Floats,
    progress: Progress,
    most_passes: int = _MOST_PASSES,
    *,
    weights: CaseWeights = None,
) -> KMeansFit:
    """Run Lloyd's algorithm from centres, (n_clusters, n_features), until no row moves.

    A cluster that empties is dropped.
    """
    labels = np.full(points.shape[1], -1, dtype=np.int32)
    sums = np.zeros((len(centres), len(points) + 1))
    totals = sums
    means = np.array(centres, order="C")
    drifts = np.zeros(len(centres))
    deadlines = np.zeros(len(labels))

    def one_pass(start: int, stop: int) -> tuple[int, Floats]:
        moved = np.zeros(sums.shape)
        count = reassign(points, labelling_centres, drifts, start, stop, labels, deadlines, moved)
        return count, moved

    for _ in range(most_passes):
        labelling_centres = means
        n_changed = 0
        for count, moved in over_rows(one_pass, len(labels), progress):
            n_changed += count
            sums += moved
        if weights is not None:
            totals = _weighted_sums(points, weights, labels, len(sums))
        is_filled = sums[:, -1:] > 0
        sizes = np.where(is_filled, totals[:, -1:], 1)
        means = np.where(is_filled, totals[:, :-1] / sizes, labelling_centres)
        steps = np.linalg.norm(means - labelling_centres, axis=1)
        drifts += steps + steps.max()
        if not n_changed:
            break
    kept = sums[:, -1] > 0
    if not kept.all():
        labels = (np.cumsum(kept, dtype=np.int32) - 1)[labels]
    return KMeansFit(
        labels,
        centres=means[kept],
        sizes=totals[kept, -1],
        counts=sums[kept, -1],
        labelling_centres=labelling_centres[kept],
    )


def k_means_in(
    features: Mask | None,
    points: Floats,
    centres: Floats,
    progress: Progress,
    most_passes: int = _MOST_PASSES,
    *,
    weights: CaseWeights = None,
) -> KMeansFit:
    """Run K-Means by some of the features, or by all if that is None. The means are of all.

    The labelling centres are zero in the other features, which so have no say in the nearest.
    """
    if features is None:
        return k_means(points, centres, progress, most_passes, weights=weights)
    fit = k_means(points[features], centres[:, features], progress, most_passes, weights=weights)
    labelling_centres = np.zeros((len(fit.sizes), len(points)))
    labelling_centres[:, features] = fit.labelling_centres
    whole = k_means(points, labelling_centres, progress, most_passes=1, weights=weights)
    return replace(whole, features=features)


def _weighted_sums(points: Floats, weights: Floats, labels: Codes, n_clusters: int) -> Floats:
    """Return each cluster's weighted sums and then its weight, (n_clusters, n_features + 1).

    They are added afresh, since subtracting a heavy row could leave only rounding error.
    """
    clusters = labels.astype(np.intp)
    sums = [np.bincount(clusters, values * weights, n_clusters) for values in points]
    return np.column_stack([*sums, np.bincount(clusters, weights, n_clusters)])


def nearest(points: Floats, centres: Floats, progress: Progress) -> Codes:
    """Return the index of each row's nearest centre, (n_rows,). The first wins a tie."""
    labels = np.full(points.shape[1], -1, dtype=np.int32)
    centres = np.ascontiguousarray(centres)
    shape = (len(centres), len(points) + 1)
    drifts = np.zeros(len(centres))
    deadlines = np.zeros(len(labels))
    over_rows(
        lambda start, stop: reassign(
            points, centres, drifts, start, stop, labels, deadlines, np.zeros(shape)
        ),
        len(labels),
        progress,
    )
    return labels


def scatter_of(points: Floats, weights: CaseWeights = None) -> float:
    """Return the data scatter: the sum of squares of all the values."""
    return float(weighted(squared_lengths(points), weights).sum())


def scatter_by_feature(points: Floats, weights: CaseWeights = None) -> Floats:
    """Return each feature's sum of squares, (n_features,)."""
    return np.asarray(np.einsum("ki,ki->k", weighted(points, weights), points))


def squared_lengths(points: Floats) -> Floats:
    """Return each row's squared distance from the origin, (n_rows,)."""
    return np.asarray(np.einsum("ki,ki->i", points, points))


def points_at(points: Floats, rows: Integers) -> Floats:
    """Return a contiguous copy of these rows' points, (n_features, len(rows))."""
    return points.take(rows, axis=1)


def sample_of(
    points: Floats, weights: CaseWeights, rng: np.random.Generator, most: int = SAMPLE_ROWS
) -> tuple[Floats, CaseWeights]:
    """Return a random sample of the rows, in order, or `points` itself if it has few enough.

    The rows keep their weights.
    """
    n_rows = points.shape[1]
    if n_rows <= most:
        return points, weights
    rows = np.sort(rng.choice(n_rows, most, replace=False))
    return points_at(points, rows), weights_at(weights, rows)


def k_means_plus_plus(
    points: Floats,
    centres: Floats,
    count: int,
    rng: np.random.Generator,
    weights: CaseWeights = None,
) -> Floats:
    """Add centres at rows drawn by their squared distance from those so far (k-means++).

    There are fewer than `count` only if the rows have no more different places.
    """
    chosen = list(centres) or [points[:, rng.integers(points.shape[1])]]
    distances = np.min([squared_lengths(points - centre[:, None]) for centre in chosen], axis=0)
    negligible = _ROUNDING_ERROR * scatter_of(points) / points.shape[1]
    while len(chosen) < count and distances.max() > negligible:
        odds = weighted(distances, weights)
        chosen.append(points[:, rng.choice(len(odds), p=odds / odds.sum())])
        distances = np.minimum(distances, squared_lengths(points - chosen[-1][:, None]))
    return np.array(chosen)
