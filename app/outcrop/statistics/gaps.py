"""Whether there is a gap between two groups, or they are slices of one cloud.

Any method finds groups in one skewed or boxy cloud. So the groups are fitted on half of the rows,
and the other half is projected on the line that best separates a pair, with their centres at 0
and 1. In one cloud, any stretch between the centres holds at least as many rows as an equal
stretch around one of them.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from scipy.special import bdtr

from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.inference import bonferroni, fisher_exact, is_significant
from outcrop.table.arrays import Floats, Integers

FEWEST_ROWS = 8
"""The fewest rows that a group needs in the half that fits, if it is to be tested.

With fewer, even an empty middle proves nothing.
"""
_MOST_FEATURES = 40
_ROWS_PER_FEATURE = 3
_SHARE_NEAR_THE_LINE = 0.9
_LEAST_SHARE_KNOWN = 0.3
# A group is faint beside another if its peak density along the line is below this share of the
# other's. No valley could then show between them.
_FAINT_DENSITY_RATIO = 0.1
_FAINT_COUNT_RATIO = 0.25  # the same, for a group with too few rows to test
_INDICATOR_RIDGE = 0.05  # a variance, or a level that one group lacks would decide everything

Windows = tuple[float, float]
"""The width of three windows on the line, and the centre of the one between 0 and 1."""
_WINDOWS = [(1 / 2, 1 / 2), (1 / 3, 1 / 3), (1 / 3, 2 / 3), *((1 / 4, n / 8) for n in range(2, 7))]
_BONUS_FOR_FIRST_WINDOWS = 0.5  # in standard errors, since choosing among the rest is noisy


@dataclass(frozen=True, eq=False)
class Features:
    """The rows as points, in which gaps are sought."""

    values: Floats
    """(n_rows, n_features): standardised, dithered numbers with NaN for missing.

    After them comes an indicator, of 0 and 1, for each level of each category.
    """
    categories: Integers
    """(n_features,): the category that each feature belongs to, or -1 for a number."""

    def take(self, rows: Integers | slice) -> "Features":
        """Return the features of some of the rows."""
        return Features(self.values[rows], self.categories)

    @property
    def numbers(self) -> "Features":
        """The same rows, without the indicators of categories."""
        is_number = self.categories < 0
        return Features(self.values[:, is_number], self.categories[is_number])


@dataclass(frozen=True)
class Gap:
    """The test for a valley in the density between two groups."""

    groups: tuple[int, int]
    counts: tuple[int, int, int]
    """The counts of held-out rows at the first centre, in the middle, and at the second."""
    p_value: float
    """The p-value, with the Bonferroni correction for every pair that was tested."""
    is_towards_faint: tuple[bool, bool]
    """For each group, whether the other has far too low a density for a valley to show."""
    significance: float

    @property
    def is_shown(self) -> bool:
        """Whether the valley is significant."""
        return is_significant(self.p_value, self.significance)

    def matters_to(self, group: int) -> bool:
        """Say whether a group needs this gap in order to be confirmed.

        It does not if the other group is faint, or has very few rows: neither could leave a valley.
        """
        if group not in self.groups:
            return False
        side = self.groups.index(group)
        n_own = self.counts[2 * side]
        n_other = self.counts[2 - 2 * side]
        has_enough_rows = n_other >= min(FEWEST_ROWS, _FAINT_COUNT_RATIO * n_own)
        return not self.is_towards_faint[side] and has_enough_rows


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

    def counts(self, rows: Floats, windows: Windows = _WINDOWS[0]) -> tuple[int, int, int]:
        """Count the rows near the line in three windows: at 0, between the centres, and at 1."""
        return _window_counts(self._positions_in_tube(rows), windows)

    def best_windows(self, rows: Floats) -> Windows:
        """Choose the windows in which these rows show the deepest valley.

        It lies off the middle if one group is far larger or wider than the other.
        """
        positions = self._positions_in_tube(rows)

        def valley_depth(windows: Windows) -> float:
            first, middle, second = _window_counts(positions, windows)
            z = (min(first, second) - middle) / math.sqrt(min(first, second) + middle + 1)
            return z + _BONUS_FOR_FIRST_WINDOWS * (windows == _WINDOWS[0])

        return max(_WINDOWS, key=valley_depth)

    def _positions_in_tube(self, rows: Floats) -> Floats:
        """Return the positions of the rows that lie in a tube around the line.

        Without the tube, a third group to one side would fill the middle. Counting only the pair's
        own rows instead would give a waist to any slice of one cloud.
        """
        positions, distances = self._project(rows)
        return positions[distances <= self._squared_radius]

    @cached_property
    def _squared_radius(self) -> float:
        distances = np.concatenate([self._project(rows)[1] for rows in self._fitted_rows])
        degrees_of_freedom = len(distances) - len(self._used)
        if degrees_of_freedom < len(self._used):
            return math.inf
        # Fresh rows lie farther off than those that the line was fitted to.
        inflation = 1 + 2 * len(self._used) / degrees_of_freedom
        return inflation * float(np.quantile(distances, _SHARE_NEAR_THE_LINE)) + 1e-9

    def association(self, rows: Floats) -> float:
        """Test whether the leading category goes with the rest of the line, by Fisher's exact test.

        A category always leaves a gap between its levels, so that alone shows nothing.
        """
        parts = (self._direction * self._shift)[self._categories >= 0]
        if not len(parts):
            return 1
        leading = np.bincount(self._categories[self._categories >= 0], parts).argmax()
        values = rows[:, self._used]
        scores = np.nan_to_num(values - _nan_mean(values)) * self._direction
        is_leading = self._categories == leading
        one, rest = scores[:, is_leading].sum(axis=1) > 0, scores[:, ~is_leading].sum(axis=1) > 0
        return fisher_exact(len(rows), int(one.sum()), int(rest.sum()), int((one & rest).sum()))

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


def find_gaps(
    features: Features,
    labels: Integers,
    n_fitting: int,
    significance: float,
    progress: Progress,
    sampling: Sampling | None = None,
) -> list[Gap]:
    """Test each pair of neighbouring groups for a gap, on held-out rows.

    The first `n_fitting` rows are those that the groups were fitted to, and the rest are held out.
    `labels` is (n_rows,), with -1 for a row in no group. `sampling` is of the same rows in the same
    order, and without it they are independent.
    """
    sampling = sampling or Sampling(len(labels))
    fitted_labels = labels[:n_fitting]
    groups = np.flatnonzero(np.bincount(fitted_labels + 1)[1:] >= FEWEST_ROWS).tolist()
    members = {group: features.take(np.flatnonzero(fitted_labels == group)) for group in groups}

    def line(first: Features, second: Features) -> Discriminant:
        progress.check()
        return Discriminant(first.values, second.values, first.categories)

    lines = {(a, b): line(members[a], members[b]) for a, b in combinations(groups, 2)}
    pairs = _gabriel_pairs(lines, groups)
    has_numbers = (features.categories < 0).any()
    has_categories = (features.categories >= 0).any()
    n_tests = len(pairs) * (int(has_numbers) + int(has_categories))

    def test(a: int, b: int, apart: set[int]) -> Gap:
        rows = np.flatnonzero(~np.isin(labels, list(apart)))
        fitting, held_out = (
            features.take(half) for half in np.split(rows, [np.searchsorted(rows, n_fitting)])
        )
        outcomes = []
        if has_numbers:
            numeric_line = line(members[a].numbers, members[b].numbers)
            counts = numeric_line.counts(
                held_out.numbers.values, numeric_line.best_windows(fitting.numbers.values)
            )
            outcomes.append((valley_p_value(counts), counts))
        if has_categories:
            counts = lines[a, b].counts(held_out.values, lines[a, b].best_windows(fitting.values))
            association = lines[a, b].association(features.values[n_fitting:])
            outcomes.append((max(valley_p_value(counts), association), counts))
        p_value, counts = min(outcomes)
        p_value = bonferroni(p_value, n_tests)
        return Gap((a, b), counts, p_value, lines[a, b].is_towards_faint, significance)

    gaps = [test(a, b, set()) for a, b in pairs]
    # Rows of another cloud can fill a gap by chance of direction. Once that cloud has been shown
    # to be another, they can be left out.
    for index, gap in enumerate(gaps):
        if gap.is_shown:
            continue
        if apart := set(groups) - _connected_groups(gap, gaps):
            gaps[index] = test(*gap.groups, apart)
    return gaps


def _window_counts(positions: Floats, windows: Windows) -> tuple[int, int, int]:
    width, middle = windows
    inside = (np.count_nonzero(np.abs(positions - centre) < width / 2) for centre in (0, middle, 1))
    first, between, second = map(int, inside)
    return first, between, second


def _connected_groups(pair: Gap, gaps: list[Gap]) -> set[int]:
    """Return the groups that a pair can reach by paths that cross no gap and no faint group."""
    touching = [gap for gap in gaps if not gap.is_shown]
    cloud = set(pair.groups)
    for _ in touching:
        links = (gap.groups for gap in touching if not any(gap.is_towards_faint))
        cloud.update(*[groups for groups in links if not cloud.isdisjoint(groups)])
    return cloud.union(*[gap.groups for gap in touching if not cloud.isdisjoint(gap.groups)])


def p_value_of(group: int, gaps: Iterable[Gap]) -> float | None:
    """Return the p-value for a group's being set apart, or None if it was not tested.

    It is the largest towards any neighbour, except those too faint to leave a valley. If all are
    faint, it is the smallest, since a gap towards any of them will do.
    """
    around = [gap for gap in gaps if group in gap.groups]
    relevant = [gap.p_value for gap in around if gap.matters_to(group)]
    return max(relevant) if relevant else min((gap.p_value for gap in around), default=None)


def is_set_apart(group: int, gaps: Sequence[Gap]) -> bool:
    """Say whether the gaps around a group confirm it."""
    return bool(gaps) and is_significant(p_value_of(group, gaps), gaps[0].significance)


def valley_p_value(counts: tuple[int, int, int]) -> float:
    """Test that the middle window holds fewer rows than each end, by a one-sided binomial test."""
    middle = counts[1]
    end = min(counts[0], counts[2])
    return float(bdtr(middle, middle + end, 0.5)) if end else 1


def _gabriel_pairs(
    lines: dict[tuple[int, int], Discriminant], groups: list[int]
) -> list[tuple[int, int]]:
    """Return the edges of the Gabriel graph: the pairs with no third group between them.

    The graph links all the groups. A faint group is so wide that it seems near to every other, so
    it never counts as lying between two.
    """
    squared_distances = {}
    for (a, b), line in lines.items():
        for pair, is_faint in zip([(a, b), (b, a)], line.is_towards_faint, strict=True):
            squared_distances[pair] = math.inf if is_faint else line.squared_length
    return [
        (a, b)
        for (a, b), line in lines.items()
        if all(
            squared_distances[a, c] + squared_distances[b, c] >= line.squared_length
            for c in groups
            if c not in (a, b)
        )
    ]


def _nan_mean(rows: Floats) -> Floats:
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(counts, counts, np.nan))
