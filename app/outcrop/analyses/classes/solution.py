"""One way to divide the rows: a mixture, and the group of each of its classes."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.searching.moves import with_class_split
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Solution:
    """A fitted mixture whose classes are put in groups."""

    fit: MixtureFit
    group_of: Integers
    """(n_classes,): the group of each class, numbered from 0; -1 if it only holds outliers."""
    segments: frozenset[int] = frozenset()
    """The groups that divide one cloud, because no valley does."""
    is_traced: bool = False
    """Whether the classes are pieces of the rows' spanning tree, and not from the search."""

    @property
    def n_groups(self) -> int:
        return int(self.group_of.max()) + 1

    @property
    def shares(self) -> Floats:
        """Each group's share of the fitted weight, outliers aside, (n_groups,)."""
        weights = np.bincount(self.group_of + 1, self.fit.statistics.weights)[1:]
        return np.asarray(weights / weights.sum())

    @property
    def are_segments(self) -> bool:
        """Whether any of the groups are segments."""
        return bool(self.segments)

    def merged(self, groups: Collection[int]) -> "Solution":
        """Return a solution in which these of its groups are one."""
        group_of = self.group_of
        merged = numbered(np.where(np.isin(group_of, list(groups)), min(groups), group_of))
        return self.renumbered(merged)

    def renumbered(self, group_of: Integers) -> "Solution":
        """Give each class another group. One that takes a class of a segment is a segment."""
        segments = group_of[np.isin(self.group_of, list(self.segments))]
        return replace(self, group_of=group_of, segments=frozenset(segments.tolist()) - {-1})

    def with_new_group(self, group: int, leaves: Mask) -> "Solution":
        """Make a new, last group of the marked classes of one group."""
        return self.renumbered(
            np.where(leaves & (self.group_of == group), self.n_groups, self.group_of)
        )

    def with_class_split(
        self, group: int, rng: np.random.Generator, progress: Progress
    ) -> "Solution | None":
        """Split a group of one class into two such groups, or return None if it cannot be."""
        [only] = np.flatnonzero(self.group_of == group).tolist()
        fit = with_class_split(self.fit, only, rng, progress)
        if fit is None:
            return None
        grown = replace(self, fit=fit, group_of=np.r_[np.delete(self.group_of, only), group, group])
        return grown.with_new_group(group, np.arange(fit.n_classes) == fit.n_classes - 1)


def numbered(roots: Integers) -> Integers:
    """Number the distinct values from 0, in their order, and leave -1 as it is."""
    groups = np.full(len(roots), -1)
    groups[roots >= 0] = np.unique(roots[roots >= 0], return_inverse=True)[1]
    return groups
