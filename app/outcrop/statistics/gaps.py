"""Whether there is a gap between two groups, or they are slices of one cloud.

Any method finds groups in one skewed or boxy cloud. So each pair of neighbours is tested for a
valley on held-out rows. No one line separates a ring from what it encloses, so a group that is not
star-shaped is tested part by part. A group is set apart only if every test around it passes. That
intersection-union test needs no correction within a group, only over the groups.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.cross_fitting import CrossFit, Doubt, Pair, Valley, held_out
from outcrop.statistics.gap_features import Features
from outcrop.statistics.inference import bonferroni, is_significant
from outcrop.statistics.separation import FEWEST_ROWS_OF_A_PART, Separation
from outcrop.statistics.valleys import FLAT, Counts, valley_p_value_under
from outcrop.table.arrays import Integers

FEWEST_ROWS = 10
"""The fewest rows that a group needs to be tested. With fewer, an empty middle proves nothing."""
# A group with too few rows to test is faint beside one with four times as many.
_FAINT_COUNT_RATIO = 0.25
_CLEARANCE_OF_TOUCHING_PARTS = 3  # slices of one bent shape can be nearly this far apart
_NEAREST_PARTS = 3
_CLEAR_SHARE = 0.25  # of the rows at an end; a level border with 8 there has so few once in 20


@dataclass(frozen=True)
class Gap:
    """The test for a valley in the density between two groups."""

    groups: tuple[int, int]
    counts: Counts
    """The counts of held-out rows at the first centre, in the middle, and at the second."""
    p_value: float
    """The p-value, with Holm's correction over the groups."""
    is_towards_faint: tuple[bool, bool]
    """For each group, whether the other has far too low a density for a valley to show."""
    significance: float
    doubt: Doubt | None = None
    """Why it is not shown, if the counts alone would show it."""
    is_filled_by_others: tuple[bool, bool] = (False, False)
    """For each group, whether most rows in the window at its centre are of neither group."""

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


def find_gaps(
    features: Features,
    labels: Integers,
    n_first: int,
    significance: float,
    progress: Progress,
    sampling: Sampling | None = None,
    group_of: Integers | None = None,
) -> list[Gap]:
    """Test each pair of neighbouring groups for a gap, on each half of the rows in turn.

    The first `n_first` rows are one half. `labels` is (2, n_rows), with each row's class under the
    fit to each half, or (n_rows,) if one fit serves both. `group_of` has the group of each class,
    and without it each class is a group. -1 stands for none in both. `sampling` is of the same rows
    in the same order, and without it they are independent.
    """
    labels = np.broadcast_to(labels, (2, labels.shape[-1]))
    classes = held_out(labels, n_first)
    if group_of is None:
        group_of = np.arange(labels.max() + 1)
    part_of, group_of_part = _parts(features, classes, group_of)
    if len(set(group_of_part.tolist())) < 2:
        return []
    separation = Separation(features, part_of[classes], len(group_of_part))
    borders = _borders(separation, group_of_part)
    cross_fit = CrossFit(features, part_of[labels], n_first, sampling or Sampling(len(classes)))
    groups = {group for pair in borders for group in pair}
    group_of_row = np.r_[group_of_part, -1][cross_fit.held_out_labels]

    def test(pair: Pair, apart: Collection[int] = ()) -> Gap | None:
        ignored = np.flatnonzero(np.isin(group_of_part, list(apart))).tolist()
        valleys = {}
        for border in borders[pair]:
            progress.check()
            if valley := cross_fit.valley(border, significance / cross_fit.n_lines, ignored):
                valleys[border] = valley
        if not valleys:
            return None
        (a, b), valley = _weakest(valleys, separation, cross_fit)
        is_other = ~np.isin(group_of_row, [*pair, -1])
        first, _, second = (bool(2 * is_other[own].sum() > own.sum()) for own in valley.windows)
        return Gap(
            groups=pair,
            counts=valley.counts,
            p_value=bonferroni(valley.p_value, cross_fit.n_lines),
            is_towards_faint=(bool(separation.is_faint[a, b]), bool(separation.is_faint[b, a])),
            significance=significance,
            doubt=valley.doubt,
            is_filled_by_others=(first, second),
        )

    gaps = list(filter(None, map(test, sorted(borders))))
    # Rows of another cloud can fill a gap by chance of direction. Once that cloud has been shown
    # to be another, they can be left out.
    first_look = _with_holm(gaps)
    for index, gap in enumerate(first_look):
        if not gap.is_shown and (apart := groups - _connected_groups(gap, first_look)):
            gaps[index] = test(gap.groups, apart) or gaps[index]
    return _with_holm(gaps)


def _with_holm(gaps: list[Gap]) -> list[Gap]:
    """Correct the gaps so that the groups' p-values are Holm's.

    At each step the multiplier is the number of groups that are not yet confirmed, or the number of
    gaps that are not yet shown if that is less.
    """
    p_values = np.array([gap.p_value for gap in gaps])
    groups = {group for gap in gaps for group in gap.groups}
    of_groups = np.array([p_value_of(group, gaps) for group in groups], dtype=float)
    n_groups_left = np.sum(of_groups >= p_values[:, None], axis=1)
    n_gaps_left = np.sum(p_values >= p_values[:, None], axis=1)
    corrected = np.minimum(p_values * np.minimum(n_groups_left, n_gaps_left).clip(1), 1)
    order = np.argsort(p_values)
    corrected[order] = np.maximum.accumulate(corrected[order])
    return [replace(gap, p_value=own) for gap, own in zip(gaps, corrected.tolist(), strict=True)]


def _parts(features: Features, labels: Integers, group_of: Integers) -> tuple[Integers, Integers]:
    """Return the part of each class, followed by -1, and the group of each part.

    A part is a whole group if that is star-shaped, and otherwise one of its classes. A group with
    too few rows has none.
    """
    sizes = np.bincount(labels + 1, minlength=len(group_of) + 1)[1:]
    is_joined = np.bincount(group_of + 1)[1:].max(initial=0) > 1
    classes = Separation(features, labels, len(group_of)) if is_joined else None
    part_of = np.full(len(group_of) + 1, -1)
    group_of_part: list[int] = []
    for group in range(group_of.max(initial=-1) + 1):
        own = np.flatnonzero(group_of == group)
        if sizes[own].sum() < FEWEST_ROWS:
            continue
        is_whole = classes is None or classes.is_star_shaped(own)
        for part in [own] if is_whole else own[sizes[own] >= FEWEST_ROWS_OF_A_PART]:
            part_of[part] = len(group_of_part)
            group_of_part.append(group)
    return part_of, np.array(group_of_part, dtype=np.int64)


def _borders(separation: Separation, group_of: Integers) -> dict[Pair, list[Pair]]:
    """List the pairs of parts to test, for each pair of neighbouring groups.

    Whole groups are neighbours in the Gabriel graph. A part of a group is tested against all that
    could touch it, and every group against what is nearest to it.
    """
    is_whole = np.bincount(group_of)[group_of] == 1
    is_tested = separation.clearances < _CLEARANCE_OF_TOUCHING_PARTS
    is_across = group_of[:, None] != group_of
    for group in np.unique(group_of):
        pairs = np.argwhere(is_across & (group_of == group)[:, None])
        nearest = np.argsort(separation.centre_distances[tuple(pairs.T)])[:_NEAREST_PARTS]
        is_tested[tuple(pairs[nearest].T)] = True
    is_tested &= is_across & ~np.outer(is_whole, is_whole)
    of_parts = np.argwhere(np.triu(is_tested | is_tested.T)).tolist()
    borders: dict[Pair, list[Pair]] = {}
    for a, b in [*separation.gabriel_pairs(np.flatnonzero(is_whole)), *of_parts]:
        borders.setdefault((int(group_of[a]), int(group_of[b])), []).append((a, b))
    return borders


def _weakest(
    valleys: dict[Pair, Valley], separation: Separation, cross_fit: CrossFit
) -> tuple[Pair, Valley]:
    """Return the border between two groups that shows the least gap, and its test.

    A faint part is a group's tail, and two parts with others between them do not meet. Such borders
    count only if there is no other. Those with next to nothing in the middle are counted together,
    since each may have few rows.
    """
    is_faint = separation.is_faint | separation.is_faint.T

    def is_direct(border: Pair) -> bool:
        between = cross_fit.held_out_labels[valleys[border].windows[1]]
        return bool(2 * np.isin(between, border).sum() >= len(between) - 1)

    weighty = {pair: valleys[pair] for pair in valleys if not is_faint[pair] and is_direct(pair)}
    if not weighty:
        return min(valleys.items(), key=lambda item: item[1].p_value)
    clear = [
        border
        for border, own in weighty.items()
        if own.rests_on_counts and own.counts[1] <= max(1, _CLEAR_SHARE * min(own.counts[::2]))
    ]
    if len(clear) > 1:
        windows = reduce(np.logical_or, (weighty.pop(border).windows for border in clear))
        p_value = valley_p_value_under(cross_fit.sampling, windows, FLAT)
        weighty[clear[0]] = Valley(p_value, windows)
    return max(weighty.items(), key=lambda item: item[1].p_value)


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
    if lies_among_others(group, around):
        return 1
    relevant = [gap.p_value for gap in around if gap.matters_to(group)]
    return max(relevant) if relevant else min((gap.p_value for gap in around), default=None)


def lies_among_others(group: int, gaps: Iterable[Gap]) -> bool:
    """Say whether other groups' rows fill a group's own window, in each of its tests.

    That is so for a diffuse group over several compact ones. The valleys are then between those.
    """
    around = [gap for gap in gaps if group in gap.groups]
    return bool(around) and all(gap.is_filled_by_others[gap.groups.index(group)] for gap in around)


def is_set_apart(group: int, gaps: Sequence[Gap]) -> bool:
    """Say whether the gaps around a group confirm it."""
    return bool(gaps) and is_significant(p_value_of(group, gaps), gaps[0].significance)
