"""A candidate's area and interval, each chosen again among all, until neither can be bettered.

The scan tries only some sizes, and may cut through ties. A cylinder takes in whole ties, so its
events are exactly those within a distance of its centre and between two recorded times.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.bursts.events import Events
from outcrop.analyses.bursts.scan import Candidate, log_likelihood_ratio
from outcrop.analyses.bursts.space import Space, squared_distances
from outcrop.table.arrays import Codes, Floats, Integers

SHARE_WITHIN_THE_RADIUS = 0.9
_MOST_STEPS = 12
_GROWTH_IN_A_STEP = 2
_TIE = 1 + 1e-6  # squared distances within this factor are equal, but for rounding error


@dataclass(frozen=True, eq=False)
class Cylinder:
    """These are the events of a zone that fall in a range of slots."""

    zone: Codes | Integers
    start: int
    stop: int
    score: float
    centre: Floats | None = None
    """For a disc, its centre as a point, (n_dimensions,)."""
    squared_radius: float = 0

    def members(self, events: Events) -> Codes | Integers:
        """Return the zone's events that fall in the interval."""
        starts = events.timeline.starts[self.zone]
        return self.zone[(self.start <= starts) & (starts < self.stop)]


def cylinder_of(
    candidate: Candidate, events: Events, space: Space | None, passes: Callable[[float], bool]
) -> Cylinder:
    """Raise a candidate's score by coordinate ascent: on its start, its end, and its disc.

    A disc about a stray event can take in all that lies to one side of a line. So one that is
    centred outside its own burst is moved there, unless its score then no longer `passes`.
    """
    timeline = events.timeline
    start = int(timeline.starts[candidate.run[0]])
    stop = int(timeline.stops[candidate.run[-1]])
    first = Cylinder(candidate.zone, start, stop, score=0)
    if space is None or events.points is None:
        return _with_best_interval(first, events)
    best = _ascend(first, events.points[:, candidate.zone[0]], events, space)
    members = events.points[:, best.members(events)]
    middle = space.centre_of(members)
    assert best.centre is not None
    [offset] = squared_distances(best.centre[:, None], middle)
    if offset <= np.quantile(squared_distances(members, middle), SHARE_WITHIN_THE_RADIUS):
        return best
    centred = _ascend(best, middle, events, space)
    return centred if passes(centred.score) else best


def _ascend(cylinder: Cylinder, centre: Floats, events: Events, space: Space) -> Cylinder:
    """Start with a disc about a centre, which then moves to the members' median if that helps."""
    assert events.points is not None
    best = _with_best_interval(_with_best_disc(cylinder, centre, events), events)
    for _ in range(_MOST_STEPS):
        assert best.centre is not None
        centres = best.centre, space.centre_of(events.points[:, best.members(events)])
        discs = (_with_best_disc(best, centre, events) for centre in centres)
        moved = _with_best_interval(max(discs, key=lambda own: own.score), events)
        if moved.score <= best.score:
            break
        best = moved
    return best


def _with_best_interval(cylinder: Cylinder, events: Events) -> Cylinder:
    """Move the end to the best of the zone's times, and then the start, until neither moves."""
    timeline = events.timeline
    starts, firsts, sizes = np.unique(
        timeline.starts[cylinder.zone], return_index=True, return_counts=True
    )
    stops = timeline.stops[cylinder.zone[firsts]]
    n_through = np.cumsum(sizes)
    n_before = n_through - sizes
    longest = max(timeline.n_slots // 2, cylinder.stop - cylinder.start)

    def scores(first: int | slice, last: int | slice) -> Floats:
        spans = stops[last] - starts[first]
        counts = n_through[last] - n_before[first]
        own = log_likelihood_ratio(counts, len(cylinder.zone), spans, timeline.n_slots)
        return np.where(spans <= longest, own, -1)

    first = min(int(np.searchsorted(starts, cylinder.start)), len(starts) - 1)
    for _ in range(_MOST_STEPS):
        last = first + int(scores(first, slice(first, None)).argmax())
        before = first
        first = int(scores(slice(last + 1), last).argmax())
        if first == before:
            break
    score = float(scores(first, last))
    return replace(cylinder, start=int(starts[first]), stop=int(stops[last]), score=score)


def _with_best_disc(cylinder: Cylinder, centre: Floats, events: Events) -> Cylinder:
    """Choose the best radius about a centre, for up to twice the events and half of them all."""
    assert events.points is not None
    squares = squared_distances(events.points, centre)
    most = min(_GROWTH_IN_A_STEP * len(cylinder.zone), len(events) // 2)
    near = np.flatnonzero(squares <= _TIE * np.partition(squares, most - 1)[most - 1])
    near = near[np.argsort(squares[near], kind="stable")]
    starts = events.timeline.starts[near]
    counts = np.cumsum((cylinder.start <= starts) & (starts < cylinder.stop))
    sizes = np.flatnonzero(np.r_[squares[near[1:]], np.inf] > _TIE * squares[near]) + 1
    span = cylinder.stop - cylinder.start
    scores = log_likelihood_ratio(counts[sizes - 1], sizes, span, events.timeline.n_slots)
    zone = near[: sizes[scores.argmax() if scores.any() else -1]]
    return replace(
        cylinder,
        zone=zone,
        score=float(scores.max()),
        centre=centre,
        squared_radius=float(squares[zone[-1]]) * _TIE**0.5,
    )
