"""The classes that lie end to end on one thin curve, across a gap that chance could have left.

Among n rows along a curve, the widest gap is about ln n times the mean one. That is beyond the
reach of the nearest neighbours, and both EM and the spanning tree cut the curve just there.
"""

import numpy as np
from scipy.spatial.distance import cdist

from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.table.arrays import Floats, Mask

_MOST_DIMENSION = 1.5
_LEAST_ELONGATION = 2.0  # a class's deviation along the line to another, over that across it
_CLEARANCES = 1.3, 6.0  # nearer classes lie upon each other, and farther ones need no test
_SIGNIFICANCE = 0.01  # for the widest gap in the table


def end_to_end(layout: ClassLayout, may_be_joined: Mask) -> list[tuple[int, int]]:
    """Return those of the marked pairs of classes that continue one another, the surest first."""
    graph = layout.graph
    if graph.dimension > _MOST_DIMENSION or graph.points.shape[1] < 2 or graph.cases.codes:
        return []
    members = [graph.points[layout.labels == c] for c in range(layout.fit.n_classes)]
    is_in_line = may_be_joined & _are_in_line(members)
    p_values = {
        (a, b): _p_value_of_gap(members[a], members[b])
        for a, b in np.argwhere(np.triu(is_in_line, 1)).tolist()
    }
    least = _SIGNIFICANCE / graph.cases.n_rows
    pairs = [pair for pair, p_value in p_values.items() if p_value > least]
    return sorted(pairs, key=lambda pair: -p_values[pair])


def _are_in_line(members: list[Floats]) -> Mask:
    """Mark the pairs of sets that are both long and thin along the line between their centres."""
    centres = np.array([rows.sum(axis=0) / max(len(rows), 1) for rows in members])
    shifts = centres - centres[:, None]
    distances = np.linalg.norm(shifts, axis=2)
    directions = shifts / distances.clip(1e-30)[:, :, None]
    along = np.empty(distances.shape)
    across = np.empty(distances.shape)
    for c, rows in enumerate(members):
        offsets = rows - centres[c]
        covariance = offsets.T @ offsets / max(len(rows), 1)
        along[c] = np.sum(directions[c] @ covariance * directions[c], axis=1).clip(0)
        across[c] = covariance.trace() - along[c]
    is_thin = along > _LEAST_ELONGATION**2 * across
    reach = np.sqrt(along) + np.sqrt(along.T)
    nearest, farthest = _CLEARANCES
    abuts = (nearest * reach < distances) & (distances < farthest * reach)
    return np.asarray(is_thin & is_thin.T & abuts)


def _p_value_of_gap(first: Floats, second: Floats) -> float:
    """Return the chance of so wide a gap at a given place among rows spread evenly on a line."""
    direction = second.mean(axis=0) - first.mean(axis=0)
    direction /= np.linalg.norm(direction)
    length = np.ptp(first @ direction) + np.ptp(second @ direction)
    gap = cdist(first, second).min()
    return float((length / (length + gap)) ** (len(first) + len(second) - 2))
