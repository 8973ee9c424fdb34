"""The scan statistic, its best run in each zone, and its distribution when there is no burst."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from core_cy.spans import N_LANES, least_spans, spans_by_zone
from outcrop.analyses.bursts.events import Events
from outcrop.analyses.bursts.zones import ZoneBlock, zones_of
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Codes, Floats

N_SHUFFLES = 96
_LEAST_GUMBEL_SCALE = 0.5  # it is near 1, unless the events are so few that the scores repeat
# The standard error of a Gumbel 95% point that is fitted by moments, in units of sd / sqrt(n).
_ERROR_OF_THE_TAIL = 2.64


def log_likelihood_ratio(count: ArrayLike, size: ArrayLike, span: ArrayLike, n: int) -> Floats:
    """Score `count` events, of a zone's `size`, in `span` slots of `n`. Without an excess it is 0.

    It is the sum of O ln(O / E) over the 2 x 2 table of the slots, by zone and by interval.
    """
    c, k, m = (np.asarray(own, dtype=float) for own in (count, size, span))
    cells = [(c, k * m), (k - c, k * (n - m)), (m - c, (n - k) * m)]
    cells.append((n - k - m + c, (n - k) * (n - m)))
    score = sum(xlogy(observed, observed * n / np.maximum(own, 1)) for observed, own in cells)
    return np.where(c * n > k * m, score, 0)


@dataclass(frozen=True, eq=False)
class Candidate:
    """This is the best run of events in one zone."""

    score: float
    zone: Codes
    """The zone's events. A disc's centre comes first."""
    run: Codes
    """The events of the run, in the order of time."""


class _BestRuns(NamedTuple):
    """These are the score and the count of the best run in each zone of a block, (n_zones,)."""

    scores: Floats
    counts: Codes


class Scan:
    """This scores the shortest runs of events in all the zones of one stratum."""

    def __init__(self, events: Events, progress: Progress) -> None:
        self.events = events
        self._progress = progress
        self._zones = zones_of(events, progress)
        self._edges = events.timeline.edges
        self._keys = events.timeline.keys[self._zones.events]
        self._best = map_in_threads(self._best_runs, self._zones.blocks, progress)

    def shuffled_top_scores(self, rng: np.random.Generator) -> Floats:
        """Return the top score in each of N_LANES shuffles of the times, over the same zones."""
        shuffles = self.events.timeline.shuffles(rng)
        top = np.zeros(N_LANES)
        for block in self._zones.blocks:
            self._progress.check()
            spans = least_spans(block.members, shuffles, block.counts, self._edges)
            top = np.maximum(top, self._scores(block, spans).max(axis=0))
        return top

    def candidates(self) -> Iterator[Candidate]:
        """Yield the best run of each zone that has an excess, the best first."""
        scores = np.concatenate([np.zeros(0), *(own.scores for own in self._best)])
        offsets = np.cumsum([0, *(len(own.scores) for own in self._best)])
        for place in np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]:
            index = np.searchsorted(offsets, place, side="right") - 1
            zone = place - offsets[index]
            members = self._zones.blocks[index].members[zone]
            count = self._best[index].counts[zone]
            in_order = members[np.argsort(self._keys[members], kind="stable")]
            starts = ends = self._keys[in_order]
            if self._edges is not None:
                starts, ends = self._edges[starts], self._edges[ends + 1]
            first = np.argmin(ends[count - 1 :] - starts[: len(starts) - count + 1])
            events = self._zones.events
            yield Candidate(scores[place], events[members], events[in_order[first:][:count]])

    def _best_runs(self, block: ZoneBlock) -> _BestRuns:
        spans = spans_by_zone(block.members, self._keys, block.counts, self._edges)
        scores = self._scores(block, spans)
        return _BestRuns(scores.max(axis=0), block.counts[scores.argmax(axis=0)])

    def _scores(self, block: ZoneBlock, spans: Codes) -> Floats:
        """Score spans of shape (n_counts, n). One of over half the record is no burst."""
        n_slots = self.events.timeline.n_slots
        scores = log_likelihood_ratio(block.counts[:, None], block.size, spans, n_slots)
        return np.where(spans <= n_slots // 2, scores, 0)


@dataclass(frozen=True, eq=False)
class NullDistribution:
    """These are the top scores of the whole scan, in each of N_SHUFFLES shuffles of the times."""

    top_scores: Floats

    @classmethod
    def of(cls, scans: Sequence[Scan], seed: int, progress: Progress) -> "NullDistribution":
        """Shuffle within each stratum, and take the top score over all of them."""
        n_batches = N_SHUFFLES // N_LANES

        def top_scores(batch: int) -> Floats:
            rng = np.random.default_rng([seed, 1, batch])
            return np.asarray(np.max([scan.shuffled_top_scores(rng) for scan in scans], axis=0))

        def report(n_done: int) -> None:
            progress.report(n_done / n_batches, "Shuffling the times")

        return cls(np.concatenate(map_in_threads(top_scores, range(n_batches), progress, report)))

    def p_value(self, score: float) -> float:
        """Return the tail of a Gumbel distribution that is fitted by moments.

        The distribution is moved up by one standard error of its fit, and the result is never
        under the share of the shuffles that did as well.
        """
        deviation = float(self.top_scores.std(ddof=1))
        scale = max(deviation * math.sqrt(6) / math.pi, _LEAST_GUMBEL_SCALE)
        error = _ERROR_OF_THE_TAIL * deviation / math.sqrt(len(self.top_scores))
        mode = float(self.top_scores.mean()) - np.euler_gamma * scale + error
        tail = -math.expm1(-math.exp(min((mode - score) / scale, 10)))
        return max(tail, float(np.mean(self.top_scores >= score - 1e-6)))
