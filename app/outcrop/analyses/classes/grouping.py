"""From the fitted classes to those that are shown: joined where they overlap, and tested for gaps.

A shown class is called a group here.
"""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.classes.features import features_of, most_rows_drawn
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.survey import survey
from outcrop.analyses.classes.joining import joined
from outcrop.runtime.progress import Progress
from outcrop.statistics.gaps import (
    Gap,
    find_gaps,
    is_set_apart,
    p_value_of,
)
from outcrop.statistics.resampling import random_halves
from outcrop.table.arrays import Integers

_ROWS_FOR_GAPS = 10_000, 100_000
_ROWS_OF_THE_SMALLEST = 100
_REFITTING_CYCLES = 20


@dataclass(frozen=True, eq=False)
class Grouping:
    group_of: Integers
    """For each fitted class; -1 if it only holds outliers."""
    gaps: tuple[Gap, ...] = ()

    @property
    def n_groups(self) -> int:
        return int(self.group_of.max()) + 1

    def members(self, group: int) -> list[int]:
        return [int(c) for c in np.flatnonzero(self.group_of == group)]

    def p_value(self, group: int) -> float | None:
        return p_value_of(group, self.gaps)

    def is_confirmed(self, group: int) -> bool:
        return is_set_apart(group, self.gaps)

    def renumbered(self, order: list[int]) -> "Grouping":
        """The classes of a group that is not in `order` are taken for outliers."""
        place = np.full(self.n_groups + 1, -1)
        place[order] = np.arange(len(order))
        pairs = [(int(place[gap.groups[0]]), int(place[gap.groups[1]])) for gap in self.gaps]
        gaps = [replace(gap, groups=pair) for gap, pair in zip(self.gaps, pairs, strict=True)]
        return Grouping(place[self.group_of], tuple(gap for gap in gaps if min(gap.groups) >= 0))


def group(
    cases: Cases,
    fit: Fit,
    *,
    joins: bool,
    sets_outliers_apart: bool,
    significance: float,
    rng: np.random.Generator,
    progress: Progress,
) -> Grouping:
    """Confirmed groups come first, and then the larger."""
    found = survey(cases, fit.mixture, progress)
    sizes = np.bincount(found.labels, minlength=fit.n_classes)
    is_outlying = fit.is_tiny & sets_outliers_apart
    leaders = np.arange(fit.n_classes)
    if joins:
        leaders = joined(cases, fit, found.overlaps, is_outlying, rng, progress)
    for idle in np.flatnonzero(~is_outlying & (np.bincount(leaders, sizes, len(sizes)) == 0)):
        # A class that is no row's likeliest could not be shown.
        host = np.argmax(np.where((sizes > 0) & ~is_outlying, found.overlaps[idle], -1))
        leaders[leaders == idle] = leaders[host]

    group_of = np.full(fit.n_classes, -1)
    group_of[~is_outlying] = np.unique(leaders[~is_outlying], return_inverse=True)[1]
    group_sizes = np.bincount(group_of + 1, sizes)[1:]
    gaps = []
    if group_of.max():
        gaps = _gaps(cases, fit, group_of, group_sizes.min(), significance, rng, progress)
    grouping = Grouping(group_of, tuple(gaps))
    ranks = [(not grouping.is_confirmed(g), -size, g) for g, size in enumerate(group_sizes)]
    return grouping.renumbered([g for *_, g in sorted(ranks)])


def _gaps(
    cases: Cases,
    fit: Fit,
    group_of: Integers,
    smallest: float,
    significance: float,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Gap]:
    """The classes are fitted again on half of the rows, so that the other half is fresh to them."""
    n_wanted = np.clip(_ROWS_OF_THE_SMALLEST * cases.n_rows / max(smallest, 1), *_ROWS_FOR_GAPS)
    halves = random_halves(cases.n_rows, min(int(n_wanted), most_rows_drawn(cases)), rng)
    drawn = cases.take(halves.rows)
    fitting = cases.take(halves.training)
    mixture = fit.mixture
    for _ in range(_REFITTING_CYCLES):
        summary = steps.expect(fitting, mixture, progress, fit.structure.block_numbers)
        mixture = steps.maximise(fitting, fit.structure, summary)
    labels = group_of[survey(drawn, mixture, progress).labels]
    return find_gaps(features_of(drawn, rng), labels, fitting.n_rows, significance, progress)
