"""The test for gaps: boundaries are fitted again on half of the rows, and tested on the rest."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.clusters.hierarchy import bisector
from outcrop.analyses.clusters.kmeans import k_means, k_means_in, points_at
from outcrop.analyses.clusters.methods import Clusterer, Clustering
from outcrop.analyses.clusters.model import (
    Assigner,
    MergedAssigner,
    NearestCentreAssigner,
    SplitAssigner,
)
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.preparation import gap_features
from outcrop.analyses.clusters.weighting import mean_of_members, weights_at
from outcrop.declaration.analysis import Run
from outcrop.results.labels import labels_of
from outcrop.runtime.threads import aside
from outcrop.statistics.gaps import Gap, find_gaps
from outcrop.statistics.resampling import random_halves
from outcrop.table import Table
from outcrop.table.arrays import Integers, Mask

_ROWS_FOR_GAPS = 20_000
_CELLS_FOR_GAPS = 5_000_000


def held_out_gaps(
    run: Run[ClustersParameters], table: Table, clusterer: Clusterer, clustering: Clustering
) -> list[Gap]:
    """Test the clusters for gaps. Rows in no cluster are one more group.

    K-Means and splits by hand are fitted again on each half of the rows, so that the other is held
    out.
    """
    rng = np.random.default_rng([run.seed, 1])
    features = clusterer.features
    sampling = run.inputs.sampling_in_use()
    halves = random_halves(sampling, min(_ROWS_FOR_GAPS, _CELLS_FOR_GAPS // len(features)), rng)
    if not (len(halves.training) and len(halves.test)):
        return []
    rows = halves.rows
    points = points_at(clusterer.points, rows)

    def labels_from(half: Integers) -> Integers:
        weights = weights_at(sampling.weights, half)
        training = replace(clusterer, points=points_at(clusterer.points, half), weights=weights)
        assigner = _refitted_assigner(
            clustering.assigner, training, run.parameters.method, clustering.deciding_features
        )
        members = aside(lambda: assigner.members(points), run.progress)
        labels = labels_of(members, len(rows))
        return np.where(labels < 0, len(members), labels)

    labels = np.array([labels_from(halves.training), labels_from(halves.test)])
    tested = gap_features(table.take(rows), features, rng, run.progress)
    significance = run.parameters.significance
    return find_gaps(
        tested, labels, len(halves.training), significance, run.progress, sampling.take(rows)
    )


def _refitted_assigner(
    assigner: Assigner, training: Clusterer, method: str, deciding_features: Mask | None
) -> Assigner:
    """Refit K-Means and 2-means splits. A part that the rows cannot bear stays as it is."""
    if isinstance(assigner, MergedAssigner | SplitAssigner):
        before = _refitted_assigner(assigner.before, training, method, deciding_features)
        assigner = replace(assigner, before=before)
        if isinstance(assigner, SplitAssigner) and method != "conceptual":
            return _with_refitted_plane(assigner, training)
    elif isinstance(assigner, NearestCentreAssigner) and method == "k-means":
        fit = k_means_in(
            deciding_features,
            training.points,
            assigner.centres,
            training.progress,
            weights=training.weights,
        )
        if len(fit.centres) == len(assigner.centres):
            return replace(assigner, centres=fit.labelling_centres)
    return assigner


def _with_refitted_plane(split: SplitAssigner, training: Clusterer) -> SplitAssigner:
    """Run 2-means from the two sides of a split, so that they keep their numbers."""
    rows = split.before.members(training.points)[split.cluster]
    points = points_at(training.points, rows)
    weights = weights_at(training.weights, rows)
    sides = split.plane.sides(points)
    if sides.all() or not sides.any():
        return split
    centres = np.array([mean_of_members(points, own, weights) for own in (~sides, sides)])
    fit = k_means(points, centres, training.progress, weights=weights)
    return replace(split, plane=bisector(*fit.centres)) if len(fit.centres) == 2 else split
