"""Choosing the peaks of a scan that are reported, each once and at its clearest size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.peaks import edges, tails
from outcrop.analyses.peaks.neighbourhoods import Extent, Neighbourhoods
from outcrop.analyses.peaks.scan import NeighbourhoodSize, Scan
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Codes, Floats, Integers, Mask

_MOST_UNCONFIRMED = 5
_MOST_OTHERS = 25
# A peak is shown at the smallest size whose p-value is below this.
_DECISIVE = 0.001
# A p-value above this does not rank a peak.
_WORTH_RANKING = 0.5
# The share of a neighbourhood, nearest first, that counts as its centre.
_CENTRE = 0.2

Retest = Callable[[int, int], float]
"""A function from a place and a size to a second uncorrected log p, which must pass too."""


@dataclass(frozen=True)
class Correction:
    """The correction for multiple testing over a whole scan.

    It is Šidák's within a size and Bonferroni's across sizes, or else a Monte Carlo test against
    the strongest peaks of simulated tables.
    """

    n_sizes: int
    simulated: Floats | None
    """(n_simulations,): the least log hazard of each simulated table, ascending."""
    significance: float

    def p_values(self, log_hazards: Floats) -> Floats:
        """Return the corrected p-values of peaks, from their `tails.log_hazard` at one size."""
        if self.simulated is None:
            return bonferroni(tails.sidak(log_hazards), self.n_sizes)
        n_as_strong = np.searchsorted(self.simulated, log_hazards, side="right")
        return np.asarray((1 + n_as_strong) / (1 + len(self.simulated)))

    def confirms(self, log_hazards: Floats) -> Mask:
        """Return a mask of the peaks whose corrected p-values are significant."""
        return np.asarray(self.p_values(log_hazards) <= self.significance)


@dataclass(frozen=True, eq=False)
class Peak:
    """A local maximum of the density, with its tests. Rows are positions among those used."""

    row: int
    place: int
    """Its position in the scan's index of neighbours."""
    neighbours: Codes
    """(size,): the nearest rows, nearest first. `distances` is in the same order."""
    distances: Floats
    shares: Floats
    """(size - 1,): the share of the neighbourhood's volume within each but the farthest."""
    strongest_size: int
    """The size that the p-values are for."""
    log_own_p_value: float
    """The log of the uncorrected p-value."""
    p_value: float
    confirmed_sizes: list[int]
    shape: edges.Shape
    is_doubtful: bool
    """Whether an edge or a ridge alone could account for its p-value."""
    is_main: bool
    """Whether it is the densest row of all."""
    radius: float
    members: Integers
    """The rows within its extent, or else within the radius, ascending."""
    passes_as_independent: bool
    """Whether it would be confirmed if the rows were independent, and of equal weight."""
    is_expected: bool = False
    """Whether it is confirmed, but the columns' own shapes and correlations give it."""
    has_no_summit: bool = False
    """Whether it is only a spot on an evenly dense crowd, either a plateau or its edge."""
    is_only_a_centre: bool = False
    """Whether its members are only the centre of the neighbourhood that was tested."""
    extent: Extent | None = None
    """How far its crowd reaches, if it is confirmed and has a summit. It then holds the members."""
    absorbed: tuple["Peak", ...] = ()
    """The weaker peaks that turned out to be summits of the same crowd."""

    @property
    def is_confirmed(self) -> bool:
        """Say whether it is significant at any size, after the correction."""
        return bool(self.confirmed_sizes)

    @property
    def is_discovery(self) -> bool:
        """Say whether it is confirmed, and not expected."""
        return self.is_confirmed and not self.is_expected

    @property
    def size(self) -> int:
        """Return L, the number of neighbours with which it is shown."""
        return len(self.neighbours)

    @property
    def centre_and_rim(self) -> tuple[int, int]:
        """Return the numbers of rows in its nearest fifth, and in its farther half."""
        return max(round(_CENTRE * self.size), 1), self.size - self.size // 2

    def point_in(self, columns: Sequence[Floats]) -> Floats:
        """Return its row's value in each of some (n_rows,) columns."""
        return np.array([column[self.row] for column in columns])

    def sharpness(self, weights: Floats | None) -> float:
        """Return the density of the nearest fifth of its rows, over that of the farther half."""
        n_centre, n_rim = self.centre_and_rim
        own = np.ones(self.size) if weights is None else weights[self.neighbours]
        centre = own[:n_centre].sum() / max(float(self.shares[n_centre - 1]), 1e-30)
        return float(centre * (1 - self.shares[self.size - n_rim - 1]) / own[-n_rim:].sum())


@dataclass(frozen=True, eq=False)
class _PeakTest:
    """The test of one peak at one size."""

    at_size: NeighbourhoodSize
    log_own_p_value: float
    p_value: float
    log_hazard: float


def peaks_of(
    scan: Scan,
    by_size: list[NeighbourhoodSize],
    correction: Correction,
    retest: Retest | None,
    progress: Progress,
) -> tuple[list[Peak], Integers]:
    """Return the peaks to report, best first, and the rows of the next best.

    Those reported are all that are confirmed, and a few more.
    """
    places, entries = np.unique(
        np.concatenate([at_size.places for at_size in by_size]), return_inverse=True
    )
    log_hazards = np.full(len(places), np.inf)
    largest = np.zeros(len(places), dtype=int)
    of_entries = np.concatenate([at_size.log_hazards for at_size in by_size])
    np.minimum.at(log_hazards, entries, of_entries)
    for at_size in by_size:
        largest[np.searchsorted(places, at_size.places)] = at_size.size
    # Where no p-value tells them apart, a peak that holds over more rows is the more notable.
    sort_key = np.where(correction.p_values(log_hazards) < _WORTH_RANKING, log_hazards, np.inf)
    order = np.lexsort([scan.scores[places], -largest, sort_key])
    order = order[~_are_duplicates(scan, places[order])]

    n_reported = int(correction.confirms(log_hazards[order]).sum()) + _MOST_UNCONFIRMED
    reported = places[order[:n_reported]]
    others = scan.neighbours.rows[places[order[n_reported:][:_MOST_OTHERS]]]
    main = reported[scan.scores[reported] == scan.scores.min()][:1]

    def peak_at(place: int) -> Peak:
        tests = _tests_of(place, by_size, correction)
        retested = [_retested(test, place, retest, correction) for test in tests]
        return _described(scan, tests, retested, correction, place, is_main=place in main)

    peaks = map_in_threads(peak_at, reported, progress)
    unconfirmed = [peak for peak in peaks if not peak.is_confirmed]
    others = np.r_[[peak.row for peak in unconfirmed[_MOST_UNCONFIRMED:]], others]
    peaks = [peak for peak in peaks if peak.is_confirmed] + unconfirmed[:_MOST_UNCONFIRMED]
    return peaks, others[:_MOST_OTHERS].astype(np.int64)


def with_recorded_members(
    peaks: list[Peak], values: list[Floats], space: MetricSpace, progress: Progress
) -> list[Peak]:
    """Give each peak the rows nearest to it by their recorded values, with any that tie."""
    neighbourhoods = aside(lambda: Neighbourhoods(space, values), progress)

    def measured(peak: Peak) -> Peak:
        members, radius = neighbourhoods.nearest(peak.point_in(values), peak.members)
        return replace(peak, radius=radius, members=members)

    return map_in_threads(measured, peaks, progress)


def _tests_of(
    place: int, by_size: list[NeighbourhoodSize], correction: Correction
) -> list[_PeakTest]:
    tests = []
    for at_size in by_size:
        at = np.searchsorted(at_size.places, place)
        if at < len(at_size.places) and at_size.places[at] == place:
            log_hazard = at_size.log_hazards[at]
            tests.append(
                _PeakTest(
                    at_size,
                    log_own_p_value=at_size.log_p_values[at],
                    p_value=float(correction.p_values(log_hazard)),
                    log_hazard=log_hazard,
                )
            )
    return tests


def _retested(
    test: _PeakTest, place: int, retest: Retest | None, correction: Correction
) -> _PeakTest:
    """Give a test the larger of its two p-values."""
    if retest is None or test.p_value >= 1:
        return test
    log_p = max(test.log_own_p_value, retest(place, test.at_size.size))
    [log_hazard] = test.at_size.log_hazards_of(np.array([log_p]))
    return _PeakTest(test.at_size, log_p, float(correction.p_values(log_hazard)), log_hazard)


def _described(
    scan: Scan,
    as_independent: list[_PeakTest],
    tests: list[_PeakTest],
    correction: Correction,
    place: int,
    is_main: bool,
) -> Peak:
    """Describe a peak at the smallest size that is decisive.

    The size with the least p-value is often one that reaches over empty space to the next cluster.
    """
    strongest = min(tests, key=lambda test: test.log_hazard)
    telling = tests if strongest.p_value <= correction.significance else as_independent
    decisive = (test for test in telling if test.p_value < min(_DECISIVE, correction.significance))
    size = next(decisive, min(telling, key=lambda test: test.log_hazard)).at_size.size

    own = np.array([place], dtype=np.int32)
    neighbours, distances, offsets = _nearest_rows(scan, own, size)
    shape = edges.shape_of(offsets, scan.walls(own))
    return Peak(
        row=int(scan.neighbours.rows[place]),
        place=place,
        neighbours=neighbours,
        distances=distances,
        shares=scan.shares(own, distances[None])[0],
        strongest_size=strongest.at_size.size,
        log_own_p_value=strongest.log_own_p_value,
        p_value=strongest.p_value,
        confirmed_sizes=[
            test.at_size.size for test in tests if test.p_value <= correction.significance
        ],
        shape=shape,
        is_doubtful=shape != "peak" and not _stands_out_along_a_line(scan, own, tests, correction),
        is_main=is_main,
        radius=float(distances[-1]),
        members=np.sort(np.r_[scan.neighbours.rows[place], neighbours]).astype(np.int64),
        passes_as_independent=any(t.p_value <= correction.significance for t in as_independent),
    )


def _nearest_rows(scan: Scan, own: Codes, size: int) -> tuple[Codes, Floats, Floats]:
    """Return the rows nearest to one place, in order, with their distances and their offsets."""
    [near], [distances] = scan.neighbours.of(own, size)
    order = np.argsort(distances, kind="stable")
    rows = scan.neighbours.rows[near[order]]
    return rows, distances[order], scan.offsets(rows, int(scan.neighbours.rows[own[0]]))


def _stands_out_along_a_line(
    scan: Scan, own: Codes, tests: list[_PeakTest], correction: Correction
) -> bool:
    """Say whether a peak is confirmed at some size even if its rows are taken to lie on a line."""
    *_, offsets = _nearest_rows(scan, own, tests[-1].at_size.size)
    along = [
        test.at_size.log_hazards_of(edges.log_p_along_a_line(offsets[: test.at_size.size]))
        for test in tests
    ]
    return bool(correction.confirms(np.concatenate(along)).any())


def _are_duplicates(scan: Scan, places: Codes) -> Mask:
    """Return a mask of the peaks that are identical to an earlier one.

    Identical rows can each be a peak, since none need have an earlier one among its nearest.
    """
    points = scan.points(scan.neighbours.rows[places])
    are_duplicates = scan.scores[places] == 0
    repeated = np.flatnonzero(are_duplicates)
    are_duplicates[repeated[np.unique(points[repeated], axis=0, return_index=True)[1]]] = False
    return np.asarray(are_duplicates)
