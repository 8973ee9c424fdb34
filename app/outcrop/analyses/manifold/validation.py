"""How much a recipe explains of rows that it has not seen, and the choices that rest on that.

On the rows that it was fitted to, a narrow enough kernel explains everything, even of noise.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from outcrop.analyses.manifold.components import PCA, Recipe, find_components
from outcrop.analyses.manifold.directions import MOST_ROWS_FOR_CONTIGUITY
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.sample import Study
from outcrop.analyses.manifold.space import Space, squares
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

_TOLERATED_LOSS = 0.005  # to PCA, in the first component
_ENOUGH, _LEAST_GAIN = 0.95, 0.05
_BETTER_THAN_EVEN = 1.25


@dataclass(frozen=True, eq=False)
class HeldOut:
    squares: Floats
    """(n_components + 1, n_rows): what is left of each row studied, from no component on."""

    @property
    def explained(self) -> Floats:
        """The paper's information ratio, from one component on. It can fall, and be negative."""
        totals = self.squares.sum(axis=1)
        return np.asarray(1 - totals[1:] / totals[0])


class Validation:
    def __init__(self, study: Study, progress: Progress) -> None:
        self._n_rows, self._folds = len(study.rows), []
        for fold in study.folds():
            progress.check()
            training = study.points[fold.training]
            space = Space.of(training)
            held_out = space.enter(study.points[fold.held_out])
            self._folds.append((fold, space, space.enter(training)[0], *held_out))

    def held_out(self, recipe: Recipe, n_components: int, progress: Progress) -> HeldOut:
        left = np.empty((n_components + 1, self._n_rows))
        for number, (fold, space, training, inside, outside) in enumerate(self._folds):
            progress.report(number / len(self._folds), "Checking on held-out rows")
            residuals = inside.copy()
            left[:, fold.held_out] = squares(residuals) + outside
            found = find_components(training.copy(), space, recipe, fold.sample, progress)
            for count, (component, _) in enumerate(islice(found, n_components), 1):
                component.take_from(residuals, progress)
                left[count:, fold.held_out] = squares(residuals) + outside
        return HeldOut(left)


def recipes_to_try(parameters: ManifoldParameters, n_distinct: int, unit: float) -> list[Recipe]:
    """No one index is safe: loops defeat few neighbours, and noise defeats too few."""
    n_rows = min(n_distinct, MOST_ROWS_FOR_CONTIGUITY)
    growing = [3, *(max(round(share * n_rows), 10) for share in (0.02, 0.06))]
    counts: list[int | None] = [None] if parameters.index != "contiguity" else []
    if parameters.index != "variance":
        counts += [parameters.n_neighbours] if parameters.n_neighbours else growing
    regression = "kernel" if parameters.regression == "auto" else parameters.regression
    width = parameters.bandwidth and float(np.clip(parameters.bandwidth / unit, 1e-9, 1e9))
    return [Recipe(count, regression, parameters.ridge, width) for count in dict.fromkeys(counts)]


def best_recipe(explained: dict[Recipe, Floats], by_pca: Floats, may_use_pca: bool) -> Recipe:
    """By the components given, together, but not at the cost of the first."""
    sound = {r: own for r, own in explained.items() if own[0] >= by_pca[0] - _TOLERATED_LOSS}
    if may_use_pca:
        sound[PCA] = by_pca
    totals = {recipe: own.sum() for recipe, own in (sound or explained).items()}
    return max(totals, key=totals.__getitem__)


def suggested_dimension(explained: Floats, n_columns: int) -> int:
    for count in range(1, len(explained)):
        left, gain = 1 - explained[count - 1], explained[count] - explained[count - 1]
        if left <= 1 - _ENOUGH or gain < _LEAST_GAIN or is_even(gain / left, n_columns - count):
            return count
    return len(explained)


def is_even(share: float, n_dimensions: int) -> bool:
    """Whether this is about what any direction would explain of a round cloud."""
    return share <= _BETTER_THAN_EVEN / n_dimensions
