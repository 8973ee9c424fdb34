"""The best fits so far."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.structure import Model
from outcrop.analyses.classes.searching.workshop import Goal

_KEPT_OF_A_KIND = 2
_SAME_PEAK = 0.05  # the share of the rows by which the sizes of the classes may differ


@dataclass(frozen=True)
class Shortlist:
    goal: Goal
    fits: tuple[Fit, ...] = ()
    """Best first. A peak that was reached many times is here once."""

    def adding(self, fits: Iterable[Fit]) -> "Shortlist":
        kinds: dict[tuple[Model, int], list[Fit]] = {}
        kept = []
        for fit in sorted([*self.fits, *fits], key=self.goal.merit, reverse=True):
            alike = kinds.setdefault((fit.model, fit.n_classes), [])
            if len(alike) < _KEPT_OF_A_KIND and not any(are_one(fit, other) for other in alike):
                alike.append(fit)
                kept.append(fit)
        return replace(self, fits=tuple(kept))

    def best(self, *models: Model, most: int = 1) -> list[Fit]:
        """Of these models, with each number of classes at most once."""
        by_count: dict[int, Fit] = {}
        for fit in self.fits:
            if fit.model in models:
                by_count.setdefault(fit.n_classes, fit)
        return list(by_count.values())[:most]

    def answers(self, most: int) -> list[Fit]:
        """Those that divide the rows differently. Fits of other models were stepping stones."""
        answers: list[Fit] = []
        for fit in self.fits:
            if fit.model in self.goal.models and not any(are_one(fit, one) for one in answers):
                answers.append(fit)
            if len(answers) == most:
                break
        return [f for f in answers if self.goal.merit(f)[0] == self.goal.merit(answers[0])[0]]


def are_one(fit: Fit, other: Fit) -> bool:
    sizes, others = (np.sort(one.summary.weights[~one.is_tiny]) for one in (fit, other))
    return len(sizes) == len(others) and np.abs(sizes - others).sum() < _SAME_PEAK * sizes.sum()
