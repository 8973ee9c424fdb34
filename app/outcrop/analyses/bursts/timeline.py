"""Times as whole-numbered slots, of which each is as likely as another to hold any given event.

So a zone of k events expects k * m / n_slots of them in any m slots. With places or categories the
slots are the ranks of all the times. With time alone they are equal parts of the record.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core_cy.scan import N_LANES, empty_lanes
from outcrop.table.arrays import Codes, Floats

_STEADY_SLOTS = 2**30


@dataclass(frozen=True, eq=False)
class Timeline:
    """Each array is (n_events,)."""

    slots: Codes
    """No two are equal: ties in time are broken at random."""
    starts: Codes
    """The first slot that an event with the same recorded time could have."""
    stops: Codes
    """One more than the last such slot."""
    n_slots: int

    @classmethod
    def ranked(cls, times: Floats | Codes, order: Codes) -> Self:
        """Rank the times. `order` sorts them, and settles their ties."""
        n_events = len(order)
        in_order = times[order]
        edges = np.flatnonzero(np.r_[True, in_order[1:] != in_order[:-1], True])
        sizes = np.diff(edges)
        slots, starts, stops = np.empty((3, n_events), dtype=np.int32)
        slots[order] = np.arange(n_events)
        starts[order] = np.repeat(edges[:-1], sizes)
        stops[order] = np.repeat(edges[1:], sizes)
        return cls(slots, starts, stops, n_events)

    @classmethod
    def steady(cls, starts: Floats, stops: Floats, rng: np.random.Generator) -> Self:
        """Place each event at random between two shares of the record, each from 0 to 1."""
        n_events = len(starts)
        first, last = (np.array([starts, stops]) * (_STEADY_SLOTS - n_events)).astype(np.int32)
        slots = rng.integers(first, last, endpoint=True, dtype=np.int32)
        # Each event takes up one more slot, which keeps equal times apart.
        ranks = cls.ranked(first, np.argsort(slots, kind="stable").astype(np.int32))
        return cls(slots + ranks.slots, first + ranks.starts, last + ranks.stops, _STEADY_SLOTS)

    @property
    def is_ranked(self) -> bool:
        return self.n_slots == len(self.slots)

    def take(self, events: Codes) -> Self:
        """Return the timeline of some of the events, whose ranks close up."""
        slots = self.slots[events]
        starts = self.starts[events]
        if not self.is_ranked:
            return type(self)(slots, starts, self.stops[events], self.n_slots)
        return self.ranked(starts, np.argsort(slots).astype(np.int32))

    def shuffles(self, rng: np.random.Generator) -> Codes:
        """Draw the events' slots under the null hypothesis, as (n_events, N_LANES)."""
        n_events = len(self.slots)
        shuffles = empty_lanes(n_events)
        drawn = np.empty((N_LANES, n_events), dtype=np.int32)
        for lane in drawn:
            lane[:] = rng.choice(self.n_slots, n_events, replace=False, shuffle=self.is_ranked)
        shuffles[:] = drawn.T
        return shuffles
