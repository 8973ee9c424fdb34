"""K-Means (section 4.1). Points are (n_features, n_rows) throughout, centred on the grand mean."""

from dataclasses import dataclass

import numpy as np

from core_cy.kmeans import reassign
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Codes, Floats, Integers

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
    labelling_centres: Floats
    """The centres that gave the labels. They are not the means if the passes were cut short."""

    @property
    def explained(self) -> float:
        """Return the between-cluster sum of squares, about the origin."""
        return float(self.sizes @ np.einsum("ck,ck->c", self.centres, self.centres))


def k_means(
    points: Floats, centres: Floats, progress: Progress, most_passes: int = _MOST_PASSES
) -> KMeansFit:
    """Run Lloyd's algorithm from centres, (n_clusters, n_features), until no row moves.

    A cluster that empties is dropped.
    """
    labels = np.full(points.shape[1], -1, dtype=np.int32)
    sums = np.zeros((len(centres), len(points) + 1))
    means = np.array(centres, order="C")
    drifts = np.zeros(len(centres))
    deadlines = np.zeros(len(labels))

    def one_pass(start: int, stop: int) -> tuple[int, Floats]:
        moved = np.zeros(sums.shape)
        return reassign(
            points, labelling_centres, drifts, start, stop, labels, deadlines, moved
        ), moved

    for _ in range(most_passes):
        labelling_centres = means
        n_changed = 0
        for count, moved in over_rows(one_pass, len(labels), progress):
            n_changed += count
            sums += moved
        sizes = sums[:, -1:]
        means = np.where(sizes > 0, sums[:, :-1] / np.maximum(sizes, 1), labelling_centres)
        steps = np.linalg.norm(means - labelling_centres, axis=1)
        drifts += steps + steps.max()
        if not n_changed:
            break
    kept = sums[:, -1] > 0
    if not kept.all():
        labels = (np.cumsum(kept, dtype=np.int32) - 1)[labels]
    return KMeansFit(
        labels, centres=means[kept], sizes=sums[kept, -1], labelling_centres=labelling_centres[kept]
    )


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


def scatter_of(points: Floats) -> float:
    """Return the data scatter: the sum of squares of all the values."""
    return float(squared_lengths(points).sum())


def scatter_by_feature(points: Floats) -> Floats:
    """Return each feature's sum of squares, (n_features,)."""
    return np.asarray(np.einsum("ki,ki->k", points, points))


def squared_lengths(points: Floats) -> Floats:
    """Return each row's squared distance from the origin, (n_rows,)."""
    return np.asarray(np.einsum("ki,ki->i", points, points))


def points_at(points: Floats, rows: Integers) -> Floats:
    """Return a contiguous copy of these rows' points, (n_features, len(rows))."""
    return points.take(rows, axis=1)


def sample_of(points: Floats, rng: np.random.Generator, most: int = SAMPLE_ROWS) -> Floats:
    """Return a random sample of the rows, in order, or `points` itself if it has few enough."""
    n_rows = points.shape[1]
    if n_rows <= most:
        return points
    return points_at(points, np.sort(rng.choice(n_rows, most, replace=False)))


def k_means_plus_plus(
    points: Floats, centres: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Add centres at rows drawn by their squared distance from those so far (k-means++).

    There are fewer than `count` only if the rows have no more different places.
    """
    chosen = list(centres) or [points[:, rng.integers(points.shape[1])]]
    distances = np.min([squared_lengths(points - centre[:, None]) for centre in chosen], axis=0)
    negligible = _ROUNDING_ERROR * scatter_of(points) / points.shape[1]
    while len(chosen) < count and distances.max() > negligible:
        chosen.append(points[:, rng.choice(len(distances), p=distances / distances.sum())])
        distances = np.minimum(distances, squared_lengths(points - chosen[-1][:, None]))
    return np.array(chosen)
