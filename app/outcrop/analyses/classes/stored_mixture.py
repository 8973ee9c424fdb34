"""A fitted mixture as its statistical parameters, which is how a project keeps it."""

from dataclasses import dataclass
from functools import cached_property

from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.analyses.classes.fitting.structure import Block
from outcrop.analyses.classes.fitting.tables import TableLayout
from outcrop.table.arrays import Floats


@dataclass(frozen=True, eq=False)
class MixtureParameters:
    """The parameters of a mixture, free of the padding and packing that the kernels need."""

    log_weights: Floats
    """(n_classes,)"""
    means: Floats
    """(n_classes, n_reals), in standard units."""
    precision_cholesky: Floats
    """The inverse of each covariance's Cholesky factor, (n_classes, n_reals, n_reals); or its
    diagonal, (n_classes, n_reals), if the reals are independent."""
    n_levels: tuple[int, ...]
    """For each attribute; 0 for a real."""
    log_probabilities: dict[Block, Floats]
    """For each block of discrete attributes, (n_classes, *levels); 0 in a class that lacks it."""

    @classmethod
    def of(cls, mixture: Mixture) -> "MixtureParameters":
        """Unpack the parameters of a mixture."""
        tables = mixture.tables
        log_probabilities = {}
        for block in tables.blocks:
            by_class = mixture.log_probabilities[tables.cells[block], : mixture.n_classes].T
            log_probabilities[block] = by_class.reshape(-1, *(tables.n_levels[a] for a in block))
        factors = mixture.precision_cholesky
        return cls(
            log_weights=mixture.log_weights,
            means=mixture.means,
            precision_cholesky=factors[:, :, 0] if factors.shape[2] == 1 else factors,
            n_levels=tuple(tables.n_levels),
            log_probabilities=log_probabilities,
        )

    @cached_property
    def packed(self) -> Mixture:
        """The same mixture, laid out for the kernels."""
        n_classes = len(self.log_weights)
        tables = TableLayout(self.log_probabilities, self.n_levels)
        cells = tables.zeros(n_classes)
        for block, logs in self.log_probabilities.items():
            cells[tables.cells[block], :n_classes] = logs.reshape(n_classes, -1).T
        factors = self.precision_cholesky
        factors = factors if factors.ndim == 3 else factors[:, :, None]
        return Mixture(self.log_weights, self.means, factors.copy(), tables, cells)
