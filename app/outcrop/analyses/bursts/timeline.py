"""Times as whole-numbered slots, of which each is as likely as another to hold any given event.

So a zone of k events expects k * m / n_slots of them in any m slots. With places or categories the
slots are the ranks of all the times. With time alone they are equal parts of the record.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from core_cy.spans import N_LANES, empty_lanes
from outcrop.table.arrays import Codes, Floats, Integers

_STEADY_SLOTS = 2**30
_MOSTLY_DISTINCT = 0.8  # with fewer ties, breaking them at random costs little power


@dataclass(frozen=True, eq=False)
class Timeline:
    """This places some events in time. Each array but the last is (n_events,)."""

    slots: Codes
    """No two are equal: ties in time are broken at random."""
    starts: Codes
    """The first slot that an event with the same recorded time could have."""
    stops: Codes
    """One more than the last such slot."""
    n_slots: int
    edges: Codes | None = None
    """If times are coarse, such as whole days, the first slot of each period and then `n_slots`."""

    @classmethod
    def ranked(cls, times: Floats | Codes, order: Integers, is_coarse: bool | None = None) -> Self:
        """Rank the times. `order` sorts them, and settles their ties."""
        n_events = len(order)
        in_order = times[order]
        edges = np.flatnonzero(np.r_[True, in_order[1:] != in_order[:-1], True]).astype(np.int32)
        sizes = np.diff(edges)
        slots, starts, stops = np.empty((3, n_events), dtype=np.int32)
        slots[order] = np.arange(n_events)
        starts[order] = np.repeat(edges[:-1], sizes)
        stops[order] = np.repeat(edges[1:], sizes)
        if is_coarse is None:
            is_coarse = len(sizes) < _MOSTLY_DISTINCT * n_events
        return cls(slots, starts, stops, n_events, edges if is_coarse else None)

    @classmethod
    def steady(cls, starts: Floats, stops: Floats, rng: np.random.Generator) -> Self:
        """Place each event at random between two shares of the record, each from 0 to 1."""
        first, last = (np.array([starts, stops]) * (_STEADY_SLOTS - len(starts))).astype(np.int32)
        slots = rng.integers(first, last, endpoint=True, dtype=np.int32)
        # Each event takes up one more slot, which keeps equal times apart.
        ranks = cls.ranked(first, np.argsort(slots, kind="stable"))
        return cls(slots + ranks.slots, first + ranks.starts, last + ranks.stops, _STEADY_SLOTS)

    @classmethod
    def steady_by_period(cls, periods: Integers, shares: Floats) -> Self:
        """Place events in periods, given the share of the record before each and then 1."""
        n_before = np.r_[0, np.cumsum(np.bincount(periods, minlength=len(shares) - 1))]
        spare = np.rint(shares * (_STEADY_SLOTS - len(periods)))
        edges = (spare + n_before).astype(np.int32)
        ranks = cls.ranked(periods.astype(np.int32), np.argsort(periods, kind="stable"))
        starts = edges[periods]
        slots = starts + ranks.slots - ranks.starts
        return cls(slots, starts, edges[periods + 1], _STEADY_SLOTS, edges)

    @property
    def is_ranked(self) -> bool:
        return self.n_slots == len(self.slots)

    @cached_property
    def keys(self) -> Codes:
        """What the kernel sorts: each event's period if times are coarse, and else its slot."""
        return self._keys_of(self.slots)

    def take(self, events: Codes) -> Self:
        """Return the timeline of some of the events, whose ranks close up."""
        slots = self.slots[events]
        starts = self.starts[events]
        if not self.is_ranked:
            return type(self)(slots, starts, self.stops[events], self.n_slots, self.edges)
        return self.ranked(starts, np.argsort(slots), is_coarse=self.edges is not None)

    def shuffles(self, rng: np.random.Generator) -> Codes:
        """Draw the events' keys under the null hypothesis, as (n_events, N_LANES)."""
        shape = N_LANES, len(self.slots)
        if self.is_ranked:
            drawn = np.tile(self.keys, (N_LANES, 1))
            rng.permuted(drawn, axis=1, out=drawn)
        else:  # two draws so seldom meet that they need not be kept apart
            drawn = self._keys_of(rng.integers(self.n_slots, size=shape, dtype=np.int32))
        shuffles = empty_lanes(shape[1])
        shuffles[:] = drawn.T
        return shuffles

    def _keys_of(self, slots: Codes) -> Codes:
        if self.edges is None:
            return slots
        return (np.searchsorted(self.edges, slots, side="right") - 1).astype(np.int32)
