"""The zones in which a burst is sought: discs, or categories, or all the events."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from core_cy.spans import choose_centres
from outcrop.analyses.bursts.events import FEWEST_IN_A_BURST, Events
from outcrop.runtime.progress import Progress
from outcrop.statistics.neighbours import Neighbours
from outcrop.table.arrays import Codes, Floats, Integers

_GROWTH_OF_COUNTS = 1.25
_SMALLEST_DISC = 8
_LARGEST_DISC = 2_048  # a larger burst is found by a part of it, and then grown
_SHARE_COVERED = 4  # every event is in the nearest quarter of some disc of each size
_LARGEST_CATEGORY = 0.9  # a rise in the share of a larger one is only a lull in the others
_MEMBERS_PER_BLOCK = 160_000


@dataclass(frozen=True, eq=False)
class ZoneBlock:
    """These are some zones of one size, which are scanned in one call of the kernel."""

    members: Codes
    """The events of each zone, (n_zones, size). A disc's centre comes first."""

    @property
    def size(self) -> int:
        return int(self.members.shape[1])

    @cached_property
    def counts(self) -> Codes:
        """The lengths of the runs of events that are tried, which grow by a quarter."""
        counts = [FEWEST_IN_A_BURST]
        while counts[-1] < self.size:
            counts.append(min(max(int(counts[-1] * _GROWTH_OF_COUNTS), counts[-1] + 1), self.size))
        return np.array(counts, dtype=np.int32)


@dataclass(frozen=True, eq=False)
class Zones:
    """These are the zones of one stratum. They do not depend on the times."""

    blocks: list[ZoneBlock]
    events: Codes
    """The event that each member's number stands for. Near events have near numbers."""


def zones_of(events: Events, progress: Progress) -> Zones:
    """Lay out the discs if the events have places, and else their categories or one zone of all."""
    if len(events) < 2 * _SMALLEST_DISC:  # thinning has left next to nothing
        return Zones([], np.zeros(0, dtype=np.int32))
    if events.points is not None and events.sites is not None:
        return _discs_of_sites(events.points, events.sites, progress)
    if events.points is not None:
        return _discs(events.points, progress)
    if events.categories is not None:
        return _by_category(events.categories)
    every = np.arange(len(events), dtype=np.int32)
    return Zones([ZoneBlock(every[None])], every)


def _by_category(categories: Codes) -> Zones:
    _, codes, sizes = np.unique(categories, return_inverse=True, return_counts=True)
    order = np.lexsort((codes, sizes[codes])).astype(np.int32)
    distinct_sizes, n_zones = np.unique(sizes, return_counts=True)
    parts = np.split(np.arange(len(order), dtype=np.int32), np.cumsum(distinct_sizes * n_zones))
    blocks = [
        ZoneBlock(members)
        for size, part in zip(distinct_sizes, parts, strict=False)
        if FEWEST_IN_A_BURST <= size <= _LARGEST_CATEGORY * len(categories)
        for members in np.array_split(
            part.reshape(-1, size), min(len(part) // _MEMBERS_PER_BLOCK + 1, len(part) // size)
        )
    ]
    return Zones(blocks, order)


def _discs(points: Floats, progress: Progress) -> Zones:
    """Make discs of 8, 16, 32 and more nearest neighbours, up to half of the events."""
    neighbours = Neighbours(list(points), progress)
    blocks = []
    size = _SMALLEST_DISC
    while size <= min(_LARGEST_DISC, points.shape[1] // 2):
        centres = _covering_centres(neighbours, size // _SHARE_COVERED)
        blocks += neighbours.map(
            lambda own, near, _: ZoneBlock(np.column_stack([own, near])), size - 1, centres
        )
        size *= 2
    return Zones(blocks, neighbours.rows)


def _discs_of_sites(points: Floats, sites: Integers, progress: Progress) -> Zones:
    """Make discs of 1, 2, 4 and more whole sites. Parts of a site would only add noise."""
    _, firsts, sizes = np.unique(sites, return_index=True, return_counts=True)
    events_at = np.split(np.arange(len(sites), dtype=np.int32), np.cumsum(sizes)[:-1])
    discs = [np.arange(len(sizes), dtype=np.int32)[:, None]] if len(sizes) > 1 else []
    most = min(max(_SMALLEST_DISC, _LARGEST_DISC * len(sizes) // len(sites)), len(sizes) // 2)
    neighbours = Neighbours(list(points[:, firsts]), progress)
    for n_sites in 2 ** np.arange(1, most.bit_length()):
        n_covered = int(n_sites) // _SHARE_COVERED
        centres = _covering_centres(neighbours, n_covered) if n_covered > 1 else None
        discs += neighbours.map(
            lambda own, near, _: neighbours.rows[np.column_stack([own, near])],
            int(n_sites) - 1,
            centres,
        )
    by_size = defaultdict(list)
    for disc in progress.giving_way(chain.from_iterable(discs)):
        size = sizes[disc].sum()
        if FEWEST_IN_A_BURST <= size <= (_LARGEST_CATEGORY if len(disc) == 1 else 0.5) * len(sites):
            by_size[size].append(np.concatenate([events_at[site] for site in disc]))
    blocks = [ZoneBlock(np.array(members)) for members in by_size.values()]
    return Zones(blocks, np.argsort(sites, kind="stable").astype(np.int32))


def _covering_centres(neighbours: Neighbours, n_covered: int) -> Codes:
    """Choose centres greedily, until each event is among the `n_covered` nearest to one.

    Candidates come in waves, far apart in the tree's order at first, so that each wave can be
    searched in parallel and few of its candidates turn out to be covered already.
    """
    is_covered = np.zeros(len(neighbours.rows), dtype=np.uint8)
    centres = []
    stride = 2 * n_covered
    while stride:
        candidates = np.flatnonzero(is_covered == 0)[::stride].astype(np.int32)
        for own, near in neighbours.map(lambda *found: found[:2], n_covered - 1, candidates):
            centres.append(choose_centres(own, near, is_covered))
        stride //= 2
    return np.sort(np.concatenate(centres))
