"""Reporting on a search while it runs. Only what is shown depends on the clock."""

import time

import numpy as np

from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.presenting import figures, sentences
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.figures import Figure
from outcrop.results.result import Interim
from outcrop.runtime.progress import Progress

_SECONDS_BETWEEN_PICTURES = 0.5
_PROGRESS_SPAN = 0.05, 0.8
"""The search's part of the progress bar."""


class SearchReporter:
    """Moves the progress bar, and now and then shows the best classes so far."""

    def __init__(
        self, sample: Cases, start: SearchState, n_rounds: int, progress: Progress
    ) -> None:
        self._sample = sample
        self._start = start
        self._n_rounds = n_rounds
        self._progress = progress
        self._started = self._last_shown = time.monotonic()

    def report(self, search: SearchState, share_of_round: float) -> None:
        """Report the state of the search, with this share of the current round done."""
        best = search.shortlist.fits[0]
        first = self._start.n_rounds
        so_far = f"Best so far: {sentences.classes(search.shortlist.goal.count(best))}"
        done = (search.n_rounds - first + share_of_round) / (self._n_rounds - first)
        self._progress.report(float(np.interp(done, (0, 1), _PROGRESS_SPAN)), so_far)

        now = time.monotonic()
        if self._progress.watcher and now - self._last_shown > _SECONDS_BETWEEN_PICTURES:
            self._last_shown = now
            n_new = len(search.restarts) - len(self._start.restarts)
            seconds_per_restart = (now - self._started) / max(n_new, 1)
            text = (
                f"{so_far} with {sentences.model_name(best)}, after {len(search.restarts)} "
                f"tries. {sentences.prospects(search, seconds_per_restart)}"
            )
            self._progress.watcher(Interim(text.strip(), self._picture(search, best)))

    def _picture(self, search: SearchState, best: MixtureFit) -> Figure:
        sample = self._sample
        if not any(np.isfinite(values).any() for values in sample.reals):
            return figures.search_figure(search, sample.n_rows)
        labels = assign(sample, best.mixture, self._progress).labels
        classes = [int(c) for c in np.argsort(-best.statistics.weights) if not best.is_tiny[c]]
        rows = [np.flatnonzero(labels == c) for c in classes]
        outliers = np.flatnonzero(best.is_tiny[labels])
        values = [np.where(np.isfinite(column), column, np.nan) for column in sample.reals]
        members = [[c] for c in classes]
        return figures.rows_figure(sample, best, members, rows, outliers, values)
