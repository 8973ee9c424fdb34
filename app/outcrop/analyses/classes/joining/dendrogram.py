"""Any number of groups from the classes of one fit, by how strongly the rows' graph links them."""

import numpy as np

from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.analyses.classes.solution import numbered
from outcrop.table.arrays import Floats, Integers

# Sets that no edge links get up to this much of one, by their nearness, so the nearest join first.
_NEARNESS_AS_LINKS = 0.5
# Past this Gini index the smallest group is joined first, as in Genie (Gagolewski et al., 2016).
# Otherwise a few outlying handfuls would use up the groups that were asked for.
_MOST_INEQUALITY = 0.4


def regrouped(layout: ClassLayout, group_of: Integers, n_groups: int) -> Integers | None:
    """Join or divide groups of classes until there are `n_groups`, or return None if none can be.

    Classes are agglomerated within each group of `group_of` first, and then across the groups. The
    two sets that are joined are those with the most links for the size of the smaller.
    """
    classes = np.flatnonzero(group_of >= 0)
    if n_groups > len(classes):
        return None
    among = np.ix_(classes, classes)
    nearness = _NEARNESS_AS_LINKS / (1 + layout.separation.centre_distances[among] ** 2)
    links = layout.links[among]
    volumes = links.sum(axis=1) + 1
    roots = np.arange(len(classes))
    is_within = group_of[classes, None] == group_of[classes]
    for _ in range(len(classes) - n_groups):
        is_root = roots == np.arange(len(classes))
        is_open = np.triu(np.outer(is_root, is_root), 1)
        if (is_open & is_within).any():
            is_open &= is_within
        elif _gini_index(volumes[is_root]) > _MOST_INEQUALITY:
            is_smallest = roots == np.where(is_root, volumes, np.inf).argmin()
            is_open &= is_smallest[:, None] | is_smallest
        strengths = (links + nearness) / np.minimum.outer(volumes, volumes)
        a, b = np.unravel_index(np.where(is_open, strengths, -1).argmax(), strengths.shape)
        links[a] = links[:, a] = links[a] + links[b]
        nearness[a] = nearness[:, a] = np.maximum(nearness[a], nearness[b])
        volumes[a] += volumes[b]
        roots[roots == b] = a
    regrouping = group_of.copy()
    regrouping[classes] = roots
    return numbered(regrouping)


def _gini_index(sizes: Floats) -> float:
    return float(abs(sizes[:, None] - sizes).sum() / (2 * (len(sizes) - 1) * sizes.sum()))


def normalised_cut(links: Floats, group_of: Integers) -> float:
    """Return the mean share of a group's edges that leave it (Shi and Malik, 2000).

    `links` is (n_classes, n_classes), and counts the edges between each pair of classes.
    """
    membership: Floats = (group_of == np.arange(group_of.max() + 1)[:, None]).astype(float)
    inside = (membership @ links @ membership.T).diagonal()
    return float(np.mean(1 - inside / (membership @ links.sum(axis=1) + 1)))
