"""A sample of the rows with its nearest-neighbour graph, in which shapes are traced."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from outcrop.analyses.classes.features import drawn_from, features_of
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.runtime.progress import Progress
from outcrop.statistics.gap_features import Features
from outcrop.statistics.neighbours import Neighbours
from outcrop.statistics.separation import Separation
from outcrop.table.arrays import Codes, Floats, Integers, Mask

_MOST_ROWS = 8_000
_MOST_DIMENSIONS = 12  # in many more, all rows are about equally near
_N_NEIGHBOURS = 10  # enough to bridge the gaps that chance leaves along a curve


@dataclass(frozen=True, eq=False)
class NeighbourGraph:
    """Some unweighted rows, and the nearest neighbours of each.

    Distances are in standard deviations within the best fit's classes. A column that does not tell
    those apart thus counts for little.
    """

    cases: Cases
    features: Features
    points: Floats
    """(n_rows, n_dimensions)"""
    neighbours: Codes
    """(n_rows, n_neighbours), nearest first."""
    distances: Floats

    @classmethod
    def of(
        cls, cases: Cases, mixture: Mixture, rng: np.random.Generator, progress: Progress
    ) -> "NeighbourGraph":
        """Draw some of the cases, and find their neighbours."""
        drawn = drawn_from(cases, _MOST_ROWS, rng)
        features = features_of(drawn, rng, progress)
        labels = assign(drawn, mixture, progress).labels
        separation = Separation(features, labels, mixture.n_classes)
        points = separation.scaled(features.values, labels)[:, :_MOST_DIMENSIONS]
        count = min(_N_NEIGHBOURS, drawn.n_rows - 1)
        neighbours, distances = Neighbours(list(points.T.copy()), progress).nearest(count)
        return cls(drawn, features, points, neighbours, distances)

    @cached_property
    def is_mutual(self) -> Mask:
        """Whether each row is in turn among its neighbour's nearest, (n_rows, n_neighbours)."""
        return np.asarray(self.distances <= self.distances[self.neighbours, -1])

    @cached_property
    def dimension(self) -> float:
        """The rows' intrinsic dimension (Levina and Bickel, 2004), which is 1 along a curve."""
        logs = self._log_distances
        return 1 / max(float(np.mean(logs[:, -1:] - logs[:, :-1])), 1 / _MOST_DIMENSIONS)

    @property
    def log_densities(self) -> Floats:
        """The density at each row, from its farthest neighbour, but for a constant."""
        return -self.dimension * self._log_distances[:, -1]

    @cached_property
    def _log_distances(self) -> Floats:
        return np.log(np.maximum(self.distances, 1e-9))

    def components(self, labels: Integers) -> Integers:
        """Number the connected components of the graph without the edges between sets of rows."""
        is_within = labels[:, None] == labels[self.neighbours]
        edges = np.nonzero(is_within)[0], self.neighbours[is_within]
        adjacency = coo_array((np.ones(len(edges[0])), edges), shape=(len(labels), len(labels)))
        return np.asarray(connected_components(adjacency, directed=False)[1])

    def links(self, labels: Integers, n_sets: int, only_mutual: bool = False) -> Floats:
        """Count the edges between each pair of sets of rows, in both directions."""
        pairs = labels[:, None] * n_sets + labels[self.neighbours]
        counted = pairs[self.is_mutual] if only_mutual else pairs.ravel()
        counts = np.bincount(counted, minlength=n_sets**2)
        directed = counts.reshape(n_sets, n_sets).astype(float)
        return np.asarray(directed + directed.T)
