"""Refitting the best fits on ever more rows, from the sample that was searched up to all."""

from dataclasses import replace
from functools import partial

import numpy as np

from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.searching import moves
from outcrop.analyses.classes.searching.scheduler import FitScheduler, resumed
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.searching.ties import with_ties_settled
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside

MOST_KEPT = 5
_GROWTH = 8
_LAST_CYCLES = 200
_OUTLIER_MARGIN = 40  # below the log likelihood of all but a thousandth of the rows
_SCORE_MARGIN = 30  # a fit that is further behind the best gets only two cycles

# In nominal seconds, at each step.
_CONVERGENCE_BUDGET = 0.5
_REFINEMENT_BUDGET = 0.75


def finish_on_all_rows(
    shortlist: Shortlist, cases: Cases, n_searched: int, seed: int, progress: Progress
) -> list[MixtureFit]:
    """Return the best few fits to all the cases, best first.

    The rows grow eightfold a step. If all of them were searched, near ties are settled instead.
    """
    goal = shortlist.goal
    fits = shortlist.distinct_fits(MOST_KEPT)
    n_rows = n_searched
    rng = np.random.default_rng([seed, n_searched])
    while n_rows < cases.n_rows:
        progress.report(0.8, "Fitting all the rows")
        n_rows *= _GROWTH
        part = cases
        if 2 * n_rows < cases.n_rows:
            part = aside(partial(_sample_of, cases, n_rows, rng), progress)
        n_rows = part.n_rows
        scheduler = FitScheduler(part, goal, rng, progress, on_fits=lambda _: None)
        is_close = [fit.score > fits[0].score - _SCORE_MARGIN for fit in fits]
        tasks = [partial(_refit, fit, close) for fit, close in zip(fits, is_close, strict=True)]
        fits = scheduler.run(tasks, _CONVERGENCE_BUDGET)
        until = scheduler.work + _REFINEMENT_BUDGET
        best = scheduler.refined(max(fits, key=goal.rank_key), until, only_growing=True)
        fits = Shortlist(goal).adding([best, *fits]).distinct_fits(MOST_KEPT)

    if n_searched == cases.n_rows:
        fitter = Fitter(cases, progress, _CONVERGENCE_BUDGET)
        settled = fitter.converge(fits[0].structure, fits[0].mixture, _LAST_CYCLES)
        fits = Shortlist(goal).adding([settled, *fits]).distinct_fits(MOST_KEPT)
        fits = with_ties_settled(fits, cases, rng, progress)
    return fits


def with_full_weights(fits: list[MixtureFit], cases: Cases, progress: Progress) -> list[MixtureFit]:
    """Estimate each fit's parameters again, under weights that the search had to cap.

    The fits keep their scores, which rows that count several times would inflate.
    """

    def refitted(fit: MixtureFit) -> MixtureFit:
        fitter = Fitter(cases, progress, _CONVERGENCE_BUDGET)
        return replace(fitter.converge(fit.structure, fit.mixture, _LAST_CYCLES), score=fit.score)

    return fits if cases is fits[0].cases else list(map(refitted, fits))


def _sample_of(cases: Cases, n_rows: int, rng: np.random.Generator) -> Cases:
    return cases.take(np.sort(rng.choice(cases.n_rows, n_rows, replace=False)))


def _refit(fit: MixtureFit, is_close: bool, fitter: Fitter) -> MixtureFit:
    """Refit on more rows. Outliers that the sample missed get a class before they distort one."""
    if not is_close:
        return fitter.converge(fit.structure, fit.mixture, most_cycles=2)
    assignments = assign(fitter.cases, fit.mixture, fitter.progress)
    usual = aside(lambda: np.quantile(assignments.log_likelihoods, 0.001), fitter.progress)
    outliers = np.flatnonzero(assignments.log_likelihoods < usual - _OUTLIER_MARGIN)
    if not len(outliers):
        return resumed(fit, fitter)
    move = moves.setting_apart(fitter, fit, outliers, int(assignments.labels[outliers[0]]))
    return fitter.converge_from(move.structure, move.statistics, _LAST_CYCLES)
