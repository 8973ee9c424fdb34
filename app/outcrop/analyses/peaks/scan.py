"""PEAKER+ at each size of neighbourhood in turn.

A row's score is its mean distance to its k nearest neighbours. It is a peak at size L if none of
its L nearest scores less. So the peaks at one size are the only candidates at the next.

A place is a position in the order of the neighbour index, and `Neighbours.rows` gives its row.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from core_cy.neighbours import MOST_IN_ORDER
from outcrop.analyses.peaks import edges, tails
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics import geodesy
from outcrop.statistics.neighbours import Neighbours
from outcrop.table.arrays import Codes, Floats, Integers, Mask

FEWEST_ROWS = 20
# Any one size is fragile: the paper's test clump nearly always shows at 100, and seldom at 50.
_SIZES = (25, 50, 100, 200, 800, 3_200, 12_800, 51_200)
_LARGEST_BEYOND_A_PLANE = 12_800  # where the error of the box's rays is still far below the noise
_LARGEST_SHARE = 0.75
_SMALL_TABLE = 400
_SIZE_IN_A_SMALL_TABLE = 12
_USUAL_SMOOTHING = 20
# Beyond this radius, the sides of a box on the globe are no longer taken as straight.
_FAR_KM = 500
_ROOM_TO_THIN_OUT = 1.6  # rows lie less thickly beyond a peak, so its next size needs more volume
# The test does not depend on how the density is estimated. So where exact scores would be slow, a
# score may miss one neighbour in 200, which moves it by a hundredth of its own noise.
_SCORE_TOLERANCE = 0.35
_FEWEST_ROWS_FOR_TOLERANCE = 100_000
_FEWEST_COLUMNS_FOR_TOLERANCE = 8

Report = Callable[[float], None]
"""A function that takes the share of the work that is done."""


@dataclass(frozen=True, eq=False)
class ScanPlan:
    """The sizes that a scan tries, and how it scores and tests rows."""

    sizes: tuple[int, ...]
    """The values of L, ascending."""
    smoothing: int
    """The number of neighbours, k, whose mean distance is a row's score."""
    edges: str
    test: tails.UniformityTest
    limits: Floats | None = None
    """(2, n_columns): the lower and upper detection limits, which are infinite where open."""

    @classmethod
    def of(
        cls,
        n_rows: int,
        n_dimensions: int,
        size: int | None,
        smoothing: int | None,
        edges: str,
        test: str,
    ) -> "ScanPlan":
        """Choose the sizes and the smoothing that suit a table, where they are not given.

        The sizes run high, as a broad peak shows only in a neighbourhood that takes in most of its
        rows.
        """
        largest = min(
            _LARGEST_SHARE * n_rows, _SIZES[-1] if n_dimensions <= 2 else _LARGEST_BEYOND_A_PLANE
        )
        sizes = tuple(size for size in _SIZES if size <= largest)
        if n_rows < _SMALL_TABLE:
            sizes = (_SIZE_IN_A_SMALL_TABLE, *sizes)
        sizes = (size,) if size else sizes
        smoothing = smoothing or min(_USUAL_SMOOTHING, round(0.8 * sizes[0]))
        return cls(sizes, smoothing, edges, tails.TESTS[test])


@dataclass(frozen=True, eq=False)
class NeighbourhoodSize:
    """One size of neighbourhood, L, with the peaks that were tested at it."""

    size: int
    places: Codes
    """(n_peaks,), ascending."""
    log_p_values: Floats
    """(n_peaks,): the logs of the uncorrected p-values."""
    n_untested: int
    """The number of further peaks that lay in the guard area, or at a detection limit."""

    @cached_property
    def log_hazards(self) -> Floats:
        """Return the peaks' log hazards, which `tails.sidak` turns into p-values at this size."""
        return self.log_hazards_of(self.log_p_values)

    def log_hazards_of(self, log_p_values: Floats) -> Floats:
        """Return log hazards for (L + 1) P tests: each of P peaks was the densest of L + 1 rows."""
        return tails.log_hazard(log_p_values, (self.size + 1) * len(self.places))


class Scan:
    """A search of some points for peaks, over one index of their nearest neighbours."""

    def __init__(
        self, values: Sequence[Floats], space: MetricSpace, plan: ScanPlan, progress: Progress
    ) -> None:
        self.values = values
        self.space = space
        self.plan = plan
        self._progress = progress
        periods = None if space.periods is None else space.periods / space.scales
        points = aside(lambda: space.embed(values), progress)
        self.neighbours = Neighbours(points, progress, periods)
        self.scores = np.empty(len(values[0]))
        """(n_rows,): the score at each place, once `search` has run."""

    def search(self, report: Report = lambda share: None) -> list[NeighbourhoodSize]:
        """Score every row, then find and test the peaks at each size of the plan, ascending."""
        plan = self.plan
        survivors = []
        is_slow = (
            len(self.scores) >= _FEWEST_ROWS_FOR_TOLERANCE
            and len(self.values) >= _FEWEST_COLUMNS_FOR_TOLERANCE
        )
        batches = self.neighbours.map(
            self._score,
            plan.smoothing,
            on_share_done=lambda done: report(0.7 * done),
            tolerance=_SCORE_TOLERANCE if is_slow else 0,
        )
        unbeaten = map_in_threads(lambda batch: self._unbeaten(*batch), batches, self._progress)
        candidates, radii = map(np.concatenate, zip(*unbeaten, strict=True))
        for index, (last_size, size) in enumerate(pairwise([plan.smoothing, *plan.sizes])):
            report(0.7 + 0.3 * index / len(plan.sizes))
            guesses = radii * (_ROOM_TO_THIN_OUT * size / last_size) ** (1 / len(self.values))
            found = self.neighbours.map(self._test_peaks, size, candidates, guesses=guesses)
            candidates, radii, statistics = map(np.concatenate, zip(*found, strict=True))
            survivors.append((size, candidates, statistics))
        return map_in_threads(lambda peaks: self._tested_size(*peaks), survivors, self._progress)

    def own_p_values(self, size: int, report: Report) -> Floats:
        """Return every row's uncorrected p-value at one size, (n_rows,); NaN in a guard area."""

        def test(places: Codes, _: Codes, distances: Floats) -> Floats:
            return self._statistics(places, distances)

        statistics = np.concatenate(self.neighbours.map(test, size, None, report))
        is_tested = ~np.isnan(statistics)
        p_values = np.full(len(statistics), np.nan)
        log_p_values = self.plan.test.log_p_values(statistics[is_tested], size - 1)
        p_values[self.neighbours.rows[is_tested]] = np.exp(log_p_values)
        return p_values

    def points(self, rows: Codes | Integers) -> Floats:
        """Return the values of these rows, (n_points, n_columns)."""
        return np.column_stack([column[rows] for column in self.values])

    def offsets(self, rows: Codes, origin: int) -> Floats:
        """Return the lengths along each column from one row to others, (n_points, n_columns)."""
        return self.space.offsets(self.points(rows), self.points(np.array([origin]))[0])

    def walls(self, places: Codes) -> edges.Walls | None:
        """Return the distances from these places to the walls, or None if none is allowed for."""
        if self.space.periods is not None:  # a ball that is wider than the space meets itself
            halves = np.tile(self.space.periods / self.space.scales / 2, (len(places), 1))
            return halves, halves
        if self.plan.edges != "box":
            return None
        return self.space.to_walls(self.points(self.neighbours.rows[places]))

    def shares(self, places: Codes, distances: Floats) -> Floats:
        """Return `edges.volume_shares` for these places, given their (n_places, size) distances."""
        space = self.space
        walls = self.walls(places)
        shares = edges.volume_shares(distances, space.n_dimensions, walls)
        if walls and space.is_geographic:
            # Over so long a way, the box's sides are no longer straight.
            pair = space.globe_columns
            km = distances * space.scales[0]
            for i in np.flatnonzero(edges.is_cut(walls, distances) & (km[:, -1] > _FAR_KM)):
                origin = self.points(self.neighbours.rows[places[[i]]])[0, pair]
                shares[i] = geodesy.cap_area_shares(origin, km[i], space.walls[:, pair])[:-1]
        return shares

    def _tested_size(self, size: int, places: Codes, statistics: Floats) -> NeighbourhoodSize:
        is_tested = ~np.isnan(statistics)
        log_p_values = self.plan.test.log_p_values(statistics[is_tested], size - 1)
        n_untested = int(np.sum(~is_tested))
        return NeighbourhoodSize(size, places[is_tested], log_p_values, n_untested)

    def _score(self, places: Codes, near: Codes, distances: Floats) -> tuple[Codes, Floats, Codes]:
        """Score a batch of places, and return those that may be peaks, their radii and neighbours.

        Most rows are ruled out at once, by those of their neighbours that are in this batch. Only
        some neighbours of the rest are returned.
        """
        own = np.einsum("ij->i", distances) / self.plan.smoothing
        self.scores[places[0] : places[-1] + 1] = own
        n_nearest = min(self.plan.smoothing, self.plan.sizes[0])
        if n_nearest < self.plan.smoothing and self.plan.smoothing > MOST_IN_ORDER:
            n_nearest = 0  # so many neighbours come in no order, so the first are not the nearest
        padded = np.r_[np.inf, own, np.inf]
        rest = np.arange(len(places))
        for rank in reversed(range(n_nearest)):
            theirs = padded.take(near[:, rank].take(rest) - (places[0] - 1), mode="clip")
            rest = rest.compress(theirs >= own.take(rest))
        return places[rest], distances[rest, -1], near[rest, : min(n_nearest, _USUAL_SMOOTHING)]

    def _unbeaten(self, places: Codes, radii: Floats, near: Codes) -> tuple[Codes, Floats]:
        """Keep the places and radii that no listed neighbour beats, now that all are scored.

        In many columns, few of a row's neighbours were in its batch.
        """
        stands = self.scores.take(near).min(axis=1, initial=np.inf) >= self.scores[places]
        return places[stands], radii[stands]

    def _test_peaks(
        self, places: Codes, near: Codes, distances: Floats
    ) -> tuple[Codes, Floats, Floats]:
        """Return the peaks among these places, with their radii and their test statistics."""
        is_peak = self._are_peaks(places, near)
        places = places[is_peak]
        distances = distances[is_peak]
        return places, distances[:, -1].copy(), self._statistics(places, distances)

    def _are_peaks(self, places: Codes, near: Codes) -> Mask:
        """Return a mask of the places that no neighbour beats. The earlier row wins a tie."""
        theirs = self.scores.take(near)
        own = self.scores[places]
        least = theirs.min(axis=1)
        is_peak = least > own
        tied = np.flatnonzero(least == own)
        rows = self.neighbours.rows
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
        if self.plan.limits is not None:
            statistics[self._are_at_a_limit(places, distances, self.plan.limits)] = np.nan
        return statistics

    def _are_at_a_limit(self, places: Codes, distances: Floats, limits: Floats) -> Mask:
        """Mark the places that are nearer to a detection limit than to half of their neighbours.

        The density may go on rising beyond the limit, so they are not known to be peaks.
        """
        points = self.points(self.neighbours.rows[places])
        lengths = np.minimum(points - limits[0], limits[1] - points) / self.space.units_at(points)
        return np.asarray(lengths.min(axis=1) < np.median(distances, axis=1))


def simulated_least_hazards(
    scan: Scan, n_simulations: int, seed: int, progress: Progress, report: Report
) -> Floats:
    """Return the Monte Carlo null distribution of the least log hazard, ascending.

    Each value is the strongest peak of a uniformly filled table, searched in the same way.
    """

    def least(number: int) -> float:
        values = scan.space.evenly_filled(
            len(scan.scores), np.random.default_rng([seed, 1, number])
        )
        by_size = Scan(values, scan.space, scan.plan, progress).search()
        return min(float(at_size.log_hazards.min(initial=np.inf)) for at_size in by_size)

    numbers = range(n_simulations)
    return np.sort(map_in_threads(least, numbers, progress, lambda n: report(n / n_simulations)))
