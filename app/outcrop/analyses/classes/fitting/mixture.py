"""The continuous parameters of a mixture, and the sufficient statistics that estimate them.

Reals are in standard units throughout.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core_cy import em_pass, em_pass_wide
from core_cy.processor import chosen_vector_bits
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.tables import TableLayout
from outcrop.table.arrays import Floats

_EM_PASS = em_pass_wide.EMPass if chosen_vector_bits() == 512 else em_pass.EMPass
_NO_TABLES = TableLayout([], ())


@dataclass(frozen=True, eq=False)
class Mixture:
    """The parameters of a mixture of normal and multinomial terms, laid out for the kernels."""

    log_weights: Floats
    """(n_classes,)"""
    means: Floats
    """(n_classes, n_reals)"""
    precision_cholesky: Floats
    """The inverse of each covariance's Cholesky factor, (n_classes, n_reals, n_reals); or the
    inverse deviations, (n_classes, n_reals, 1), if the reals are independent."""
    tables: TableLayout
    log_probabilities: Floats
    """Of each cell of the tables in each class, shaped as `tables.zeros(n_classes)`."""

    @property
    def n_classes(self) -> int:
        return len(self.log_weights)

    @property
    def is_covariant(self) -> bool:
        """Whether the reals have whole covariance matrices, and not only variances."""
        return bool(self.precision_cholesky.shape[2] > 1)

    def pass_over(self, cases: Cases) -> em_pass.EMPass:
        """Return a kernel that does this mixture's E step on the cases, for one thread."""
        return _EM_PASS(
            columns=cases.columns,
            log_weights=self.log_weights,
            means=self.means,
            precision_cholesky=self.precision_cholesky,
            are_covariant=self.is_covariant,
            tables=self.tables.strides,
            first_cells=self.tables.first_cells,
            log_probabilities=self.log_probabilities,
        )

    def covariances(self) -> Floats:
        """Return the covariances, (n_classes, n_reals, n_reals)."""
        factors = np.linalg.inv(as_matrices(self.precision_cholesky))
        return np.asarray(factors @ factors.mT)

    def gathering(self, tables: TableLayout, covariances: bool) -> "Mixture":
        """Return the same distribution, in a form whose E step also gathers these statistics."""
        both = TableLayout([*self.tables.blocks, *tables.blocks], tables.n_levels)
        factors = self.precision_cholesky
        return replace(
            self,
            precision_cholesky=as_matrices(factors) if covariances else factors,
            tables=both,
            log_probabilities=both.rearranged(self.log_probabilities, self.tables),
        )

    def take(self, classes: Sequence[int]) -> "Mixture":
        """Return these classes alone, without normalising their weights."""
        log_probabilities = self.tables.zeros(len(classes))
        log_probabilities[:, : len(classes)] = self.log_probabilities[:, classes]
        return Mixture(
            log_weights=self.log_weights[classes],
            means=self.means[classes],
            precision_cholesky=self.precision_cholesky[classes],
            tables=self.tables,
            log_probabilities=log_probabilities,
        )


@dataclass(frozen=True, eq=False)
class SufficientStatistics:
    """Each class's weight, moments and counts, as the E step gathers them for the M step."""

    weights: Floats
    """(n_classes,): the sum of the responsibilities, each times its case weight."""
    known: Floats
    """(n_classes, n_reals): the weight behind each mean."""
    means: Floats
    covariances: Floats
    """Lower triangles, (n_classes, n_reals, n_reals); or variances, (n_classes, n_reals, 1)."""
    tables: TableLayout
    counts: Floats
    """(n_cells, n_classes)"""
    log_likelihood: float = 0
    entropy: float = 0
    observed: "SufficientStatistics | None" = None
    """The reals' known cells alone, if the moments above count missing ones as imputed."""

    @classmethod
    def of_independent_reals(
        cls, weights: Floats, known: Floats, means: Floats, variances: Floats
    ) -> "SufficientStatistics":
        """Return statistics with no discretes. `variances` is (n_classes, n_reals, 1)."""
        no_counts = np.empty((0, len(weights)))
        return cls(weights, known, means, variances, tables=_NO_TABLES, counts=no_counts)

    def known_cells(self) -> "SufficientStatistics":
        """Return the statistics of each real on its own, with no missing cell imputed."""
        return self.observed or self.of_independent_reals(
            self.weights, self.known, self.means, self.variances[:, :, None]
        )

    @property
    def variances(self) -> Floats:
        """The diagonals of the covariances, (n_classes, n_reals)."""
        if self.covariances.shape[2] == 1:
            return self.covariances[:, :, 0]
        return self.covariances.diagonal(axis1=1, axis2=2).copy()

    def take(self, classes: Sequence[int]) -> "SufficientStatistics":
        """Return the statistics of these classes, without the log likelihood and the entropy."""
        observed = self.observed and self.observed.take(classes)
        return self._from_arrays([part[classes] for part in self._by_class], observed)

    def scaled(self, factor: float | Floats) -> "SufficientStatistics":
        """Return the statistics as if every row counted `factor` times, in each class or in all."""
        weights = factor * self.weights
        known = np.reshape(factor, (-1, 1)) * self.known
        counts = factor * self.counts
        observed = self.observed and self.observed.scaled(factor)
        return replace(self, weights=weights, known=known, counts=counts, observed=observed)

    def concatenated(self, other: "SufficientStatistics") -> "SufficientStatistics":
        """Return these classes followed by those of `other`, which has the same tables."""
        both = map(np.concatenate, zip(self._by_class, other._by_class, strict=True))
        observed = None
        if self.observed or other.observed:
            observed = self.known_cells().concatenated(other.known_cells())
        return self._from_arrays(list(both), observed)

    def pooled(self) -> "SufficientStatistics":
        """Return the statistics of all the classes as one."""
        known = self.known.sum(axis=0, keepdims=True)
        shares = self.known / np.maximum(known, 1e-300)
        mean = (shares * self.means).sum(axis=0, keepdims=True)
        spread = self.covariances + outer_products(self.means - mean, self.covariances)
        covariance = (shares[:, :, None] * spread).sum(axis=0, keepdims=True)
        weight = self.weights.sum(keepdims=True)
        counts = self.counts.sum(axis=1, keepdims=True)
        observed = self.observed and self.observed.pooled()
        return SufficientStatistics(
            weight, known, mean, covariance, tables=self.tables, counts=counts, observed=observed
        )

    @property
    def _by_class(self) -> tuple[Floats, ...]:
        return self.weights, self.known, self.means, self.covariances, self.counts.T

    def _from_arrays(
        self, by_class: Sequence[Floats], observed: "SufficientStatistics | None"
    ) -> "SufficientStatistics":
        """Return statistics with the same tables, from arrays in the order of `_by_class`."""
        weights, known, means, covariances, counts = by_class
        return SufficientStatistics(
            weights,
            known,
            means,
            covariances,
            tables=self.tables,
            counts=counts.T,
            observed=observed,
        )


def as_matrices(matrices: Floats) -> Floats:
    """Expand diagonals, (n, k, 1), into matrices, (n, k, k). Whole matrices are left alone."""
    size, width = matrices.shape[1:]
    return matrices if size == width else matrices * np.eye(size)


def outer_products(deviations: Floats, like: Floats) -> Floats:
    """Return each row's outer product, or only its diagonal if `like` has no more."""
    column = deviations[:, :, None]
    return column * (column if like.shape[2] == 1 else column.mT)
