"""The solutions of one table and their fresh fits, which are kept from one run to the next."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic

import numpy as np

from outcrop import phrases
from outcrop.declaration.regrouping import RegroupingStep
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.statistics.solutions.family import Divider, S, SolutionFamily
from outcrop.statistics.stability import (
    Subsampling,
    jaccard_indices,
    mean_over_subsamples,
    memberships,
)
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True)
class Recipe:
    """How a solution is made: a number of groups, or None for the default, and steps by hand."""

    count: int | None
    steps: tuple[RegroupingStep, ...] = ()

    @property
    def before_last_step(self) -> "Recipe":
        return Recipe(self.count, self.steps[:-1])


class SolutionCache(Generic[S]):
    """Makes each solution and each fresh fit once, when it is first asked for.

    A cancelled job may still be adding to the cache beside the next, which does no harm, since both
    would add the same.
    """

    def __init__(self, family: SolutionFamily[S], subsampling: Subsampling) -> None:
        self.family = family
        self.subsampling = subsampling
        self.sampling = subsampling.sampling
        self._solutions: dict[Recipe, S] = {}
        self._refits: dict[int, Divider[Any]] = {}
        self._best_indices: dict[tuple[Recipe, int], Floats] = {}

    def solution(self, recipe: Recipe, progress: Progress) -> S:
        """Return the solution that a recipe gives for all the rows."""
        if recipe not in self._solutions:
            self._solutions[recipe] = (
                self._regrouped(recipe, progress)
                if recipe.steps
                else self.family.of_count(recipe.count, progress)
            )
        return self._solutions[recipe]

    def members(self, recipe: Recipe, progress: Progress) -> Sequence[Integers]:
        """Return the rows of each group of a solution."""
        return self.family.members(self.solution(recipe, progress), progress)

    def refit(self, recipes: Sequence[Recipe], progress: Progress) -> None:
        """Make these solutions afresh in every subsample, and match their groups."""
        n_subsamples = self.subsampling.n_subsamples
        for number in range(n_subsamples):
            progress.report(number / n_subsamples, "Measuring stability")
            for recipe in recipes:
                if (recipe, number) not in self._best_indices:
                    progress.give_way()
                    found = self._matched(recipe, number, progress.unwatched())
                    self._best_indices[recipe, number] = found

    def known_stabilities(self, recipe: Recipe) -> list[float | None] | None:
        """Return the stability of each group of a solution, if `refit` has been through it."""
        numbers = range(self.subsampling.n_subsamples)
        if (recipe, numbers[-1]) not in self._best_indices:
            return None
        indices = [self._best_indices[recipe, number] for number in numbers]
        return mean_over_subsamples(np.array(indices))

    def _regrouped(self, recipe: Recipe, progress: Progress) -> S:
        step = recipe.steps[-1]
        before = self.solution(recipe.before_last_step, progress)
        n_groups = len(self.family.members(before, progress))
        refusal = f"The step {phrases.quoted(str(step))} cannot be done"
        if step.groups[-1] >= n_groups:
            groups = phrases.counted(n_groups, "group")
            raise OutcropError(f"{refusal}: at that point the result has only {groups}.")
        if not step.is_split:
            return self.family.merged(before, step.groups, progress)
        if (after := self.family.split(before, step.groups[0], progress)) is None:
            raise OutcropError(f"{refusal}: that group's rows are too few or too alike to split.")
        return after

    def _matched(self, recipe: Recipe, number: int, progress: Progress) -> Floats:
        """Return each group's best Jaccard index with one fresh fit, or NaN if there is none."""
        n_groups = len(self.members(recipe, progress))
        if n_groups == 1 and len(self.members(recipe, progress)[0]) == self.sampling.n_rows:
            return np.array([np.nan])  # all the rows would always be found again
        try:
            refit = self._refit(number, progress)
            fresh = self._afresh(recipe, refit, progress)
        except OutcropError:  # the subsample is too small or too uniform to be divided at all
            return np.full(n_groups, np.nan)
        return np.asarray(self._indices(recipe, refit, fresh, progress).max(axis=1, initial=0))

    def _refit(self, number: int, progress: Progress) -> Divider[Any]:
        if number not in self._refits:
            plan = self.subsampling
            seed = plan.seed * plan.n_subsamples + number + 1
            rows = plan.rows(number)
            self._refits[number] = self.family.refitted(rows, plan.placed_rows, seed, progress)
        return self._refits[number]

    def _afresh(self, recipe: Recipe, family: Divider[Any], progress: Progress) -> Any:
        """Fit as many groups to a subsample, and do each step to the groups that match best."""
        if not recipe.steps:
            n_groups = len(self.members(recipe, progress))
            if recipe.count is None:  # a default may be found in ways that a given number is not
                default = family.of_count(None, progress)
                if len(family.members(default, progress)) == n_groups:
                    return default
            return _of_at_most(family, n_groups, progress)
        step = recipe.steps[-1]
        fresh = self._afresh(recipe.before_last_step, family, progress)
        if step.is_split:
            indices = self._indices(recipe.before_last_step, family, fresh, progress)
            return family.split(fresh, int(indices[step.groups[0]].argmax()), progress) or fresh
        original, found, weights = self._compared(recipe, family, fresh, progress)
        inside = found @ (weights * original[step.groups[0]])
        is_mostly_inside = inside > found @ weights / 2
        parts = [int(g) for g in np.argsort(-inside)[: len(step.groups)] if is_mostly_inside[g]]
        return family.merged(fresh, sorted(parts), progress) if len(parts) > 1 else fresh

    def _indices(
        self, recipe: Recipe, family: Divider[Any], fresh: Any, progress: Progress
    ) -> Floats:
        return jaccard_indices(*self._compared(recipe, family, fresh, progress))

    def _compared(
        self, recipe: Recipe, family: Divider[Any], fresh: Any, progress: Progress
    ) -> tuple[Floats, Floats, Floats]:
        """Return the placed rows' memberships in a solution and in a fresh one, and the weights."""
        placed = self.subsampling.placed_rows
        original = memberships(self.members(recipe, progress), placed)
        found = memberships(family.members(fresh, progress), np.arange(len(placed)))
        return original, found, self.sampling.case_weights[placed]


def _of_at_most(family: Divider[S], n_groups: int, progress: Progress) -> S:
    """Fit so many groups or, if a subsample has too few different rows, as many as it can."""
    for count in range(n_groups, 2, -1):
        with suppress(OutcropError):
            return family.of_count(count, progress)
    return family.of_count(min(n_groups, 2), progress)
