"""EM from a start to a peak, with an account of the work that it takes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from core_cy.normals import LEAST_COVARIANT_WEIGHT, LEAST_WEIGHT
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture, Summary
from outcrop.analyses.classes.fitting.structure import Model, Structure
from outcrop.analyses.classes.fitting.survey import survey
from outcrop.analyses.classes.fitting.tables import discrete_terms
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Codes, Integers, Mask

_CALM_CHANGE = 1e-5  # in the log likelihood of a row
_CALM_CYCLES = 3
_FEWEST_CYCLES_ON_A_BUDGET = 3
_RELATIVE_TOLERANCE = 1e-10  # well above the rounding error of a score


@dataclass(frozen=True, eq=False)
class Fit:
    cases: Cases
    structure: Structure
    mixture: Mixture
    summary: Summary
    """Of the E step under `mixture`. Reals in different blocks have a covariance of 0."""
    score: float

    @property
    def model(self) -> Model:
        return self.structure.model

    @property
    def n_classes(self) -> int:
        return self.structure.n_classes

    @property
    def is_tiny(self) -> Mask:
        """The classes that hold only an outlier or two. The heaviest never counts as one."""
        weights = self.summary.weights
        return np.asarray((weights < LEAST_COVARIANT_WEIGHT) & (weights < weights.max()))

    @cached_property
    def is_idle(self) -> Mask:
        """The classes that are no row's likeliest."""
        labels = survey(self.cases, self.mixture, Progress()).labels
        return np.asarray(np.bincount(labels, minlength=self.n_classes) == 0)


class Fitter:
    """Work is counted in nominal seconds, from sizes alone, so that a seed repeats exactly."""

    def __init__(self, cases: Cases, progress: Progress, budget: float = math.inf) -> None:
        self.cases, self.progress, self.budget = cases, progress, budget
        self.work = 0.0

    @property
    def is_spent(self) -> bool:
        return self.work >= self.budget or self.progress.settling

    def expect(self, mixture: Mixture, blocks: Codes | None = None) -> Summary:
        n_tables = len(mixture.tables.blocks)
        self.work += cycle_work(self.cases, mixture.n_classes, mixture.is_covariant, n_tables)
        return steps.expect(self.cases, mixture, self.progress, blocks)

    def summarise(self, mixture: Mixture, labels: Integers) -> Summary:
        """With each row wholly in its class. The mixture only fills in missing cells."""
        parts = []
        for c in range(mixture.n_classes):
            part = Fitter(self.cases.take(labels == c), self.progress)
            parts.append(part.expect(mixture.take([c])))
            self.work += 2 * part.work  # picking out the rows costs as much again
        return replace(reduce(Summary.followed_by, parts), entropy=sum(p.entropy for p in parts))

    def converge(self, structure: Structure, mixture: Mixture, most_cycles: int) -> Fit:
        """A class that fades away is deleted."""
        n_cycles = n_calm = 0
        before = -math.inf
        while True:
            summary = self.expect(mixture, structure.block_numbers)
            n_cycles += 1
            is_calm = abs(summary.log_likelihood - before) < _CALM_CHANGE * self.cases.n_rows
            n_calm, before = n_calm + 1 if is_calm else 0, summary.log_likelihood
            weights = summary.weights.tolist()
            if min(weights) < LEAST_WEIGHT < max(weights):
                living = np.flatnonzero(summary.weights >= LEAST_WEIGHT).tolist()
                structure, summary = structure.keeping(living), summary.take(living)
            elif (
                n_calm >= _CALM_CYCLES
                or n_cycles >= most_cycles
                or (self.is_spent and n_cycles >= _FEWEST_CYCLES_ON_A_BUDGET)
            ):
                score = steps.score(self.cases, structure, summary)
                return Fit(self.cases, structure, mixture, summary, score)
            mixture = steps.maximise(self.cases, structure, summary)

    def converge_from(self, structure: Structure, summary: Summary, most_cycles: int) -> Fit:
        mixture = steps.maximise(self.cases, structure, summary)
        return self.converge(structure, mixture, most_cycles)

    def recast(self, mixture: Mixture, structure: Structure, most_cycles: int) -> Fit:
        """Fit a structure, starting from the memberships that a mixture of another gives."""
        tables = discrete_terms(structure).tables
        mixture = mixture.tallying(tables, structure.is_covariant)
        summary = self.expect(mixture, structure.block_numbers)
        return self.converge_from(structure, summary, most_cycles)


def score_to_beat(score: float, least_gain: float) -> float:
    """Return what a better score must exceed, so that rounding error never counts as a gain."""
    return score + max(least_gain, _RELATIVE_TOLERANCE * abs(score))


def cycle_work(cases: Cases, n_classes: int, is_covariant: bool, n_tables: int) -> float:
    """The nanoseconds here are roughly those of one core. Only their proportions matter."""
    n_reals = cases.n_reals
    per_class, per_row_and_class = 2_000.0, 2 + 0.3 * n_reals + 0.5 * n_tables
    if is_covariant:
        n_missing = cases.n_missing_reals / max(cases.n_rows, 1)
        per_class += 1_000 * n_reals + 100 * n_reals**2 + 2 * n_reals**3
        per_row_and_class += 0.1 * n_reals**2 + n_missing * (50 + 2 * n_reals + 3 * n_missing**2)
    per_row = 3 + n_reals + n_tables + n_classes * per_row_and_class
    return 1e-9 * (70_000 + n_classes * per_class + cases.n_rows * per_row)
