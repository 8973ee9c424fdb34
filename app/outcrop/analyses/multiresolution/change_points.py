"""The change points of a signal's mean, by penalised least squares.

Binary segmentation alone misses a short stretch in a long signal, and keeps early cuts that later
ones make needless. So candidates are gathered at every scale, and the best set is chosen.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from core_cy.splits import best_step
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

MOST_CHANGE_POINTS = 500
DEVIATIONS_PER_DIFFERENCE = 1.05
"""The standard deviation of normal noise, over the median size of its successive differences."""
_CANDIDATES_PER_SCALE = 200
_LONGEST_SEARCHED_IN_FULL = 2_000
_PENALTY = 3  # of a step, in variances of the noise times the logarithm of the length
_LEAST_LENGTH_IN_THE_PENALTY = 100
_SPIKE_DEVIATIONS = 3
_SHORTEST_WITH_SPIKES = 20
_MOST_ROUNDS = 6
_MOST_AUTOCORRELATION = 0.95


@dataclass(frozen=True)
class ChangePoints:
    """The steps of a signal that stand out from its noise."""

    positions: list[int]
    """The index of the first value after each step, ascending."""
    autocorrelation: float
    """The lag-1 autocorrelation of the values about the levels of their segments."""
    are_capped: bool
    """Whether the penalty had to be raised, to keep the steps few."""


def find_change_points(grid: SummedAreaGrid, progress: Progress) -> ChangePoints:
    """Estimate the noise about the segments, and find the segments again, until they agree.

    The penalty is like that of the BIC, on the long-run variance of AR(1) noise.
    """
    values = grid.values[0, :, 0]
    n = len(values)
    changes = np.flatnonzero(np.diff(values)) + 1
    if len(changes) <= MOST_CHANGE_POINTS and _is_noiseless(changes, n):
        return ChangePoints(changes.tolist(), autocorrelation=0, are_capped=False)
    values = _without_spikes(values)
    values = values - values.mean()
    totals = np.r_[0, np.cumsum(values)]
    candidates = _candidates(totals)
    variance = float(np.mean(np.diff(values) ** 2)) / 2
    autocorrelation = 0.0
    log_length = math.log(max(n, _LEAST_LENGTH_IN_THE_PENALTY))
    tried: list[list[int]] = []
    for number in range(_MOST_ROUNDS):
        progress.report(number / _MOST_ROUNDS, "Looking for steps")
        penalty = _PENALTY * log_length * variance * (1 + autocorrelation) / (1 - autocorrelation)
        positions, are_capped = _capped_partition(
            totals, candidates, max(penalty, 1e-24 * n**2 * values.var()), progress
        )
        if positions in tried:
            break
        tried.append(positions)
        variance, autocorrelation = _noise(values, totals, positions)
    return ChangePoints(positions, autocorrelation, are_capped)


def _is_noiseless(changes: Integers, n: int) -> bool:
    """Say whether the values come in exact runs. Rare events, such as a 1 among 0s, are noise."""
    lengths = np.diff(np.r_[0, changes, n])
    return bool(np.mean(lengths == 1) < 0.2 and 2 * len(lengths) <= n)


def _without_spikes(values: Floats) -> Floats:
    """Clip the values to near their running median.

    One or two extreme values in a row are heavy-tailed noise, and not a segment.
    """
    deviation = DEVIATIONS_PER_DIFFERENCE * np.median(abs(np.diff(values)))
    if deviation == 0 or len(values) < _SHORTEST_WITH_SPIKES:
        return values
    medians = median_filter(values, 5, mode="mirror")
    reach = _SPIKE_DEVIATIONS * deviation
    return np.asarray(np.clip(values, medians - reach, medians + reach))


def _candidates(totals: Floats) -> Integers:
    """Find where the values before differ most from those after, at widths 1, 2, 4 and on."""
    n = len(totals) - 1
    if n <= _LONGEST_SEARCHED_IN_FULL:
        return np.arange(n + 1)
    found = [np.array([0, n])]
    for width in (2**power for power in range(int(math.log2(n)))):
        contrasts = abs(totals[2 * width :] - 2 * totals[width:-width] + totals[: -2 * width])
        blocks = np.pad(contrasts, (0, -len(contrasts) % width)).reshape(-1, width)
        peaks = blocks.argmax(axis=1) + width * np.arange(len(blocks))
        if len(peaks) > _CANDIDATES_PER_SCALE:
            order = np.argpartition(-contrasts[peaks], _CANDIDATES_PER_SCALE)
            peaks = peaks[order[:_CANDIDATES_PER_SCALE]]
        found += [peaks + width, np.array([width, n - width])]
    return np.unique(np.concatenate(found))


def _capped_partition(
    totals: Floats, candidates: Integers, penalty: float, progress: Progress
) -> tuple[list[int], bool]:
    """Return the change points, and whether the penalty had to be raised to keep them few."""
    positions = _optimal_partition(totals, candidates, penalty)
    are_capped = False
    while len(positions) > MOST_CHANGE_POINTS:
        progress.check()
        # A penalty that has underflowed to zero could not be raised by a factor.
        penalty = max(penalty, sys.float_info.min)
        penalty *= max(len(positions) / MOST_CHANGE_POINTS, 1.5) ** 2
        positions = _optimal_partition(totals, candidates, penalty)
        are_capped = True
    # Once each is in its exact place, a neighbour that made up for it may be needless.
    exact = np.array([0, *_refined(totals, positions), len(totals) - 1])
    return _refined(totals, _optimal_partition(totals, exact, penalty)), are_capped


def _optimal_partition(totals: Floats, candidates: Integers, penalty: float) -> list[int]:
    """Choose among the candidates by optimal partitioning, a form of dynamic programming.

    The best partition up to each candidate extends the best up to an earlier one.
    """
    sums = totals[candidates]
    best_scores = np.zeros(len(candidates))
    previous = np.zeros(len(candidates), dtype=np.int64)
    for end in range(1, len(candidates)):
        lengths = candidates[end] - candidates[:end]
        scores = best_scores[:end] + (sums[end] - sums[:end]) ** 2 / lengths
        previous[end] = np.argmax(scores)
        best_scores[end] = scores[previous[end]] - penalty
    positions = []
    end = previous[-1]
    while end:
        positions.append(int(candidates[end]))
        end = previous[end]
    return positions[::-1]


def _refined(totals: Floats, positions: list[int]) -> list[int]:
    """Move each change point in turn to its best position between its neighbours."""
    edges = [0, *positions, len(totals) - 1]
    for k in range(1, len(edges) - 1):
        edges[k] = best_step(totals, edges[k - 1], edges[k + 1])
    return edges[1:-1]


def _noise(values: Floats, totals: Floats, positions: list[int]) -> tuple[float, float]:
    """Estimate the noise's variance and lag-1 autocorrelation.

    Each step has used up two degrees of freedom: a position and a level.
    """
    edges = np.array([0, *positions, len(values)])
    residuals = values - np.repeat(np.diff(totals[edges]) / np.diff(edges), np.diff(edges))
    scatter = float(residuals @ residuals)
    bias = len(edges) / len(values)  # fitting the levels lowers the autocorrelation
    autocorrelation = float(residuals[1:] @ residuals[:-1]) / scatter + bias if scatter else 0
    degrees_of_freedom = max(len(values) - 2 * len(positions) - 1, 1)
    return scatter / degrees_of_freedom, min(max(autocorrelation, 0), _MOST_AUTOCORRELATION)
