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
_RATIO_OF_SLICES = 3  # of sizes and of spreads
_BLENDING_CYCLES = 2
_LEAST_IN_A_BLEND = 0.1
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
_BONUS_FOR_NORMAL_WINDOWS = 1.0  # in standard errors
_FEWEST_AT_AN_END = 5  # windows with fewer would be chosen for their luck


class Discriminant:
    """Fisher's linear discriminant between two sets of rows, in the features that differ most.

    `first` and `second` are (n_rows, n_features), and `categories` is as in `Features`. The centres
    of the sets are at positions 0 and 1, and `squared_length` is the squared Mahalanobis distance
    between them.
    """

    def __init__(self, first: Floats, second: Floats, categories: Integers) -> None:
        self._fitted_rows = first, second
        means = [nan_mean(rows) for rows in (first, second)]
        deviations = [np.nan_to_num(first - means[0]), np.nan_to_num(second - means[1])]
        ridge = ridge_of(categories)
        variances = sum(np.mean(own**2, axis=0) for own in deviations) / 2 + ridge
        shift = np.nan_to_num(means[1] - means[0])
        used = np.argsort(-(shift**2) / variances)[:MOST_FEATURES]
        self._used = used
        self._origin = np.nan_to_num(means[0])[used]
        self._shift = shift[used]
        self._categories = categories[used]

        is_short_of_rows = len(first) + len(second) < ROWS_PER_FEATURE * len(used)
        diagonal = np.diag(ridge[used] + variances[used] * (1 if is_short_of_rows else 1e-9))
        covariances = np.array([d[:, used].T @ d[:, used] / len(d) for d in deviations]) + diagonal
        covariance = _minimax_blend(covariances, self._shift)
        self._whitening = np.linalg.inv(np.linalg.cholesky(covariance))
        self._direction = self._whitening.T @ self._whitening @ self._shift
        self.squared_length = float(self._direction @ self._shift)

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

    def in_windows(self, rows: Floats, windows: Windows, is_own: Mask) -> Mask:
        """Mark the rows near the line in each of three windows, as (3, n_rows).

        Two like sets could be slices of a bent shape, which leaves the tube where they meet. So
        their own rows count in the middle wherever they are.
        """
        positions, is_in_tube = self.positions(rows)
        sizes = [len(own) for own in self._fitted_rows]
        are_alike = all(max(own) < _RATIO_OF_SLICES * min(own) for own in (sizes, self._spreads))
        is_counted = np.array([is_in_tube, is_in_tube | (is_own & are_alike), is_in_tube])
        return np.asarray(_between(positions, _edges(*windows)) & is_counted)

    def in_slabs(self, rows: Floats, windows: Windows) -> Mask:
        """Mark the rows in each of three windows, however far they are from the line."""
        return _between(self._project(rows)[0], _edges(*windows))

    def best_windows(self, rows: Floats, weights: Floats) -> Windows:
        """Choose the windows in which these rows show the deepest valley.

        It lies off the middle if one group is far larger or wider than the other, and may be
        narrow. To choose by the counts alone would be noisy, so the windows that suit two normals
        are kept unless others are clearly better.
        """
        positions = self._positions_in_tube(rows)
        order = np.argsort(positions)
        cumulative = np.r_[0, np.cumsum(weights[order])]
        widths, middles = _WINDOWS.T
        edges = _edges(widths, middles)
        counted = np.diff(cumulative[np.searchsorted(positions[order], edges)], axis=0)[0]
        centres = np.arange(2).reshape(2, 1, 1, 1)
        shares = np.diff(ndtr((edges - centres) / self._spreads[centres]), axis=1)[:, 0]
        modelled = np.tensordot([len(own) for own in self._fitted_rows], shares, 1)
        depths = _valley_depths(counted)
        depths[(counted[::2].min(axis=0) < _FEWEST_AT_AN_END) & (widths < 1 / 3)] = -np.inf
        depths[_valley_depths(modelled).argmax()] += _BONUS_FOR_NORMAL_WINDOWS
        width, middle = _WINDOWS[depths.argmax()]
        return width, middle

    @cached_property
    def _spreads(self) -> Floats:
        """The standard deviation of each set along the line."""
        positions = [self._project(rows)[0] for rows in self._fitted_rows]
        squares = [np.nan_to_num(own - centre) ** 2 for centre, own in enumerate(positions)]
        return np.asarray(np.sqrt([own.mean() for own in squares]) + 1e-9)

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


def _minimax_blend(covariances: Floats, shift: Floats) -> Floats:
    """Pool two covariances so that the line leaves the most room (Anderson and Bahadur, 1962).

    The narrower set counts for more, or the line would tilt across the length of a thin one.
    """
    blend: Floats = covariances.mean(axis=0)
    for _ in range(_BLENDING_CYCLES):
        direction = np.linalg.solve(blend, shift)
        spreads = np.sqrt(covariances @ direction @ direction) + 1e-30
        share = np.clip(spreads[1] / spreads.sum(), _LEAST_IN_A_BLEND, 1 - _LEAST_IN_A_BLEND)
        blend = share * covariances[0] + (1 - share) * covariances[1]
    return blend


def _valley_depths(counts: Floats) -> Floats:
    """Return how far each middle count is below its lower end, in standard errors."""
    first, middle, second = counts
    lower = np.minimum(first, second)
    return np.asarray((lower - middle) / np.sqrt(lower + middle + 1))


def ridge_of(categories: Integers) -> Floats:
    """Return the variance to add to each feature. `categories` is as in `Features`."""
    return np.where(categories < 0, 1e-12, _INDICATOR_RIDGE)


def _edges(width: float | Floats, middle: float | Floats) -> Floats:
    """Return the positions at which three windows start and stop, (2, 3, ...)."""
    centres = np.array(np.broadcast_arrays(0, middle, 1), dtype=float)
    return np.array([centres - width / 2, centres + width / 2])


def _between(positions: Floats, edges: Floats) -> Mask:
    starts, stops = edges[:, :, None]
    return np.asarray((starts < positions) & (positions < stops))


def nan_mean(rows: Floats) -> Floats:
    """Return the mean of each column's known cells, or NaN, without a warning, if it has none."""
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(counts, counts, np.nan))
