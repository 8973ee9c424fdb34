"""Telling of a search while it runs. Only what is shown depends on the clock."""

import time

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.survey import survey
from outcrop.analyses.classes.presenting import figures, sentences
from outcrop.analyses.classes.searching.search import Search
from outcrop.figures import Figure
from outcrop.results.result import Interim
from outcrop.runtime.progress import Progress

_SECONDS_BETWEEN_PICTURES = 0.5
_SEARCHING = 0.05, 0.8
"""Its part of the progress bar."""


class News:
    def __init__(self, sample: Cases, start: Search, n_stints: int, progress: Progress) -> None:
        self._sample, self._start, self._n_stints, self._progress = (
            sample,
            start,
            n_stints,
            progress,
        )
        self._started = self._last_shown = time.monotonic()

    def tell(self, search: Search, share_of_stint: float) -> None:
        best, first = search.shortlist.fits[0], self._start.n_stints
        so_far = f"Best so far: {sentences.classes(search.shortlist.goal.count(best))}"
        done = (search.n_stints - first + share_of_stint) / (self._n_stints - first)
        self._progress.report(float(np.interp(done, (0, 1), _SEARCHING)), so_far)

        now = time.monotonic()
        if self._progress.watcher and now - self._last_shown > _SECONDS_BETWEEN_PICTURES:
            self._last_shown = now
            pace = (now - self._started) / max(len(search.tries) - len(self._start.tries), 1)
            text = (
                f"{so_far} with {sentences.model_name(best)}, after {len(search.tries)} "
                f"tries. {sentences.prospects(search, pace)}"
            )
            self._progress.watcher(Interim(text.strip(), self._picture(search, best)))

    def _picture(self, search: Search, best: Fit) -> Figure:
        sample = self._sample
        if not any(np.isfinite(values).any() for values in sample.reals):
            return figures.search_figure(search, sample.n_rows)
        labels = survey(sample, best.mixture, self._progress).labels
        classes = [int(c) for c in np.argsort(-best.summary.weights) if not best.is_tiny[c]]
        rows = [np.flatnonzero(labels == c) for c in classes]
        outliers = np.flatnonzero(best.is_tiny[labels])
        values = [np.where(np.isfinite(column), column, np.nan) for column in sample.reals]
        return figures.rows_figure(sample, best, [[c] for c in classes], rows, outliers, values)
