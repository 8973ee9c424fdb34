"""Random restarts: classes are built around random pairs of cases, and EM is run from there."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.analyses.classes.fitting.structure import (
    ModelType,
    Structure,
    fully_covariant,
    singles,
)
from outcrop.analyses.classes.fitting.tables import TableLayout
from outcrop.analyses.classes.searching.blocks import with_best_blocks
from outcrop.table.arrays import Floats

MOST_CYCLES = 60
_OPENING_CYCLES = 10


class Initialiser:
    """Makes starting mixtures for some cases."""

    def __init__(self, cases: Cases) -> None:
        self._cases = cases
        self._values = np.nan_to_num(cases.clipped())
        mean = cases.weighted(self._values.T).sum(axis=1) / cases.total_weight
        self._floors = cases.floors(mean)
        weights = cases.weighted(np.full(cases.n_rows, cases.n_rows / cases.total_weight))
        # So scaled, their plain mean squares and products are the weighted ones.
        self._deviations = (self._values - mean) * np.sqrt(weights)[:, None]
        discretes = range(cases.n_reals, len(cases.n_levels))
        self._tables = TableLayout(singles(discretes), cases.n_levels)
        codes = np.array(cases.codes, dtype=int).reshape(-1, cases.n_rows)
        self._cells = codes.T + self._tables.first_cells
        counts = np.bincount(self._cells.ravel(), weights.repeat(len(codes)), self._tables.n_cells)
        self._frequencies = (counts + 0.5) / cases.n_rows

    def restart(
        self, fitter: Fitter, model: ModelType, n_classes: int, rng: np.random.Generator
    ) -> MixtureFit:
        """Run EM from one random start, and return the fit.

        Covariant classes start either in whitened space, which finds groups that lie across the
        main axis, or as independent ones, which finds those that lie along it.
        """
        n_levels = self._cases.n_levels
        is_whitened = model != "independent" and rng.random() < 0.5
        mixture = self.from_random_pairs(n_classes, is_whitened, rng)
        if is_whitened:
            blocks = fully_covariant(n_levels, with_discretes=False)
            opening = Structure.flat("full", [blocks] * n_classes, n_levels)
        else:
            opening = plain_structure("independent", n_classes, n_levels)
        if model == "independent":
            return fitter.converge(opening, mixture, MOST_CYCLES)
        fit = fitter.converge(opening, mixture, _OPENING_CYCLES * (1 if model == "full" else 2))
        return as_model(fitter, fit, model)

    def from_random_pairs(
        self, n_classes: int, is_whitened: bool, rng: np.random.Generator
    ) -> Mixture:
        """Return classes that are as wide as all the cases, each centred between two of them.

        Every row is as likely to be drawn, so that a group of light rows gets a start too.
        """
        n_rows = self._cases.n_rows
        pairs = rng.choice(n_rows, (n_classes, 2), replace=2 * n_classes > n_rows)
        cholesky = self._precision_cholesky if is_whitened else self._inverse_deviations
        probabilities = np.tile(self._frequencies[:, None] / 2, n_classes)
        for members in pairs.T:
            probabilities[self._cells[members], np.arange(n_classes)[:, None]] += 1 / 4
        log_probabilities = self._tables.zeros(n_classes)
        log_probabilities[:, :n_classes] = np.log(probabilities)
        return Mixture(
            log_weights=np.full(n_classes, -np.log(n_classes)),
            means=self._values[pairs].mean(axis=1),
            precision_cholesky=np.tile(cholesky, (n_classes, 1, 1)),
            tables=self._tables,
            log_probabilities=log_probabilities,
        )

    def split_along_main_axis(self, parent: Mixture) -> Mixture:
        """Return two copies of one class, moved apart along the first principal component."""
        # The SVD would start BLAS's threads, which then spin against ours.
        rows = self._deviations
        if len(rows) < rows.shape[1]:
            shift = rows.T @ np.linalg.eigh(rows @ rows.T)[1][:, -1] / np.sqrt(len(rows))
        else:
            variances, axes = np.linalg.eigh(rows.T @ rows / len(rows))
            shift = np.sqrt(max(variances[-1], 0)) * axes[:, -1]
        return replace(parent.take([0, 0]), means=parent.means + np.outer([-1, 1], shift))

    @cached_property
    def _inverse_deviations(self) -> Floats:
        return np.asarray(1 / np.hypot(self._deviations.std(axis=0), self._floors))[:, None]

    @cached_property
    def _precision_cholesky(self) -> Floats:
        covariance = self._deviations.T @ self._deviations / self._cases.n_rows
        ridge = self._floors**2 + 1e-6 * covariance.diagonal()
        return np.tril(np.linalg.inv(np.linalg.cholesky(covariance + np.diag(ridge))))


def plain_structure(model: ModelType, n_classes: int, n_levels: tuple[int, ...]) -> Structure:
    """Return a flat structure: fully covariant for the full model, and otherwise independent."""
    blocks = fully_covariant(n_levels) if model == "full" else singles(range(len(n_levels)))
    return Structure.flat(model, [blocks] * n_classes, n_levels)


def as_model(fitter: Fitter, fit: MixtureFit, model: ModelType) -> MixtureFit:
    """Refit the classes of a fit in a flat model of this type."""
    if model == "block":
        fit = with_best_blocks(fitter, fit)
        return fitter.converge(fit.structure, fit.mixture, MOST_CYCLES // 2)
    structure = plain_structure(model, fit.n_classes, fitter.cases.n_levels)
    return fitter.converge_as(fit.mixture, structure, MOST_CYCLES)
