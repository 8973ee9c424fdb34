"""From the fitted classes to those that are shown: joined where they overlap, and tested for gaps.

A shown class is called a group here.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.survey import Survey, survey
from outcrop.progress import Progress
from outcrop.statistics.gaps import (
    FEWEST_ROWS,
    SIGNIFICANCE,
    Features,
    Gap,
    Line,
    find_gaps,
    p_value_of,
    valley_p_value,
)
from outcrop.table.arrays import Floats, Integers

_HEAVY_OVERLAP = 0.2  # no valley keeps such a pair apart
_SLIGHT_OVERLAP = 0.005
_VALLEY_P = 0.025
_ROWS_FOR_VALLEYS = 6_000
_ROWS_FOR_GAPS = 10_000, 100_000
_ROWS_OF_THE_SMALLEST = 100
_MOST_CELLS = 5_000_000
_MOST_LEVELS_SEEN = 12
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
        return (p_value := self.p_value(group)) is not None and p_value < SIGNIFICANCE

    def touching(self, group: int) -> list[int]:
        """The neighbours towards which no gap was shown."""
        unshown = [gap for gap in self.gaps if group in gap.groups and not gap.is_shown]
        telling = [gap for gap in unshown if gap.matters_to(group)] or unshown
        return sorted(sum(gap.groups) - group for gap in telling)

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
    rng: np.random.Generator,
    progress: Progress,
) -> Grouping:
    """Confirmed groups come first, and then the larger."""
    found = survey(cases, fit.mixture, progress)
    sizes = np.bincount(found.labels, minlength=fit.n_classes)
    is_outlying = fit.is_tiny & sets_outliers_apart
    overlaps = found.overlaps * np.outer(~is_outlying, ~is_outlying)
    np.fill_diagonal(overlaps, 0)
    leaders = np.arange(fit.n_classes)
    if joins:
        leaders = _joined(cases, found, overlaps, fit.summary.weights, rng, progress)
    for idle in np.flatnonzero(~is_outlying & (np.bincount(leaders, sizes, len(sizes)) == 0)):
        # A class that is no row's likeliest could not be shown.
        if (leaders == idle).any():
            leaders[leaders == idle] = leaders[np.argmax(overlaps[idle] * (sizes > 0))]

    group_of = np.full(fit.n_classes, -1)
    group_of[~is_outlying] = np.unique(leaders[~is_outlying], return_inverse=True)[1]
    group_sizes = np.bincount(group_of + 1, sizes)[1:]
    gaps = _gaps(cases, fit, group_of, group_sizes.min(), rng, progress) if group_of.max() else []
    grouping = Grouping(group_of, tuple(gaps))
    ranks = [(not grouping.is_confirmed(g), -size, g) for g, size in enumerate(group_sizes)]
    return grouping.renumbered([g for *_, g in sorted(ranks)])


def _joined(
    cases: Cases,
    found: Survey,
    overlaps: Floats,
    weights: Floats,
    rng: np.random.Generator,
    progress: Progress,
) -> Integers:
    """Join the pair that overlaps most, as a share of the smaller, while that share is high.

    Two or three classes that overlap a little may well be distinct bells, but a dozen are slices,
    so the bar falls as the classes multiply. Overlap across a valley in the data does not count.
    Returns, for each class, the one that stands for its group.
    """
    least_share = np.clip(0.45 / len(weights), 0.04, 0.15)
    leaders, weights = np.arange(len(weights)), weights.copy()
    shares = overlaps / np.minimum.outer(weights, weights)
    if shares.max() <= least_share:
        return leaders

    rows = _drawn(cases, _ROWS_FOR_VALLEYS, rng)
    features, labels = _features(cases.take(rows), rng), found.labels[rows]
    members = [features.values[labels == c] for c in leaders]
    overlaps = overlaps.copy()
    for a, b in combinations(leaders, 2):
        is_testable = min(len(members[a]), len(members[b])) >= FEWEST_ROWS
        if is_testable and _SLIGHT_OVERLAP < shares[a, b] < _HEAVY_OVERLAP:
            progress.check()
            counts = Line(members[a], members[b], features.categories).counts(features.values)
            if valley_p_value(counts) < _VALLEY_P:
                overlaps[a, b] = overlaps[b, a] = 0

    while (shares := overlaps / np.minimum.outer(weights, weights)).max() > least_share:
        a, b = np.unravel_index(shares.argmax(), shares.shape)
        overlaps[a] = overlaps[:, a] = overlaps[a] + overlaps[b]
        overlaps[b] = overlaps[:, b] = overlaps[a, a] = 0
        weights[a] += weights[b]
        leaders[leaders == b] = a
    return leaders


def _gaps(
    cases: Cases,
    fit: Fit,
    group_of: Integers,
    smallest: float,
    rng: np.random.Generator,
    progress: Progress,
) -> list[Gap]:
    """The classes are fitted again on half of the rows, so that the other half is fresh to them."""
    n_wanted = np.clip(_ROWS_OF_THE_SMALLEST * cases.n_rows / max(smallest, 1), *_ROWS_FOR_GAPS)
    drawn = cases.take(_drawn(cases, int(n_wanted), rng))
    fitting, mixture = drawn.take(np.arange(drawn.n_rows // 2)), fit.mixture
    for _ in range(_REFITTING_CYCLES):
        mixture = steps.maximise(fitting, fit.structure, steps.expect(fitting, mixture, progress))
    labels = group_of[survey(drawn, mixture, progress).labels]
    return find_gaps(_features(drawn, rng), labels, fitting.n_rows, progress)


def _drawn(cases: Cases, most: int, rng: np.random.Generator) -> Integers:
    most = min(most, cases.n_rows, _MOST_CELLS // len(cases.n_levels))
    return rng.choice(cases.n_rows, most, replace=False)


def _features(cases: Cases, rng: np.random.Generator) -> Features:
    """Each number is spread over its recording step, or rounding would leave gaps everywhere."""
    numbers = cases.standardised()
    numbers += rng.uniform(-0.5, 0.5, numbers.shape) * cases.floors(np.nan_to_num(numbers))
    parts, categories = [numbers], [-1] * cases.n_reals
    for category, codes in enumerate(cases.codes):
        commonest = np.argsort(-np.bincount(codes))[:_MOST_LEVELS_SEEN]
        parts.append(codes[:, None] == commonest)
        categories += [category] * len(commonest)
    return Features(np.hstack(parts), np.array(categories))
