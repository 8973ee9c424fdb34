"""Fresh fits to a subsample, by which the stability of classes is measured.

They start at random. Of the first fit they take only its type of model, since a whole search of
every subsample would take minutes.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.structure import ModelType, flat_model
from outcrop.analyses.classes.joining.candidates import unjoined
from outcrop.analyses.classes.preparation import PreparedCases
from outcrop.analyses.classes.searching.finishing import with_full_weights
from outcrop.analyses.classes.searching.goal import SearchGoal
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.analyses.classes.searching.scheduler import FitScheduler
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.solution import Solution
from outcrop.analyses.classes.solutions import Solutions
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Integers

_N_RESTARTS = 4  # ten, each thrice as long, raised stabilities by 0.05 at most
_OPENING_COUNTS = (1, 2, 3, 4, 5, 7, 10, 15)
# In nominal seconds.
_RESTART_BUDGET = 0.02
_REFINEMENT_BUDGET = 0.2


class FreshSolutions:
    """The `Divider` of one subsample. `original_of` gives the whole table's solutions."""

    def __init__(
        self,
        whole: PreparedCases,
        rows: Integers,
        placed: Integers,
        *,
        seed: int,
        original_of: Callable[[int | None, Progress], Solution],
    ) -> None:
        cases = whole.capped.take(rows)
        self._prepared = replace(
            whole,
            table=whole.table.take(rows),
            sampling=whole.sampling.take(rows),
            cases=cases if whole.cases is whole.capped else whole.cases.take(rows),
            capped=cases,
            sample=cases,
        )
        self._placed = whole.cases.take(placed)
        self._seed = seed
        self._original_of = original_of
        self._initialiser = Initialiser(cases)
        self._mixtures: dict[tuple[ModelType, int], Solution] = {}
        self._solutions: Solutions | None = None

    def of_count(self, count: int | None, progress: Progress) -> Solution:
        """Fit a mixture of as many classes or, if the original's were joined, search and join."""
        original = self._original_of(count, progress)
        if np.count_nonzero(original.group_of >= 0) == original.n_groups:
            return self._mixture(original, progress)
        return self._searched(progress).joined_to_count(original.n_groups, progress)

    def merged(self, solution: Solution, groups: Sequence[int], progress: Progress) -> Solution:
        return solution.merged(groups)

    def split(self, solution: Solution, group: int, progress: Progress) -> Solution | None:
        if np.count_nonzero(solution.group_of == group) == 1:  # which needs no search
            return solution.with_class_split(group, np.random.default_rng(self._seed), progress)
        return self._searched(progress).split(solution, group, progress)

    def members(self, solution: Solution, progress: Progress) -> Sequence[Integers]:
        placed = self._placed
        of_classes, _ = steps.responsibilities_of(placed, solution.fit.mixture, 0, placed.n_rows)
        labels = (np.eye(solution.n_groups + 1)[:, solution.group_of] @ of_classes).argmax(axis=0)
        return [np.flatnonzero(labels == group) for group in range(solution.n_groups)]

    def _mixture(self, original: Solution, progress: Progress) -> Solution:
        model = flat_model(original.fit.model)
        count = original.n_groups
        if (model, count) not in self._mixtures:
            prepared = self._prepared
            goal = replace(prepared.goal.for_count(count, prepared.cases.n_rows), models=(model,))
            # Where the table has outliers, some starts have classes to spare for them.
            counts = sorted({count, original.fit.n_classes}) * _N_RESTARTS
            best = self._search(goal, counts, 0, progress).fits[0]
            [fit] = with_full_weights([best], prepared.cases, progress)
            self._mixtures[model, count] = unjoined(fit, goal.counts_tiny, progress)
        return self._mixtures[model, count]

    def _searched(self, progress: Progress) -> Solutions:
        if self._solutions is None:
            model = flat_model(self._original_of(None, progress).fit.model)
            goal = replace(self._prepared.goal, models=(model,), n_classes=None)
            shortlist = self._search(goal, _OPENING_COUNTS, _REFINEMENT_BUDGET, progress)
            prepared = replace(self._prepared, goal=goal)
            self._solutions = Solutions(
                prepared, SearchState(shortlist), joins=True, seed=self._seed, progress=progress
            )
        return self._solutions

    def _search(
        self, goal: SearchGoal, counts: Sequence[int], refinement: float, progress: Progress
    ) -> Shortlist:
        """Restart EM with each of these numbers of classes, and refine the best for a while."""
        cases = self._prepared.sample
        found: list[MixtureFit] = []
        rng = np.random.default_rng([self._seed, goal.n_classes or 0])
        scheduler = FitScheduler(cases, goal, rng, progress, found.extend)
        restart = partial(self._initialiser.restart, model=goal.models[0])
        tasks = [
            partial(restart, n_classes=min(count, cases.n_rows), rng=own)
            for count, own in zip(counts, rng.spawn(len(counts)), strict=True)
        ]
        scheduler.fit(tasks, _RESTART_BUDGET)
        scheduler.refined(max(found, key=goal.rank_key), scheduler.work + refinement)
        return Shortlist(goal).adding(found)
