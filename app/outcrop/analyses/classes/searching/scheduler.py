"""Running fits side by side within a budget, and refining a good one by split-and-merge moves."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from outcrop.analyses.classes.fitting.assignments import Assignments, assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit, typical_cycle_work
from outcrop.analyses.classes.searching import moves
from outcrop.analyses.classes.searching.blocks import with_best_blocks
from outcrop.analyses.classes.searching.goal import SearchGoal
from outcrop.analyses.classes.searching.initialisation import MOST_CYCLES
from outcrop.analyses.classes.searching.moves import Halves, Move
from outcrop.analyses.classes.searching.tree import with_best_tree
from outcrop.runtime.blas import one_blas_thread
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import ROWS_PER_TASK, map_in_threads

Output = TypeVar("Output")
Task = Callable[[Fitter], Output]

MOST_CLASSES = 50
"""The limit on the search, unless more are asked for."""
_TASK_BUDGET = 0.25
_WORK_WORTH_THREADS = 1.5e-4  # in a cycle; below it, threads only queue for the interpreter
_SCREENING_CYCLES = 4
_MOVES_CONVERGED = 4
_SPURIOUS_OVERLAP = 0.4  # an overlap at which more rows are unlikely to keep two classes apart


class FitScheduler:
    """Runs batches of fitting tasks, in threads where that pays, and counts their work.

    `on_fits` is called with every batch of finished fits, in an order that threads do not change.
    """

    def __init__(
        self,
        cases: Cases,
        goal: SearchGoal,
        rng: np.random.Generator,
        progress: Progress,
        on_fits: Callable[[Sequence[MixtureFit]], None],
    ) -> None:
        self.cases = cases
        self.goal = goal
        self.rng = rng
        self.progress = progress
        self._on_fits = on_fits
        self.work = 0.0
        typical = typical_cycle_work(cases, goal.models)
        # On many rows, each E step has threads of its own.
        self._uses_threads = typical > _WORK_WORTH_THREADS and cases.n_rows <= ROWS_PER_TASK

    def has_budget(self, until: float) -> bool:
        """Return whether the work is still below `until`, and the analyst has not asked to stop."""
        return self.work < until and not self.progress.settling

    def run(self, tasks: Sequence[Task[Output]], budget: float = _TASK_BUDGET) -> list[Output]:
        """Run each task with its own fitter and budget, and return the outputs in order."""

        def work(task: Task[Output]) -> tuple[Output, float]:
            fitter = Fitter(self.cases, self.progress, budget)
            return task(fitter), fitter.work

        if self._uses_threads and len(tasks) > 1:
            with one_blas_thread():
                outcomes = map_in_threads(work, tasks, self.progress)
        else:
            outcomes = list(map(work, tasks))
        self.work += sum(spent for _, spent in outcomes)
        return [output for output, _ in outcomes]

    def fit(
        self, tasks: Sequence[Task[MixtureFit]], budget: float = _TASK_BUDGET
    ) -> list[MixtureFit]:
        """Run tasks that give fits, and pass those to `on_fits`."""
        fits = self.run(tasks, budget)
        self._on_fits(fits)
        return fits

    def refined(self, fit: MixtureFit, until: float, only_growing: bool = False) -> MixtureFit:
        """Make the best move while the score rises, and the work is below `until`.

        With `only_growing`, no class is deleted, and only those that overlap heavily are merged.
        """
        while self.has_budget(until):
            candidate = self._best_of(self._moves(fit, only_growing))
            if not (candidate and self.goal.improves(candidate, fit)):
                candidate = self._restructured(fit)
            if not (candidate and self.goal.improves(candidate, fit)):
                break
            fit = candidate
        return fit

    def _best_of(self, candidates: list[Move]) -> MixtureFit | None:
        """Give each move a few cycles, converge the most promising, and return the best."""
        screened = self.run([partial(_screening_task, move) for move in candidates])
        # A new class is slow to prove itself, so the best of those goes on in any case.
        largest = sorted(screened, key=lambda fit: (fit.n_classes, fit.score))[-1:]
        best = sorted(screened, key=self.goal.rank_key, reverse=True)[: _MOVES_CONVERGED - 1]
        fits = self.fit([partial(resumed, fit) for fit in dict.fromkeys([*best, *largest])])
        return max(fits, key=self.goal.rank_key, default=None)

    def _restructured(self, fit: MixtureFit) -> MixtureFit | None:
        is_too_slow = bool(self.cases.codes) and self.cases.n_rows > ROWS_PER_TASK
        if fit.model not in ("block", "tree") or is_too_slow:
            return None
        search = with_best_tree if fit.model == "tree" else with_best_blocks
        return self.fit([lambda fitter: search(fitter, fit, n_iterations=1)])[0]

    def _moves(self, fit: MixtureFit, only_growing: bool) -> list[Move]:
        start = Move(fit.structure, fit.statistics)
        wanted = self.goal.n_classes
        room = max(MOST_CLASSES, (wanted or 0) + 10) - fit.n_classes
        [assignments] = self.run([partial(_assign_task, fit)])
        candidates = []
        if room > 0:
            row = np.array([assignments.log_likelihoods.argmin()])
            sibling = int(assignments.labels[row[0]])
            candidates += self.run([lambda fitter: moves.setting_apart(fitter, fit, row, sibling)])
        splits = self._splits(fit, assignments)[: max(room, 0)]
        promising = {c: halves.statistics for c, halves in splits if halves.gain > 0}
        if len(promising) > 1 and not wanted:
            candidates.append(start.replacing(promising))
        n_tried = min(len(promising), _MOVES_CONVERGED) if only_growing else _MOVES_CONVERGED
        grown = [start.replacing({c: halves.statistics}) for c, halves in splits[:n_tried]]
        candidates += grown
        least_overlap = _SPURIOUS_OVERLAP if only_growing else 0
        candidates += moves.merges(fit, assignments.overlaps, least_overlap)
        if only_growing or fit.n_classes == 1:
            return candidates
        # Those that others could most easily stand in for.
        redundant_first = np.argsort(fit.statistics.weights * assignments.overlaps.diagonal())
        candidates += map(start.without, redundant_first[: 2 * _MOVES_CONVERGED].tolist())
        if wanted and grown:
            candidates += map(grown[0].without, range(fit.n_classes - 1))
        return candidates

    def _splits(self, fit: MixtureFit, assignments: Assignments) -> list[tuple[int, Halves]]:
        """Return each class that can be split with its halves, the greatest gain first."""

        def split(c: int, rng: np.random.Generator, fitter: Fitter) -> Halves | None:
            return moves.split(fitter, fit, np.flatnonzero(assignments.labels == c), c, rng)

        rngs = self.rng.spawn(fit.n_classes)
        outputs = self.run([partial(split, c, rng) for c, rng in enumerate(rngs)])
        splits = [(c, halves) for c, halves in enumerate(outputs) if halves]
        return sorted(splits, key=lambda split: -split[1].gain)


def resumed(fit: MixtureFit, fitter: Fitter) -> MixtureFit:
    """Run EM on from where a fit ended."""
    return fitter.converge_from(fit.structure, fit.statistics, MOST_CYCLES)


def _screening_task(move: Move, fitter: Fitter) -> MixtureFit:
    return fitter.converge_from(move.structure, move.statistics, _SCREENING_CYCLES)


def _assign_task(fit: MixtureFit, fitter: Fitter) -> Assignments:
    fitter.work += 2 * fitter.cycle_work(fit.mixture)
    return assign(fitter.cases, fit.mixture, fitter.progress)
