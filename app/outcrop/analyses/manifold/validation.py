"""How much a method explains of rows that it has not seen, and the choices that rest on that.

On the rows that it was fitted to, a narrow enough kernel explains everything, even of noise.
"""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from outcrop.analyses.manifold.components import PCA, Method, find_components
from outcrop.analyses.manifold.directions import MOST_ROWS_FOR_CONTIGUITY
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.sample import ValidationRows
from outcrop.analyses.manifold.subspace import Subspace, squared_norms
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

_TOLERATED_LOSS = 0.005  # to PCA, in the first component
_ENOUGH_EXPLAINED = 0.95
_LEAST_GAIN = 0.05
_LEAST_GAIN_OVER_ISOTROPIC = 1.25


@dataclass(frozen=True, eq=False)
class HeldOutErrors:
    """The squared reconstruction errors of rows that were held out."""

    squares: Floats
    """(n_components + 1, n_validation_rows), starting with no component at all."""

    @property
    def explained(self) -> Floats:
        """The paper's information ratio, from one component on. It can fall, and be negative."""
        totals = self.squares.sum(axis=1)
        return np.asarray(1 - totals[1:] / totals[0])


class CrossValidation:
    """Five-fold cross-validation. Each fold is projected once, for all the methods.

    With (n_columns,) `stretches`, the columns are multiplied by them for the fit, and the errors
    are measured without them.
    """

    def __init__(
        self, validation_rows: ValidationRows, progress: Progress, stretches: Floats | None = None
    ) -> None:
        self._stretches = stretches
        points = validation_rows.points if stretches is None else validation_rows.points * stretches
        self._n_rows = len(validation_rows.rows)
        self._folds = []
        for fold in validation_rows.folds():
            progress.check()
            training = points[fold.training]
            space = Subspace.of(training)
            held_out = space.project(points[fold.held_out])
            self._folds.append((fold, space, space.project(training)[0], *held_out))

    def held_out(self, method: Method, n_components: int, progress: Progress) -> HeldOutErrors:
        """Fit the method in each fold, axes included, and measure the rows that were held out."""
        errors = np.empty((n_components + 1, self._n_rows))
        for number, (fold, space, training, inside, outside) in enumerate(self._folds):
            progress.report(number / len(self._folds), "Checking on held-out rows")
            residuals = inside.copy()
            errors[:, fold.held_out] = self._squares(residuals, space) + outside
            extracted = find_components(training.copy(), space, method, fold.sample, progress)
            for count, (component, _) in enumerate(islice(extracted, n_components), 1):
                component.deflate(residuals, progress)
                errors[count:, fold.held_out] = self._squares(residuals, space) + outside
        return HeldOutErrors(errors)

    def _squares(self, residuals: Floats, space: Subspace) -> Floats:
        if self._stretches is None:
            return squared_norms(residuals)
        return squared_norms(space.to_columns(residuals) / self._stretches)


def methods_to_try(parameters: ManifoldParameters, n_distinct: int, unit: float) -> list[Method]:
    """List the methods that the settings allow.

    No one index is safe: closed loops defeat contiguity, noise calls for more neighbours, and some
    surfaces defeat variance.
    """
    n_rows = min(n_distinct, MOST_ROWS_FOR_CONTIGUITY)
    automatic_counts = [3, *(max(round(share * n_rows), 10) for share in (0.02, 0.06))]
    counts: list[int | None] = [None] if parameters.index != "contiguity" else []
    if parameters.index != "variance":
        counts += [parameters.n_neighbours] if parameters.n_neighbours else automatic_counts
    regression = "kernel" if parameters.regression == "auto" else parameters.regression
    width = parameters.bandwidth and float(np.clip(parameters.bandwidth / unit, 1e-9, 1e9))
    return [Method(count, regression, parameters.ridge, width) for count in dict.fromkeys(counts)]


def best_method(explained: dict[Method, Floats], by_pca: Floats, may_use_pca: bool) -> Method:
    """Choose the method with the largest sum of held-out information ratios.

    One whose first component does clearly worse than PCA's is taken only if there is no other.
    """
    acceptable = {
        method: ratios
        for method, ratios in explained.items()
        if ratios[0] >= by_pca[0] - _TOLERATED_LOSS
    }
    if may_use_pca:
        acceptable[PCA] = by_pca
    totals = {method: ratios.sum() for method, ratios in (acceptable or explained).items()}
    return max(totals, key=totals.__getitem__)


def suggested_dimension(explained: Floats, n_columns: int) -> int:
    """Return the first dimension that explains enough, or to which the next adds little."""
    for count in range(1, len(explained)):
        left = 1 - explained[count - 1]
        gain = explained[count] - explained[count - 1]
        if (
            left <= 1 - _ENOUGH_EXPLAINED
            or gain < _LEAST_GAIN
            or is_isotropic(gain / left, n_columns - count)
        ):
            return count
    return len(explained)


def is_isotropic(share: float, n_dimensions: int) -> bool:
    """Say whether a share is about what any direction would explain of a spherical cloud."""
    return share <= _LEAST_GAIN_OVER_ISOTROPIC / n_dimensions
