"""The rows with which others are compared, and the search for the nearest of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.statistics.unusual.metric import best_shifts, clipped_means
from outcrop.table.arrays import Floats, Integers

# An incomplete row is searched for at a guess, so more are fetched and then measured exactly.
_CANDIDATES_PER_NEIGHBOUR = 3
NO_DISTANCE = 1e-5  # this much is only rounding error
_CELLS_PER_BATCH = 500_000
_BLOCK = 16


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """The nearest reference rows to each of some rows."""

    places: Integers
    """Their positions among the reference rows, (n_rows, n_neighbours)."""
    distances: Floats
    """(n_rows, n_neighbours)"""
    oddest: Integers
    """The feature without which it would come nearest to their mean, or -1, (n_rows,)."""


@dataclass(frozen=True, eq=False)
class Reference:
    """Some rows' features, (n_rows, n_features) with none missing, and the metric among them."""

    features: Floats
    metric: Floats
    n_neighbours: int

    @classmethod
    def of(cls, features: Floats, metric: Floats, n_neighbours: int) -> "Reference":
        """Make a reference of rows that may have missing cells, which are filled by regression."""
        filled = _filled(features, clipped_means(features), metric)
        return cls(filled, metric, min(n_neighbours, len(features) - 1))

    @property
    def batch_size(self) -> int:
        """How many rows to search for at once."""
        n_rows, n_features = self.features.shape
        n_differences = _CANDIDATES_PER_NEIGHBOUR * self.n_neighbours * n_features
        return int(_CELLS_PER_BATCH // max(n_rows, n_differences) + 1)

    def nearest(self, features: Floats) -> Neighbourhoods:
        """Find the neighbours of (n_rows, n_features) rows, by the cells that each has.

        One identical row is passed over, so a row scores alike in its own table and as a new one.
        """
        is_missing = np.isnan(features)
        is_incomplete = bool(is_missing.any())
        filled = _filled(features, self._means, self.metric)
        factor = _CANDIDATES_PER_NEIGHBOUR if is_incomplete else 1
        places = self._candidates(filled, min(factor * self.n_neighbours + 1, len(self.features)))
        differences = filled[:, None] - self.features[places]
        gradients = (filled @ self.metric)[:, None] - self._gradients[places]
        if is_incomplete:
            differences += best_shifts(gradients, is_missing, self.metric)
        # The shifts are orthogonal to what is left, so the gradients need not follow them.
        distances = np.sqrt(np.maximum(np.einsum("ijk,ijk->ij", differences, gradients), 0))
        distances[distances < NO_DISTANCE] = 0
        order = distances.argsort(axis=1, kind="stable")
        has_itself = distances.min(axis=1, keepdims=True) == 0
        rows = np.arange(len(features))[:, None]
        kept = rows, order[rows, has_itself + np.arange(self.n_neighbours)]
        gains = (differences[kept].mean(axis=1) @ self.metric) ** 2 / self.metric.diagonal()
        oddest = np.where(is_missing, -1, gains).argmax(axis=1)
        is_copy = ~distances[kept].any(axis=1)
        return Neighbourhoods(places[kept], distances[kept], np.where(is_copy, -1, oddest))

    def _candidates(self, filled: Floats, count: int) -> Integers:
        """Return the nearest rows, in no order. A row's own squared length cannot change them."""
        ranking = np.c_[filled, np.ones(len(filled))] @ self._coefficients
        return _smallest(ranking, count)

    @cached_property
    def _means(self) -> Floats:
        return clipped_means(self.features)

    @cached_property
    def _gradients(self) -> Floats:
        return self.features @ self.metric

    @cached_property
    def _coefficients(self) -> Floats:
        """-2 M r above r' M r for each row r, (n_features + 1, n_rows)."""
        squares = np.einsum("ij,ij->i", self._gradients, self.features)
        return np.vstack([-2 * self._gradients.T, squares])


def _smallest(values: Floats, count: int) -> Integers:
    """Return the places of the smallest in each row of `values`, (n_rows, count), in no order.

    They lie in the `count` blocks with the smallest minima, which are far quicker to find.
    """
    n_rows, n_values = values.shape
    n_blocks = n_values // _BLOCK
    if n_blocks < 2 * count:
        return np.asarray(values.argpartition(count - 1, axis=1)[:, :count])
    n_in_blocks = _BLOCK * n_blocks
    minima = values[:, :n_in_blocks].reshape(n_rows, _BLOCK, n_blocks).min(axis=1)
    blocks = minima.argpartition(count - 1, axis=1)[:, :count, None]
    members = (blocks + n_blocks * np.arange(_BLOCK)).reshape(n_rows, -1)
    places = np.hstack([members, np.tile(np.arange(n_in_blocks, n_values), (n_rows, 1))])
    best = np.take_along_axis(values, places, axis=1).argpartition(count - 1, axis=1)
    return np.take_along_axis(places, best[:, :count], axis=1)


def _filled(features: Floats, means: Floats, metric: Floats) -> Floats:
    """Put in each missing cell the value that brings its row nearest to the means."""
    is_missing = np.isnan(features)
    if not is_missing.any():
        return features
    at_means = np.where(is_missing, means, features)
    gradients = (at_means - means) @ metric
    return np.asarray(at_means + best_shifts(gradients[:, None], is_missing, metric)[:, 0])
