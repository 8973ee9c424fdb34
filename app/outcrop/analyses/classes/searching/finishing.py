"""Carrying the best fits from the sample that was searched to all the rows, eightfold a step."""

from functools import partial

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter
from outcrop.analyses.classes.fitting.survey import survey
from outcrop.analyses.classes.searching import moves
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.searching.ties import with_ties_settled
from outcrop.analyses.classes.searching.workshop import Workshop, resumed
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside

MOST_KEPT = 5
_GROWTH = 8
_LAST_CYCLES = 200
_FAR_OFF = 40  # below the log likelihood of all but a thousandth of the rows
_FAR_BEHIND = 30

# In nominal seconds, at each step.
_CONVERGING, _POLISHING = 0.5, 0.75


def finished(
    shortlist: Shortlist, cases: Cases, n_searched: int, seed: int, progress: Progress
) -> list[Fit]:
    """Best first."""
    goal, fits, n_rows = shortlist.goal, shortlist.answers(MOST_KEPT), n_searched
    rng = np.random.default_rng([seed, n_searched])
    while n_rows < cases.n_rows:
        progress.report(0.8, "Fitting all the rows")
        n_rows *= _GROWTH
        part = cases
        if 2 * n_rows < cases.n_rows:
            part = aside(partial(_sample_of, cases, n_rows, rng), progress)
        n_rows = part.n_rows
        shop = Workshop(part, goal, rng, progress, lambda _: None)
        is_close = [fit.score > fits[0].score - _FAR_BEHIND for fit in fits]
        tasks = [partial(_carried, fit, close) for fit, close in zip(fits, is_close, strict=True)]
        fits = shop.run(tasks, _CONVERGING)
        best = shop.polished(max(fits, key=goal.merit), shop.work + _POLISHING, only_growing=True)
        fits = Shortlist(goal).adding([best, *fits]).answers(MOST_KEPT)

    if n_searched == cases.n_rows:
        fitter = Fitter(cases, progress, _CONVERGING)
        settled = fitter.converge(fits[0].structure, fits[0].mixture, _LAST_CYCLES)
        fits = Shortlist(goal).adding([settled, *fits]).answers(MOST_KEPT)
        fits = with_ties_settled(fits, cases, rng, progress)
    return fits


def _sample_of(cases: Cases, n_rows: int, rng: np.random.Generator) -> Cases:
    return cases.take(np.sort(rng.choice(cases.n_rows, n_rows, replace=False)))


def _carried(fit: Fit, is_close: bool, fitter: Fitter) -> Fit:
    """Wild rows that the sample missed get a class of their own before they can distort one."""
    if not is_close:
        return fitter.converge(fit.structure, fit.mixture, most_cycles=2)
    found = survey(fitter.cases, fit.mixture, fitter.progress)
    usual = aside(lambda: np.quantile(found.log_likelihoods, 0.001), fitter.progress)
    wild = np.flatnonzero(found.log_likelihoods < usual - _FAR_OFF)
    if not len(wild):
        return resumed(fit, fitter)
    move = moves.setting_apart(fitter, fit, wild, int(found.labels[wild[0]]))
    return fitter.converge_from(move.structure, move.summary, _LAST_CYCLES)
