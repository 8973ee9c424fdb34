"""How far apart sets of rows lie, by Fisher's discriminant between the moments of each pair."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from outcrop.statistics.discriminant import MOST_FEATURES, ROWS_PER_FEATURE, nan_mean, ridge_of
from outcrop.statistics.gap_features import Features
from outcrop.table.arrays import Floats, Integers, Mask

# A set is faint beside another if its peak density, along their line and across it, is below this
# share of the other's. No valley could then show between them.
_FAINT_DENSITY_RATIO = 0.1
# In standard deviations. The edge of a box is 1.7 from its centre, and its corner 2.4.
_REACH_OF_A_SET = 2.5
FEWEST_ROWS_OF_A_PART = 6
"""A set with fewer rows has no shape to speak of."""


class _Lines(NamedTuple):
    """The discriminant line of each pair of sets. Every array is (n_sets, n_sets)."""

    squared_distances: Floats
    spreads: Floats
    breadths: Floats
    """At [a, b], the standard deviation of set a across its line to b."""


class Separation:
    """The means and covariances of sets of rows, in the features that tell them apart best.

    `labels` is (n_rows,), with -1 for a row in no set. A set may be empty.
    """

    def __init__(self, features: Features, labels: Integers, n_sets: int) -> None:
        members = [features.values[labels == own] for own in range(n_sets)]
        self.sizes = np.array([len(rows) for rows in members])
        means = np.array([nan_mean(rows) for rows in members])
        deviations = [np.nan_to_num(rows - mean) for rows, mean in zip(members, means, strict=True)]
        means = np.where(np.isnan(means), np.nan_to_num(nan_mean(features.values)), means)

        ridge = ridge_of(features.categories)
        shares = self.sizes / max(self.sizes.sum(), 1)
        within = sum(np.sum(own**2, axis=0) for own in deviations) / len(labels) + ridge
        between = shares @ (means - shares @ means) ** 2
        self._used = np.argsort(-between / within, kind="stable")[:MOST_FEATURES]
        self._pooled_deviations = np.sqrt(within[self._used])
        self._means = means[:, self._used]
        used = [own[:, self._used] for own in deviations]
        self._covariances = np.array([own.T @ own / max(len(own), 1) for own in used])
        self._covariances += np.diag(ridge[self._used])

    @property
    def squared_distances(self) -> Floats:
        """The squared Mahalanobis distance between the centres of each pair, (n_sets, n_sets)."""
        return self._lines.squared_distances

    @property
    def spreads(self) -> Floats:
        """At [a, b], the standard deviation of set a on its line to b, whose length is 1."""
        return self._lines.spreads

    @cached_property
    def clearances(self) -> Floats:
        """How many of its own standard deviations each set of a pair must reach to meet the other.

        That is 1.7 for two slices of an even shape, and 2 for two normals that are 4 apart.
        """
        return np.asarray(1 / (self.spreads + self.spreads.T))

    @cached_property
    def is_faint(self) -> Mask:
        """At [a, b], whether set b has far too low a density for a valley to show beside a."""
        lengths = self.spreads + np.maximum(self.spreads, self.spreads.T) / 4
        across = self._lines.breadths
        breadths = across + np.maximum(across, across.T) / 4
        densities = self.sizes[:, None] / (lengths * breadths)
        return np.asarray(_FAINT_DENSITY_RATIO * densities > densities.T)

    @cached_property
    def centre_distances(self) -> Floats:
        """The Euclidean distances between the centres, in pooled standard deviations."""
        centres = self._means / self._pooled_deviations
        return np.asarray(np.linalg.norm(centres[:, None] - centres, axis=2))

    def scaled(self, values: Floats, labels: Integers) -> Floats:
        """Return rows in pooled standard deviations, with the most telling feature first.

        A missing cell gets the mean of its row's set.
        """
        used = values[:, self._used]
        return np.where(np.isnan(used), self._means[labels], used) / self._pooled_deviations

    def gabriel_pairs(self, sets: Integers) -> list[tuple[int, int]]:
        """Return the edges of the Gabriel graph: the pairs of these sets with no third between.

        The graph links them all. A faint set is so wide that it seems near to every other, so it
        never counts as lying between two.
        """
        among = np.ix_(sets, sets)
        lengths = self.squared_distances[among]
        legs = np.where(self.is_faint[among], np.inf, lengths)
        np.fill_diagonal(legs, np.inf)
        detours = np.array([(legs + own).min(axis=1) for own in legs]).reshape(lengths.shape)
        edges = np.argwhere(np.triu(detours >= lengths, 1))
        return [(a, b) for a, b in sets[edges].tolist()]

    def is_star_shaped(self, sets: Integers) -> bool:
        """Say whether these sets fill the way from their common centre to each of their own.

        A cloud does, however skewed, but not a ring, an arc or a zigzag.
        """
        sets = sets[self.sizes[sets] >= FEWEST_ROWS_OF_A_PART]
        if len(sets) < 2:
            return True
        means = self._means[sets]
        centre = np.average(means, axis=0, weights=self.sizes[sets])
        probes = np.vstack([centre, (means + centre) / 2])
        offsets = probes[None] - means[:, None]
        covariances = self._regularised(self._covariances[sets], self.sizes[sets])
        squared = np.sum(offsets * np.linalg.solve(covariances, offsets.mT).mT, axis=2)
        return bool(squared.min(axis=0).max() <= _REACH_OF_A_SET**2)

    @cached_property
    def _lines(self) -> _Lines:
        squared_distances, spreads, breadths = np.empty((3, len(self.sizes), len(self.sizes)))
        for a, covariance in enumerate(self._covariances):
            shifts = self._means - self._means[a]
            pooled = (self._covariances + covariance) / 2
            pooled = self._regularised(pooled, self.sizes + self.sizes[a])
            precisions = np.linalg.inv(pooled)
            directions = np.einsum("bij,bj->bi", precisions, shifts)
            squared_distances[a] = np.sum(directions * shifts, axis=1)
            variances = np.sum(directions @ covariance * directions, axis=1)
            spreads[a] = np.sqrt(variances.clip(1e-30)) / squared_distances[a].clip(1e-30)
            across = np.sum(precisions * covariance, axis=(1, 2))
            across -= variances / squared_distances[a].clip(1e-30)
            breadths[a] = np.sqrt(across.clip(1e-6))
        return _Lines(squared_distances, spreads, breadths)

    def _regularised(self, covariances: Floats, sizes: Integers) -> Floats:
        n_features = len(self._used)
        shrinkage = np.where(sizes < ROWS_PER_FEATURE * n_features, 1, 1e-9)
        return np.asarray(covariances * (1 + shrinkage[:, None, None] * np.eye(n_features)))
