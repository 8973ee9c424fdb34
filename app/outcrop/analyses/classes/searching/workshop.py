"""Running tries side by side within a budget, and polishing a good fit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter, cycle_work, score_to_beat
from outcrop.analyses.classes.fitting.mixture import Summary
from outcrop.analyses.classes.fitting.structure import Model
from outcrop.analyses.classes.fitting.survey import Survey, survey
from outcrop.analyses.classes.searching import moves
from outcrop.analyses.classes.searching.blocks import with_best_blocks
from outcrop.analyses.classes.searching.moves import Move
from outcrop.analyses.classes.searching.starts import MOST_CYCLES
from outcrop.analyses.classes.searching.tree import with_best_tree
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import ROWS_PER_TASK, map_in_threads

Answer = TypeVar("Answer")
Task = Callable[[Fitter], Answer]

MOST_CLASSES = 50
"""Unless more are asked for."""
_TASK_BUDGET = 0.25
_WORK_WORTH_THREADS = 2.5e-4  # in a cycle; below it, threads only queue for the interpreter
_SCREENING_CYCLES = 4
_FOLLOWED = 4
_LEAST_GAIN = 0.05
_SPURIOUS = 0.4  # an overlap at which more rows are unlikely to keep two classes apart


@dataclass(frozen=True)
class Goal:
    models: tuple[Model, ...]
    n_classes: int | None
    counts_tiny: bool
    """Whether a class of an outlier or two counts towards `n_classes`."""

    def count(self, fit: Fit) -> int:
        is_passed_over = fit.is_tiny & (not self.counts_tiny)
        if self.n_classes:
            is_passed_over |= fit.is_idle
        return fit.n_classes - int(is_passed_over.sum())

    def merit(self, fit: Fit) -> tuple[int, float]:
        """Nearness to the number of classes asked for comes before the score."""
        if not self.n_classes:
            return 0, fit.score
        n_idle = int((fit.is_idle & ~fit.is_tiny).sum())
        return -abs(self.count(fit) - self.n_classes) - n_idle, fit.score

    def improves(self, fit: Fit, before: Fit) -> bool:
        miss, score = self.merit(before)
        return self.merit(fit) > (miss, score_to_beat(score, _LEAST_GAIN))


class Workshop:
    """`on_fits` hears of every batch of finished fits, in an order that threads do not change."""

    def __init__(
        self,
        cases: Cases,
        goal: Goal,
        rng: np.random.Generator,
        progress: Progress,
        on_fits: Callable[[Sequence[Fit]], None],
    ) -> None:
        self.cases, self.goal, self.rng, self.progress = cases, goal, rng, progress
        self._on_fits = on_fits
        self.work = 0.0
        has_covariance = goal.models != ("independent",)
        typical = cycle_work(cases, 5, has_covariance, len(cases.codes))
        # On many rows, each E step has threads of its own.
        self._uses_threads = typical > _WORK_WORTH_THREADS and cases.n_rows <= ROWS_PER_TASK

    def has_time(self, until: float) -> bool:
        return self.work < until and not self.progress.settling

    def run(self, tasks: Sequence[Task[Answer]], budget: float = _TASK_BUDGET) -> list[Answer]:
        def work(task: Task[Answer]) -> tuple[Answer, float]:
            fitter = Fitter(self.cases, self.progress, budget)
            return task(fitter), fitter.work

        if self._uses_threads and len(tasks) > 1:
            outcomes = map_in_threads(work, tasks, self.progress)
        else:
            outcomes = list(map(work, tasks))
        self.work += sum(spent for _, spent in outcomes)
        return [answer for answer, _ in outcomes]

    def fit(self, tasks: Sequence[Task[Fit]], budget: float = _TASK_BUDGET) -> list[Fit]:
        fits = self.run(tasks, budget)
        self._on_fits(fits)
        return fits

    def polished(self, fit: Fit, until: float, only_growing: bool = False) -> Fit:
        """Make the best move while the score rises."""
        while self.has_time(until):
            found = self._best_of(self._moves(fit, only_growing))
            if not (found and self.goal.improves(found, fit)):
                found = self._restructured(fit)
            if not (found and self.goal.improves(found, fit)):
                break
            fit = found
        return fit

    def _best_of(self, candidates: list[Move]) -> Fit | None:
        """Each gets a few cycles, and the most promising go on."""
        screened = self.run([partial(_started, move) for move in candidates])
        # A new class is slow to prove itself, so the best of those goes on in any case.
        largest = sorted(screened, key=lambda fit: (fit.n_classes, fit.score))[-1:]
        best = sorted(screened, key=self.goal.merit, reverse=True)[: _FOLLOWED - 1]
        fits = self.fit([partial(resumed, fit) for fit in dict.fromkeys([*best, *largest])])
        return max(fits, key=self.goal.merit, default=None)

    def _restructured(self, fit: Fit) -> Fit | None:
        if fit.model not in ("block", "tree") or (
            self.cases.codes and self.cases.n_rows > ROWS_PER_TASK
        ):
            return None
        search = with_best_tree if fit.model == "tree" else with_best_blocks
        return self.fit([lambda fitter: search(fitter, fit, n_rounds=1)])[0]

    def _moves(self, fit: Fit, only_growing: bool) -> list[Move]:
        start, wanted = Move(fit.structure, fit.summary), self.goal.n_classes
        room = max(MOST_CLASSES, (wanted or 0) + 10) - fit.n_classes
        [found] = self.run([partial(_surveyed, fit)])
        candidates = []
        if room > 0:
            row = np.array([found.log_likelihoods.argmin()])
            home = int(found.labels[row[0]])
            candidates += self.run([lambda fitter: moves.setting_apart(fitter, fit, row, home)])
        splits = self._splits(fit, found)[: max(room, 0)]
        promising = {c: halves for gain, c, halves in splits if gain > 0}
        if len(promising) > 1 and not wanted:
            candidates.append(start.replacing(promising))
        n_tried = min(len(promising), _FOLLOWED) if only_growing else _FOLLOWED
        grown = [start.replacing({c: halves}) for _, c, halves in splits[:n_tried]]
        candidates += grown
        candidates += moves.merges(fit, found.overlaps, _SPURIOUS if only_growing else 0)
        if only_growing or fit.n_classes == 1:
            return candidates
        # Those that others could most easily stand in for.
        spare = np.argsort(fit.summary.weights * found.overlaps.diagonal())[: 2 * _FOLLOWED]
        candidates += map(start.without, spare.tolist())
        if wanted and grown:
            candidates += map(grown[0].without, range(fit.n_classes - 1))
        return candidates

    def _splits(self, fit: Fit, found: Survey) -> list[tuple[float, int, Summary]]:
        """The gain, the class and its halves; best first."""

        def split(c: int, rng: np.random.Generator, fitter: Fitter) -> tuple[float, Summary] | None:
            return moves.split(fitter, fit, np.flatnonzero(found.labels == c), c, rng)

        rngs = self.rng.spawn(fit.n_classes)
        answers = self.run([partial(split, c, rng) for c, rng in enumerate(rngs)])
        splits = [(answer[0], c, answer[1]) for c, answer in enumerate(answers) if answer]
        return sorted(splits, key=lambda split: -split[0])


def resumed(fit: Fit, fitter: Fitter) -> Fit:
    return fitter.converge_from(fit.structure, fit.summary, MOST_CYCLES)


def _started(move: Move, fitter: Fitter) -> Fit:
    return fitter.converge_from(move.structure, move.summary, _SCREENING_CYCLES)


def _surveyed(fit: Fit, fitter: Fitter) -> Survey:
    mixture = fit.mixture
    n_tables = len(mixture.tables.blocks)
    fitter.work += 2 * cycle_work(fitter.cases, fit.n_classes, mixture.is_covariant, n_tables)
    return survey(fitter.cases, mixture, fitter.progress)
