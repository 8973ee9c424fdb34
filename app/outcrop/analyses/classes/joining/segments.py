"""A usable division of one cloud, from the classes that were fitted to it."""

import numpy as np

from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.analyses.classes.solution import Solution, numbered
from outcrop.table.arrays import Floats, Integers, Mask

LEAST_SHARE = 0.03
"""A smaller group is too small to act on, unless a gap sets it apart."""
_MOST_SEGMENTS = 8  # more cannot be told apart in a figure, or kept in mind
# A class is only the tail of another if it is this much sparser, in the log, and has less clearance
# than these. Among several, a tail may still have a profile of its own.
_CONTRAST_OF_A_TAIL = 0.7
_LEAST_CLEARANCE = 0.4
_LEAST_CLEARANCE_OF_TWO = 1.0


def segmented(
    joined: Solution, cloud: int, start: Integers, layout: ClassLayout
) -> Solution | None:
    """Divide one group into segments, or return None if its classes make no useful ones.

    `start` says which classes are together at first. Small segments, and those that are the tail
    of another, then go to the segment that they have most links with.
    """
    in_cloud = joined.group_of == cloud
    roots = np.where(in_cloud, start, -1)
    while len(sets := np.unique(roots[in_cloud])) > 1:
        members = roots == sets[:, None]
        sizes = members @ layout.separation.sizes
        clearances = _clearances(members, layout)
        a, b = np.unravel_index(clearances.argmin(), clearances.shape)
        if len(sets) > _MOST_SEGMENTS or sizes.min() < LEAST_SHARE * sizes.sum():
            a = sizes.argmin()
            links = members[a] @ layout.links @ members.T
            b = np.where(sets == sets[a], -1, links).argmax()
        elif clearances[a, b] >= (_LEAST_CLEARANCE if len(sets) > 2 else _LEAST_CLEARANCE_OF_TWO):
            group_of = numbered(np.where(in_cloud, joined.n_groups + roots, joined.group_of))
            return Solution(joined.fit, group_of, frozenset(group_of[in_cloud].tolist()))
        roots[members[a]] = sets[b]
    return None


def _clearances(members: Mask, layout: ClassLayout) -> Floats:
    """Return the clearance between the largest classes of each pair, or inf if equally dense."""
    largest = (members * (layout.separation.sizes + 1)).argmax(axis=1)
    densities = layout.modelled_densities[largest]
    differ = abs(densities[:, None] - densities) > _CONTRAST_OF_A_TAIL
    return np.where(differ, layout.separation.clearances[np.ix_(largest, largest)], np.inf)
