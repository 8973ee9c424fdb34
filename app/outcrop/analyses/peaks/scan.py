"""PEAKER+ at each size of neighbourhood in turn.

A row's score is its mean distance to its k nearest neighbours. It is a peak at size L if none of
its L nearest scores less. So the peaks at one size are the only candidates at the next.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from core_cy.neighbours import MOST_IN_ORDER
from outcrop.analyses.peaks import edges, tails
from outcrop.analyses.peaks.space import Space
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics import geodesy
from outcrop.statistics.neighbours import Neighbours
from outcrop.table.arrays import Codes, Floats, Integers, Mask

FEWEST_ROWS = 20
_SIZES = (25, 50, 100, 200, 800, 3_200, 12_800, 51_200)
_LARGEST_BEYOND_A_PLANE = 12_800  # where the error of the box's rays is still far below the noise
_LARGEST_SHARE = 0.75
_SMALL_TABLE, _SIZE_IN_A_SMALL_TABLE = 400, 12
_USUAL_SMOOTHING = 20
_FAR_KM = 500
_ROOM_TO_THIN_OUT = 1.6  # rows lie less thickly beyond a peak, so its next size needs more volume

Report = Callable[[float], None]


@dataclass(frozen=True)
class Plan:
    sizes: tuple[int, ...]
    smoothing: int
    edges: str
    test: tails.Test

    @classmethod
    def of(
        cls, n_rows: int, d: int, size: int | None, smoothing: int | None, edges: str, test: str
    ) -> "Plan":
        """A broad hump shows only in a neighbourhood that takes in most of its rows."""
        largest = min(_LARGEST_SHARE * n_rows, _SIZES[-1] if d <= 2 else _LARGEST_BEYOND_A_PLANE)
        sizes = tuple(size for size in _SIZES if size <= largest)
        if n_rows < _SMALL_TABLE:
            sizes = (_SIZE_IN_A_SMALL_TABLE, *sizes)
        sizes = (size,) if size else sizes
        smoothing = smoothing or min(_USUAL_SMOOTHING, round(0.8 * sizes[0]))
        return cls(sizes, smoothing, edges, tails.TESTS[test])


@dataclass(frozen=True, eq=False)
class Rung:
    """The peaks that were tested at one size."""

    size: int
    places: Codes
    """Ascending."""
    log_p_values: Floats
    """Uncorrected."""
    n_untested: int

    @cached_property
    def log_hazards(self) -> Floats:
        return self.corrected(self.log_p_values)

    def corrected(self, log_p_values: Floats) -> Floats:
        """As log hazards. Each peak was the densest of L + 1 rows, and there are P of them."""
        return tails.log_hazard(log_p_values, (self.size + 1) * len(self.places))


class Scan:
    def __init__(
        self, values: Sequence[Floats], space: Space, plan: Plan, progress: Progress
    ) -> None:
        self.values, self.space, self.plan, self._progress = values, space, plan, progress
        periods = None if space.periods is None else space.periods / space.scales
        points = aside(lambda: space.embed(values), progress)
        self.neighbours = Neighbours(points, progress, periods)
        self.scores = np.empty(len(values[0]))
        """By place. They are filled in by `rungs`."""

    def rungs(self, report: Report = lambda share: None) -> list[Rung]:
        plan, survivors = self.plan, []
        batches = self.neighbours.map(
            self._score, plan.smoothing, None, lambda done: report(0.7 * done)
        )
        standing = map_in_threads(lambda batch: self._unbeaten(*batch), batches, self._progress)
        candidates, radii = map(np.concatenate, zip(*standing, strict=True))
        for index, (last_size, size) in enumerate(pairwise([plan.smoothing, *plan.sizes])):
            report(0.7 + 0.3 * index / len(plan.sizes))
            guesses = radii * (_ROOM_TO_THIN_OUT * size / last_size) ** (1 / len(self.values))
            found = self.neighbours.map(self._test_peaks, size, candidates, guesses=guesses)
            candidates, radii, statistics = map(np.concatenate, zip(*found, strict=True))
            survivors.append((size, candidates, statistics))
        return map_in_threads(lambda peaks: self._rung(*peaks), survivors, self._progress)

    def own_p_values(self, size: int, report: Report) -> Floats:
        """Of every row, as if it had been picked blindly. NaN within a guard area."""

        def test(places: Codes, _: Codes, distances: Floats) -> Floats:
            return self._statistics(places, distances)

        statistics = np.concatenate(self.neighbours.map(test, size, None, report))
        is_tested, p_values = ~np.isnan(statistics), np.full(len(statistics), np.nan)
        log_p_values = self.plan.test.log_p_values(statistics[is_tested], size - 1)
        p_values[self.neighbours.rows[is_tested]] = np.exp(log_p_values)
        return p_values

    def points(self, rows: Codes | Integers) -> Floats:
        return np.column_stack([column[rows] for column in self.values])

    def walls(self, places: Codes) -> edges.Walls | None:
        """If they are to be allowed for."""
        if self.space.periods is not None:  # a ball that is wider than the space meets itself
            halves = np.tile(self.space.periods / self.space.scales / 2, (len(places), 1))
            return halves, halves
        if self.plan.edges != "box":
            return None
        return self.space.to_walls(self.points(self.neighbours.rows[places]))

    def shares(self, places: Codes, distances: Floats) -> Floats:
        """Of the volume of each neighbourhood, for all neighbours but the farthest."""
        space, walls = self.space, self.walls(places)
        shares = edges.volume_shares(distances, space.n_dimensions, walls)
        if walls and space.coordinates and space.is_the_ground:
            # Over so long a way, the box's sides are no longer straight.
            pair, km = list(space.coordinates), distances * space.scales[0]
            for i in np.flatnonzero(edges.is_cut(walls, distances) & (km[:, -1] > _FAR_KM)):
                origin = self.points(self.neighbours.rows[places[[i]]])[0, pair]
                shares[i] = geodesy.shares_of_a_cap(origin, km[i], space.walls[:, pair])[:-1]
        return shares

    def _rung(self, size: int, places: Codes, statistics: Floats) -> Rung:
        is_tested = ~np.isnan(statistics)
        log_p_values = self.plan.test.log_p_values(statistics[is_tested], size - 1)
        return Rung(size, places[is_tested], log_p_values, int(np.sum(~is_tested)))

    def _score(self, places: Codes, near: Codes, distances: Floats) -> tuple[Codes, Floats, Codes]:
        """Also rules out most rows at once, by those of their neighbours that are in this batch.

        Returns the rest, with their radii and some of their neighbours.
        """
        own = np.einsum("ij->i", distances) / self.plan.smoothing
        self.scores[places[0] : places[-1] + 1] = own
        n_nearest = min(self.plan.smoothing, self.plan.sizes[0])
        if n_nearest < self.plan.smoothing > MOST_IN_ORDER:
            n_nearest = 0
        padded = np.r_[np.inf, own, np.inf]
        rest = np.arange(len(places))
        for rank in reversed(range(n_nearest)):
            theirs = padded.take(near[:, rank].take(rest) - (places[0] - 1), mode="clip")
            rest = rest.compress(theirs >= own.take(rest))
        return places[rest], distances[rest, -1], near[rest, : min(n_nearest, _USUAL_SMOOTHING)]

    def _unbeaten(self, places: Codes, radii: Floats, near: Codes) -> tuple[Codes, Floats]:
        """Now that all scores are known. In many columns, few neighbours were in the batch."""
        stands = self.scores.take(near).min(axis=1, initial=np.inf) >= self.scores[places]
        return places[stands], radii[stands]

    def _test_peaks(
        self, places: Codes, near: Codes, distances: Floats
    ) -> tuple[Codes, Floats, Floats]:
        """The peaks among them, with their radii and their statistics."""
        is_peak = self._are_peaks(places, near)
        places, distances = places[is_peak], distances[is_peak]
        return places, distances[:, -1].copy(), self._statistics(places, distances)

    def _are_peaks(self, places: Codes, near: Codes) -> Mask:
        """The earlier row wins a tie."""
        theirs, own = self.scores.take(near), self.scores[places]
        least = theirs.min(axis=1)
        is_peak = least > own
        tied, rows = np.flatnonzero(least == own), self.neighbours.rows
        is_beaten = (theirs[tied] == own[tied, None]) & (
            rows[near[tied]] < rows[places[tied], None]
        )
        is_peak[tied] = ~is_beaten.any(axis=1)
        return np.asarray(is_peak)

    def _statistics(self, places: Codes, distances: Floats) -> Floats:
        d = self.space.n_dimensions
        statistics = self.plan.test.statistic(self.shares(places, distances), d)
        if self.plan.edges == "guard":
            walls = self.space.to_walls(self.points(self.neighbours.rows[places]))
            statistics[edges.is_cut(walls, distances)] = np.nan
        return statistics


def simulated_least_hazards(
    scan: Scan, n_simulations: int, seed: int, progress: Progress, report: Report
) -> Floats:
    """The strongest peak of each of many evenly filled tables, searched in the same way."""

    def least(number: int) -> float:
        values = scan.space.evenly_filled(
            len(scan.scores), np.random.default_rng([seed, 1, number])
        )
        rungs = Scan(values, scan.space, scan.plan, progress).rungs()
        return min(float(rung.log_hazards.min(initial=np.inf)) for rung in rungs)

    numbers = range(n_simulations)
    return np.sort(map_in_threads(least, numbers, progress, lambda n: report(n / n_simulations)))
