"""What more searching is likely to bring (section 5.1 of the paper)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.searching.search import Search
from outcrop.analyses.classes.searching.shortlist import are_one

_FEWEST_TRIES = 6
_WORTH_HAVING = 0.5
_HOPELESS = 1e-4
_RETURNS_TO_THE_TOP = 3


@dataclass(frozen=True)
class Outlook:
    n_tries: float
    """Until a better one, on average; infinite if there is next to no hope."""
    gain: float


def outlook(search: Search) -> Outlook | None:
    """The scores of random tries are roughly normal, so the best is a place in their tail.

    The worse half had the wrong number of classes, which further tries will not. A normal
    has no top, though, so a best that tries keep returning to is taken for the top, and no wait
    is put shorter than the one so far.
    """
    best = next(fit for fit in search.shortlist.fits if fit.model != "tree")
    scores = np.sort([one.score for one in search.tries if one.model == best.model])
    if len(scores) < _FEWEST_TRIES:
        scores = np.sort([one.score for one in search.tries])
    if len(scores) < _FEWEST_TRIES:
        return None
    scores = scores[len(scores) // 2 :]
    mean, deviation = float(scores.mean()), float(scores.std(ddof=1)) + 1e-9
    z = (best.score + _WORTH_HAVING - mean) / deviation
    if (chance := float(ndtr(-z))) < _HOPELESS or _returns_to(best, search) >= _RETURNS_TO_THE_TOP:
        return Outlook(math.inf, 0)
    mean_beyond = mean + deviation * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) / chance
    return Outlook(max(1 / chance, len(search.tries)), mean_beyond - best.score)


def _returns_to(best: Fit, search: Search) -> int:
    """The tries, in any model, that ended in the same classes."""
    tops = {fit.model: fit.score for fit in search.shortlist.fits[::-1] if are_one(fit, best)}
    return sum(
        abs(one.score - tops.get(one.model, math.inf)) < _WORTH_HAVING for one in search.tries
    )
