"""Clusters taken one by one, each as far from the grand mean as can be (sections 3.2, 5.1)."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.clusters.kmeans import columns_at, sample_of, scatter_of, squared_lengths
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers, Mask

LEAST_SHARE = 0.05
"""Of the scatter, for a cluster to be taken unasked."""
_MOST_EXTRACTED = 200
_MOST_OVERLAPPING = 10
_MOST_STEPS = 200
_N_STARTS = 8
_SWEEPS = 10


@dataclass(frozen=True, eq=False)
class Cluster:
    rows: Integers
    centre: Floats

    @property
    def contribution(self) -> float:
        return float(len(self.rows) * self.centre @ self.centre)


def is_nearer(points: Floats, centre: Floats) -> Mask:
    """To the centre than to the origin."""
    return np.asarray(centre @ points > centre @ centre / 2)


def most_deviant(points: Floats, progress: Progress, start: Floats | None = None) -> Cluster:
    """SCC: from the farthest row, take those nearer to the centre than to the origin, and move
    the centre to their mean, until nothing changes."""
    centre = points[:, squared_lengths(points).argmax()] if start is None else start
    members = np.zeros(points.shape[1], dtype=bool)
    for _ in range(_MOST_STEPS):
        progress.check()
        before, members = members, is_nearer(points, centre)
        if (members == before).all() or not members.any():
            break
        centre = points @ members.astype(float) / np.count_nonzero(members)
    return Cluster(np.flatnonzero(members), centre)


def anomalous_clusters(points: Floats, progress: Progress, least_left: float = 0) -> list[Cluster]:
    """Each is taken from the rows that are left, while those hold this share of the scatter."""
    least_scatter = max(least_left, 1e-12) * scatter_of(points)
    rows, clusters = np.arange(points.shape[1]), list[Cluster]()
    while len(clusters) < _MOST_EXTRACTED and scatter_of(points) > least_scatter:
        found = most_deviant(points, progress)
        clusters.append(Cluster(rows[found.rows], found.centre))
        left = np.delete(np.arange(len(rows)), found.rows)
        points, rows = columns_at(points, left), rows[left]
    return clusters


def weighty(clusters: list[Cluster], scatter: float) -> list[Cluster]:
    """The first ones out are often mere outliers, so size and not order decides. Greatest first."""
    ranked = sorted(clusters, key=lambda cluster: -cluster.contribution)
    kept = [c for c in ranked if len(c.rows) > 1 and c.contribution >= LEAST_SHARE * scatter]
    return kept or ranked[:1]


def overlapping_clusters(
    points: Floats, count: int | None, refitting: str, rng: np.random.Generator, progress: Progress
) -> tuple[list[Cluster], float]:
    """SEFIT: fit one cluster, subtract it, and go on. Also gives the scatter that is left."""
    residuals, scatter, clusters = points.copy(), scatter_of(points), list[Cluster]()
    while len(clusters) < (count or _MOST_OVERLAPPING):
        found = _best_single(residuals, rng, progress)
        least = 1e-12 if count or not clusters else LEAST_SHARE
        if found.contribution < least * scatter:
            break
        clusters.append(found)
        if refitting == "sizes":
            clusters, residuals = _projected(points, clusters)
        else:
            residuals[:, found.rows] -= found.centre[:, None]
    for _ in range(_SWEEPS if refitting == "each" else 0):
        for place, old in enumerate(clusters):
            residuals[:, old.rows] += old.centre[:, None]
            new = clusters[place] = most_deviant(residuals, progress, old.centre)
            residuals[:, new.rows] -= new.centre[:, None]
    return [cluster for cluster in clusters if len(cluster.rows)], scatter_of(residuals)


def _best_single(residuals: Floats, rng: np.random.Generator, progress: Progress) -> Cluster:
    """The farthest row alone would often lead to an outlier, so other rows are tried too."""
    sample = sample_of(residuals, rng)
    starts = [None, *sample[:, rng.integers(sample.shape[1], size=_N_STARTS)].T]
    best = max(
        (most_deviant(sample, progress, start) for start in starts), key=lambda c: c.contribution
    )
    return most_deviant(residuals, progress, best.centre)


def _projected(points: Floats, clusters: list[Cluster]) -> tuple[list[Cluster], Floats]:
    """Rescale the centres together by least squares."""
    members = np.zeros((len(clusters), points.shape[1]))
    for own, cluster in zip(members, clusters, strict=True):
        own[cluster.rows] = 1
    centres = np.array([cluster.centre for cluster in clusters])
    gram = (members @ members.T) * (centres @ centres.T)
    factors = np.linalg.lstsq(gram, np.sum(centres * (members @ points.T), axis=1))[0]
    centres = centres * factors[:, None]
    rescaled = [Cluster(c.rows, centre) for c, centre in zip(clusters, centres, strict=True)]
    return rescaled, points - centres.T @ members
