"""Fitting the boundaries of clusters again on some rows, so that the others can test them."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.clusters.hierarchy import bisector
from outcrop.analyses.clusters.kmeans import k_means, k_means_in, points_at
from outcrop.analyses.clusters.methods import Clusterer
from outcrop.analyses.clusters.model import (
    Assigner,
    MergedAssigner,
    NearestCentreAssigner,
    SplitAssigner,
)
from outcrop.analyses.clusters.weighting import mean_of_members, weights_at
from outcrop.table.arrays import Mask


def refitted_assigner(
    assigner: Assigner, training: Clusterer, method: str, deciding_features: Mask | None
) -> Assigner:
    """Refit K-Means and 2-means splits. A part that the rows cannot bear stays as it is."""
    if isinstance(assigner, MergedAssigner | SplitAssigner):
        before = refitted_assigner(assigner.before, training, method, deciding_features)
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
