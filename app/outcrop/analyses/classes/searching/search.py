"""The search, in rounds of equal work. A further round goes on where the last one ended."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import (
    Fitter,
    MixtureFit,
    has_room_for_covariances,
    typical_cycle_work,
)
from outcrop.analyses.classes.fitting.structure import ModelType
from outcrop.analyses.classes.searching.blocks import MOST_AGGLOMERATED
from outcrop.analyses.classes.searching.initialisation import Initialiser, as_model
from outcrop.analyses.classes.searching.scheduler import MOST_CLASSES, FitScheduler, Task, resumed
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.searching.subspaces import LARGEST_SUBSPACE, search_subspaces
from outcrop.analyses.classes.searching.tree import as_two_level_tree, with_best_tree
from outcrop.runtime.progress import Progress
from outcrop.statistics.agreement import are_alike

_OPENING_COUNTS: dict[ModelType, tuple[int, ...]] = {
    "independent": (1, 2, 3, 5, 7, 10, 15, 25),
    "full": (1, 2, 3, 4, 5, 6, 7),
    "block": (1, 2, 3, 4, 5, 6, 7),
}
_RICHER_MODELS: dict[ModelType, tuple[ModelType, ...]] = {
    "independent": ("full", "block", "tree"),
    "full": ("block", "tree"),
    "block": ("tree",),
}
_BATCH_SIZE = 8
_MOST_BATCHES = 8
_BEST_RESTARTS = 10
_LEAST_SPREAD = 0.35  # of the log of the class count
_CARRIED_OVER = 3
_ENOUGH_RECURRENCES = 3
_FEWEST_ROWS_TO_STOP_EARLY = 1_000  # with fewer, a poor optimum may recur far oftener than the best
_SAME_PARTITION = 0.98  # an adjusted Rand index

# Nominal seconds that each phase of a round may take.
_RESTART_BUDGET = 1.5
_LEAST_RESTART_WORK = 0.25
_REFINEMENT_BUDGET = 1.5
_TREE_BUDGET = 1.0
_DEAREST_CYCLE_REFINED = 0.05  # a single move takes some hundred cycles


@dataclass(frozen=True)
class Restart:
    """The outcome of one run of EM from a random start."""

    model: ModelType
    n_classes: int
    score: float


@dataclass(frozen=True)
class SearchState:
    """All that a search has found so far, from which a further round can go on."""

    shortlist: Shortlist
    restarts: tuple[Restart, ...] = ()
    n_rounds: int = 0
    was_cut_short: bool = False
    """Whether the best was still being refined when the last round ended."""


class SearchRound:
    """One round of the search: random restarts, refinement of the best, and growth of trees.

    `on_update` is called with the state of the search, and the share of the round that is done.
    """

    def __init__(
        self,
        search: SearchState,
        cases: Cases,
        seed: int,
        progress: Progress,
        on_update: Callable[[SearchState, float], None],
    ) -> None:
        self._search = search
        self._on_update = on_update
        self._goal = search.shortlist.goal
        self._rng = np.random.default_rng([seed, search.n_rounds])
        self._scheduler = FitScheduler(cases, self._goal, self._rng, progress, self._record)
        self._initialiser = Initialiser(cases)
        self._share_done = 0.0
        self._restarted: list[MixtureFit] = []
        self._labels = cache(lambda fit: assign(cases, fit.mixture, progress).labels)
        self._is_wide = max(cases.n_reals, len(cases.codes)) > MOST_AGGLOMERATED
        self._flat_models = _flat_models(self._goal.models, self._is_wide)

    def run(self) -> SearchState:
        """Run the round, and return the state that it leaves."""
        if not self._search.restarts:
            self._opening_restarts()
        self._random_restarts()
        self._share_done = 0.5
        until = self._scheduler.work + _REFINEMENT_BUDGET
        self._refine(until)
        was_cut_short = not self._scheduler.has_budget(until)
        self._share_done = 0.8
        self._refit_simpler_models()
        if "tree" in self._goal.models:
            if self._scheduler.cases.n_reals > LARGEST_SUBSPACE:
                search_subspaces(self._scheduler)
            until = self._scheduler.work + _TREE_BUDGET
            self._grow_trees(until)
            was_cut_short |= not self._scheduler.has_budget(until)
        n_rounds = self._search.n_rounds + 1
        return replace(self._search, n_rounds=n_rounds, was_cut_short=was_cut_short)

    def _opening_restarts(self) -> None:
        """Restart with a fixed list of class counts.

        Blocks are dear to search, so beside other models they start from those models' best fits.
        """
        other_models = [model for model in self._flat_models if model != "block"]
        opening_models = other_models or self._flat_models
        for model in opening_models:
            counts = _OPENING_COUNTS[model]
            self._run_restarts([(model, self._goal.n_classes or count) for count in counts])
        if "block" in self._flat_models and "block" not in opening_models:
            self._carry_over("block")

    def _random_restarts(self) -> None:
        """Restart with drawn class counts, giving half of the restarts to the model that leads."""
        for batch in range(_MOST_BATCHES):
            work = self._scheduler.work
            self._share_done = 0.5 * max(batch / _MOST_BATCHES, min(work / _RESTART_BUDGET, 1))
            if self._scheduler.progress.settling or (batch and work >= _RESTART_BUDGET):
                break
            if self._search.n_rounds == 0 and work >= _LEAST_RESTART_WORK and self._best_recurs():
                break
            leading = [self._best_flat_fit().model] * (_BATCH_SIZE // 2)
            models = leading + self._flat_models * _BATCH_SIZE
            self._run_restarts(
                [(model, self._drawn_count(model)) for model in models[:_BATCH_SIZE]]
            )

    def _best_recurs(self) -> bool:
        """Say whether several restarts, of any model, divided the rows as the best fit does."""
        best = self._best_flat_fit()
        if best.n_classes == 1:  # which needs no luck, so all the others have failed to beat it
            return len(self._restarted) > 3 * _BATCH_SIZE
        if self._scheduler.cases.n_rows < _FEWEST_ROWS_TO_STOP_EARLY:
            return False
        near = [fit for fit in self._restarted if abs(fit.n_classes - best.n_classes) <= 1]
        n_alike = sum(
            are_alike(self._labels(best), self._labels(fit), _SAME_PARTITION) for fit in near
        )
        return n_alike >= _ENOUGH_RECURRENCES

    def _drawn_count(self, model: ModelType) -> int:
        """Draw a number of classes from a log-normal fitted to the best restarts."""
        if self._goal.n_classes:
            return self._goal.n_classes
        restarts = [one for one in self._search.restarts if one.model == model]
        n_best = min(_BEST_RESTARTS, len(restarts) // 2)
        best = sorted(restarts, key=lambda one: -one.score)[:n_best]
        logs = np.log([one.n_classes for one in best] or [self._best_flat_fit().n_classes])
        count = math.exp(self._rng.normal(logs.mean(), max(logs.std(), _LEAST_SPREAD)))
        return min(max(round(count), 2), MOST_CLASSES)

    def _run_restarts(self, plans: Sequence[tuple[ModelType, int]]) -> None:
        n_rows = self._scheduler.cases.n_rows
        tasks = [
            partial(self._initialiser.restart, model=model, n_classes=min(count, n_rows), rng=rng)
            for (model, count), rng in zip(plans, self._rng.spawn(len(plans)), strict=True)
        ]
        fits = self._scheduler.run(tasks)
        self._restarted += fits
        restarts = (Restart(fit.model, self._goal.count(fit), fit.score) for fit in fits)
        self._search = replace(self._search, restarts=(*self._search.restarts, *restarts))
        self._record(fits)

    def _refine(self, until: float) -> None:
        """Refine the best, offer it to the other models, and go on if one of them does better."""
        while self._scheduler.has_budget(until):
            self._scheduler.refined(self._best_flat_fit(), until)
            refined = self._best_flat_fit()
            for model in self._flat_models:
                if model != refined.model and not self._scheduler.progress.settling:
                    self._carry_over(model, most=1)
            if not self._goal.improves(self._best_flat_fit(), refined):
                break

    def _carry_over(self, model: ModelType, most: int = _CARRIED_OVER) -> None:
        others = [other for other in self._flat_models if other != model]
        sources = self._search.shortlist.best(*others, most=most)
        self._scheduler.fit([partial(as_model, fit=fit, model=model) for fit in sources])

    def _refit_simpler_models(self) -> None:
        """Refit the best partition of each model in the richer ones, however far behind it is.

        A simpler model can have the right classes, and lose only by the correlations it ignores.
        """
        scheduler = self._scheduler
        shortlist = self._search.shortlist
        has_answer = bool(shortlist.distinct_fits(1))
        if has_answer and scheduler.progress.settling:
            return
        tasks: list[Task[MixtureFit]] = []
        for source in self._flat_models:
            fits = [fit for fit in shortlist.fits if fit.model == source]
            light = [fit for fit in fits if has_room_for_covariances(fit.cases, fit.n_classes)]
            for fit in (light if light or has_answer else fits)[:1]:
                richer = [model for model in _RICHER_MODELS[source] if model in self._goal.models]
                tasks += [partial(_refitted, fit, model) for model in richer]
        scheduler.fit(tasks)

    def _grow_trees(self, until: float) -> None:
        """Grow trees from the best flat fits, and refine the best of them.

        Sharing makes classes cheaper, so a tree may bear more of them than the best flat model,
        even where that has only one.
        """
        scheduler = self._scheduler
        shortlist = self._search.shortlist
        if scheduler.progress.settling and shortlist.distinct_fits(1):
            return
        if not self._is_wide:
            sources = shortlist.best(*self._flat_models, most=_CARRIED_OVER + 1)
            sources = [fit for fit in sources if fit.n_classes > 1][:_CARRIED_OVER] or sources
            scheduler.fit([partial(_as_tree, fit) for fit in sources])
        if typical_cycle_work(scheduler.cases, ("tree",)) < _DEAREST_CYCLE_REFINED:
            for best in self._search.shortlist.best("tree"):
                scheduler.refined(best, until)

    def _best_flat_fit(self) -> MixtureFit:
        return self._search.shortlist.best(*self._flat_models)[0]

    def _record(self, fits: Sequence[MixtureFit]) -> None:
        self._search = replace(self._search, shortlist=self._search.shortlist.adding(fits))
        self._on_update(self._search, self._share_done)


def _flat_models(models: Sequence[ModelType], is_wide: bool) -> list[ModelType]:
    """Return the models that are restarted and refined. The others grow out of them."""
    source: ModelType = "independent" if is_wide else "block"
    return list(dict.fromkeys(source if model in ("block", "tree") else model for model in models))


def _refitted(fit: MixtureFit, model: ModelType, fitter: Fitter) -> MixtureFit:
    return as_two_level_tree(fitter, fit) if model == "tree" else as_model(fitter, fit, model)


def _as_tree(fit: MixtureFit, fitter: Fitter) -> MixtureFit:
    if fit.model != "block":
        fit = as_model(fitter, fit, "block")
    return resumed(with_best_tree(fitter, fit), fitter)
