"""Accepting bursts in rounds, each of which scans what is left once the last are thinned.

A large burst takes up so much of its interval that everywhere else looks busy at other times. One
pass would report those places too.
"""

from dataclasses import dataclass
from heapq import merge
from itertools import repeat

import numpy as np

from outcrop.analyses.bursts.cylinders import Cylinder, cylinder_of
from outcrop.analyses.bursts.events import FEWEST_IN_A_BURST, Events, Study
from outcrop.analyses.bursts.scan import NullDistribution, Scan
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import is_significant
from outcrop.table.arrays import Floats, Integers

_SHARE_OF_THE_BEST = 0.5  # what a burst induces elsewhere scores far less than this share of it
_MOST_FAILURES = 30  # in a table with a row for each place and day, every candidate fails
_N_POINTS_OF_HISTORY = 300


@dataclass(frozen=True, eq=False)
class History:
    """This follows a burst's zone through the record. Each array is (n_points,)."""

    rows: Integers
    """Rows at rising times."""
    observed: Integers
    """The zone's events up to and including each of those times."""
    expected: Floats


@dataclass(frozen=True, eq=False)
class Burst:
    """This is an accepted cylinder, in terms of the table."""

    rows: Integers
    """The rows in it that are in no earlier burst, ascending."""
    expected: float
    n_possible: int
    """The events that it could have held: all those of its interval or, for time alone, all."""
    share_of_record: float
    is_ongoing: bool
    """Whether the record ends before its next event was due."""
    has_earlier_rows: bool
    """Whether an earlier burst has taken some of the rows in it."""
    p_value: float
    centre: Floats | None
    """The centre of its disc, as a point."""
    squared_radius: float
    history: History


@dataclass(frozen=True, eq=False)
class _Accepted:
    """This is a burst with what is needed to thin it: its cylinder, in one stratum."""

    stratum: int
    cylinder: Cylinder
    burst: Burst


class Rounds:
    """This finds the bursts of a study, the strongest first."""

    def __init__(self, study: Study, n_table_rows: int, seed: int, progress: Progress) -> None:
        self._space = study.space
        self._progress = progress
        self._rng = np.random.default_rng([seed, 2])
        progress.report(0, "Finding the neighbours")
        self._scans = [Scan(events, progress) for events in study.strata]
        self._null = NullDistribution.of(self._scans, seed, progress.between(0.2, 0.7))
        self._is_taken = np.zeros(n_table_rows, dtype=bool)

    def bursts(self, most: int, significance: float) -> list[Burst]:
        """Return the bursts that pass or, if none does, the best that chance has made."""
        bursts: list[Burst] = []
        while len(bursts) < most:
            self._progress.report(1 - 0.3 * 0.9 ** len(bursts), "Looking for bursts")
            accepted = self._accepted(most - len(bursts), significance)
            if not accepted:
                break
            bursts += [own.burst for own in accepted]
            if len(bursts) < most:
                self._scan_again(accepted)
        return bursts or [own.burst for own in self._accepted(1, significance=1)]

    def _scan_again(self, accepted: list[_Accepted]) -> None:
        """Thin the bursts of a round, and scan anew each stratum that had one."""
        for stratum in dict.fromkeys(own.stratum for own in accepted):
            cylinders = [own.cylinder for own in accepted if own.stratum == stratum]
            thinned = self._thinned(self._scans[stratum].events, cylinders)
            self._scans[stratum] = Scan(thinned, self._progress)

    def _accepted(self, most: int, significance: float) -> list[_Accepted]:
        """Return one round's bursts, which share no event."""

        def passes(score: float) -> bool:
            return score > 0 and is_significant(self._null.p_value(score), significance)

        streams = [zip(repeat(index), own.candidates()) for index, own in enumerate(self._scans)]
        least_score = 0.0
        n_failures = 0
        is_in_round = np.zeros(len(self._is_taken), dtype=bool)
        was_tried = is_in_round.copy()
        accepted: list[_Accepted] = []
        for stratum, candidate in merge(*streams, key=lambda own: -own[1].score):
            self._progress.give_way()
            if candidate.score < least_score or not passes(candidate.score):
                break
            events = self._scans[stratum].events
            if was_tried[events.rows[candidate.run]].any():
                continue
            cylinder = cylinder_of(candidate, events, self._space, passes)
            rows = events.rows[cylinder.members(events)]
            was_tried[rows] = True
            # A run may owe its score to the luck of how ties were broken.
            score = min(candidate.score, cylinder.score)
            is_new = np.count_nonzero(~self._is_taken[rows]) >= FEWEST_IN_A_BURST
            if passes(score) and is_new and not is_in_round[rows].any():
                burst = self._burst_of(cylinder, events, score)
                accepted.append(_Accepted(stratum, cylinder, burst))
                is_in_round[rows] = True
                self._is_taken[rows] = True
                least_score = least_score or _SHARE_OF_THE_BEST * candidate.score
            else:
                n_failures += 1
            if len(accepted) == most or n_failures == _MOST_FAILURES:
                break
        return accepted

    def _burst_of(self, cylinder: Cylinder, events: Events, score: float) -> Burst:
        members = cylinder.members(events)
        rows = events.rows[members]
        is_new = ~self._is_taken[rows]
        span = cylinder.stop - cylinder.start
        share = span / events.timeline.n_slots
        return Burst(
            rows=np.sort(rows[is_new]),
            expected=len(cylinder.zone) * share * float(is_new.mean()),
            n_possible=span if events.timeline.is_ranked else len(events),
            share_of_record=share,
            p_value=self._null.p_value(score),
            is_ongoing=events.timeline.n_slots - cylinder.stop < span / len(rows),
            has_earlier_rows=not is_new.all(),
            centre=cylinder.centre,
            squared_radius=cylinder.squared_radius,
            history=_history_of(cylinder, events),
        )

    def _thinned(self, events: Events, cylinders: list[Cylinder]) -> Events:
        """Keep in each cylinder as many events as would then be expected there."""
        is_kept = np.ones(len(events), dtype=bool)
        for cylinder in cylinders:
            members = cylinder.members(events)
            n_at_other_times = len(cylinder.zone) - len(members)
            n_elsewhere = cylinder.stop - cylinder.start - len(members)
            n_in_neither = events.timeline.n_slots - len(cylinder.zone) - n_elsewhere
            n_kept = round(n_at_other_times * n_elsewhere / max(n_in_neither, 1))
            is_kept[self._rng.permutation(members)[n_kept:]] = False
        return events.take(np.flatnonzero(is_kept).astype(np.int32))


def _history_of(cylinder: Cylinder, events: Events) -> History:
    """Sample the zone's cumulative count evenly over its own events and over the whole record."""
    timeline = events.timeline
    zone = cylinder.zone[np.argsort(timeline.slots[cylinder.zone])]
    members = cylinder.members(events)
    ends = members[[timeline.slots[members].argmin(), timeline.slots[members].argmax()]]
    chosen = np.r_[
        zone[:: len(zone) // _N_POINTS_OF_HISTORY + 1],
        np.arange(min(len(events), _N_POINTS_OF_HISTORY)),  # the events' order is random
        ends,
        timeline.slots.argmin(),
        timeline.slots.argmax(),
    ]
    stops, firsts = np.unique(timeline.stops[chosen], return_index=True)
    return History(
        rows=events.rows[chosen[firsts]],
        observed=np.searchsorted(timeline.slots[zone], stops),
        expected=len(zone) * (stops / timeline.n_slots),
    )
