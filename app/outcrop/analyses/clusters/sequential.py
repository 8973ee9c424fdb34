"""Clusters taken one by one, each as far from the grand mean as can be (sections 3.2, 5.1)."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.clusters.kmeans import points_at, sample_of, scatter_of, squared_lengths
from outcrop.analyses.clusters.weighting import (
    CaseWeights,
    mean_of_members,
    weight_of,
    weighted,
    weights_at,
)
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers, Mask

LEAST_SHARE = 0.05
"""The share of the scatter that a cluster must explain, when no number of them is asked for."""
_MOST_EXTRACTED = 200
_MOST_OVERLAPPING = 10
_MOST_STEPS = 200
_N_STARTS = 8
_SWEEPS = 10


@dataclass(frozen=True, eq=False)
class Cluster:
    """Some rows, and the centre, (n_features,), that is fitted to them."""

    rows: Integers
    centre: Floats
    weight: float
    """That of its rows together, which without case weights is their number."""

    @property
    def contribution(self) -> float:
        """Return the scatter that it explains: its weight times its centre's squared length."""
        return float(self.weight * self.centre @ self.centre)


def is_nearer_than_origin(points: Floats, centre: Floats) -> Mask:
    """Return a mask of the rows that are nearer to the centre than to the origin."""
    return np.asarray(centre @ points > centre @ centre / 2)


def anomalous_cluster(
    points: Floats, weights: CaseWeights, progress: Progress, start: Floats | None = None
) -> Cluster:
    """Find one anomalous cluster by separate-and-conquer clustering (SCC).

    From `start`, or else the farthest row, take the rows nearer to the centre than to the origin,
    and move the centre to their mean, until nothing changes.
    """
    centre = points[:, squared_lengths(points).argmax()] if start is None else start
    members = np.zeros(points.shape[1], dtype=bool)
    for _ in range(_MOST_STEPS):
        progress.check()
        before = members
        members = is_nearer_than_origin(points, centre)
        if (members == before).all() or not members.any():
            break
        centre = mean_of_members(points, members, weights)
    return Cluster(np.flatnonzero(members), centre, weight_of(members, weights))


def anomalous_clusters(
    points: Floats, weights: CaseWeights, progress: Progress, least_left: float = 0
) -> list[Cluster]:
    """Extract disjoint anomalous clusters, in the order found.

    Each comes from the rows that are left, while those hold over `least_left` of the scatter.
    """
    least_scatter = max(least_left, 1e-12) * scatter_of(points, weights)
    rows = np.arange(points.shape[1])
    clusters = list[Cluster]()
    while len(clusters) < _MOST_EXTRACTED and scatter_of(points, weights) > least_scatter:
        found = anomalous_cluster(points, weights, progress)
        clusters.append(replace(found, rows=rows[found.rows]))
        left = np.delete(np.arange(len(rows)), found.rows)
        points = points_at(points, left)
        weights = weights_at(weights, left)
        rows = rows[left]
    return clusters


def substantial(clusters: list[Cluster], scatter: float) -> list[Cluster]:
    """Return the clusters with two rows and LEAST_SHARE of the scatter, or else the greatest.

    They come greatest first. The first ones found are often mere outliers, so order cannot decide.
    """
    ranked = sorted(clusters, key=lambda cluster: -cluster.contribution)
    kept = [c for c in ranked if len(c.rows) > 1 and c.contribution >= LEAST_SHARE * scatter]
    return kept or ranked[:1]


def overlapping_clusters(
    points: Floats,
    weights: CaseWeights,
    count: int | None,
    refitting: str,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[list[Cluster], float]:
    """Fit additive clusters by SEFIT, and return them with the residual scatter.

    One cluster at a time is fitted to the residuals, and subtracted from them.
    """
    residuals = points.copy()
    scatter = scatter_of(points, weights)
    clusters = list[Cluster]()
    while len(clusters) < (count or _MOST_OVERLAPPING):
        found = _best_single(residuals, weights, rng, progress)
        least = 1e-12 if count or not clusters else LEAST_SHARE
        if found.contribution < least * scatter:
            break
        clusters.append(found)
        if refitting == "sizes":
            clusters, residuals = _projected(points, weights, clusters)
        else:
            residuals[:, found.rows] -= found.centre[:, None]
    n_sweeps = _SWEEPS if refitting == "each" else 0
    for _ in range(n_sweeps):
        for place, old in enumerate(clusters):
            residuals[:, old.rows] += old.centre[:, None]
            new = clusters[place] = anomalous_cluster(residuals, weights, progress, old.centre)
            residuals[:, new.rows] -= new.centre[:, None]
    return [cluster for cluster in clusters if len(cluster.rows)], scatter_of(residuals, weights)


def _best_single(
    residuals: Floats, weights: CaseWeights, rng: np.random.Generator, progress: Progress
) -> Cluster:
    """Return the best of several SCC runs, as the farthest row often leads to an outlier."""
    sample, sample_weights = sample_of(residuals, weights, rng)
    starts = [None, *sample[:, rng.integers(sample.shape[1], size=_N_STARTS)].T]
    best = max(
        (anomalous_cluster(sample, sample_weights, progress, start) for start in starts),
        key=lambda c: c.contribution,
    )
    return anomalous_cluster(residuals, weights, progress, best.centre)


def _projected(
    points: Floats, weights: CaseWeights, clusters: list[Cluster]
) -> tuple[list[Cluster], Floats]:
    """Rescale the centres together by least squares. Also return the residuals."""
    members = np.zeros((len(clusters), points.shape[1]))
    for own, cluster in zip(members, clusters, strict=True):
        own[cluster.rows] = 1
    centres = np.array([cluster.centre for cluster in clusters])
    weighted_members = weighted(members, weights)
    gram = (weighted_members @ members.T) * (centres @ centres.T)
    factors = np.linalg.lstsq(gram, np.sum(centres * (weighted_members @ points.T), axis=1))[0]
    centres = centres * factors[:, None]
    rescaled = [replace(c, centre=centre) for c, centre in zip(clusters, centres, strict=True)]
    return rescaled, points - centres.T @ members
