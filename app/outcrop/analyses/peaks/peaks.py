"""From the rungs of a scan to the peaks that are reported, each once and at its clearest size."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.peaks import edges, tails
from outcrop.analyses.peaks.scan import Rung, Scan
from outcrop.progress import Progress
from outcrop.table.arrays import Codes, Floats, Integers, Mask
from outcrop.threads import map_in_threads

_MOST_UNCONFIRMED = 5
_MOST_OTHERS = 200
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
            return np.minimum(self.n_sizes * tails.corrected(log_hazards), 1)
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
    log_own_p_value: float
    p_value: float
    is_confirmed: bool
    confirmed_sizes: list[int]
    shape: edges.Shape
    is_main: bool

    @property
    def size(self) -> int:
        return len(self.neighbours)

    @property
    def radius(self) -> float:
        return float(self.distances[-1])

    @property
    def sharpness(self) -> float:
        """The density of the nearest fifth, over that of the farther half."""
        inner, half = max(round(_CENTRE * self.size), 1), self.size // 2
        centre = inner / max(float(self.shares[inner - 1]), 1e-30)
        return centre * (1 - float(self.shares[half - 1])) / (self.size - half)


def peaks_of(
    scan: Scan, rungs: list[Rung], judge: Judge, progress: Progress
) -> tuple[list[Peak], Integers]:
    """Best first: all that are confirmed and a few more. Also the rows of the chief others."""
    places = np.concatenate([rung.places for rung in rungs])
    sizes = np.concatenate([np.full(len(rung.places), rung.size) for rung in rungs])
    log_p_values = np.concatenate([rung.log_p_values for rung in rungs])
    log_hazards = np.concatenate([rung.log_hazards for rung in rungs])
    p_values, are_confirmed = judge.p_values(log_hazards), judge.confirms(log_hazards)

    strongest_first = np.argsort(log_hazards, kind="stable")
    distinct, firsts = np.unique(places[strongest_first], return_index=True)
    best = strongest_first[firsts]
    largest = np.zeros(len(distinct), dtype=int)
    np.maximum.at(largest, np.searchsorted(distinct, places), sizes)
    # Where no p-value tells them apart, a peak that holds over more rows is the more notable.
    doubt = np.where(p_values[best] < _WORTH_RANKING, log_hazards[best], np.inf)
    best = best[np.lexsort([scan.scores[distinct], -largest, doubt])]
    best = best[~_are_twins(scan, places[best])]

    n_reported = int(are_confirmed[best].sum()) + _MOST_UNCONFIRMED
    confirmed_sizes: dict[int, list[int]] = {}
    for place, size in zip(
        places[are_confirmed].tolist(), sizes[are_confirmed].tolist(), strict=True
    ):
        confirmed_sizes.setdefault(place, []).append(size)
    least_score = scan.scores.min()

    def described(index: int) -> Peak:
        place, rows = places[index : index + 1], scan.neighbours.rows
        near, distances = scan.neighbours.of(place, int(sizes[index]))
        order = np.argsort(distances[0], kind="stable")
        neighbours, distances, walls = rows[near[0, order]], distances[:, order], scan.walls(place)
        offsets = scan.space.offsets(scan.points(neighbours), scan.points(rows[place])[0])
        return Peak(
            row=int(rows[place[0]]),
            neighbours=neighbours,
            distances=distances[0],
            shares=edges.volume_shares(distances, scan.space.n_dimensions, walls)[0],
            log_own_p_value=float(log_p_values[index]),
            p_value=float(p_values[index]),
            is_confirmed=bool(are_confirmed[index]),
            confirmed_sizes=confirmed_sizes.get(int(place[0]), []),
            shape=edges.shape_of(offsets, walls),
            is_main=bool(index == main),
        )

    main = next((i for i in best[:n_reported] if scan.scores[places[i]] == least_score), None)
    peaks = map_in_threads(described, best[:n_reported], progress)
    others = scan.neighbours.rows[places[best[n_reported:][:_MOST_OTHERS]]]
    return peaks, others.astype(np.int64)


def _are_twins(scan: Scan, places: Codes) -> Mask:
    """Identical rows can each be a peak, since none need have an earlier one among its nearest."""
    points = scan.points(scan.neighbours.rows[places])
    are_twins = scan.scores[places] == 0
    piled = np.flatnonzero(are_twins)
    are_twins[piled[np.unique(points[piled], axis=0, return_index=True)[1]]] = False
    return np.asarray(are_twins)
