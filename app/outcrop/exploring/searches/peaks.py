"""Clumps in two columns.

A plain Gaussian has a real peak, which is no discovery. So peaks are tested on ranks, where
unrelated columns are evenly spread.
"""

import math
from itertools import combinations

import numpy as np
from scipy.special import xlogy

from outcrop.analyses.peaks import PEAKS
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import findings_of
from outcrop.exploring.roles import MEASURE
from outcrop.exploring.searches.boxes import box_candidate
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.terms import Range, Rule
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats, Mask

_MOST_PAIRS = 4
_MOST_OF_A_PAIR = 3
_MOST_ROWS = 20_000
_MOST_BINS = 24
_N_EDGES = 200
_AXES = ("first ranks", "second ranks")  # a design, or a longitude, goes by the names of columns


def clumps(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run Peaks on the ranks of the lumpiest pairs of measurements, and of any coordinates."""
    names = data.names_with_role(MEASURE)
    rng = np.random.default_rng(data.seed)
    rows = np.sort(rng.permutation(len(data.sample))[:_MOST_ROWS])
    sampling = data.sampling_of_sample.take(rows)
    weights = sampling.case_weights
    ranks = {name: _random_ranks(_measured_ranks(data, name)[rows], weights, rng) for name in names}
    pairs = [pair for pair in combinations(names, 2) if not data.are_circular(*pair)]
    by_lumpiness = sorted(
        pairs, key=lambda pair: -_lumpiness(ranks[pair[0]], ranks[pair[1]], weights)
    )
    chosen = by_lumpiness[:_MOST_PAIRS]
    if coordinates := data.coordinates:
        chosen = [coordinates, *(pair for pair in chosen if set(pair) != set(coordinates))]
    candidates: list[Candidate | None] = []
    for number, pair in enumerate(chosen):
        stage = progress.part(number, len(chosen))
        both = np.array([ranks[name] for name in pair])
        is_known = ~np.isnan(both).any(axis=0)
        in_pair = sampling.about(pair).take(is_known)
        points = np.array(
            [_random_ranks(values, in_pair.case_weights, rng) for values in both[:, is_known]]
        )
        table = Table(map(NumberColumn, _AXES, points))
        peaks = findings_of(data, PEAKS, _AXES, stage, {"switch_off": ["rounding"]}, table, in_pair)
        found = [
            (peak, bonferroni(peak.p_value, len(pairs)))
            for peak in peaks
            if peak.p_value is not None
        ]
        found = [(peak, p) for peak, p in found if p < SCREENING_P_VALUE][:_MOST_OF_A_PAIR]
        if pair == coordinates and found:
            candidates += _geographic_peaks(
                data, pair, min(p_value for _, p_value in found), len(pairs), stage
            )
            continue
        for peak, p_value in found:
            is_inside = _scan_for_box(points, points[:, peak.rows], in_pair.case_weights)
            inside = data.sample[rows[is_known][is_inside]]
            rule = Rule(
                tuple(_range_around(data, name, data.numbers(name)[inside]) for name in pair)
            )
            evidence = data.evidence_from(peak, p_value)
            candidates.append(box_candidate(data, rule, evidence, DrillDown("peaks", list(pair))))
    return [candidate for candidate in candidates if candidate]


def _measured_ranks(data: CleanedData, name: str) -> Floats:
    """Return the sample's ranks without the censored cells, whose tie would pass for a clump."""
    return np.where(data.is_censored(name)[data.sample], np.nan, data.ranks[name])


def _random_ranks(values: Floats, weights: Floats, rng: np.random.Generator) -> Floats:
    """Return weighted ranks from 0 to 1, with ties in random order and NaN for missing values."""
    shuffled = rng.permutation(len(values))
    is_known = ~np.isnan(values)
    order = shuffled[np.argsort(values[shuffled], kind="stable")][: np.count_nonzero(is_known)]
    ranks = np.full(len(values), np.nan)
    steps = weights[order]
    ranks[order] = (steps.cumsum() - steps + steps * rng.random(len(order))) / (steps.sum() or 1)
    return ranks


def _lumpiness(x: Floats, y: Floats, weights: Floats) -> float:
    """Return the largest z-score of a 2-by-2 block of a histogram against the cells around it."""
    is_known = ~(np.isnan(x) | np.isnan(y))
    n_bins = int(np.clip(math.sqrt(is_known.sum() / 8), 4, _MOST_BINS))
    down, across = (np.minimum(own[is_known] * n_bins, n_bins - 1).astype(int) for own in (x, y))
    counts = np.bincount(down * n_bins + across, weights[is_known], n_bins**2).reshape(
        n_bins, n_bins
    )
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(counts, 2, mode="symmetric"), (6, 6))
    inner = windows[..., 2:4, 2:4].sum(axis=(2, 3))
    around = (windows.sum(axis=(2, 3)) - inner) / 8
    return float(((inner - around) / np.sqrt(inner + around + 1)).max())


def _scan_for_box(points: Floats, members: Floats, weights: Floats) -> Mask:
    """Mark the points in the box, grown from a peak, that is least likely under uniformity.

    `points` and the peak's `members` are (2, n) ranks. The axes take turns at maximising the
    Poisson likelihood ratio, as in a scan statistic.
    """
    box = np.quantile(members, [0.2, 0.8], axis=1).T
    edges = np.linspace(0, 1, _N_EDGES + 1)
    for axis in (0, 1) * 3:
        low, high = box[1 - axis]
        strip = np.flatnonzero((low <= points[1 - axis]) & (points[1 - axis] <= high))
        strip = strip[np.argsort(points[axis, strip])]
        below = np.r_[0, weights[strip].cumsum()][np.searchsorted(points[axis, strip], edges)]
        counts = np.maximum(below - below[:, None], 0)
        expected = (
            np.maximum(edges - edges[:, None], 1e-9) * max(high - low, 1e-9) * points.shape[1]
        )
        scores = np.where(
            counts > expected, xlogy(counts, counts / expected) - counts + expected, 0
        )
        centre = np.median(members[axis])
        scores *= (edges[:, None] <= centre) & (centre <= edges)
        if scores.any():
            box[axis] = edges[list(np.unravel_index(np.argmax(scores), scores.shape))]
    return np.asarray(((box[:, :1] <= points) & (points <= box[:, 1:])).all(axis=0))


def _range_around(data: CleanedData, name: str, inside: Floats) -> Range:
    """Return the range of `inside`, rounded outwards to the second digit of its width."""
    values = data.numbers(name)
    low, high = (float(inside.min()), float(inside.max())) if len(inside) else (1.0, 0.0)
    if 1e-200 < high - low < 1e200:
        decimals = 1 - math.floor(math.log10(high - low))
        low = round(math.floor(round(low * 10.0**decimals, 6)) / 10.0**decimals, decimals)
        high = round(math.ceil(round(high * 10.0**decimals, 6)) / 10.0**decimals, decimals)
    low = -math.inf if low <= np.nanmin(values) else low
    high = math.inf if high >= np.nanmax(values) else high
    return Range(data.quantity(name), low, high, takes_missing=False)


def _geographic_peaks(
    data: CleanedData,
    pair: tuple[str, str],
    p_value_on_ranks: float,
    n_pairs: int,
    progress: Progress,
) -> list[Candidate]:
    """Run Peaks on longitude and latitude, so that places are described in kilometres.

    The test on ranks must hold as well, so each peak takes the larger of the two p-values.
    """
    peaks = findings_of(data, PEAKS, pair, progress)
    accepted = [peak for peak in peaks if peak.confirmed and not peak.evidence.is_doubtful]
    candidates = []
    for peak in accepted[:_MOST_OF_A_PAIR]:
        assert peak.effect
        assert peak.p_value is not None
        information = data.share_of(peak.rows) * math.log(np.clip(peak.effect.value, 1.5, 20))
        p_value = max(bonferroni(peak.p_value, n_pairs), p_value_on_ranks)
        candidate = Candidate.of(
            peak,
            kind="region",
            columns=list(pair),
            evidence=data.evidence_from(peak, p_value),
            strength=linfoot_correlation(information),
            found_by=["Peaks"],
            drill_down=DrillDown("peaks", list(pair)),
        )
        candidates.append(candidate)
    return candidates
