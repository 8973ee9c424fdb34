"""From the rungs of a scan to the peaks that are reported, each once and at its clearest size."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.peaks import edges, tails
from outcrop.analyses.peaks.neighbourhoods import Neighbourhoods
from outcrop.analyses.peaks.scan import Rung, Scan
from outcrop.analyses.peaks.space import Space
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Codes, Floats, Integers, Mask

_MOST_UNCONFIRMED = 5
_MOST_OTHERS = 25
_DECISIVE = 0.001
_WORTH_RANKING = 0.5  # a p-value
_CENTRE = 0.2  # the nearest share of a neighbourhood


@dataclass(frozen=True)
class Judge:
    """Turns a peak's hazard at one size into a p-value that allows for the whole scan."""

    n_sizes: int
    simulated: Floats | None
    """The least hazard of each simulated table, ascending."""
    significance: float

    def p_values(self, log_hazards: Floats) -> Floats:
        if self.simulated is None:
            return bonferroni(tails.corrected(log_hazards), self.n_sizes)
        n_as_strong = np.searchsorted(self.simulated, log_hazards, side="right")
        return np.asarray((1 + n_as_strong) / (1 + len(self.simulated)))

    def confirms(self, log_hazards: Floats) -> Mask:
        return np.asarray(self.p_values(log_hazards) <= self.significance)


@dataclass(frozen=True, eq=False)
class Peak:
    """Rows are positions among those that were used."""

    row: int
    neighbours: Codes
    """Nearest first."""
    distances: Floats
    shares: Floats
    """Of the neighbourhood's volume, for all but the farthest."""
    strongest_size: int
    """The size that the p-values are for."""
    log_own_p_value: float
    p_value: float
    confirmed_sizes: list[int]
    shape: edges.Shape
    is_doubtful: bool
    """Whether its shape alone could account for its p-value."""
    is_main: bool
    radius: float
    members: Integers
    """The rows within the radius, ascending."""

    @property
    def is_confirmed(self) -> bool:
        return bool(self.confirmed_sizes)

    @property
    def size(self) -> int:
        return len(self.neighbours)

    @property
    def sharpness(self) -> float:
        """The density of the nearest fifth, over that of the farther half."""
        inner, half = max(round(_CENTRE * self.size), 1), self.size // 2
        centre = inner / max(float(self.shares[inner - 1]), 1e-30)
        return centre * (1 - float(self.shares[half - 1])) / (self.size - half)


@dataclass(frozen=True, eq=False)
class _Trial:
    """One row at one size."""

    rung: Rung
    log_own_p_value: float
    p_value: float
    log_hazard: float


def peaks_of(
    scan: Scan, rungs: list[Rung], judge: Judge, progress: Progress
) -> tuple[list[Peak], Integers]:
    """Best first: all that are confirmed and a few more. Also the rows of the chief others."""
    places, entries = np.unique(
        np.concatenate([rung.places for rung in rungs]), return_inverse=True
    )
    log_hazards, largest = np.full(len(places), np.inf), np.zeros(len(places), dtype=int)
    np.minimum.at(log_hazards, entries, np.concatenate([rung.log_hazards for rung in rungs]))
    for rung in rungs:
        largest[np.searchsorted(places, rung.places)] = rung.size
    # Where no p-value tells them apart, a peak that holds over more rows is the more notable.
    doubt = np.where(judge.p_values(log_hazards) < _WORTH_RANKING, log_hazards, np.inf)
    order = np.lexsort([scan.scores[places], -largest, doubt])
    order = order[~_are_twins(scan, places[order])]

    n_reported = int(judge.confirms(log_hazards[order]).sum()) + _MOST_UNCONFIRMED
    reported, others = places[order[:n_reported]], places[order[n_reported:][:_MOST_OTHERS]]
    main = reported[scan.scores[reported] == scan.scores.min()][:1]
    peaks = map_in_threads(
        lambda place: _described(scan, _trials(place, rungs, judge), judge, place, place in main),
        reported,
        progress,
    )
    return peaks, scan.neighbours.rows[others].astype(np.int64)


def as_recorded(
    peaks: list[Peak], values: list[Floats], space: Space, progress: Progress
) -> list[Peak]:
    """Give each peak the rows nearest to it by their recorded values, with any that tie."""
    neighbourhoods = aside(lambda: Neighbourhoods(space, values), progress)

    def measured(peak: Peak) -> Peak:
        centre = np.array([column[peak.row] for column in values])
        radius = neighbourhoods.radius_holding(centre, peak.members)
        return replace(peak, radius=radius, members=neighbourhoods.within(centre, radius))

    return map_in_threads(measured, peaks, progress)


def _trials(place: int, rungs: list[Rung], judge: Judge) -> list[_Trial]:
    trials = []
    for rung in rungs:
        at = np.searchsorted(rung.places, place)
        if at < len(rung.places) and rung.places[at] == place:
            hazard = rung.log_hazards[at]
            trials.append(
                _Trial(rung, rung.log_p_values[at], float(judge.p_values(hazard)), hazard)
            )
    return trials


def _described(scan: Scan, trials: list[_Trial], judge: Judge, place: int, is_main: bool) -> Peak:
    """At the smallest size that is decisive. The size with the least p-value is often one that
    reaches over empty space to the next crowd."""
    strongest = min(trials, key=lambda trial: trial.log_hazard)
    decisive = min(_DECISIVE, judge.significance)
    size = next((trial for trial in trials if trial.p_value < decisive), strongest).rung.size

    own = np.array([place], dtype=np.int32)
    neighbours, distances, offsets = _around(scan, own, size)
    shape = edges.shape_of(offsets, scan.walls(own))
    return Peak(
        row=int(scan.neighbours.rows[place]),
        neighbours=neighbours,
        distances=distances,
        shares=scan.shares(own, distances[None])[0],
        strongest_size=strongest.rung.size,
        log_own_p_value=strongest.log_own_p_value,
        p_value=strongest.p_value,
        confirmed_sizes=[t.rung.size for t in trials if t.p_value <= judge.significance],
        shape=shape,
        is_doubtful=shape != "peak" and not _stands_out_along_a_line(scan, own, trials, judge),
        is_main=is_main,
        radius=float(distances[-1]),
        members=np.sort(np.r_[scan.neighbours.rows[place], neighbours]).astype(np.int64),
    )


def _around(scan: Scan, own: Codes, size: int) -> tuple[Codes, Floats, Floats]:
    """The rows nearest to one place, in order, with their distances and their offsets."""
    [near], [distances] = scan.neighbours.of(own, size)
    order, rows = np.argsort(distances, kind="stable"), scan.neighbours.rows
    offsets = scan.space.offsets(scan.points(rows[near[order]]), scan.points(rows[own])[0])
    return rows[near[order]], distances[order], offsets


def _stands_out_along_a_line(scan: Scan, own: Codes, trials: list[_Trial], judge: Judge) -> bool:
    *_, offsets = _around(scan, own, trials[-1].rung.size)
    along = [t.rung.corrected(edges.log_p_along_a_line(offsets[: t.rung.size])) for t in trials]
    return bool(judge.confirms(np.concatenate(along)).any())


def _are_twins(scan: Scan, places: Codes) -> Mask:
    """Identical rows can each be a peak, since none need have an earlier one among its nearest."""
    points = scan.points(scan.neighbours.rows[places])
    are_twins = scan.scores[places] == 0
    piled = np.flatnonzero(are_twins)
    are_twins[piled[np.unique(points[piled], axis=0, return_index=True)[1]]] = False
    return np.asarray(are_twins)
