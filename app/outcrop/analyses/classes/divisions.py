"""The solutions of Classes as they are shown: numbered, tested, and with the rows placed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.classes.criteria import criteria_of
from outcrop.analyses.classes.grouping import ClassGrouping
from outcrop.analyses.classes.model import ClassesModel, Placement
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.analyses.classes.refitting import FreshSolutions
from outcrop.analyses.classes.solution import Solution
from outcrop.analyses.classes.solutions import Solutions
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.solutions.family import Criterion
from outcrop.table.arrays import Integers


@dataclass(frozen=True, eq=False)
class Division:
    """A solution whose groups all have rows. Every part numbers the groups as they are shown."""

    solution: Solution
    grouping: ClassGrouping
    model: ClassesModel
    members: list[Integers]


class Divisions:
    """The `SolutionFamily` of Classes."""

    def __init__(self, solutions: Solutions, parameters: ClassesParameters) -> None:
        self.solutions = solutions
        self._parameters = parameters
        self._cases = solutions.prepared.cases
        self._divisions: dict[Solution, Division] = {}
        self._criteria: dict[Division, dict[Criterion, float]] = {}
        self._last_placed: tuple[ClassesModel, Placement] | None = None

    def counts(self, progress: Progress) -> Sequence[int]:
        return self.solutions.counts

    def of_count(self, count: int | None, progress: Progress) -> Division:
        solution = self._solution_of(count, progress)
        if solution not in self._divisions:
            self._divisions[solution] = self._as_found(solution, progress)
        return self._divisions[solution]

    def merged(self, division: Division, groups: Sequence[int], progress: Progress) -> Division:
        solution = division.solution.merged(groups)
        return self._after_step(division, solution, groups, progress)

    def split(self, division: Division, group: int, progress: Progress) -> Division | None:
        solution = self.solutions.split(division.solution, group, progress)
        if solution is None:
            return None
        weights = np.bincount(solution.group_of + 1, solution.fit.statistics.weights)[1:]
        if weights[-1] > weights[group]:
            order = np.arange(solution.n_groups)
            order[[group, -1]] = order[[-1, group]]
            solution = solution.renumbered(np.append(order, -1)[solution.group_of])
        after = self._after_step(division, solution, [group], progress)
        return after if all(map(len, after.members)) else None

    def members(self, division: Division, progress: Progress) -> Sequence[Integers]:
        return division.members

    def criteria(self, division: Division, progress: Progress) -> dict[Criterion, float]:
        if division not in self._criteria:
            probabilities = self.placement(division.model, progress).probabilities
            weights = self.solutions.prepared.sampling.weights
            self._criteria[division] = criteria_of(division.solution, probabilities, weights)
        return self._criteria[division]

    def refitted(
        self, rows: Integers, placed: Integers, seed: int, progress: Progress
    ) -> FreshSolutions:
        return FreshSolutions(
            self.solutions.prepared,
            rows,
            placed,
            seed=seed,
            original_of=self._solution_of,
        )

    def placement(self, model: ClassesModel, progress: Progress) -> Placement:
        """Place all the rows. Only the last placement is kept, since each can be very large."""
        last = self._last_placed
        if last is None or last[0] is not model:
            last = self._last_placed = model, model.place(self._cases, progress)
        return last[1]

    def _solution_of(self, count: int | None, progress: Progress) -> Solution:
        solutions = self.solutions
        if count is None or count == solutions.prepared.goal.n_classes:
            return solutions.default
        if self._parameters.joins:
            return solutions.of_count(count, progress)
        is_default = count == solutions.default.n_groups
        return solutions.default if is_default else solutions.unjoined_of_count(count, progress)

    def _as_found(self, solution: Solution, progress: Progress) -> Division:
        grouping = self.solutions.grouping(solution, self._parameters.significance, progress)
        while True:
            division = self._placed(solution, grouping, self._model(solution, grouping), progress)
            # Its neighbours together, or the runners-up, may outvote a group in every row.
            occupied = [group for group, rows in enumerate(division.members) if len(rows)]
            if len(occupied) in (0, grouping.n_groups):
                return division
            grouping = grouping.renumbered(occupied)

    def _after_step(
        self, before: Division, solution: Solution, groups: Sequence[int], progress: Progress
    ) -> Division:
        """Test a solution that was made by hand, whose groups keep its own order."""
        grouping = self.solutions.grouping(solution, self._parameters.significance, progress)
        a_class_of_each = [solution.group_of.tolist().index(g) for g in range(solution.n_groups)]
        grouping = grouping.renumbered(grouping.group_of[a_class_of_each].tolist())
        model = self._model(solution, grouping)
        model = replace(model, before_step=before.model, regrouped=tuple(groups))
        return self._placed(solution, grouping, model, progress)

    def _model(self, solution: Solution, grouping: ClassGrouping) -> ClassesModel:
        prepared = self.solutions.prepared
        fits = self.solutions.fits
        is_averaged = self._parameters.predict_with == "average" and solution.fit is fits[0]
        averaged = fits if is_averaged else [solution.fit]
        model = ClassesModel.of(averaged, grouping.group_of, prepared.sample, self._cases.n_rows)
        return replace(model, skips_nearly_blank=prepared.skips_nearly_blank)

    def _placed(
        self, solution: Solution, grouping: ClassGrouping, model: ClassesModel, progress: Progress
    ) -> Division:
        labels = self.placement(model, progress).labels
        groups = range(grouping.n_groups)
        members = map_in_threads(lambda group: np.flatnonzero(labels == group), groups, progress)
        return Division(solution.renumbered(grouping.group_of), grouping, model, members)
