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
class Partition:
    labels: Codes
    centres: Floats
    sizes: Floats
    deciders: Floats
    """The centres that gave the labels. They differ from the means if the passes were cut short."""

    @property
    def explained(self) -> float:
        return float(self.sizes @ np.einsum("ck,ck->c", self.centres, self.centres))


def k_means(
    points: Floats, centres: Floats, progress: Progress, most_passes: int = _MOST_PASSES
) -> Partition:
    """Until no row moves. A cluster that empties is dropped."""
    labels = np.full(points.shape[1], -1, dtype=np.int32)
    sums = np.zeros((len(centres), len(points) + 1))
    means, drifts, deadlines = (
        np.array(centres, order="C"),
        np.zeros(len(centres)),
        np.zeros(len(labels)),
    )

    def one_pass(start: int, stop: int) -> tuple[int, Floats]:
        moved = np.zeros(sums.shape)
        return reassign(points, deciders, drifts, start, stop, labels, deadlines, moved), moved

    for _ in range(most_passes):
        deciders, n_changed = means, 0
        for count, moved in over_rows(one_pass, len(labels), progress):
            n_changed += count
            sums += moved
        sizes = sums[:, -1:]
        means = np.where(sizes > 0, sums[:, :-1] / np.maximum(sizes, 1), deciders)
        steps = np.linalg.norm(means - deciders, axis=1)
        drifts += steps + steps.max()
        if not n_changed:
            break
    kept = sums[:, -1] > 0
    if not kept.all():
        labels = (np.cumsum(kept, dtype=np.int32) - 1)[labels]
    return Partition(labels, means[kept], sums[kept, -1], deciders[kept])


def nearest(points: Floats, centres: Floats, progress: Progress) -> Codes:
    labels, centres = np.full(points.shape[1], -1, dtype=np.int32), np.ascontiguousarray(centres)
    shape, drifts, deadlines = (
        (len(centres), len(points) + 1),
        np.zeros(len(centres)),
        np.zeros(len(labels)),
    )
    over_rows(
        lambda start, stop: reassign(
            points, centres, drifts, start, stop, labels, deadlines, np.zeros(shape)
        ),
        len(labels),
        progress,
    )
    return labels


def scatter_of(points: Floats) -> float:
    return float(squared_lengths(points).sum())


def scatter_by_feature(points: Floats) -> Floats:
    return np.asarray(np.einsum("ki,ki->k", points, points))


def squared_lengths(points: Floats) -> Floats:
    return np.asarray(np.einsum("ki,ki->i", points, points))


def columns_at(points: Floats, rows: Integers) -> Floats:
    return points.take(rows, axis=1)


def sample_of(points: Floats, rng: np.random.Generator, most: int = SAMPLE_ROWS) -> Floats:
    n_rows = points.shape[1]
    return (
        points if n_rows <= most else columns_at(points, np.sort(rng.choice(n_rows, most, False)))
    )


def spread_out(points: Floats, centres: Floats, count: int, rng: np.random.Generator) -> Floats:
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
