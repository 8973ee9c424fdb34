"""How many rows each row is worth to the fit, given its case weight and the rows that it is like.

The score takes a total weight for a number of independent rows, and allows more classes the more
there are. So the weights are scaled to the number of such rows that would tell as much.
"""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.attributes import Attributes
from outcrop.sampling import Sampling
from outcrop.sampling.structure import N_BLOCKS
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class FittingWeights:
    """Two weights for each row, (n_rows,). None stands for ones."""

    full: Floats | None = None
    """In proportion to the case weights. They estimate the parameters of the classes."""
    capped: Floats | None = None
    """The same, but no row is worth more than one. They choose the number and form of the classes.

    A row of weight five would pass for five equal rows, and earn a narrow class of its own.
    """

    @classmethod
    def of(cls, attributes: Attributes, table: Table, sampling: Sampling) -> "FittingWeights":
        """Scale the case weights to Kish's effective size, and discount rows that are alike."""
        if sampling.is_simple:
            return cls()
        worth = 1 if sampling.is_independent else _worth_of_a_row(attributes, table, sampling)
        weights = sampling.case_weights
        kish = weights * (weights.sum() / (weights @ weights))
        full = worth * kish
        return cls(full, full if sampling.weights is None else worth * np.minimum(kish, 1))


def _worth_of_a_row(attributes: Attributes, table: Table, sampling: Sampling) -> float:
    """Count the variation that a subject's rows share once for each subject, and the rest in full.

    What neighbours share in a series or on a map counts once for each block. Counted in full, ten
    like visits would make a class of each patient. The usual design effect discounts far more: it
    would leave too little of six samples of cells to find a rare type.
    """
    units = sampling.subjects
    n_independent = sampling.n_subjects
    if units is None:
        blocks_of = sampling.time_blocks if sampling.places is None else sampling.place_blocks
        units = blocks_of(sampling.n_rows // 2)  # pairs of neighbours
        n_independent = min(N_BLOCKS, sampling.n_rows)
    shared = _share_between(attributes, table, units)
    return shared * n_independent / sampling.n_rows + 1 - shared


def _share_between(attributes: Attributes, table: Table, units: Integers) -> float:
    """Return the attributes' mean intraclass correlation. A discrete counts by its mode."""
    correlations = []
    for real in attributes.reals:
        values = real.encode(table[real.column])
        is_known = np.isfinite(values)
        standard = (np.clip(values[is_known], *real.bulk) - real.centre) / real.scale
        correlations.append(_intraclass_correlation(standard, units[is_known]))
    for discrete in attributes.discretes:
        codes = discrete.encode(table[discrete.column])
        is_commonest = codes == np.bincount(codes).argmax()
        correlations.append(_intraclass_correlation(is_commonest.astype(float), units))
    return float(np.mean(correlations))


def _intraclass_correlation(values: Floats, units: Integers) -> float:
    """Return the share of the variance that is not within units, or 0 if that is unknown."""
    sizes = np.bincount(units)
    degrees_of_freedom = len(values) - np.count_nonzero(sizes)
    if not (degrees_of_freedom and np.ptp(values)):
        return 0
    means = np.bincount(units, values) / np.maximum(sizes, 1)
    within = np.sum((values - means[units]) ** 2) / degrees_of_freedom
    return max(float(1 - within / values.var(ddof=1)), 0)
