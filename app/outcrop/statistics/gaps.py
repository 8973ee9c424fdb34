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
from outcrop.statistics.inference import bonferroni, fisher_exact, is_significant
from outcrop.table.arrays import Floats, Integers

FEWEST_ROWS = 8
"""Of a group, in the half that fits. With fewer, even an empty middle proves nothing."""
_MOST_FEATURES = 40
_ROWS_PER_FEATURE = 3
_SHARE_NEAR_THE_LINE = 0.9
_LEAST_SHARE_KNOWN = 0.3
_FAINT = 0.1  # the height of one group along the line, as a share of that of the other
_HANDFUL = 0.25  # the same, for a group with too few rows to test
_INDICATOR_BLUR = 0.05  # a variance, or a level that one group lacks would decide everything

Windows = tuple[float, float]
"""The width of three windows on the line, and the place of the one between 0 and 1."""
_WINDOWS = [(1 / 2, 1 / 2), (1 / 3, 1 / 3), (1 / 3, 2 / 3), *((1 / 4, n / 8) for n in range(2, 7))]
_HEAD_START = 0.5  # of the first, in standard errors, since choosing among the rest is noisy


@dataclass(frozen=True, eq=False)
class Features:
    values: Floats
    """(n_rows, n_features): standardised, dithered numbers with NaN for missing; then a column of
    0 and 1 for each level of each category."""
    categories: Integers
    """The category that each feature belongs to, or -1 for a number."""

    def take(self, rows: Integers | slice) -> "Features":
        return Features(self.values[rows], self.categories)

    @property
    def numbers(self) -> "Features":
        is_number = self.categories < 0
        return Features(self.values[:, is_number], self.categories[is_number])


@dataclass(frozen=True)
class Gap:
    groups: tuple[int, int]
    counts: tuple[int, int, int]
    """Held-out rows at the first centre, in the middle, and at the second."""
    p_value: float
    """Allowing for every pair that was tested."""
    is_towards_faint: tuple[bool, bool]
    """For each group, whether the other is a mere haze beside it."""
    significance: float

    @property
    def is_shown(self) -> bool:
        return is_significant(self.p_value, self.significance)

    def matters_to(self, group: int) -> bool:
        """Not if the other is a haze, or a handful beside it: neither could leave a valley."""
        if group not in self.groups:
            return False
        side = self.groups.index(group)
        own, other = self.counts[2 * side], self.counts[2 - 2 * side]
        return not self.is_towards_faint[side] and other >= min(FEWEST_ROWS, _HANDFUL * own)


class Line:
    """Fisher's discriminant between two sets of rows, in the features that differ most."""

    def __init__(self, first: Floats, second: Floats, categories: Integers) -> None:
        means = [_known_mean(rows) for rows in (first, second)]
        deviations = [np.nan_to_num(first - means[0]), np.nan_to_num(second - means[1])]
        blur = np.where(categories < 0, 1e-12, _INDICATOR_BLUR)
        variances = sum(np.mean(d**2, axis=0) for d in deviations) / 2 + blur
        shift = np.nan_to_num(means[1] - means[0])
        self._used = used = np.argsort(-(shift**2) / variances)[:_MOST_FEATURES]
        self._origin, self._shift = np.nan_to_num(means[0])[used], shift[used]
        self._categories = categories[used]

        covariance = sum(d[:, used].T @ d[:, used] / len(d) for d in deviations) / 2
        is_short_of_rows = len(first) + len(second) < _ROWS_PER_FEATURE * len(used)
        covariance += np.diag(blur[used] + variances[used] * (1 if is_short_of_rows else 1e-9))
        self._whitener = np.linalg.inv(np.linalg.cholesky(covariance))
        self._direction = self._whitener.T @ self._whitener @ self._shift
        self.squared_length = float(self._direction @ self._shift)
        self._own = first, second

        spreads = np.array([np.std(d[:, used] @ self._direction) for d in deviations])
        heights = np.array([len(first), len(second)]) / (spreads + spreads.max() / 4 + 1e-9)
        self.is_towards_faint = (
            bool(heights[1] < _FAINT * heights[0]),
            bool(heights[0] < _FAINT * heights[1]),
        )

    def counts(self, rows: Floats, windows: Windows = _WINDOWS[0]) -> tuple[int, int, int]:
        return _count(self._places_near(rows), windows)

    def best_windows(self, rows: Floats) -> Windows:
        """The valley lies off the middle if one group is far larger or wider than the other."""
        places = self._places_near(rows)

        def depth(windows: Windows) -> float:
            first, middle, second = _count(places, windows)
            z = (min(first, second) - middle) / math.sqrt(min(first, second) + middle + 1)
            return z + _HEAD_START * (windows == _WINDOWS[0])

        return max(_WINDOWS, key=depth)

    def _places_near(self, rows: Floats) -> Floats:
        """Only rows in a tube around the line count, or a third group to one side would fill the
        middle. Counting the pair's own rows instead would give a waist to any slice."""
        places, distances = self._locate(rows)
        return places[distances <= self._squared_radius]

    @cached_property
    def _squared_radius(self) -> float:
        own = np.concatenate([self._locate(rows)[1] for rows in self._own])
        if (n_spare := len(own) - len(self._used)) < len(self._used):
            return math.inf
        # Fresh rows lie farther off than those that the line was fitted to.
        allowance = 1 + 2 * len(self._used) / n_spare
        return allowance * float(np.quantile(own, _SHARE_NEAR_THE_LINE)) + 1e-9

    def association(self, rows: Floats) -> float:
        """The p-value for the leading category's going with the rest of the line.

        A category always leaves a gap between its levels, so that alone shows nothing.
        """
        parts = (self._direction * self._shift)[self._categories >= 0]
        if not len(parts):
            return 1
        leading = np.bincount(self._categories[self._categories >= 0], parts).argmax()
        values = rows[:, self._used]
        pulls = np.nan_to_num(values - _known_mean(values)) * self._direction
        is_leading = self._categories == leading
        one, rest = pulls[:, is_leading].sum(axis=1) > 0, pulls[:, ~is_leading].sum(axis=1) > 0
        return fisher_exact(len(rows), int(one.sum()), int(rest.sum()), int((one & rest).sum()))

    def _locate(self, rows: Floats) -> tuple[Floats, Floats]:
        """Along the line by a row's known cells, or NaN if they say too little; and off it."""
        offsets = rows[:, self._used] - self._origin
        known = ~np.isnan(offsets)
        offsets[~known] = 0
        lengths = known @ (self._direction * self._shift)
        is_placed = lengths > _LEAST_SHARE_KNOWN * self.squared_length
        places = offsets @ self._direction / np.where(is_placed, lengths, np.inf)
        asides = (known * (offsets - np.outer(places, self._shift))) @ self._whitener.T
        return np.where(is_placed, places, np.nan), np.einsum("ik,ik->i", asides, asides)


def find_gaps(
    features: Features, labels: Integers, n_fitting: int, significance: float, progress: Progress
) -> list[Gap]:
    """A test for each pair of neighbouring groups.

    The first `n_fitting` rows are those that the groups were fitted to. `labels` may be -1.
    """
    own = labels[:n_fitting]
    groups = np.flatnonzero(np.bincount(own + 1)[1:] >= FEWEST_ROWS).tolist()
    members = {group: features.take(np.flatnonzero(own == group)) for group in groups}

    def line(first: Features, second: Features) -> Line:
        progress.check()
        return Line(first.values, second.values, first.categories)

    lines = {(a, b): line(members[a], members[b]) for a, b in combinations(groups, 2)}
    pairs = _neighbours(lines, groups)
    has_numbers, has_categories = (features.categories < 0).any(), (features.categories >= 0).any()
    n_tests = len(pairs) * (int(has_numbers) + int(has_categories))

    def test(a: int, b: int, apart: set[int]) -> Gap:
        rows = np.flatnonzero(~np.isin(labels, list(apart)))
        fitting, held_out = (
            features.take(half) for half in np.split(rows, [np.searchsorted(rows, n_fitting)])
        )
        outcomes = []
        if has_numbers:
            plain = line(members[a].numbers, members[b].numbers)
            counts = plain.counts(
                held_out.numbers.values, plain.best_windows(fitting.numbers.values)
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
        if not gap.is_shown and (apart := set(groups) - _cloud_of(gap, gaps)):
            gaps[index] = test(*gap.groups, apart)
    return gaps


def _count(places: Floats, windows: Windows) -> tuple[int, int, int]:
    width, middle = windows
    inside = (np.count_nonzero(np.abs(places - centre) < width / 2) for centre in (0, middle, 1))
    first, between, second = map(int, inside)
    return first, between, second


def _cloud_of(pair: Gap, gaps: list[Gap]) -> set[int]:
    """The groups that a pair can reach without crossing a gap. No path runs through a haze."""
    touching = [gap for gap in gaps if not gap.is_shown]
    cloud = set(pair.groups)
    for _ in touching:
        firm = (gap.groups for gap in touching if not any(gap.is_towards_faint))
        cloud.update(*[groups for groups in firm if not cloud.isdisjoint(groups)])
    return cloud.union(*[gap.groups for gap in touching if not cloud.isdisjoint(gap.groups)])


def p_value_of(group: int, gaps: Iterable[Gap]) -> float | None:
    """For a gap towards every neighbour, bar those too faint to leave a valley. If all are faint,
    a gap towards any of them will do."""
    own = [gap for gap in gaps if group in gap.groups]
    firm = [gap.p_value for gap in own if gap.matters_to(group)]
    return max(firm) if firm else min((gap.p_value for gap in own), default=None)


def is_set_apart(group: int, gaps: Sequence[Gap]) -> bool:
    """Say whether the gaps around a group confirm it."""
    return bool(gaps) and is_significant(p_value_of(group, gaps), gaps[0].significance)


def valley_p_value(counts: tuple[int, int, int]) -> float:
    """That the middle holds fewer rows than each end."""
    middle, end = counts[1], min(counts[0], counts[2])
    return float(bdtr(middle, middle + end, 0.5)) if end else 1


def _neighbours(lines: dict[tuple[int, int], Line], groups: list[int]) -> list[tuple[int, int]]:
    """Pairs with no third group between them (the Gabriel graph), which link all the groups.
    A haze is near to everything, and stands between nothing."""
    reach = {}
    for (a, b), line in lines.items():
        for pair, is_faint in zip([(a, b), (b, a)], line.is_towards_faint, strict=True):
            reach[pair] = math.inf if is_faint else line.squared_length
    return [
        (a, b)
        for (a, b), line in lines.items()
        if all(reach[a, c] + reach[b, c] >= line.squared_length for c in groups if c not in (a, b))
    ]


def _known_mean(rows: Floats) -> Floats:
    counts = np.count_nonzero(~np.isnan(rows), axis=0)
    return np.asarray(np.nansum(rows, axis=0) / np.where(counts, counts, np.nan))
