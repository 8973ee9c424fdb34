"""The line between two groups of rows, and the windows on it in which rows are counted."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from outcrop.statistics.one_trait import rows_of_one_cloud
from outcrop.statistics.valleys import counts_in
from outcrop.table.arrays import Floats, Integers, Mask

MOST_FEATURES = 40
ROWS_PER_FEATURE = 3
"""With fewer rows for each feature, a covariance is shrunk towards its diagonal."""
_SHARE_NEAR_THE_LINE = 0.9
_LEAST_SHARE_KNOWN = 0.3
_INDICATOR_RIDGE = 0.05  # a variance, or a level that one group lacks would decide everything

Windows = tuple[float, float]
"""The width of three windows on the line, and the centre of the one between 0 and 1."""
_WINDOWS = np.array(
    [
        (1 / n_widths, middle)
        for n_widths in (2, 3, 4, 6, 10, 16)
        for middle in np.linspace(1 / n_widths, 1 - 1 / n_widths, 2 * n_widths - 3)
    ]
)
_FEWEST_AT_AN_END = 8  # windows with fewer would be chosen for their luck


class Discriminant:
    """Fisher's linear discriminant between two sets of rows, in the features that differ most.

    `first` and `second` are (n_rows, n_features), and `categories` is as in `Features`. The centres
    of the sets are at positions 0 and 1, and `squared_length` is the squared Mahalanobis distance
    between them.
    """

    def __init__(self, first: Floats, second: Floats, categories: Integers) -> None:
        means = [nan_mean(rows) for rows in (first, second)]
        deviations = [np.nan_to_num(first - means[0]), np.nan_to_num(second - means[1])]
        ridge = ridge_of(categories)
        variances = sum(np.mean(d**2, axis=0) for d in deviations) / 2 + ridge
        shift = np.nan_to_num(means[1] - means[0])
        used = np.argsort(-(shift**2) / variances)[:MOST_FEATURES]
        self._used = used
        self._origin = np.nan_to_num(means[0])[used]
        self._shift = shift[used]
        self._categories = categories[used]

        covariance = sum(d[:, used].T @ d[:, used] / len(d) for d in deviations) / 2
        is_short_of_rows = len(first) + len(second) < ROWS_PER_FEATURE * len(used)
        covariance += np.diag(ridge[used] + variances[used] * (1 if is_short_of_rows else 1e-9))
        self._whitening = np.linalg.inv(np.linalg.cholesky(covariance))
        self._direction = self._whitening.T @ self._whitening @ self._shift
        self.squared_length = float(self._direction @ self._shift)
        self._fitted_rows = first, second

    @property
    def has_categories(self) -> bool:
        """Whether categories make more than a tenth of the line's length."""
        parts = abs(self._direction * self._shift)
        return bool(parts[self._categories >= 0].sum() > 0.1 * parts.sum())

    def positions(self, rows: Floats) -> tuple[Floats, Mask]:
        """Return each row's position on the line, and whether it lies in a tube around the line.

        Without the tube, a third group to one side would fill the middle. Counting only the pair's
        own rows instead would give a waist to any slice of one cloud.
        """
        positions, distances = self._project(rows)
        return positions, distances <= self._squared_radius

    def in_windows(self, rows: Floats, windows: Windows) -> Mask:
        """Mark the rows near the line in each of three windows, as (3, n_rows)."""
        return _in_windows(self._positions_in_tube(rows), windows)

    def in_slabs(self, rows: Floats, windows: Windows) -> Mask:
        """Mark the rows in each of three windows, however far they are from the line."""
        return _in_windows(self._project(rows)[0], windows)

    def best_windows(self, rows: Floats, weights: Floats) -> Windows:
        """Choose the windows in which these rows show the deepest valley.

        It lies off the middle if one group is far larger or wider than the other, and may be
        narrow. To choose by the counts alone would be noisy, so half of the say goes to those that
        two normals would give.
        """
        positions = self._positions_in_tube(rows)
        order = np.argsort(positions)
        cumulative = np.r_[0, np.cumsum(weights[order])]
        widths, middles = _WINDOWS.T
        centres = np.array([0 * middles, middles, 0 * middles + 1])
        edges = np.array([centres - widths / 2, centres + widths / 2])
        counted = np.diff(cumulative[np.searchsorted(positions[order], edges)], axis=0)[0]
        modelled = np.zeros(centres.shape)
        for centre, own in enumerate(self._fitted_rows):
            spread = np.sqrt(np.mean(np.nan_to_num(self._project(own)[0] - centre) ** 2)) + 1e-9
            modelled += len(own) * np.diff(ndtr((edges - centre) / spread), axis=0)[0]
        depths = _valley_depths(counted) + _valley_depths(modelled)
        is_narrow = (counted[::2].min(axis=0) < _FEWEST_AT_AN_END) & (widths < 1 / 3)
        width, middle = _WINDOWS[np.where(is_narrow, -np.inf, depths).argmax()]
        return width, middle

    def _positions_in_tube(self, rows: Floats) -> Floats:
        positions, is_in_tube = self.positions(rows)
        return np.where(is_in_tube, positions, np.nan)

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
        scores = np.nan_to_num(values - nan_mean(values)) * self._direction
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


def _valley_depths(counts: Floats) -> Floats:
    """Return how far each middle count is below its lower end, in standard errors."""
    first, middle, second = counts
    lower = np.minimum(first, second)
    return np.asarray((lower - middle) / np.sqrt(lower + middle + 1))


def ridge_of(categories: Integers) -> Floats:
    """Return the variance to add to each feature. `categories` is as in `Features`."""
    return np.where(categories < 0, 1e-12, _INDICATOR_RIDGE)


def _in_windows(positions: Floats, windows: Windows) -> Mask:
    width, middle = windows
    return np.asarray(np.abs(positions - np.array([[0], [middle], [1]])) < width / 2)


def nan_mean(rows: Floats) -> Floats:
    """Return the mean of each column's known cells, or NaN, without a warning, if it has none."""
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(counts, counts, np.nan))
