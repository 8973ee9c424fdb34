"""The line between two groups of rows, and the windows on it in which rows are counted."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from outcrop.statistics.one_trait import rows_of_one_cloud
from outcrop.statistics.valleys import Counts, counts_in
from outcrop.table.arrays import Floats, Integers, Mask

_MOST_FEATURES = 40
_ROWS_PER_FEATURE = 3
_SHARE_NEAR_THE_LINE = 0.9
_LEAST_SHARE_KNOWN = 0.3
# A group is faint beside another if its peak density along the line is below this share of the
# other's. No valley could then show between them.
_FAINT_DENSITY_RATIO = 0.1
_INDICATOR_RIDGE = 0.05  # a variance, or a level that one group lacks would decide everything

Windows = tuple[float, float]
"""The width of three windows on the line, and the centre of the one between 0 and 1."""
_WINDOWS = [(1 / 2, 1 / 2), (1 / 3, 1 / 3), (1 / 3, 2 / 3), *((1 / 4, n / 8) for n in range(2, 7))]
_BONUS_FOR_FIRST_WINDOWS = 0.5  # in standard errors, since choosing among the rest is noisy


class Discriminant:
    """Fisher's linear discriminant between two sets of rows, in the features that differ most.

    `first` and `second` are (n_rows, n_features), and `categories` is as in `Features`. The centres
    of the sets are at positions 0 and 1, and `squared_length` is the squared Mahalanobis distance
    between them.
    """

    def __init__(self, first: Floats, second: Floats, categories: Integers) -> None:
        means = [_nan_mean(rows) for rows in (first, second)]
        deviations = [np.nan_to_num(first - means[0]), np.nan_to_num(second - means[1])]
        ridge = np.where(categories < 0, 1e-12, _INDICATOR_RIDGE)
        variances = sum(np.mean(d**2, axis=0) for d in deviations) / 2 + ridge
        shift = np.nan_to_num(means[1] - means[0])
        used = np.argsort(-(shift**2) / variances)[:_MOST_FEATURES]
        self._used = used
        self._origin = np.nan_to_num(means[0])[used]
        self._shift = shift[used]
        self._categories = categories[used]

        covariance = sum(d[:, used].T @ d[:, used] / len(d) for d in deviations) / 2
        is_short_of_rows = len(first) + len(second) < _ROWS_PER_FEATURE * len(used)
        covariance += np.diag(ridge[used] + variances[used] * (1 if is_short_of_rows else 1e-9))
        self._whitening = np.linalg.inv(np.linalg.cholesky(covariance))
        self._direction = self._whitening.T @ self._whitening @ self._shift
        self.squared_length = float(self._direction @ self._shift)
        self._fitted_rows = first, second

        spreads = np.array([np.std(d[:, used] @ self._direction) for d in deviations])
        densities = np.array([len(first), len(second)]) / (spreads + spreads.max() / 4 + 1e-9)
        self.is_towards_faint = (
            bool(densities[1] < _FAINT_DENSITY_RATIO * densities[0]),
            bool(densities[0] < _FAINT_DENSITY_RATIO * densities[1]),
        )

    def counts(self, rows: Floats) -> Counts:
        """Count the rows near the line in three windows: at 0, halfway, and at 1."""
        return counts_in(self.in_windows(rows, _WINDOWS[0]))

    def in_windows(self, rows: Floats, windows: Windows) -> Mask:
        """Mark the rows near the line in each of three windows, as (3, n_rows)."""
        return _in_windows(self._positions_in_tube(rows), windows)

    def in_slabs(self, rows: Floats, windows: Windows) -> Mask:
        """Mark the rows in each of three windows, however far they are from the line."""
        return _in_windows(self._project(rows)[0], windows)

    def best_windows(self, rows: Floats, weights: Floats) -> Windows:
        """Choose the windows in which these rows show the deepest valley.

        It lies off the middle if one group is far larger or wider than the other.
        """
        positions = self._positions_in_tube(rows)

        def valley_depth(windows: Windows) -> float:
            first, middle, second = _in_windows(positions, windows) @ weights
            z = (min(first, second) - middle) / math.sqrt(min(first, second) + middle + 1)
            return float(z) + _BONUS_FOR_FIRST_WINDOWS * (windows == _WINDOWS[0])

        return max(_WINDOWS, key=valley_depth)

    def _positions_in_tube(self, rows: Floats) -> Floats:
        """Return the positions of the rows that lie in a tube around the line, and NaN for others.

        Without the tube, a third group to one side would fill the middle. Counting only the pair's
        own rows instead would give a waist to any slice of one cloud.
        """
        positions, distances = self._project(rows)
        return np.where(distances <= self._squared_radius, positions, np.nan)

    @cached_property
    def _squared_radius(self) -> float:
        distances = np.concatenate([self._project(rows)[1] for rows in self._fitted_rows])
        degrees_of_freedom = len(distances) - len(self._used)
        if degrees_of_freedom < len(self._used):
            return math.inf
        # Fresh rows lie farther off than those that the line was fitted to.
        inflation = 1 + 2 * len(self._used) / degrees_of_freedom
        return inflation * float(np.quantile(distances, _SHARE_NEAR_THE_LINE)) + 1e-9

    def sides(self, rows: Floats) -> tuple[Mask, Mask]:
        """Mark the rows that lean to the second set: by the leading category, and by all else."""
        parts = (self._direction * self._shift)[self._categories >= 0]
        if not len(parts):
            return np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
        leading = np.bincount(self._categories[self._categories >= 0], parts).argmax()
        values = rows[:, self._used]
        scores = np.nan_to_num(values - _nan_mean(values)) * self._direction
        is_leading = self._categories == leading
        return scores[:, is_leading].sum(axis=1) > 0, scores[:, ~is_leading].sum(axis=1) > 0

    def is_made_of(self, are_items: Mask) -> bool:
        """Say whether items make the line: even without the leading one, they outweigh the rest."""
        parts = self._direction * self._shift
        is_item = are_items[self._used]
        of_items = np.abs(np.bincount(self._columns[is_item], parts[is_item]))
        return bool(of_items.sum() - of_items.max(initial=0) > abs(parts[~is_item].sum()))

    def shares_in_one_cloud(
        self,
        rows: Floats,
        codes: Mapping[int, Floats],
        weights: Floats,
        are_items: Mask,
        windows: Windows,
    ) -> tuple[float, float]:
        """Return the middle's share against each end, if these rows' items were cuts of one cloud.

        The counts are those of `in_slabs`. `codes` has the undithered values of items of numbers.
        """
        values = rows[:, self._used]
        keys = []
        are_cut = []
        for column in range(self._columns.max() + 1):
            own = np.flatnonzero(self._columns == column)
            is_category = self._categories[own[0]] >= 0
            # Levels are put in order by how much commoner they are in the second set.
            leanings = self._shift[own] / (2 * self._origin[own] + self._shift[own] + 1e-9)
            numbers = codes.get(int(self._used[own[0]]), values[:, own[0]])
            keys.append(values[:, own] @ leanings if is_category else numbers)
            are_cut.append(is_category or are_items[self._used[own[0]]])
        cloud = rows_of_one_cloud(values, self._columns, np.array(keys), np.array(are_cut), weights)
        drawn = np.zeros((len(cloud), self._used.max() + 1))
        drawn[:, self._used] = cloud
        first, between, second = counts_in(self.in_slabs(drawn, windows))
        one, other = ((between + 1) / (between + end + 2) for end in (first, second))
        return one, other

    @cached_property
    def _columns(self) -> Integers:
        """The column of each feature in use, numbered from 0."""
        owners = np.where(self._categories < 0, -1 - self._used, self._categories)
        return np.unique(owners, return_inverse=True)[1]

    def _project(self, rows: Floats) -> tuple[Floats, Floats]:
        """Return each row's position along the line, and its squared Mahalanobis distance from it.

        Only known cells are used. The position is NaN if they say too little.
        """
        offsets = rows[:, self._used] - self._origin
        known = ~np.isnan(offsets)
        offsets[~known] = 0
        lengths = known @ (self._direction * self._shift)
        is_placed = lengths > _LEAST_SHARE_KNOWN * self.squared_length
        positions = offsets @ self._direction / np.where(is_placed, lengths, np.inf)
        residuals = (known * (offsets - np.outer(positions, self._shift))) @ self._whitening.T
        return np.where(is_placed, positions, np.nan), np.einsum("ik,ik->i", residuals, residuals)


def _in_windows(positions: Floats, windows: Windows) -> Mask:
    width, middle = windows
    return np.asarray(np.abs(positions - np.array([[0], [middle], [1]])) < width / 2)


def _nan_mean(rows: Floats) -> Floats:
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(counts, counts, np.nan))
