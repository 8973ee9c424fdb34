"""Groups with valleys between them: many small clusters, merged until only valleys part them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components

from outcrop.analyses.clusters.kmeans import k_means, k_means_plus_plus, squared_lengths
from outcrop.analyses.clusters.weighting import (
    CaseWeights,
    effective_rows,
    mean_of,
    total_weight,
    weighted,
    weights_at,
)
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Codes, Floats

_MOST_PIECES = 120
_MOST_PIECES_IN_MANY_AXES = 60  # which cost more time, and seldom show as many groups
_FEW_AXES = 5
_ROWS_PER_PIECE = 3
_PASSES = 10
_RIDGE = 1e-3  # of the scatter along each axis, since there may be none within the clusters
# The density midway, over that at the two centres. It is 1 or more within one log-concave cloud,
# and 0.7 between two normals that are three standard deviations apart.
_HIGHEST_VALLEY = 0.7
# The fall in the root of the count from the lesser centre: about two standard errors.
_LEAST_DEPTH = 1.4


def means_by_label(points: Floats, weights: CaseWeights, labels: Codes) -> tuple[Floats, Floats]:
    """Return the clusters' weights, (n_clusters,), and their means, (n_clusters, n_features)."""
    sizes = np.bincount(labels, weights).astype(float)
    sums = [np.bincount(labels, weighted(values, weights)) for values in points]
    return sizes, np.transpose(sums) / sizes[:, None]


@dataclass(frozen=True, eq=False)
class Subspace:
    """The rows along a few axes, (n_axes, n_rows), where clusters share one full covariance."""

    points: Floats
    weights: CaseWeights
    progress: Progress

    @cached_property
    def _centred(self) -> Floats:
        return self.points - mean_of(self.points, self.weights)[:, None]

    @cached_property
    def _scatter(self) -> Floats:
        scatter = weighted(self._centred, self.weights) @ self._centred.T
        return np.asarray(scatter + np.diag(_RIDGE * scatter.diagonal() + 1e-300))

    def gain(self, labels: Codes) -> float:
        """Return a partition's penalised log-likelihood per row, less that of one Gaussian."""
        return self._gain(*self._means(labels))

    def separated_groups(self, rng: np.random.Generator) -> Codes:
        """Return each row's group. There is only one if no valley is found."""
        points = self._centred
        most = _MOST_PIECES if len(points) <= _FEW_AXES else _MOST_PIECES_IN_MANY_AXES
        n_pieces = min(most, points.shape[1] // _ROWS_PER_PIECE)
        starts = k_means_plus_plus(points, np.empty((0, len(points))), n_pieces, rng, self.weights)
        labels = k_means(points, starts, self.progress, _PASSES, weights=self.weights).labels
        for _ in range(2):  # the ragged borders of merged pieces understate the first likelihoods
            labels = self.reassigned(self._merged(labels))
        return self._joined(labels)

    def _joined(self, labels: Codes) -> Codes:
        """Join every two neighbouring clusters that have no valley between them."""
        sizes, centres = self._means(labels)
        whitening = self._whitening(sizes, centres)
        points = whitening @ self._centred
        centres = centres @ whitening.T
        distances = squared_lengths(centres.T)[:, None] - 2 * centres @ points
        distances[labels, np.arange(len(labels))] = np.inf
        neighbours = np.zeros((len(sizes), len(sizes)), dtype=bool)
        neighbours[labels, distances.argmin(axis=0)] = True
        members = [np.flatnonzero(labels == c) for c in range(len(sizes))]
        # A row pulls its own centre towards it, which in many axes would open a valley by itself.
        n_others = np.maximum(np.bincount(labels) - 1, 1)
        pulls = squared_lengths(points - centres[labels].T) / n_others[labels]
        links = np.zeros_like(neighbours)
        for a, b in np.argwhere(np.triu(neighbours | neighbours.T, 1)):
            rows = np.r_[members[a], members[b]]
            line = centres[b] - centres[a]
            inwards = np.r_[pulls[members[a]], -pulls[members[b]]]
            places = (line @ points[:, rows] - line @ centres[a] + inwards) / (line @ line + 1e-300)
            links[a, b] = not _has_valley(places, weights_at(self.weights, rows))
        return np.asarray(connected_components(links, directed=False)[1][labels])

    def _means(self, labels: Codes) -> tuple[Floats, Floats]:
        return means_by_label(self._centred, self.weights, labels)

    def _within(self, sizes: Floats, centres: Floats) -> Floats:
        return np.asarray(self._scatter - centres.T * sizes @ centres)

    def _whitening(self, sizes: Floats, centres: Floats) -> Floats:
        """Return the matrix that turns the scatter within the clusters into the identity."""
        return np.linalg.inv(np.linalg.cholesky(self._within(sizes, centres)))

    def _gain(self, sizes: Floats, centres: Floats) -> float:
        n_effective = effective_rows(self.points, self.weights)
        shares = sizes / sizes.sum()
        total, within = np.linalg.slogdet([self._scatter, self._within(sizes, centres)])[1]
        penalty = (len(sizes) - 1) * (len(self.points) + 1) / 2 * np.log(n_effective) / n_effective
        return float((total - within) / 2 + shares @ np.log(shares) - penalty)

    def _merged(self, labels: Codes) -> Codes:
        """Merge clusters pair by pair, at the least loss of likelihood, and keep the best stage."""
        sizes, centres = self._means(labels)
        n_rows = total_weight(self.points, self.weights)
        cluster_of = np.arange(len(sizes), dtype=np.int32)
        stages = [(self._gain(sizes, centres), cluster_of)]
        while len(sizes) > 2:
            self.progress.check()
            whitened = centres @ self._whitening(sizes, centres).T
            squares = squared_lengths(whitened.T)
            distances = np.maximum(squares[:, None] + squares - 2 * whitened @ whitened.T, 0)
            together = sizes[:, None] + sizes
            own = sizes * np.log(sizes)
            losses = n_rows / 2 * np.log1p(np.outer(sizes, sizes) / together * distances)
            losses -= together * np.log(together) - own[:, None] - own
            np.fill_diagonal(losses, np.inf)
            a, b = sorted(divmod(int(losses.argmin()), len(sizes)))
            centres[a] = (sizes[a] * centres[a] + sizes[b] * centres[b]) / together[a, b]
            sizes[a] = together[a, b]
            sizes = np.delete(sizes, b)
            centres = np.delete(centres, b, axis=0)
            cluster_of = np.where(cluster_of == b, a, cluster_of - (cluster_of > b))
            stages.append((self._gain(sizes, centres), cluster_of))
        return max(stages, key=lambda stage: stage[0])[1][labels]

    def reassigned(self, labels: Codes) -> Codes:
        """Run K-Means from a partition, by the Mahalanobis distance within its clusters."""
        sizes, centres = self._means(labels)
        whitening = self._whitening(sizes, centres)
        points = whitening @ self._centred
        return k_means(
            points, centres @ whitening.T, self.progress, _PASSES, weights=self.weights
        ).labels


def _has_valley(places: Floats, weights: CaseWeights) -> bool:
    """Say whether rows thin out midway between two centres, which are at the places 0 and 1."""
    first, middle, second = (
        np.average(np.abs(places - place) < 1 / 6, weights=weights) for place in (0, 0.5, 1)
    )
    peak = np.sqrt(first * second)
    depth = np.sqrt(effective_rows(places[None], weights)) * (
        np.sqrt(min(first, second)) - np.sqrt(middle)
    )
    return bool(middle < min(first, second, _HIGHEST_VALLEY * peak) and depth > _LEAST_DEPTH)
