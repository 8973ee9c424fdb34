"""Sums over rows that may have case weights. None stands for equal ones, and costs nothing.

Weights are (n_rows,) and positive, and points are (n_features, n_rows).
"""

import numpy as np

from outcrop.table.arrays import Floats, Integers, Mask

CaseWeights = Floats | None


def weights_at(weights: CaseWeights, rows: Integers | Mask | slice) -> CaseWeights:
    """Return the weights of some of the rows."""
    return None if weights is None else weights[rows]


def weighted(values: Floats, weights: CaseWeights) -> Floats:
    """Multiply the values of each row, which lie along the last axis, by its weight."""
    return values if weights is None else values * weights


def total_weight(points: Floats, weights: CaseWeights) -> float:
    """Return the weight of all the rows, which without weights is their number."""
    return points.shape[1] if weights is None else float(weights.sum())


def effective_rows(points: Floats, weights: CaseWeights) -> float:
    """Return how many rows of equal weight would give as exact a mean (Kish's effective size)."""
    return points.shape[1] if weights is None else float(weights.sum() ** 2 / (weights @ weights))


def mean_of(points: Floats, weights: CaseWeights) -> Floats:
    """Return the mean of the rows, (n_features,)."""
    return np.asarray(points.mean(axis=1) if weights is None else points @ weights / weights.sum())


def weight_of(members: Mask, weights: CaseWeights) -> float:
    """Return the weight of the marked rows, which without weights is their number."""
    return int(np.count_nonzero(members)) if weights is None else float(weights @ members)


def mean_of_members(points: Floats, members: Mask, weights: CaseWeights) -> Floats:
    """Return the mean of the marked rows, (n_features,), without copying them."""
    return points @ weighted(members.astype(float), weights) / weight_of(members, weights)
