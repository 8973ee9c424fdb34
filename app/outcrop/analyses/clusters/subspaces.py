"""The few directions of a wide table in which groups are sought, and the rows left out of that."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincc, ndtri

from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.kmeans import scatter_by_feature, squared_lengths
from outcrop.analyses.clusters.separated import means_by_label
from outcrop.analyses.clusters.weighting import CaseWeights, effective_rows
from outcrop.table.arrays import Codes, Floats, Mask

_MOST_TAKEN_WHOLE = 10  # features; among more, the noise of the rest hides a gap in a few
_FEW_COLUMNS = 20  # among so few, each combination of categories would be a group with valleys
_MOST_AXES = 20
_ROWS_PER_AXIS = 5  # with fewer, the covariance within clusters is mostly luck
_MOST_LEVELS = 12  # of a feature whose steps could pass for gaps
_SCREENING_LEVEL = 0.05
_LEAST_MEASURED = 0.9  # a larger pile of substitutes narrows the covariance that clusters share
_MOST_FAR = 0.05  # of the rows
_FAR_RADII = 2.5  # times the median; a normal cloud of two columns has 1% of its rows beyond
_FEWEST_COMPANIONS = 3


def far_rows(points: Floats) -> Mask:
    """Return a mask of the rows that are far from the median, and from all but a few other rows."""
    n_rows = points.shape[1]
    centred = points - np.median(points, axis=1, keepdims=True)
    squares = squared_lengths(centred)
    typical = np.median(squares)
    farthest = np.argsort(-squares, kind="stable")[: int(_MOST_FAR * n_rows)]
    farthest = farthest[squares[farthest] > _FAR_RADII**2 * typical]
    distances = squares[farthest, None] + squares - 2 * centred[:, farthest].T @ centred
    is_far = np.zeros(n_rows, dtype=bool)
    if typical > 0:
        is_far[farthest] = np.sum(distances < typical, axis=1) <= _FEWEST_COMPANIONS
    return is_far


@dataclass(frozen=True, eq=False)
class Projector:
    """Gives the rows' coordinates, (n_axes, n_rows), in subspaces that may hold groups."""

    points: Floats
    """(n_features, n_rows), centred."""
    weights: CaseWeights
    dithered: Floats
    """The same, with steps and piles of substitutes spread out so that they leave no gaps."""
    is_continuous: Mask
    is_wide: bool
    """Whether there are too many columns to take them whole."""

    @classmethod
    def of(
        cls,
        points: Floats,
        weights: CaseWeights,
        censoring: Censoring,
        n_columns: int,
        rng: np.random.Generator,
    ) -> "Projector":
        """Prepare centred points, whose features come from `n_columns` columns."""
        steps = np.array([_step_of(values) for values in points])
        dithered = points.copy()
        for v in np.flatnonzero(steps):
            dithered[v] += steps[v] * rng.uniform(-0.5, 0.5, points.shape[1])
        for v in np.flatnonzero(censoring.hidden_variances):
            dithered[v] += rng.normal(0, np.sqrt(censoring.hidden_variances[v]), points.shape[1])
        is_continuous = (steps == 0) & (np.ptp(points, axis=1) > 0)
        is_continuous &= censoring.measured_shares > _LEAST_MEASURED
        is_wide = is_continuous.sum() > _MOST_TAKEN_WHOLE or n_columns > _FEW_COLUMNS
        return cls(points, weights, dithered, is_continuous, bool(is_wide))

    @property
    def views_cover_all(self) -> bool:
        """Say whether every feature has a part in the first views."""
        return self.is_wide or bool(self.is_continuous.all())

    @property
    def _most_axes(self) -> int:
        return int(np.clip(self.points.shape[1] // _ROWS_PER_AXIS, 1, _MOST_AXES))

    @property
    def _most_features(self) -> int:
        return min(self._most_axes, _MOST_TAKEN_WHOLE)

    def first_views(self) -> list[Floats]:
        """Return a narrow table's continuous features, or two views of a wide table.

        Those are its principal components, and the features that are least like a normal, since
        groups need not make features correlate.
        """
        continuous = self.dithered[self.is_continuous]
        views = [continuous]
        if self.is_wide:
            axes = _leading_axes(self.points, self.weights, self._most_axes)
            views = [axes @ self.dithered, _least_normal(continuous, self._most_features)]
        return [view for view in views if len(view)]

    def view_of(self, features: Mask) -> Floats:
        """Return the continuous ones of a few features, or the principal components of many."""
        if features.sum() <= self._most_features:
            return self.dithered[features & self.is_continuous]
        axes = _leading_axes(self.points[features], self.weights, self._most_axes)
        return np.asarray(axes @ self.dithered[features])

    def differing_features(self, labels: Codes) -> Mask:
        """Return a mask of the features that pass an F test between clusters, by Bonferroni."""
        sizes, centres = means_by_label(self.points, self.weights, labels)
        scatters = scatter_by_feature(self.points, self.weights)
        shares = np.minimum(sizes @ centres**2 / (scatters + 1e-300), 1)
        n_left = max(effective_rows(self.points, self.weights) - len(sizes), 1)
        p_values = betaincc((len(sizes) - 1) / 2, n_left / 2, shares)
        return np.asarray(p_values < _SCREENING_LEVEL / len(p_values))


def _step_of(values: Floats) -> float:
    """Return the median step between a feature's values if it has few, and otherwise 0."""
    levels = np.unique(values)
    is_discrete = 1 < len(levels) <= min(_MOST_LEVELS, len(values) // 2)
    return float(np.median(np.diff(levels))) if is_discrete else 0


def _leading_axes(points: Floats, weights: CaseWeights, most: int) -> Floats:
    """Return the principal axes, (n_axes, n_features), above the Marchenko-Pastur edge.

    The noise for each axis is what the earlier ones leave of each feature. Where that is uneven,
    as between numbers and categories, it counts as fewer features of a greater variance.
    """
    n_features, n_rows = points.shape
    scaled = points if weights is None else points * np.sqrt(weights)
    most = min(most, n_features - 1, n_rows - 1)
    if n_features <= n_rows:
        scatters, axes = np.linalg.eigh(scaled @ scaled.T)
        loadings = axes[:, ::-1][:, :most] * np.sqrt(np.abs(scatters[::-1][:most]))
    else:
        loadings = scaled @ np.linalg.eigh(scaled.T @ scaled)[1][:, ::-1][:, :most]
    parts = loadings.T**2
    scatters = parts.sum(axis=1) + 1e-300
    left = np.maximum(scatter_by_feature(scaled) - np.cumsum(parts, axis=0) + parts, 1e-100)
    n_even = left.sum(axis=1) ** 2 / np.sum(left**2, axis=1)
    n_even *= 1 - np.arange(most) / n_features
    rows_left = np.maximum(effective_rows(points, weights) - np.arange(most), 1)
    edges = left.sum(axis=1) / n_even * (1 + np.sqrt(n_even / rows_left)) ** 2
    n_axes = np.flatnonzero(scatters > edges).max(initial=0) + 1
    return np.asarray((loadings / np.sqrt(scatters)).T[:n_axes])


def _least_normal(points: Floats, most: int) -> Floats:
    """Return the features whose negentropy, by Vasicek's spacings, is clearly above a normal's."""
    n_rows = points.shape[1]
    lag = max(round(np.sqrt(n_rows) / 2), 1)

    def entropies(ascending: Floats) -> Floats:
        spacings = (ascending[:, lag:] - ascending[:, :-lag]) / ascending.std(axis=1)[:, None]
        return np.asarray(np.log(spacings + 1e-3).mean(axis=1))

    normal = ndtri((np.arange(n_rows) + 0.5) / n_rows)
    negentropies = entropies(normal[None]) - entropies(np.sort(points, axis=1) + 1e-12 * normal)
    ranked = np.argsort(-negentropies, kind="stable")[:most]
    luck = 1 / lag + 0.5 / np.sqrt(n_rows)  # about the most that a normal feature shows
    return np.asarray(points[ranked[negentropies[ranked] > luck]])
