"""Settling near ties by importance sampling.

The score is a lower bound, and it falls shorter, by up to a few units, the more the classes
overlap. That is enough to decide wrongly between two counts of classes that score almost alike.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.runtime.progress import Progress

_TIE_MARGIN = 4  # in the score, which can fall short by about this much
_MOST_CLASSES = 10  # among more, one class either way hardly changes the groups
_FEWEST_DRAWS = 20
_MOST_DRAWS = 200
_BUDGET = 0.15
_SMALL_DEVIATION = 0.3  # a deviation of the draws below which more of them would change nothing


def with_ties_settled(
    fits: list[MixtureFit], cases: Cases, rng: np.random.Generator, progress: Progress
) -> list[MixtureFit]:
    """Rescore the fits that nearly tie with the best, if they differ in their number of classes.

    `fits` are best first, and so is the result. Weighted cases keep their scores, since the
    sampling draws a class for each whole row.
    """
    near = [fit for fit in fits if fit.score > fits[0].score - _TIE_MARGIN]
    counts = {fit.n_classes for fit in near}
    if cases.case_weights is not None or len(counts) == 1 or min(counts) > _MOST_CLASSES:
        return fits
    settled = [
        replace(fit, score=sampled_score(Fitter(cases, progress, _BUDGET), fit, rng))
        for fit in near
    ]
    return sorted([*settled, *fits[len(near) :]], key=lambda fit: -fit.score)


def sampled_score(fitter: Fitter, fit: MixtureFit, rng: np.random.Generator) -> float:
    """Estimate a fit's log marginal likelihood by importance sampling, never below its score.

    Once every row is given one class, the paper's marginal is exact. So the classes are drawn by
    the responsibilities, and that marginal over the probability of the draw is averaged.
    """
    cases = fitter.cases
    responsibilities, _ = steps.responsibilities_of(cases, fit.mixture, 0, cases.n_rows)
    rows = np.arange(cases.n_rows)
    log_ratios: list[float] = []
    while len(log_ratios) < (_FEWEST_DRAWS if fitter.is_out_of_budget else _MOST_DRAWS):
        labels = steps.drawn_labels(responsibilities, rng)
        statistics = fitter.hard_statistics(fit.mixture, labels)
        log_proposal = np.log(responsibilities[labels, rows]).sum()
        log_ratios.append(steps.score(cases, fit.structure, statistics) - log_proposal)
        if len(log_ratios) == _FEWEST_DRAWS and np.std(log_ratios) < _SMALL_DEVIATION:
            break
    return max(float(logsumexp(log_ratios) - np.log(len(log_ratios))), fit.score)
