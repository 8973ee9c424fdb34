"""The continuous part of a model, and the weighted statistics from which it is estimated.

Reals are in standard units throughout.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core_cy import em_pass, em_pass_wide
from core_cy.processor import chosen_vector_bits
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.tables import Tables
from outcrop.table.arrays import Floats

_PASS = em_pass_wide.Pass if chosen_vector_bits() == 512 else em_pass.Pass
_NO_TABLES = Tables([], ())


@dataclass(frozen=True, eq=False)
class Mixture:
    log_weights: Floats
    means: Floats
    """(n_classes, n_reals)"""
    whiteners: Floats
    """Inverse Cholesky factors of the covariances; or, in a single column, inverse deviations."""
    tables: Tables
    log_chances: Floats

    @property
    def n_classes(self) -> int:
        return len(self.log_weights)

    @property
    def is_covariant(self) -> bool:
        return bool(self.whiteners.shape[2] > 1)

    def over(self, cases: Cases) -> em_pass.Pass:
        return _PASS(
            cases.columns,
            self.log_weights,
            self.means,
            self.whiteners,
            self.is_covariant,
            self.tables.steps,
            self.tables.first_cells,
            self.log_chances,
        )

    def covariances(self) -> Floats:
        factors = np.linalg.inv(whole(self.whiteners))
        return np.asarray(factors @ factors.mT)

    def tallying(self, tables: Tables, covariances: bool) -> "Mixture":
        """The same distribution, in a form whose E step also gathers these statistics."""
        both = Tables([*self.tables.blocks, *tables.blocks], tables.n_levels)
        return replace(
            self,
            whiteners=whole(self.whiteners) if covariances else self.whiteners,
            tables=both,
            log_chances=both.moved(self.log_chances, self.tables),
        )

    def take(self, classes: Sequence[int]) -> "Mixture":
        log_chances = self.tables.zeros(len(classes))
        log_chances[:, : len(classes)] = self.log_chances[:, classes]
        chosen = self.log_weights[classes], self.means[classes], self.whiteners[classes]
        return Mixture(*chosen, self.tables, log_chances)


@dataclass(frozen=True, eq=False)
class Summary:
    """What the E step learns of each class."""

    weights: Floats
    known: Floats
    """(n_classes, n_reals): the weight behind each mean."""
    means: Floats
    covariances: Floats
    """Lower triangles; or, in a single column, variances."""
    tables: Tables
    counts: Floats
    """(n_cells, n_classes)"""
    log_likelihood: float = 0
    entropy: float = 0
    observed: "Summary | None" = None
    """The reals' known cells alone, if the moments above count missing ones as filled in."""

    @classmethod
    def of_independent_reals(
        cls, weights: Floats, known: Floats, means: Floats, variances: Floats
    ) -> "Summary":
        return cls(weights, known, means, variances, _NO_TABLES, np.empty((0, len(weights))))

    def known_cells(self) -> "Summary":
        """Summarise each real on its own, with no missing cell filled in."""
        return self.observed or self.of_independent_reals(
            self.weights, self.known, self.means, self.variances[:, :, None]
        )

    @property
    def variances(self) -> Floats:
        if self.covariances.shape[2] == 1:
            return self.covariances[:, :, 0]
        return self.covariances.diagonal(axis1=1, axis2=2).copy()

    def take(self, classes: Sequence[int]) -> "Summary":
        weights, known, means, covariances, counts = (part[classes] for part in self._by_class)
        observed = self.observed and self.observed.take(classes)
        return Summary(weights, known, means, covariances, self.tables, counts.T, observed=observed)

    def scaled(self, factor: float) -> "Summary":
        weights, known, counts = factor * self.weights, factor * self.known, factor * self.counts
        observed = self.observed and self.observed.scaled(factor)
        return replace(self, weights=weights, known=known, counts=counts, observed=observed)

    def followed_by(self, other: "Summary") -> "Summary":
        both = map(np.concatenate, zip(self._by_class, other._by_class, strict=True))
        weights, known, means, covariances, counts = both
        observed = None
        if self.observed or other.observed:
            observed = self.known_cells().followed_by(other.known_cells())
        return Summary(weights, known, means, covariances, self.tables, counts.T, observed=observed)

    def pooled(self) -> "Summary":
        """All the classes as one."""
        known = self.known.sum(axis=0, keepdims=True)
        shares = self.known / np.maximum(known, 1e-300)
        mean = (shares * self.means).sum(axis=0, keepdims=True)
        spread = self.covariances + products(self.means - mean, self.covariances)
        covariance = (shares[:, :, None] * spread).sum(axis=0, keepdims=True)
        weight, counts = self.weights.sum(keepdims=True), self.counts.sum(axis=1, keepdims=True)
        observed = self.observed and self.observed.pooled()
        return Summary(weight, known, mean, covariance, self.tables, counts, observed=observed)

    @property
    def _by_class(self) -> tuple[Floats, ...]:
        return self.weights, self.known, self.means, self.covariances, self.counts.T


def whole(matrices: Floats) -> Floats:
    """Diagonals that are kept in a single column, as whole matrices."""
    return matrices * np.eye(matrices.shape[1]) if matrices.shape[2] == 1 else matrices


def products(deviations: Floats, like: Floats) -> Floats:
    """Outer products, or only their diagonals if `like` has no more."""
    column = deviations[:, :, None]
    return column * (column if like.shape[2] == 1 else column.mT)
