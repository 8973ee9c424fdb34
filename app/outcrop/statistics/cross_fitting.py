"""The test for a valley between two sets of rows, in which each half is held out in turn.

One half gives the line that best separates the pair, with their centres at 0 and 1, and three
equal windows on it. The other half is counted in those windows. In one cloud, any stretch between
the centres holds at least as many rows as an equal stretch around one of them.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from outcrop.sampling import Sampling
from outcrop.statistics.association import overlap_p_value
from outcrop.statistics.discriminant import Discriminant, Windows
from outcrop.statistics.gap_features import Features
from outcrop.statistics.valleys import FLAT, Counts, counts_in, valley_p_value, valley_p_value_under
from outcrop.table.arrays import Integers, Mask

_FEWEST_TO_FIT = 3  # rows of each set, in the half that gives the line
_WORTH_A_BASELINE = 0.1  # a p-value above it fails anyway, and the baseline can only raise it

Pair = tuple[int, int]
Doubt = Literal["design", "one trait", "one shape"]
"""A valley may not hold under the study's design, or be no deeper than items of one trait leave."""


def held_out(by_fit: NDArray[Any], n_first: int) -> NDArray[Any]:
    """From (2, n_rows) values under the fit to each half, take each row's under the other half."""
    return np.concatenate([by_fit[1, :n_first], by_fit[0, n_first:]])


@dataclass(frozen=True, eq=False)
class Valley:
    """The outcome of one test. Its p-value is not yet corrected for the number of tests."""

    p_value: float
    windows: Mask
    """(3, n_rows): the rows in the first window, in the middle one, and in the last."""
    doubt: Doubt | None = None
    rests_on_counts: bool = False
    """Whether the p-value is that of these windows against a level density, and of nothing more."""

    @property
    def counts(self) -> Counts:
        return counts_in(self.windows)


@dataclass(frozen=True, eq=False)
class _Fold:
    """The line and the windows that one half gives, and the other half, which is held out."""

    line: Discriminant
    windows: Windows
    is_of_pair: Mask
    held_out: slice


@dataclass(frozen=True, eq=False)
class CrossFit:
    """Two halves of some rows, with the sets into which the fit to each half puts them all."""

    features: Features
    labels: Integers
    """(2, n_rows): under the fit to the first half, and to the second; -1 is in no set."""
    n_first: int
    """The number of rows in the first half, which come first."""
    sampling: Sampling

    @property
    def n_lines(self) -> int:
        """The number of tests of a pair: on the numbers alone, and with the categories."""
        is_number = self.features.categories < 0
        return int(is_number.any()) + int(not is_number.all())

    def valley(self, pair: Pair, alpha: float, ignored: Collection[int] = ()) -> Valley | None:
        """Test a pair of sets for a valley, or return None if they have too few rows for a line.

        `alpha` is the p-value that it would have to reach. Rows of `ignored` sets are not counted.
        """
        is_counted = ~np.isin(self.labels, list(ignored))
        is_number = self.features.categories < 0
        valleys = []
        if is_number.any() and (folds := list(self._numbers._folds(pair, is_counted))):
            valleys.append(self._numbers._valley(folds, is_counted, alpha))
        if not is_number.all() and (folds := list(self._folds(pair, is_counted))):
            valley = self._valley(folds, is_counted, alpha)
            association = self._association(folds)
            doubt = valley.doubt if association <= alpha else None
            valleys.append(Valley(max(valley.p_value, association), valley.windows, doubt))
        return min(valleys, key=lambda valley: valley.p_value, default=None)

    @cached_property
    def held_out_labels(self) -> Integers:
        """The set of each row under the fit to the half that it is not in, (n_rows,)."""
        return held_out(self.labels, self.n_first)

    @cached_property
    def _numbers(self) -> "CrossFit":
        return replace(self, features=self.features.numbers)

    def _folds(self, pair: Pair, is_counted: Mask) -> Iterator[_Fold]:
        halves = slice(self.n_first), slice(self.n_first, None)
        for index, (fitted, other) in enumerate([halves, halves[::-1]]):
            values = self.features.values[fitted]
            first, second = (values[self.labels[index, fitted] == own] for own in pair)
            if min(len(first), len(second)) >= _FEWEST_TO_FIT:
                line = Discriminant(first, second, self.features.categories)
                weights = self.sampling.case_weights[fitted] * is_counted[index, fitted]
                windows = line.best_windows(values, weights)
                yield _Fold(line, windows, np.isin(self.labels[index], pair), other)

    def _valley(self, folds: list[_Fold], is_counted: Mask, alpha: float) -> Valley:
        inside = np.zeros((3, self.sampling.n_rows), dtype=bool)
        for fold in folds:
            rows = fold.held_out
            values = self.features.values[rows]
            inside[:, rows] = fold.line.in_windows(values, fold.windows, fold.is_of_pair[rows])
        inside &= held_out(is_counted, self.n_first)
        p_value = valley_p_value_under(self.sampling, inside, FLAT)
        doubt: Doubt | None = None
        if valley_p_value(counts_in(inside)) <= alpha < p_value:
            doubt = "design"
        items = self.features.items
        if (
            p_value <= max(alpha, _WORTH_A_BASELINE)
            and items is not None
            and any(fold.line.is_made_of(items) for fold in folds)
        ):
            beyond_a_trait = self._p_value_beyond_a_trait(folds, items)
            doubt = "one trait" if p_value <= alpha < beyond_a_trait else doubt
            return Valley(max(p_value, beyond_a_trait), inside, doubt)
        return Valley(p_value, inside, doubt, rests_on_counts=True)

    def _p_value_beyond_a_trait(self, folds: list[_Fold], items: Mask) -> float:
        """Test that the pair's own rows have a deeper valley than one cloud of items would have.

        No tube is used: answers halfway between two patterns always lie far from the line.
        """
        inside = np.zeros((3, self.sampling.n_rows), dtype=bool)
        shares = []
        for fold in folds:
            own = self.features.take(np.flatnonzero(fold.is_of_pair))
            weights = self.sampling.case_weights[fold.is_of_pair]
            shares.append(
                fold.line.shares_in_one_cloud(own.values, own.codes, weights, items, fold.windows)
            )
            rows = fold.held_out
            inside[:, rows] = fold.line.in_slabs(self.features.values[rows], fold.windows)
            inside[:, rows] &= fold.is_of_pair[rows]
        return valley_p_value_under(self.sampling, inside, np.mean(shares, axis=0).tolist())

    def _association(self, folds: list[_Fold]) -> float:
        """Test whether the leading category goes with the rest of the line.

        A category always leaves a gap between its levels, so that alone shows nothing.
        """
        sides = [fold.line.sides(self.features.values[fold.held_out]) for fold in folds]
        rows = np.concatenate([np.arange(self.sampling.n_rows)[fold.held_out] for fold in folds])
        leading, rest = np.hstack(sides)
        return overlap_p_value(leading, rest, self.sampling.take(rows))
