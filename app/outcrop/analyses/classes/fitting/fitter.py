"""Running EM from a start to a local optimum, while counting the work that it takes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core_cy.em_cycles import Convergence
from core_cy.normals import LEAST_COVARIANT_WEIGHT
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture, SufficientStatistics
from outcrop.analyses.classes.fitting.structure import ModelType, Structure
from outcrop.analyses.classes.fitting.tables import discrete_terms
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Codes, Floats, Integers, Mask

_TOLERANCE = 1e-5  # in the log likelihood of a row
_FEWEST_CYCLES_ON_A_BUDGET = 3
_WORK_BETWEEN_CHECKS = 0.02  # for Cancel, in nominal seconds
_LEAST_RELATIVE_GAIN = 1e-10  # well above the rounding error of a score
_MOST_COVARIANCES = 6_000_000  # the E step holds up to 64 bytes for each


@dataclass(frozen=True, eq=False)
class MixtureFit:
    """A mixture that EM has fitted to some cases, with its Cheeseman-Stutz score."""

    cases: Cases
    structure: Structure
    mixture: Mixture
    statistics: SufficientStatistics
    """From the E step under `mixture`. Reals in different blocks have a covariance of 0."""
    score: float

    @property
    def model(self) -> ModelType:
        return self.structure.model

    @property
    def n_classes(self) -> int:
        return self.structure.n_classes

    @property
    def is_tiny(self) -> Mask:
        """Which classes hold only an outlier or two, (n_classes,). The largest never does."""
        sizes = self.sizes
        return np.asarray((sizes < LEAST_COVARIANT_WEIGHT) & (sizes < sizes.max()))

    @cached_property
    def sizes(self) -> Floats:
        """The expected number of rows in each class, whatever their case weights, (n_classes,)."""
        if self.cases.case_weights is None:
            return self.statistics.weights
        return steps.e_step(self.cases.with_weights(None), self.mixture, Progress()).weights

    @cached_property
    def is_unassigned(self) -> Mask:
        """Which classes are no row's likeliest, (n_classes,)."""
        labels = assign(self.cases, self.mixture, Progress()).labels
        return np.asarray(np.bincount(labels, minlength=self.n_classes) == 0)


class Fitter:
    """Runs EM on some cases, within a budget of work.

    Work is counted in nominal seconds, from sizes alone, so that a seed repeats exactly.
    """

    def __init__(self, cases: Cases, progress: Progress, budget: float = math.inf) -> None:
        self.cases = cases
        self.progress = progress
        self.budget = budget
        self.work = 0.0

    @property
    def is_out_of_budget(self) -> bool:
        """Whether the budget is used up, or the analyst has asked for the best so far."""
        return self.work >= self.budget or self.progress.settling

    def e_step(self, mixture: Mixture, blocks: Codes | None = None) -> SufficientStatistics:
        """Do `steps.e_step`, and count its work."""
        self.work += self.cycle_work(mixture)
        return steps.e_step(self.cases, mixture, self.progress, blocks)

    def hard_statistics(self, mixture: Mixture, labels: Integers) -> SufficientStatistics:
        """Return the sufficient statistics with each row wholly in the class of its label.

        The mixture only imputes missing cells. `labels` is (n_rows,).
        """
        self.work += self.cycle_work(mixture)
        return steps.e_step(self.cases, mixture, self.progress, labels=labels)

    def converge(self, structure: Structure, mixture: Mixture, most_cycles: int) -> MixtureFit:
        """Run EM from a mixture until it converges, or the cycles or the budget run out.

        A class whose weight falls below half of a row is deleted.
        """
        cases = self.cases
        least_weight = cases.least_class_weight
        statistics = self.e_step(mixture, structure.block_numbers)
        convergence = Convergence(_TOLERANCE * cases.total_weight, statistics.log_likelihood)
        while True:
            n_done = convergence.n_cycles
            weights = statistics.weights.tolist()
            if min(weights) < least_weight < max(weights):
                surviving = np.flatnonzero(statistics.weights >= least_weight).tolist()
                structure = structure.keeping(surviving)
                statistics = statistics.take(surviving)
            elif (
                convergence.is_reached()
                or n_done >= most_cycles
                or (self.is_out_of_budget and n_done >= _FEWEST_CYCLES_ON_A_BUDGET)
            ):
                score = steps.score(cases, structure, statistics)
                return MixtureFit(cases, structure, mixture, statistics, score)
            allowance = min(self.budget - self.work, _WORK_BETWEEN_CHECKS)
            n_allowed = min(int(allowance / self.cycle_work(mixture)), most_cycles - n_done)
            mixture, statistics = steps.cycles(
                cases, structure, statistics, convergence, max(n_allowed, 1), self.progress
            )
            self.work += (convergence.n_cycles - n_done) * self.cycle_work(mixture)

    def converge_from(
        self, structure: Structure, statistics: SufficientStatistics, most_cycles: int
    ) -> MixtureFit:
        """Run EM, starting with an M step on these statistics."""
        mixture = steps.m_step(self.cases, structure, statistics)
        return self.converge(structure, mixture, most_cycles)

    def converge_as(self, mixture: Mixture, structure: Structure, most_cycles: int) -> MixtureFit:
        """Fit a structure, starting from the responsibilities under a mixture of another."""
        tables = discrete_terms(structure).tables
        mixture = mixture.gathering(tables, structure.is_covariant)
        statistics = self.e_step(mixture, structure.block_numbers)
        return self.converge_from(structure, statistics, most_cycles)

    def cycle_work(self, mixture: Mixture) -> float:
        """Return the cost of a cycle of EM from this mixture."""
        n_tables = len(mixture.tables.blocks)
        return cycle_work(self.cases, mixture.n_classes, mixture.is_covariant, n_tables)


def score_to_beat(score: float, least_gain: float) -> float:
    """Return what a better score must exceed, so that rounding error never counts as a gain."""
    return score + max(least_gain, _LEAST_RELATIVE_GAIN * abs(score))


def has_room_for_covariances(cases: Cases, n_classes: int) -> bool:
    """Return whether a covariance matrix of all the reals for each class is light enough."""
    return n_classes * cases.n_reals**2 <= _MOST_COVARIANCES


def typical_cycle_work(cases: Cases, models: tuple[ModelType, ...]) -> float:
    """Return the cost of a cycle of EM with five classes, in the dearest of these models."""
    is_covariant = models != ("independent",)
    return cycle_work(cases, n_classes=5, is_covariant=is_covariant, n_tables=len(cases.codes))


def cycle_work(cases: Cases, n_classes: int, is_covariant: bool, n_tables: int) -> float:
    """Return the cost of one cycle of EM, in nominal seconds.

    The nanoseconds here are roughly those of one core. Only their proportions matter.
    """
    n_reals = cases.n_reals
    n_rows = max(cases.n_rows, 1)
    per_class = 2_000.0
    per_row_and_class = 2 + 0.3 * n_reals + 0.5 * n_tables + 25 * cases.n_censored / n_rows
    if is_covariant:
        n_missing = cases.n_unknown_reals / n_rows
        per_class += 1_000 * n_reals + 100 * n_reals**2 + 2 * n_reals**3
        per_row_and_class += 0.1 * n_reals**2 + n_missing * (50 + 2 * n_reals + 3 * n_missing**2)
        per_row_and_class += cases.n_censored / n_rows * (40 + n_missing**2)
    per_row = 3 + n_reals + n_tables + n_classes * per_row_and_class
    return 1e-9 * (70_000 + n_classes * per_class + cases.n_rows * per_row)
