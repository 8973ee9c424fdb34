"""How much further restarts are likely to improve on the best fit (section 5.1 of the paper)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.analyses.classes.searching.shortlist import are_same_optimum

_FEWEST_RESTARTS = 6
_LEAST_IMPROVEMENT = 0.5
_NEGLIGIBLE_CHANCE = 1e-4
_REPEATS_OF_THE_BEST = 3


@dataclass(frozen=True)
class ExpectedImprovement:
    """The expected wait for a better fit, and its expected gain in score."""

    n_restarts: float
    """The mean number until a better one; infinite if there is next to no chance."""
    gain: float


def expected_improvement(search: SearchState) -> ExpectedImprovement | None:
    """Estimate the improvement from a normal fitted to the scores; None if they are too few.

    The scores of random restarts are roughly normal, so the best lies in their tail. The worse half
    had the wrong number of classes, which further restarts will not. A normal has no maximum,
    though, so a best that restarts keep reaching is taken for the global one, and no wait is put
    shorter than the one so far.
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
    if chance < _NEGLIGIBLE_CHANCE or _n_repeats(best, search) >= _REPEATS_OF_THE_BEST:
        return ExpectedImprovement(n_restarts=math.inf, gain=0)
    mean_beyond = mean + deviation * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / chance
    return ExpectedImprovement(max(1 / chance, len(search.restarts)), mean_beyond - best.score)


def _n_repeats(best: MixtureFit, search: SearchState) -> int:
    """Count the restarts, in any model, that ended in the same classes as the best."""
    best_scores = {
        fit.model: fit.score for fit in search.shortlist.fits[::-1] if are_same_optimum(fit, best)
    }
    return sum(
        abs(one.score - best_scores.get(one.model, math.inf)) < _LEAST_IMPROVEMENT
        for one in search.restarts
    )
