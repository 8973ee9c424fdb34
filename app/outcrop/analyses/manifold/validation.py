"""How much a method explains of rows that it has not seen, and the choices that rest on that.

On the rows that it was fitted to, a narrow enough kernel explains everything, even of noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from outcrop.analyses.manifold.components import (
    PCA,
    Component,
    Method,
    find_components,
    principal_components,
)
from outcrop.analyses.manifold.directions import MOST_ROWS_FOR_CONTIGUITY
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.sample import Fold, ValidationRows
from outcrop.analyses.manifold.subspace import Subspace, squared_norms
from outcrop.runtime.blas import one_blas_thread
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Floats

_MOST_CELLS_AT_ONCE = 5_000_000  # each fold that is being projected has a copy of the rows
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
    """Five-fold cross-validation, with the folds side by side.

    With (n_columns,) `stretches`, the columns are multiplied by them for the fit, and the errors
    are measured without them.
    """

    def __init__(
        self,
        validation_rows: ValidationRows,
        most_components: int,
        progress: Progress,
        stretches: Floats | None = None,
    ) -> None:
        points = validation_rows.points if stretches is None else validation_rows.points * stretches
        self._n_rows = len(validation_rows.rows)

        def projected(fold: Fold) -> _ProjectedFold:
            progress.check()
            return _ProjectedFold(fold, points, most_components, stretches)

        if points.size > _MOST_CELLS_AT_ONCE:
            self._folds = list(map(projected, validation_rows.folds()))
        else:
            with one_blas_thread():
                self._folds = map_in_threads(projected, validation_rows.folds(), progress)

    def held_out(
        self, methods: Sequence[Method], n_components: int, progress: Progress
    ) -> list[HeldOutErrors]:
        """Fit each method in each fold, axes included, and measure the rows that were held out."""
        errors = {method: np.empty((n_components + 1, self._n_rows)) for method in methods}
        tasks = [(method, fold) for method in errors for fold in self._folds]

        def measure(task: tuple[Method, _ProjectedFold]) -> None:
            method, fold = task
            errors[method][:, fold.held_out] = fold.errors(method, n_components, progress)

        def report(n_done: int) -> None:
            progress.report(n_done / len(tasks), "Checking on held-out rows")

        with one_blas_thread():
            map_in_threads(measure, tasks, progress, report)
        return [HeldOutErrors(errors[method]) for method in methods]


class _ProjectedFold:
    """One fold in the subspace of its training rows, with the components found in it so far."""

    def __init__(
        self, fold: Fold, points: Floats, most_components: int, stretches: Floats | None
    ) -> None:
        self.held_out = fold.held_out
        self._sample = fold.sample
        self._stretches = stretches
        training = points[fold.training]
        self._space = Subspace.of(training, most_components)
        self._training, _ = self._space.project(training)
        self._inside, self._outside = self._space.project(points[fold.held_out])
        self._known: dict[Method, list[Component]] = {}

    def errors(self, method: Method, n_components: int, progress: Progress) -> Floats:
        """Return the held-out rows' squared errors, (n_components + 1, n_held_out)."""
        residuals = self._inside.copy()
        errors = np.empty((n_components + 1, len(residuals)))
        errors[:] = self._squares(residuals)
        for count, component in enumerate(self._components(method, n_components, progress), 1):
            component.deflate(residuals, progress)
            errors[count:] = self._squares(residuals)
        return errors

    def _components(self, method: Method, count: int, progress: Progress) -> list[Component]:
        if method == PCA and method not in self._known:
            self._known[method] = principal_components(self._training)
        known = self._known.get(method, [])
        if len(known) < count:
            found = find_components(
                self._training.copy(),
                self._space,
                method,
                self._sample,
                progress,
                known=known,
                is_draft=True,
            )
            known = self._known[method] = [component for component, _ in islice(found, count)]
        return known[:count]

    def _squares(self, residuals: Floats) -> Floats:
        if self._stretches is not None:
            residuals = self._space.to_columns(residuals) / self._stretches
        return squared_norms(residuals) + self._outside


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
