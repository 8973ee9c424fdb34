"""The best fits that a search has found so far."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.structure import ModelType
from outcrop.analyses.classes.searching.goal import SearchGoal

_KEPT_OF_A_KIND = 2
_SAME_OPTIMUM = 0.05  # the share of the rows by which the sizes of the classes may differ


@dataclass(frozen=True)
class Shortlist:
    """The best two distinct fits for each model and number of classes."""

    goal: SearchGoal
    fits: tuple[MixtureFit, ...] = ()
    """Best first. An optimum that was reached many times is here once."""

    def adding(self, fits: Iterable[MixtureFit]) -> "Shortlist":
        """Return the shortlist after these fits have competed for a place on it."""
        kinds: dict[tuple[ModelType, int], list[MixtureFit]] = {}
        kept = []
        for fit in sorted([*self.fits, *fits], key=self.goal.rank_key, reverse=True):
            alike = kinds.setdefault((fit.model, fit.n_classes), [])
            if len(alike) < _KEPT_OF_A_KIND and _is_new(fit, alike):
                alike.append(fit)
                kept.append(fit)
        return replace(self, fits=tuple(kept))

    def best(self, *models: ModelType, most: int = 1) -> list[MixtureFit]:
        """Return the best fits of these models, with each number of classes at most once."""
        by_count: dict[int, MixtureFit] = {}
        for fit in self.fits:
            if fit.model in models:
                by_count.setdefault(fit.n_classes, fit)
        return list(by_count.values())[:most]

    def distinct_fits(self, most: int) -> list[MixtureFit]:
        """Return the best fits that divide the rows differently, in the goal's models.

        Fits of other models only served as starts. A fit that is further than the best from the
        number of classes asked for is left out.
        """
        distinct: list[MixtureFit] = []
        for fit in self.fits:
            if fit.model in self.goal.models and _is_new(fit, distinct):
                distinct.append(fit)
            if len(distinct) == most:
                break
        rank_key = self.goal.rank_key
        return [fit for fit in distinct if rank_key(fit)[0] == rank_key(distinct[0])[0]]


def _is_new(fit: MixtureFit, known: Iterable[MixtureFit]) -> bool:
    return not any(_are_same_optimum(fit, other) for other in known)


def _are_same_optimum(fit: MixtureFit, other: MixtureFit) -> bool:
    """Return whether two fits have classes of nearly the same sizes, outliers aside."""
    sizes, others = (np.sort(one.statistics.weights[~one.is_tiny]) for one in (fit, other))
    return len(sizes) == len(others) and np.abs(sizes - others).sum() < _SAME_OPTIMUM * sizes.sum()
