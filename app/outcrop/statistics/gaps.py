"""Whether there is a gap between two groups, or they are slices of one cloud.

Any method finds groups in one skewed or boxy cloud. So the groups are fitted on half of the rows,
and the other half is projected on the line that best separates a pair, with their centres at 0
and 1. In one cloud, any stretch between the centres holds at least as many rows as an equal
stretch around one of them.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.association import overlap_p_value
from outcrop.statistics.discriminant import Discriminant, Windows
from outcrop.statistics.inference import bonferroni, is_significant
from outcrop.statistics.valleys import FLAT, Counts, counts_in, valley_p_value, valley_p_value_under
from outcrop.table.arrays import Floats, Integers, Mask

FEWEST_ROWS = 8
"""The fewest rows that a group needs in the half that fits, if it is to be tested.

With fewer, even an empty middle proves nothing.
"""
# A group with too few rows to test is faint beside one with four times as many.
_FAINT_COUNT_RATIO = 0.25
_WORTH_A_BASELINE = 0.1  # a p-value above it fails anyway, and the baseline can only raise it


@dataclass(frozen=True, eq=False)
class Features:
    """The rows as points, in which gaps are sought."""

    values: Floats
    """(n_rows, n_features): standardised, dithered numbers with NaN for missing.

    After them comes an indicator, of 0 and 1, for each level of each category.
    """
    categories: Integers
    """(n_features,): the category that each feature belongs to, or -1 for a number."""
    items: Mask | None = None
    """(n_features,): whether each is of an item, whose few answers may be cuts of a trait."""
    codes: Mapping[int, Floats] = field(default_factory=dict)
    """For each feature that is an item of numbers, its (n_rows,) values before dithering."""

    def take(self, rows: Integers | slice) -> "Features":
        """Return the features of some of the rows."""
        codes = {feature: own[rows] for feature, own in self.codes.items()}
        return Features(self.values[rows], self.categories, self.items, codes)

    @property
    def numbers(self) -> "Features":
        """The same rows, without the indicators of categories."""
        is_number = self.categories < 0
        items = None if self.items is None else self.items[is_number]
        codes = {int(is_number[:feature].sum()): own for feature, own in self.codes.items()}
        return Features(self.values[:, is_number], self.categories[is_number], items, codes)


Doubt = Literal["design", "one trait"]
"""A valley may not hold under the study's design, or be no deeper than items of one trait leave."""


@dataclass(frozen=True)
class Gap:
    """The test for a valley in the density between two groups."""

    groups: tuple[int, int]
    counts: Counts
    """The counts of held-out rows at the first centre, in the middle, and at the second."""
    p_value: float
    """The p-value, with the Bonferroni correction for every pair that was tested."""
    is_towards_faint: tuple[bool, bool]
    """For each group, whether the other has far too low a density for a valley to show."""
    significance: float
    doubt: Doubt | None = None
    """Why it is not shown, if the counts alone would show it."""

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


@dataclass(frozen=True, order=True)
class _Valley:
    """The outcome on one line. Its p-value is not yet corrected for the number of tests."""

    p_value: float
    counts: Counts
    doubt: Doubt | None = field(compare=False)


@dataclass(frozen=True, eq=False)
class _Halves:
    """The rows that choose the windows, followed by those that are counted in them."""

    features: Features
    labels: Integers
    sampling: Sampling
    n_fitting: int

    def without(self, groups: set[int]) -> "_Halves":
        """Return the halves without the rows of these groups."""
        if not groups:
            return self
        rows = np.flatnonzero(~np.isin(self.labels, list(groups)))
        n_fitting = int(np.searchsorted(rows, self.n_fitting))
        return _Halves(
            self.features.take(rows), self.labels[rows], self.sampling.take(rows), n_fitting
        )

    @cached_property
    def numbers(self) -> "_Halves":
        """The same rows, without the indicators of categories."""
        return replace(self, features=self.features.numbers)

    @cached_property
    def _held_out(self) -> Sampling:
        return self.sampling.take(np.arange(self.n_fitting, self.sampling.n_rows))

    def valley(self, line: Discriminant, pair: tuple[int, int], alpha: float) -> _Valley:
        """Test for a valley on a line. `alpha` is the p-value that it would have to reach."""
        values, items = self.features.values, self.features.items
        weights = self.sampling.case_weights
        windows = line.best_windows(values[: self.n_fitting], weights[: self.n_fitting])
        inside = line.in_windows(values[self.n_fitting :], windows)
        counts = counts_in(inside)
        p_value = valley_p_value_under(self._held_out, inside, FLAT)
        doubt: Doubt | None = "design" if valley_p_value(counts) <= alpha < p_value else None
        if (
            p_value <= max(alpha, _WORTH_A_BASELINE)
            and items is not None
            and line.is_made_of(items)
        ):
            beyond_a_trait = self._p_value_beyond_a_trait(line, pair, windows, items)
            doubt = "one trait" if p_value <= alpha < beyond_a_trait else doubt
            p_value = max(p_value, beyond_a_trait)
        return _Valley(p_value, counts, doubt)

    def _p_value_beyond_a_trait(
        self, line: Discriminant, pair: tuple[int, int], windows: Windows, items: Mask
    ) -> float:
        """Test that the pair's own rows have a deeper valley than one cloud of items would have.

        No tube is used: answers halfway between two patterns always lie far from the line.
        """
        values = self.features.values
        is_own = np.isin(self.labels, pair)
        weights = self.sampling.case_weights[is_own]
        own = self.features.take(np.flatnonzero(is_own))
        shares = line.shares_in_one_cloud(own.values, own.codes, weights, items, windows)
        inside = line.in_slabs(values[self.n_fitting :], windows) & is_own[self.n_fitting :]
        return valley_p_value_under(self._held_out, inside, shares)

    def association(self, line: Discriminant) -> float:
        """Test whether the leading category goes with the rest of the line.

        A category always leaves a gap between its levels, so that alone shows nothing.
        """
        return overlap_p_value(*line.sides(self.features.values[self.n_fitting :]), self._held_out)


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
    halves = _Halves(features, labels, sampling or Sampling(len(labels)), n_fitting)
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
        kept = halves.without(apart)
        alpha = significance / n_tests
        valleys = []
        if has_numbers:
            numeric_line = line(members[a].numbers, members[b].numbers)
            valleys.append(kept.numbers.valley(numeric_line, (a, b), alpha))
        if has_categories:
            valley = kept.valley(lines[a, b], (a, b), alpha)
            association = halves.association(lines[a, b])
            doubt = valley.doubt if association <= alpha else None
            valleys.append(_Valley(max(valley.p_value, association), valley.counts, doubt))
        best = min(valleys)
        return Gap(
            groups=(a, b),
            counts=best.counts,
            p_value=bonferroni(best.p_value, n_tests),
            is_towards_faint=lines[a, b].is_towards_faint,
            significance=significance,
            doubt=best.doubt,
        )

    gaps = [test(a, b, set()) for a, b in pairs]
    # Rows of another cloud can fill a gap by chance of direction. Once that cloud has been shown
    # to be another, they can be left out.
    for index, gap in enumerate(gaps):
        if gap.is_shown:
            continue
        if apart := set(groups) - _connected_groups(gap, gaps):
            gaps[index] = test(*gap.groups, apart)
    return gaps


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
