"""The groups of a solution as they are shown: tested for gaps, and in order.

A shown class is called a group here.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.special import entr

from outcrop.analyses.classes.features import features_of, most_rows_drawn
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.preparation import PreparedCases
from outcrop.analyses.classes.solution import Solution
from outcrop.runtime.progress import Progress
from outcrop.statistics.gaps import Gap, find_gaps, is_set_apart, p_value_of
from outcrop.statistics.resampling import random_halves
from outcrop.table.arrays import Floats, Integers

_ROWS_FOR_GAPS = 10_000, 100_000  # the fewest and the most that are drawn
# Within those bounds, enough are drawn for each group to expect this many.
_ROWS_OF_THE_SMALLEST = 100
_REFITTING_CYCLES = 20
_REFITTING_CYCLES_OF_PIECES = 1  # on half of their few rows, they would soon collapse


@dataclass(frozen=True, eq=False)
class ClassGrouping:
    """Which fitted classes make up each group, and the tests of the gaps between groups."""

    group_of: Integers
    """(n_classes,): the group of each fitted class; -1 if it only holds outliers."""
    shares: Floats
    """(n_groups,): of the rows, by their case weights."""
    gaps: tuple[Gap, ...]
    segments: frozenset[int]
    """The groups that only divide one cloud."""
    can_be_parted: bool
    """Whether keeping overlapping classes apart would give more groups."""

    @property
    def n_groups(self) -> int:
        return int(self.group_of.max()) + 1

    @property
    def n_fitted(self) -> int:
        """The number of fitted classes in the groups, before any were joined."""
        return int(np.count_nonzero(self.group_of >= 0))

    @property
    def confirmed_entropy(self) -> float:
        """The entropy of the rows' shares among the clouds that confirmed gaps part."""
        clouds = DisjointSet(range(self.n_groups))
        for gap in self.gaps:
            if not gap.is_shown and all(map(gap.matters_to, gap.groups)):
                clouds.merge(*gap.groups)
        parted = {clouds[group] for gap in self.gaps if gap.is_shown for group in gap.groups}
        if len(parted) < 2:
            return 0
        return float(sum(entr(self.shares[list(clouds.subset(root))].sum()) for root in parted))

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
        return replace(
            self,
            group_of=place[self.group_of],
            shares=self.shares[order],
            gaps=kept,
            segments=frozenset(int(place[group]) for group in self.segments if group in order),
        )


def tested_groups(
    prepared: PreparedCases,
    solution: Solution,
    shapes: Integers,
    significance: float,
    seed: int,
    progress: Progress,
) -> ClassGrouping:
    """Test the gaps between a solution's groups on held-out rows.

    `shapes` is (n_groups,), and has the bent shape of which each group is an arc, or -1.
    Confirmed groups come first, and then those with the larger shares.
    """
    group_of = solution.group_of
    labels = assign(prepared.cases, solution.fit.mixture, progress).labels
    sizes = np.bincount(labels, minlength=len(group_of))
    group_sizes = np.bincount(group_of + 1, sizes)[1:]
    gaps = []
    if solution.n_groups > 1:
        rng = np.random.default_rng(seed)
        gaps = _test_gaps(prepared, solution, group_sizes.min(), significance, rng, progress)
    gaps = [_unless_of_one_shape(gap, shapes) for gap in gaps]
    weights = np.bincount(labels, prepared.sampling.weights, len(group_of))
    shares = np.bincount(group_of + 1, weights)[1:] / weights.sum()
    # Segments that turn out to have a gap between them are classes.
    is_one_cloud = not any(is_set_apart(group, gaps) for group in solution.segments)
    grouping = ClassGrouping(
        group_of=group_of,
        shares=shares,
        gaps=tuple(gaps),
        segments=solution.segments if is_one_cloud else frozenset(),
        can_be_parted=bool(np.count_nonzero(sizes[group_of >= 0]) > len(group_sizes)),
    )
    ranks = [(not grouping.is_confirmed(g), -share, g) for g, share in enumerate(shares)]
    return grouping.renumbered([g for *_, g in sorted(ranks)])


def _unless_of_one_shape(gap: Gap, shapes: Integers) -> Gap:
    """Take back a gap between two arcs of one shape, since the line between them leaves it."""
    one, other = shapes[list(gap.groups)]
    if one < 0 or one != other:
        return gap
    return replace(gap, p_value=1.0, doubt="one shape" if gap.is_shown else gap.doubt)


def _test_gaps(
    prepared: PreparedCases,
    solution: Solution,
    smallest: float,
    significance: float,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Gap]:
    """Refit the classes on each half of the rows, and test their gaps on the other half.

    A subject, a stretch of time or an area lies wholly in one half.
    """
    cases = prepared.cases
    n_wanted = np.clip(_ROWS_OF_THE_SMALLEST * cases.n_rows / max(smallest, 1), *_ROWS_FOR_GAPS)
    halves = random_halves(prepared.sampling, min(int(n_wanted), most_rows_drawn(cases)), rng)
    if not (len(halves.training) and len(halves.test)):
        return []
    drawn = cases.take(halves.rows)
    structure = solution.fit.structure
    labels = []
    for half in map(cases.take, (halves.training, halves.test)):
        mixture = solution.fit.mixture
        for _ in range(_REFITTING_CYCLES_OF_PIECES if solution.is_traced else _REFITTING_CYCLES):
            statistics = steps.e_step(half, mixture, progress, structure.block_numbers)
            mixture = steps.m_step(half, structure, statistics)
        labels.append(assign(drawn, mixture, progress).labels)
    return find_gaps(
        features_of(drawn.without(prepared.circular_columns), rng, progress),
        np.array(labels),
        len(halves.training),
        significance,
        progress,
        prepared.sampling.take(halves.rows),
        solution.group_of,
    )
