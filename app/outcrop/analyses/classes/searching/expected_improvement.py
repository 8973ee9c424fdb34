"""How much further restarts are likely to improve on the best fit (section 5.1 of the paper)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from outcrop.analyses.classes.searching.search import SearchState

_FEWEST_RESTARTS = 6
_LEAST_IMPROVEMENT = 0.5
_NEGLIGIBLE_CHANCE = 1e-4
_REPEATS_OF_THE_BEST = 3


@dataclass(frozen=True)
class ExpectedImprovement:
    """The expected wait for a better fit, and its expected gain in score."""

    n_restarts: float
    """The mean number until a better one."""
    gain: float


def expected_improvement(search: SearchState) -> ExpectedImprovement | None:
    """Estimate the improvement from a normal fitted to the scores, or return None if it is unknown.

    The scores of random restarts are roughly normal, so the best lies in their tail. The worse half
    had the wrong number of classes, which further restarts will not. No wait is put shorter than
    the one so far. The normal says nothing of a best that lies far beyond it, or that restarts keep
    reaching, and neither is that proof of a global maximum: other seeds do beat such fits.
    """
    best = next(fit for fit in search.shortlist.fits if fit.model != "tree")
    scores = np.sort([one.score for one in search.restarts if one.model == best.model])
    if best.n_classes == 1 or not len(scores):  # it was no lucky draw from among the restarts
        return None
    if len(scores) < _FEWEST_RESTARTS:
        scores = np.sort([one.score for one in search.restarts])
    if len(scores) < _FEWEST_RESTARTS:
        return None
    scores = scores[len(scores) // 2 :]
    mean, deviation = float(scores.mean()), float(scores.std(ddof=1)) + 1e-9
    z = (best.score + _LEAST_IMPROVEMENT - mean) / deviation
    chance = float(ndtr(-z))
    if chance < _NEGLIGIBLE_CHANCE or n_restarts_at_best(search) >= _REPEATS_OF_THE_BEST:
        return None
    mean_beyond = mean + deviation * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / chance
    return ExpectedImprovement(max(1 / chance, len(search.restarts)), mean_beyond - best.score)


def n_restarts_at_best(search: SearchState) -> int:
    """Count the restarts that reached the best score before any refinement."""
    best = search.shortlist.fits[0].score
    return sum(abs(one.score - best) < _LEAST_IMPROVEMENT for one in search.restarts)
