"""From the fitted classes to those that are shown: joined where they overlap, and tested for gaps.

A shown class is called a group here.
"""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.classes.features import features_of, most_rows_drawn
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.joining import join_overlapping
from outcrop.analyses.classes.preparation import PreparedCases
from outcrop.runtime.progress import Progress
from outcrop.statistics.gaps import (
    Gap,
    find_gaps,
    is_set_apart,
    p_value_of,
)
from outcrop.statistics.resampling import random_halves
from outcrop.table.arrays import Integers

_ROWS_FOR_GAPS = 10_000, 100_000  # the fewest and the most that are drawn
# Within those bounds, enough are drawn for each group to expect this many.
_ROWS_OF_THE_SMALLEST = 100
_REFITTING_CYCLES = 20


@dataclass(frozen=True, eq=False)
class ClassGrouping:
    """Which fitted classes make up each group, and the tests of the gaps between groups."""

    group_of: Integers
    """(n_classes,): the group of each fitted class; -1 if it only holds outliers."""
    gaps: tuple[Gap, ...] = ()
    can_be_parted: bool = False
    """Whether keeping overlapping classes apart would give more groups."""

    @property
    def n_groups(self) -> int:
        return int(self.group_of.max()) + 1

    @property
    def n_fitted(self) -> int:
        """Return the number of fitted classes in the groups, before any were joined."""
        return int(np.count_nonzero(self.group_of >= 0))

    def members(self, group: int) -> list[int]:
        """Return the fitted classes of a group."""
        return [int(c) for c in np.flatnonzero(self.group_of == group)]

    def p_value(self, group: int) -> float | None:
        """Return the p-value for a gap between the group and each of its neighbours."""
        return p_value_of(group, self.gaps)

    def is_confirmed(self, group: int) -> bool:
        """Return whether significant gaps set the group apart from its neighbours."""
        return is_set_apart(group, self.gaps)

    def renumbered(self, order: list[int]) -> "ClassGrouping":
        """Return the groups in this order. The classes of any other are taken for outliers."""
        place = np.full(self.n_groups + 1, -1)
        place[order] = np.arange(len(order))
        pairs = [(int(place[gap.groups[0]]), int(place[gap.groups[1]])) for gap in self.gaps]
        gaps = [replace(gap, groups=pair) for gap, pair in zip(self.gaps, pairs, strict=True)]
        kept = tuple(gap for gap in gaps if min(gap.groups) >= 0)
        return replace(self, group_of=place[self.group_of], gaps=kept)


def group_classes(
    prepared: PreparedCases,
    fit: MixtureFit,
    *,
    joins: bool,
    significance: float,
    rng: np.random.Generator,
    progress: Progress,
) -> ClassGrouping:
    """Join the fitted classes into groups, and test the gaps between those on held-out rows.

    Confirmed groups come first, and then those with the larger shares.
    """
    cases = prepared.cases
    assignments = assign(cases, fit.mixture, progress)
    sizes = np.bincount(assignments.labels, minlength=fit.n_classes)
    is_outlying = fit.is_tiny & (not prepared.goal.counts_tiny)
    representatives = np.arange(fit.n_classes)
    if joins:
        representatives = join_overlapping(
            cases, fit, assignments.overlaps, is_outlying, rng, progress
        )
    for unassigned in np.flatnonzero(
        ~is_outlying & (np.bincount(representatives, sizes, len(sizes)) == 0)
    ):
        # A class that is no row's likeliest could not be shown.
        host = np.argmax(np.where((sizes > 0) & ~is_outlying, assignments.overlaps[unassigned], -1))
        representatives[representatives == unassigned] = representatives[host]

    group_of = np.full(fit.n_classes, -1)
    group_of[~is_outlying] = np.unique(representatives[~is_outlying], return_inverse=True)[1]
    group_sizes = np.bincount(group_of + 1, sizes)[1:]
    gaps = []
    if group_of.max():
        gaps = _test_gaps(prepared, fit, group_of, group_sizes.min(), significance, rng, progress)
    can_be_parted = bool(np.count_nonzero(sizes[~is_outlying]) > len(group_sizes))
    grouping = ClassGrouping(group_of, tuple(gaps), can_be_parted)
    class_weights = np.bincount(assignments.labels, prepared.sampling.weights, fit.n_classes)
    weights = np.bincount(group_of + 1, class_weights)[1:]
    ranks = [(not grouping.is_confirmed(g), -weight, g) for g, weight in enumerate(weights)]
    return grouping.renumbered([g for *_, g in sorted(ranks)])


def _test_gaps(
    prepared: PreparedCases,
    fit: MixtureFit,
    group_of: Integers,
    smallest: float,
    significance: float,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Gap]:
    """Refit the classes on half of the rows, and test their gaps on the other half.

    A subject, a stretch of time or an area lies wholly in one half.
    """
    cases = prepared.cases
    sampling = prepared.sampling
    n_wanted = np.clip(_ROWS_OF_THE_SMALLEST * cases.n_rows / max(smallest, 1), *_ROWS_FOR_GAPS)
    halves = random_halves(sampling, min(int(n_wanted), most_rows_drawn(cases)), rng)
    if not (len(halves.training) and len(halves.test)):
        return []
    drawn = cases.take(halves.rows)
    training = cases.take(halves.training)
    mixture = fit.mixture
    for _ in range(_REFITTING_CYCLES):
        statistics = steps.e_step(training, mixture, progress, fit.structure.block_numbers)
        mixture = steps.m_step(training, fit.structure, statistics)
    labels = group_of[assign(drawn, mixture, progress).labels]
    features = features_of(drawn.without(prepared.circular_columns), rng, progress)
    return find_gaps(
        features, labels, training.n_rows, significance, progress, sampling.take(halves.rows)
    )
