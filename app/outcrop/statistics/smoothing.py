"""Smooth surfaces from weighted bells."""

import numpy as np

from outcrop.figures import Gaussians
from outcrop.table.arrays import Floats, Integers

_FARTHEST = 1e6  # in blurs


def cells_of(places: Floats) -> Integers:
    """A number for each row of (n, n_axes), from 0 up, that those in one unit cube share."""
    corners = np.floor(np.clip(places, -1000, 1000)).astype(np.int64) + 1000
    return np.unique(corners @ 2001 ** np.arange(places.shape[1]), return_inverse=True)[1]


def means_by(groups: Integers, values: Floats, weights: Floats) -> Floats:
    flat = values.reshape(len(values), -1)
    sums = np.array([np.bincount(groups, weights * column) for column in flat.T])
    return np.asarray((sums / np.bincount(groups, weights)).T.reshape(-1, *values.shape[1:]))


class Surface:
    """The sum of the bells as seen on two axes. Near ones are merged, which keeps their moments."""

    def __init__(self, gaussians: Gaussians, axes: list[int]) -> None:
        self._origin, self._unit = gaussians.origin[axes], gaussians.unit[axes]
        means, covariances = gaussians.means[:, axes], gaussians.covariances[:, axes][:, :, axes]
        cells = cells_of(means / 2)
        self._means = means_by(cells, means, gaussians.weights)
        offsets = means - self._means[cells]
        spreads = covariances + offsets[:, :, None] * offsets[:, None]
        self._precisions = np.linalg.inv(means_by(cells, spreads, gaussians.weights) + np.eye(2))
        self._weights = np.bincount(cells, gaussians.weights)

    def heights(self, x: Floats, y: Floats) -> Floats:
        """At these points, in the data's units."""
        with np.errstate(over="ignore"):
            places = np.clip((np.c_[x, y] - self._origin) / self._unit, -_FARTHEST, _FARTHEST)
        across, up = (places[:, [k]] - self._means[:, k] for k in (0, 1))
        a, b, _, c = self._precisions.reshape(-1, 4).T
        gaussians = np.exp(-(a * across**2 + 2 * b * across * up + c * up**2) / 2)
        return np.asarray(gaussians @ (self._weights * np.sqrt(a * c - b * b)))

    def levels(self, shares: list[float]) -> Floats:
        """The heights above which these shares of the weight lie, judged by a seeded sample."""
        rng = np.random.default_rng(0)
        drawn = rng.choice(len(self._weights), 1_000, p=self._weights / self._weights.sum())
        roots = np.linalg.cholesky(np.linalg.inv(self._precisions))[drawn]
        places = self._means[drawn] + (roots @ rng.normal(size=(len(drawn), 2, 1)))[..., 0]
        heights = self.heights(*(self._origin + self._unit * places).T)
        return np.asarray(np.quantile(heights, 1 - np.array(shares)))
