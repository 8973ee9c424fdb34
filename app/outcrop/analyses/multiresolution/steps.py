"""The steps of a signal that stand out from its noise.

Splitting from the top alone misses a short stretch in a long signal, and keeps early cuts that
later ones make needless. So likely places are gathered at every scale, and the best set is chosen.
"""

import math
import sys
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from core_cy.splits import best_step
from outcrop.analyses.multiresolution.grid import Grid
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

MOST_STEPS = 500
_PLACES_PER_SCALE = 200
_ALL_PLACES_UP_TO = 2_000
_PRICE = 3  # of a step, in variances of the noise times the logarithm of the length
_LEAST_LENGTH_PRICED = 100
_SPIKE = 3  # deviations
_SHORTEST_WITH_SPIKES = 20
_MOST_ROUNDS = 6
_MOST_MEMORY = 0.95


@dataclass(frozen=True)
class Steps:
    places: list[int]
    memory: float
    """The correlation of neighbouring values, about the levels of their segments."""
    are_capped: bool


def steps_of(grid: Grid, progress: Progress) -> Steps:
    """The noise is measured about the segments, and the segments found again, until they agree."""
    values = grid.values[0, :, 0]
    n = len(values)
    changes = np.flatnonzero(np.diff(values)) + 1
    if len(changes) <= MOST_STEPS and _is_noiseless(changes, n):
        return Steps(changes.tolist(), 0, False)
    values = _without_spikes(values)
    values = values - values.mean()
    totals = np.r_[0, np.cumsum(values)]
    candidates = _candidates(totals)
    variance, memory = float(np.mean(np.diff(values) ** 2)) / 2, 0.0
    tried: list[list[int]] = []
    for number in range(_MOST_ROUNDS):
        progress.report(number / _MOST_ROUNDS, "Looking for steps")
        price = (
            _PRICE * math.log(max(n, _LEAST_LENGTH_PRICED)) * variance * (1 + memory) / (1 - memory)
        )
        places, are_capped = _affordable(
            totals, candidates, max(price, 1e-24 * n**2 * values.var()), progress
        )
        if places in tried:
            break
        tried.append(places)
        variance, memory = _noise(values, totals, places)
    return Steps(places, memory, are_capped)


def _is_noiseless(changes: Integers, n: int) -> bool:
    """Rare events, such as a 1 here and there among 0s, are noise."""
    lengths = np.diff(np.r_[0, changes, n])
    return bool(np.mean(lengths == 1) < 0.2 and 2 * len(lengths) <= n)


def _without_spikes(values: Floats) -> Floats:
    """One or two wild values in a row are noise with long tails, and not a segment."""
    deviation = 1.05 * np.median(abs(np.diff(values)))  # right for normal noise
    if deviation == 0 or len(values) < _SHORTEST_WITH_SPIKES:
        return values
    around, reach = median_filter(values, 5, mode="mirror"), _SPIKE * deviation
    return np.asarray(np.clip(values, around - reach, around + reach))


def _candidates(totals: Floats) -> Integers:
    """Where the values just before differ most from those just after, for widths 1, 2, 4 and on."""
    n = len(totals) - 1
    if n <= _ALL_PLACES_UP_TO:
        return np.arange(n + 1)
    found = [np.array([0, n])]
    for width in (2**power for power in range(int(math.log2(n)))):
        contrasts = abs(totals[2 * width :] - 2 * totals[width:-width] + totals[: -2 * width])
        blocks = np.pad(contrasts, (0, -len(contrasts) % width)).reshape(-1, width)
        peaks = blocks.argmax(axis=1) + width * np.arange(len(blocks))
        if len(peaks) > _PLACES_PER_SCALE:
            peaks = peaks[np.argpartition(-contrasts[peaks], _PLACES_PER_SCALE)[:_PLACES_PER_SCALE]]
        found += [peaks + width, np.array([width, n - width])]
    return np.unique(np.concatenate(found))


def _affordable(
    totals: Floats, candidates: Integers, price: float, progress: Progress
) -> tuple[list[int], bool]:
    """Also says whether the price had to be raised, to keep them few."""
    places, are_capped = _best_set(totals, candidates, price), False
    while len(places) > MOST_STEPS:
        progress.check()
        # A price that has underflowed to zero could not be raised by a factor.
        price = max(price, sys.float_info.min) * max(len(places) / MOST_STEPS, 1.5) ** 2
        places, are_capped = _best_set(totals, candidates, price), True
    # Once each is in its exact place, a neighbour that made up for it may be needless.
    exact = np.array([0, *_slid(totals, places), len(totals) - 1])
    return _slid(totals, _best_set(totals, exact, price)), are_capped


def _best_set(totals: Floats, candidates: Integers, price: float) -> list[int]:
    """Dynamic programming: the best division up to each candidate extends an earlier one."""
    sums, worth = totals[candidates], np.zeros(len(candidates))
    previous = np.zeros(len(candidates), dtype=np.int64)
    for end in range(1, len(candidates)):
        offers = worth[:end] + (sums[end] - sums[:end]) ** 2 / (candidates[end] - candidates[:end])
        previous[end] = np.argmax(offers)
        worth[end] = offers[previous[end]] - price
    places, end = [], previous[-1]
    while end:
        places.append(int(candidates[end]))
        end = previous[end]
    return places[::-1]


def _slid(totals: Floats, places: list[int]) -> list[int]:
    edges = [0, *places, len(totals) - 1]
    for k in range(1, len(edges) - 1):
        edges[k] = best_step(totals, edges[k - 1], edges[k + 1])
    return edges[1:-1]


def _noise(values: Floats, totals: Floats, places: list[int]) -> tuple[float, float]:
    """Its variance and its memory. Each step has used up a place and a level."""
    edges = np.array([0, *places, len(values)])
    rest = values - np.repeat(np.diff(totals[edges]) / np.diff(edges), np.diff(edges))
    scatter = float(rest @ rest)
    memory = float(rest[1:] @ rest[:-1]) / scatter + len(edges) / len(values) if scatter else 0
    n_free = max(len(values) - 2 * len(places) - 1, 1)
    return scatter / n_free, min(max(memory, 0), _MOST_MEMORY)
