"""One way to divide the rows: a mixture, and the group of each of its classes."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.table.arrays import Integers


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
    def are_segments(self) -> bool:
        """Whether any of the groups are segments."""
        return bool(self.segments)


def numbered(roots: Integers) -> Integers:
    """Number the distinct values from 0, in their order, and leave -1 as it is."""
    groups = np.full(len(roots), -1)
    groups[roots >= 0] = np.unique(roots[roots >= 0], return_inverse=True)[1]
    return groups
