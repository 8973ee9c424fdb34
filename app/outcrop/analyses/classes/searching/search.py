"""The search, in stints of equal work. A further stint goes on where the last one ended."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter
from outcrop.analyses.classes.fitting.structure import Model
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.searching.starts import Starts, as_model
from outcrop.analyses.classes.searching.tree import with_best_tree
from outcrop.analyses.classes.searching.workshop import MOST_CLASSES, Workshop, resumed
from outcrop.runtime.progress import Progress

_OPENING_COUNTS: dict[Model, tuple[int, ...]] = {
    "independent": (1, 2, 3, 5, 7, 10, 15, 25),
    "full": (1, 2, 3, 4, 5, 6, 7),
    "block": (1, 2, 3, 4, 5, 6, 7),
}
_BATCH = 8
_MOST_BATCHES = 8
_BEST_TRIES = 10
_LEAST_SPREAD = 0.35  # of the log of the class count
_CARRIED_OVER = 3

# Nominal seconds that each phase of a stint may take.
_RESTARTS, _POLISHING, _TREES = 1.5, 1.5, 1.0


@dataclass(frozen=True)
class Try:
    model: Model
    n_classes: int
    score: float


@dataclass(frozen=True)
class Search:
    shortlist: Shortlist
    tries: tuple[Try, ...] = ()
    """The random restarts."""
    n_stints: int = 0
    was_cut_short: bool = False
    """Whether the best was still being polished when the last stint ended."""


class Stint:
    """`on_news` is told of the search, and of the share of the stint that is done."""

    def __init__(
        self,
        search: Search,
        cases: Cases,
        seed: int,
        progress: Progress,
        on_news: Callable[[Search, float], None],
    ) -> None:
        self._search, self._on_news, self._goal = search, on_news, search.shortlist.goal
        self._rng = np.random.default_rng([seed, search.n_stints])
        self._shop = Workshop(cases, self._goal, self._rng, progress, self._note)
        self._starts = Starts(cases)
        self._done = 0.0
        # A tree grows out of a block model.
        self._flat: list[Model] = list(
            dict.fromkeys("block" if model == "tree" else model for model in self._goal.models)
        )

    def run(self) -> Search:
        if not self._search.tries:
            self._open()
        self._restart()
        self._done = 0.5
        until = self._shop.work + _POLISHING
        self._refine(until)
        was_cut_short = not self._shop.has_time(until)
        self._done = 0.8
        if "tree" in self._goal.models:
            until = self._shop.work + _TREES
            self._grow_trees(until)
            was_cut_short |= not self._shop.has_time(until)
        n_stints = self._search.n_stints + 1
        return replace(self._search, n_stints=n_stints, was_cut_short=was_cut_short)

    def _open(self) -> None:
        """Blocks are dear to search, so beside other models they open from those models' best."""
        openers = [model for model in self._flat if model != "block"] or self._flat
        for model in openers:
            counts = _OPENING_COUNTS[model]
            self._try([(model, self._goal.n_classes or count) for count in counts])
        if "block" in self._flat and "block" not in openers:
            self._carry_over("block")

    def _restart(self) -> None:
        """Half of the tries go to the model that leads."""
        for batch in range(_MOST_BATCHES):
            self._done = 0.5 * max(batch / _MOST_BATCHES, min(self._shop.work / _RESTARTS, 1))
            if self._shop.progress.settling or (batch and self._shop.work >= _RESTARTS):
                break
            models = [self._leader().model] * (_BATCH // 2) + self._flat * _BATCH
            self._try([(model, self._drawn_count(model)) for model in models[:_BATCH]])

    def _drawn_count(self, model: Model) -> int:
        """From a log-normal fitted to the best tries."""
        if self._goal.n_classes:
            return self._goal.n_classes
        tries = [one for one in self._search.tries if one.model == model]
        best = sorted(tries, key=lambda one: -one.score)[: min(_BEST_TRIES, len(tries) // 2)]
        logs = np.log([one.n_classes for one in best] or [self._leader().n_classes])
        count = math.exp(self._rng.normal(logs.mean(), max(logs.std(), _LEAST_SPREAD)))
        return min(max(round(count), 2), MOST_CLASSES)

    def _try(self, plans: Sequence[tuple[Model, int]]) -> None:
        n_rows = self._shop.cases.n_rows
        fits = self._shop.run(
            [
                partial(self._starts.tried, model=model, n_classes=min(count, n_rows), rng=rng)
                for (model, count), rng in zip(plans, self._rng.spawn(len(plans)), strict=True)
            ]
        )
        tries = (Try(fit.model, self._goal.count(fit), fit.score) for fit in fits)
        self._search = replace(self._search, tries=(*self._search.tries, *tries))
        self._note(fits)

    def _refine(self, until: float) -> None:
        """Polish the best, offer it to the other models, and go on if one of them does better."""
        while self._shop.has_time(until):
            self._shop.polished(self._leader(), until)
            polished = self._leader()
            for model in self._flat:
                if model != polished.model and not self._shop.progress.settling:
                    self._carry_over(model, most=1)
            if not self._goal.improves(self._leader(), polished):
                break

    def _carry_over(self, model: Model, most: int = _CARRIED_OVER) -> None:
        others = [other for other in self._flat if other != model]
        sources = self._search.shortlist.best(*others, most=most)
        self._shop.fit([partial(as_model, fit=fit, model=model) for fit in sources])

    def _grow_trees(self, until: float) -> None:
        """Sharing makes classes cheaper, so a tree may bear more of them than the best flat
        model, even where that has only one."""
        shop, shortlist = self._shop, self._search.shortlist
        if shop.progress.settling and shortlist.answers(1):
            return
        sources = shortlist.best(*self._flat, most=_CARRIED_OVER + 1)
        sources = [fit for fit in sources if fit.n_classes > 1][:_CARRIED_OVER] or sources
        shop.fit([partial(_as_tree, fit) for fit in sources])
        best = self._search.shortlist.best("tree")[0]
        shop.polished(best, until)

    def _leader(self) -> Fit:
        return self._search.shortlist.best(*self._flat)[0]

    def _note(self, fits: Sequence[Fit]) -> None:
        self._search = replace(self._search, shortlist=self._search.shortlist.adding(fits))
        self._on_news(self._search, self._done)


def _as_tree(fit: Fit, fitter: Fitter) -> Fit:
    if fit.model != "block":
        fit = as_model(fitter, fit, "block")
    return resumed(with_best_tree(fitter, fit), fitter)
