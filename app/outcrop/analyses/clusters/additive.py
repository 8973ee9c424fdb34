"""Additive clusters of similarities (section 3.1), fitted one after another by SEFIT (3.2).

The similarity of two objects is a constant, plus the intensity of each cluster that has both.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers, Mask

_LEAST_GAIN = 0.01  # of the scatter; a cluster that explains less is not worth reading
_MOST_SUGGESTED = 12
_MOST_STARTS = 30
_MOST_REFITS = 5
_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class AdditiveClusters:
    """The clusters, by the scatter that each explains beyond the others."""

    members: list[Integers]
    intensities: Floats
    constant: float
    explained: float
    """The share of the scatter of the pairs about their mean."""

    def apply(self, table: Table) -> Table:
        """Refuse, since the clusters are lists of objects and hold no rule."""
        raise OutcropError(
            "Additive clusters are lists of the objects that were fitted, so they cannot place "
            "new ones. Add those to the table of similarities, and run Clusters again."
        )


@dataclass(frozen=True, eq=False)
class _Fit:
    """Some clusters with their least-squares intensities, none of which is below zero."""

    memberships: Mask
    """(n_clusters, n_objects)"""
    intensities: Floats
    mean_added: float
    """What the clusters add to the average pair."""
    explained: float
    """A sum of squares over the pairs."""


def additive_clusters(
    similarities: Floats, count: int | None, progress: Progress
) -> AdditiveClusters:
    """Fit a symmetric matrix, whose diagonal is ignored.

    After each new cluster, every one is sought again in what the others leave.
    """
    pairs = similarities[np.triu_indices(len(similarities), 1)]
    size = float(np.abs(pairs).max())
    mean = float(np.mean(pairs / size))
    spread = float(np.linalg.norm(pairs / size - mean))
    if spread < _TOLERANCE:
        return AdditiveClusters([], np.zeros(0), constant=size * mean, explained=0)
    values = (similarities / size - mean) / spread  # the pairs now have a scatter of 1
    np.fill_diagonal(values, 0)

    fit = _fitted(values, np.zeros((0, len(values)), dtype=bool))
    for _ in range(count or _MOST_SUGGESTED):
        residuals = _residuals(values, fit)
        found = _best_cluster(residuals, _starting_pairs(residuals), progress)
        grown = _refitted(values, np.vstack([fit.memberships, found]), progress)
        if grown.explained - fit.explained <= (_TOLERANCE if count else _LEAST_GAIN):
            break
        fit = grown
    fit = _fitted(values, fit.memberships[fit.intensities > _TOLERANCE])
    without = [_without(values, fit, k).explained for k in range(len(fit.memberships))]
    order = np.argsort(without, kind="stable")
    return AdditiveClusters(
        members=list(map(np.flatnonzero, fit.memberships[order])),
        intensities=size * spread * fit.intensities[order],
        constant=size * (mean - spread * fit.mean_added),
        explained=min(fit.explained, 1),
    )


def _fitted(values: Floats, memberships: Mask) -> _Fit:
    """Solve the normal equations, which need only the number of pairs that two clusters share."""
    if not len(memberships):
        return _Fit(memberships, np.zeros(0), mean_added=0, explained=0)
    indicators = memberships.astype(float)
    shared = _pairs_among(indicators @ indicators.T)
    shares = shared.diagonal() / _pairs_among(np.array(len(values)))
    gram = shared - np.outer(shares, shared.diagonal())
    sums = np.sum(indicators @ values * indicators, axis=1) / 2
    eigenvalues, vectors = np.linalg.eigh(gram)
    is_kept = eigenvalues > _TOLERANCE * eigenvalues.max()  # a cluster may be found twice
    roots = np.sqrt(eigenvalues[is_kept])
    basis = vectors[:, is_kept].T
    intensities = nnls(roots[:, None] * basis, basis @ sums / roots)[0]
    return _Fit(
        memberships,
        intensities,
        mean_added=float(shares @ intensities),
        explained=float(intensities @ (2 * sums - gram @ intensities)),
    )


def _pairs_among(sizes: Floats) -> Floats:
    return sizes * (sizes - 1) / 2


def _without(values: Floats, fit: _Fit, cluster: int) -> _Fit:
    return _fitted(values, np.delete(fit.memberships, cluster, axis=0))


def _residuals(values: Floats, fit: _Fit) -> Floats:
    indicators = fit.memberships.astype(float)
    residuals: Floats = values - (indicators.T * fit.intensities) @ indicators + fit.mean_added
    np.fill_diagonal(residuals, 0)
    return residuals


def _refitted(values: Floats, memberships: Mask, progress: Progress) -> _Fit:
    """Improve each cluster in turn. Among few objects, it may also start afresh."""
    fit = _fitted(values, memberships)
    for _ in range(_MOST_REFITS):
        before = fit
        for cluster in range(len(memberships)):
            residuals = _residuals(values, _without(values, fit, cluster))
            starts = fit.memberships[[cluster]]
            if len(values) <= _MOST_STARTS:
                starts = np.vstack([starts, _starting_pairs(residuals)])
            changed = fit.memberships.copy()
            changed[cluster] = _best_cluster(residuals, starts, progress)
            tried = _fitted(values, changed)
            if tried.explained > fit.explained + _TOLERANCE:
                fit = tried
        if fit is before:
            break
    return fit


def _starting_pairs(residuals: Floats) -> Mask:
    """Pair objects with those most like them, from the closest pair down, (n_starts, n_objects)."""
    n_objects = len(residuals)
    others = residuals - np.diag(np.full(n_objects, np.inf))
    order = np.argsort(-others.max(axis=1), kind="stable")
    firsts = order[:: math.ceil(n_objects / _MOST_STARTS)]
    places = np.arange(n_objects)
    seconds = others[firsts].argmax(axis=1)
    return np.asarray((places == firsts[:, None]) | (places == seconds[:, None]))


def _best_cluster(residuals: Floats, starts: Mask, progress: Progress) -> Mask:
    """From each start, move one object in or out while that explains more. Return the best end."""
    n_objects = len(residuals)
    n_pairs = _pairs_among(np.arange(n_objects + 2.0))
    spreads = n_pairs * (1 - n_pairs / n_pairs[n_objects])
    # A cluster explains its sum of residuals, squared, over this spread. It needs 2 to n - 1.
    scales = np.where(spreads > 0, 1 / np.sqrt(np.maximum(spreads, _TOLERANCE)), 0)
    is_in = starts.copy()
    links = is_in @ residuals
    while True:
        progress.check()
        totals = np.sum(links * is_in, axis=1) / 2
        sizes = is_in.sum(axis=1)
        scores = totals * scales[sizes]
        after = np.where(
            is_in,
            (totals[:, None] - links) * scales[sizes - 1, None],
            (totals[:, None] + links) * scales[sizes + 1, None],
        )
        improving = np.flatnonzero(after.max(axis=1) > np.maximum(scores, 0) + _TOLERANCE)
        if not len(improving):
            return np.asarray(is_in[scores.argmax()])
        moved = after[improving].argmax(axis=1)
        is_in[improving, moved] ^= True
        links[improving] += np.where(is_in[improving, moved], 1, -1)[:, None] * residuals[moved]
