"""Settling near ties by importance sampling.

The score is a lower bound, and it falls shorter, by up to a few units, the more the classes
overlap. That is enough to decide wrongly between two counts of classes that score almost alike.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter
from outcrop.runtime.progress import Progress

_NEAR = 4
_FEWEST_DRAWS, _MOST_DRAWS = 20, 400
_BUDGET = 0.15
_STEADY = 0.3  # a deviation of the draws below which more of them would change nothing


def with_ties_settled(
    fits: list[Fit], cases: Cases, rng: np.random.Generator, progress: Progress
) -> list[Fit]:
    """`fits` are best first, and so is the answer."""
    near = [fit for fit in fits if fit.score > fits[0].score - _NEAR]
    if len({fit.n_classes for fit in near}) == 1:
        return fits
    settled = [
        replace(fit, score=sampled_score(Fitter(cases, progress, _BUDGET), fit, rng))
        for fit in near
    ]
    return sorted([*settled, *fits[len(near) :]], key=lambda fit: -fit.score)


def sampled_score(fitter: Fitter, fit: Fit, rng: np.random.Generator) -> float:
    """Once every row is given one class, the paper's marginal is exact. So draw the classes by
    the memberships, and average that marginal over the chance of the draw."""
    cases = fitter.cases
    shares, _ = steps.memberships(cases, fit.mixture, 0, cases.n_rows)
    rows = np.arange(cases.n_rows)
    ratios: list[float] = []
    while len(ratios) < (_FEWEST_DRAWS if fitter.is_spent else _MOST_DRAWS):
        labels = steps.drawn_labels(shares, rng)
        summary = fitter.summarise(fit.mixture, labels)
        log_chance = np.log(shares[labels, rows]).sum()
        ratios.append(steps.score(cases, fit.structure, summary) - log_chance)
        if len(ratios) == _FEWEST_DRAWS and np.std(ratios) < _STEADY:
            break
    return max(float(logsumexp(ratios) - np.log(len(ratios))), fit.score)
