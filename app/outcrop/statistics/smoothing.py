"""Smooth densities from weighted Gaussians."""

import numpy as np

from outcrop.figures import Gaussians
from outcrop.table.arrays import Floats, Integers

_FARTHEST = 1e6  # in units of the smoothing kernel's width


def cells_of(places: Floats) -> Integers:
    """Number the unit cubes that hold the (n, n_axes) points from 0 up, and return each point's."""
    corners = np.floor(np.clip(places, -1000, 1000)).astype(np.int64) + 1000
    return np.unique(corners @ 2001 ** np.arange(places.shape[1]), return_inverse=True)[1]


def weighted_means_by(groups: Integers, values: Floats, weights: Floats) -> Floats:
    """Return the weighted mean of (n, ...) values in each group, as (n_groups, ...)."""
    flat = values.reshape(len(values), -1)
    sums = np.array([np.bincount(groups, weights * column) for column in flat.T])
    return np.asarray((sums / np.bincount(groups, weights)).T.reshape(-1, *values.shape[1:]))


class SmoothedDensity:
    """The smoothed density of a mixture of Gaussians, on two of its axes.

    Gaussians that are near each other are merged by matching their moments.
    """

    def __init__(self, gaussians: Gaussians, axes: list[int]) -> None:
        self._origin = gaussians.origin[axes]
        self._unit = gaussians.unit[axes]
        means = gaussians.means[:, axes]
        covariances = gaussians.covariances[:, axes][:, :, axes]
        cells = cells_of(means / 2)
        self._means = weighted_means_by(cells, means, gaussians.weights)
        offsets = means - self._means[cells]
        spreads = covariances + offsets[:, :, None] * offsets[:, None]
        self._precisions = np.linalg.inv(
            weighted_means_by(cells, spreads, gaussians.weights) + np.eye(2)
        )
        self._weights = np.bincount(cells, gaussians.weights)

    def heights(self, x: Floats, y: Floats) -> Floats:
        """Return the density, up to a constant factor, at points given in the data's units."""
        with np.errstate(over="ignore"):
            places = np.clip((np.c_[x, y] - self._origin) / self._unit, -_FARTHEST, _FARTHEST)
        across, up = (places[:, [k]] - self._means[:, k] for k in (0, 1))
        a, b, _, c = self._precisions.reshape(-1, 4).T
        gaussians = np.exp(-(a * across**2 + 2 * b * across * up + c * up**2) / 2)
        return np.asarray(gaussians @ (self._weights * np.sqrt(a * c - b * b)))

    def levels(self, shares: list[float]) -> Floats:
        """Estimate from a seeded sample the heights above which these shares of the weight lie."""
        rng = np.random.default_rng(0)
        drawn = rng.choice(len(self._weights), 1_000, p=self._weights / self._weights.sum())
        cholesky_factors = np.linalg.cholesky(np.linalg.inv(self._precisions))[drawn]
        offsets = cholesky_factors @ rng.normal(size=(len(drawn), 2, 1))
        places = self._means[drawn] + offsets[..., 0]
        heights = self.heights(*(self._origin + self._unit * places).T)
        return np.asarray(np.quantile(heights, 1 - np.array(shares)))
