"""Joining fitted classes into groups, since a group that is not Gaussian takes several to fit.

Classes that overlap are joined first, and then those that meet with no valley between them. Neither
step may link two groups through classes that are far sparser than both. Last, a thin curve is
followed across the gaps that chance has left in it.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from outcrop.analyses.classes.joining.curves import end_to_end
from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.analyses.classes.joining.valley_odds import Border, border_between, log_posterior_odds
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers, Mask

_HEAVY_OVERLAP = 0.2  # no valley keeps such a pair apart
_SLIGHT_OVERLAP = 0.005  # a pair that overlaps less is not worth examining for a valley
_FEWEST_ROWS = 4  # of a class, for a line to another
# The log Bayes factor above which a pair's overlap does not count. Categories always dip a little.
_VALLEY_IN_NUMBERS = -1
_VALLEY_IN_CATEGORIES = 3

# Even slices have a clearance of 1.7. A bend adds to it, and so does chance in a small class.
_PLAIN_CONTACT = 2.1
_MOST_CLEARANCE = 2.8
_MOST_CLEARANCE_OF_PIECES = 3.4
_EVIDENCE_OF_CLEARANCE = 1.5  # in the log odds of a valley, for each unit beyond plain contact
# EM cuts a shape where chance has thinned it. That flatters a valley by about this much in the log
# odds, divided by the root of the smaller class's rows.
_SELECTION_BIAS = 6
# In more columns, a few classes that touch are far likelier to be Gaussians than slices of a shape.
_COLUMNS_OF_A_SHAPE = 3
_PRIOR_VALLEYS = 9  # there, against one level border
_FEWEST_ON_A_CURVE = 3  # two long classes in line may well be two Gaussians
_VALLEY_ON_A_CURVE = 3  # a log Bayes factor, which the widest gap of chance seldom reaches

# These are logs of ratios of density. Modelled ones vary more, with the thickness of a class.
_MOST_CONTRAST = 1.0
_DEEPEST_PASS = 0.6  # in a plane; a cloud's own density varies more in more dimensions
_DEEPEST_MODELLED_PASS = 2.5
_MARGIN = 2.5  # of a class's local density, divided by the root of its rows


@dataclass(frozen=True, eq=False)
class Joins:
    """For each class, (n_classes,), the class that represents its group after each step."""

    by_overlap: Integers
    by_contact: Integers


class _Forest:
    """Groups of classes as they are joined, each under the class that represents it."""

    def __init__(self, layout: ClassLayout) -> None:
        self.roots = np.arange(layout.fit.n_classes)
        self._layout = layout
        self._margins = _margins(layout)

    def crosses_a_valley(self, a: int, b: int) -> bool:
        """Say whether the way through these two classes dips far below the peaks of both groups."""
        local, modelled = self._layout.local_densities, self._layout.modelled_densities
        depth = self._lower_peak(local - self._margins, a, b) - min((local + self._margins)[[a, b]])
        modelled_depth = self._lower_peak(modelled, a, b) - min(modelled[[a, b]])
        deepest = _DEEPEST_PASS * max(self._layout.graph.dimension / 2, 1)
        return bool(depth > deepest or modelled_depth > _DEEPEST_MODELLED_PASS)

    def bridges(self, c: int) -> bool:
        """Say whether a scattered class would tie the group that it is in to another."""
        return bool(self._layout.is_scattered[c] and self.size(c) > 1)

    def size(self, c: int) -> int:
        """Return the number of classes in the group that a class is in."""
        return int(np.sum(self.roots == self.roots[c]))

    def join(self, a: int, b: int) -> None:
        self.roots[self.roots == self.roots[b]] = self.roots[a]

    def _lower_peak(self, densities: Floats, a: int, b: int) -> float:
        return float(min(densities[self.roots == self.roots[c]].max() for c in (a, b)))


def join_classes(
    layout: ClassLayout, overlaps: Floats, is_outlying: Mask, is_traced: bool, progress: Progress
) -> Joins:
    """Join the classes of a fit. `overlaps` is (n_classes, n_classes), as `assign` gives them."""

    @cache
    def border(a: int, b: int) -> Border:
        progress.check()
        return border_between(layout, a, b)

    weights = layout.fit.statistics.weights
    is_usable = np.outer(~is_outlying, ~is_outlying) & ~np.eye(len(weights), dtype=bool)
    overlaps = overlaps * is_usable
    relative = overlaps / np.minimum.outer(weights, weights)
    sizes = layout.separation.sizes
    has_line = is_usable & (np.minimum.outer(sizes, sizes) >= _FEWEST_ROWS)
    forest = _Forest(layout)

    threshold = _overlap_threshold(int(np.count_nonzero(~is_outlying)))
    if relative.max() > threshold:
        for a, b in _pairs(has_line & (relative > _SLIGHT_OVERLAP) & (relative < _HEAVY_OVERLAP)):
            if _keeps_apart(border(a, b)):
                overlaps[a, b] = overlaps[b, a] = 0
        _join_overlapping(forest, overlaps, weights, threshold)
    by_overlap = forest.roots.copy()

    most_clearance = _MOST_CLEARANCE_OF_PIECES if is_traced else _MOST_CLEARANCE
    in_contact = _pairs(has_line & _are_in_contact(layout, relative, most_clearance))
    level = _level_pairs(layout, {pair: border(*pair) for pair in in_contact}, is_traced)
    for a, b in sorted(level, key=partial(_densest_first, layout, relative)):
        if not (forest.bridges(a) or forest.bridges(b) or forest.crosses_a_valley(a, b)):
            forest.join(a, b)

    for a, b in end_to_end(layout, has_line & (forest.roots[:, None] != forest.roots)):
        is_a_curve = max(forest.size(a), forest.size(b)) >= _FEWEST_ON_A_CURVE
        if is_a_curve and border(a, b).log_bayes_factor < _VALLEY_ON_A_CURVE:
            forest.join(a, b)
    return Joins(by_overlap, forest.roots)


def _overlap_threshold(n_classes: int) -> float:
    """Return the overlap above which classes are joined, which falls as they multiply.

    Two or three that overlap a little may well be distinct Gaussians, but a dozen are slices of
    something else.
    """
    return float(np.clip(0.45 / n_classes, 0.04, 0.15))


def _level_pairs(
    layout: ClassLayout, borders: dict[tuple[int, int], Border], is_traced: bool
) -> list[tuple[int, int]]:
    """Return the pairs between which a level density is more probable than a valley."""
    pairs = [pair for pair, border in borders.items() if not border.has_categories]
    sizes = layout.separation.sizes
    adjustments = -_SELECTION_BIAS / np.sqrt(np.minimum.outer(sizes, sizes).clip(1))
    if not is_traced:
        slack = np.maximum(layout.separation.clearances - _PLAIN_CONTACT, 0)
        adjustments += _EVIDENCE_OF_CLEARANCE * slack
    log_factors = [borders[pair].log_bayes_factor + adjustments[pair] for pair in pairs]
    n_prior_valleys = _PRIOR_VALLEYS if layout.graph.points.shape[1] > _COLUMNS_OF_A_SHAPE else 1
    odds = log_posterior_odds(np.array(log_factors), n_prior_valleys)
    return [pair for pair, own in zip(pairs, odds, strict=True) if own < 0]


def _keeps_apart(border: Border) -> bool:
    limit = _VALLEY_IN_CATEGORIES if border.has_categories else _VALLEY_IN_NUMBERS
    return border.log_bayes_factor > limit


def _join_overlapping(forest: _Forest, overlaps: Floats, weights: Floats, threshold: float) -> None:
    """Join the two groups that overlap most, as a share of the smaller, while that is high."""
    of_classes = overlaps / np.minimum.outer(weights, weights)
    overlaps, weights = overlaps.copy(), weights.copy()
    while (relative := overlaps / np.minimum.outer(weights, weights)).max() > threshold:
        first, second = map(int, np.unravel_index(relative.argmax(), relative.shape))
        between = of_classes * np.outer(forest.roots == first, forest.roots == second)
        main_links = np.argwhere(between >= between.max() / 3).tolist()
        if all(forest.crosses_a_valley(a, b) for a, b in main_links):
            overlaps[first, second] = overlaps[second, first] = 0
            continue
        overlaps[first] = overlaps[:, first] = overlaps[first] + overlaps[second]
        overlaps[second] = overlaps[:, second] = overlaps[first, first] = 0
        weights[first] += weights[second]
        forest.join(first, second)


def _are_in_contact(layout: ClassLayout, overlaps: Floats, most_clearance: float) -> Mask:
    """Mark the pairs of classes that meet, and are about equally dense."""
    clearances = layout.separation.clearances
    are_linked = (layout.mutual_links > 0) & (clearances < most_clearance)
    abut = (overlaps > _SLIGHT_OVERLAP) & (clearances < _PLAIN_CONTACT)
    densities, margins = layout.local_densities, _margins(layout)
    excesses = (densities - margins)[:, None] - (densities + margins)
    return np.asarray((are_linked | abut) & (np.maximum(excesses, excesses.T) < _MOST_CONTRAST))


def _margins(layout: ClassLayout) -> Floats:
    return np.asarray(_MARGIN / np.sqrt(layout.separation.sizes.clip(1)))


def _densest_first(
    layout: ClassLayout, overlaps: Floats, pair: tuple[int, int]
) -> tuple[float, float]:
    """Rank a pair by its sparser class, which then joins the one that it overlaps most."""
    return -layout.local_densities[list(pair)].min(), -overlaps[pair]


def _pairs(is_chosen: Mask) -> list[tuple[int, int]]:
    return [(a, b) for a, b in np.argwhere(np.triu(is_chosen, 1)).tolist()]
