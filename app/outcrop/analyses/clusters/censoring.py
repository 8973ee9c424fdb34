"""How much of each feature is substitutes, whose pile must not raise the suggested number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.weighting import CaseWeights, weighted
from outcrop.table import Table
from outcrop.table.arrays import Floats


@dataclass(frozen=True, eq=False)
class Censoring:
    """The extent of the censoring in each feature, (n_features,)."""

    measured_shares: Floats
    """The share of the cells that are not censored. Only those have a density."""
    hidden_variances: Floats
    """The variance that no cluster can explain, in standard units.

    A censored cell is taken to be uncertain by the distance from its substitute to its limit.
    """

    @classmethod
    def of(cls, table: Table, features: Sequence[Feature], weights: CaseWeights) -> "Censoring":
        """Measure the censoring of the features in the rows of a table."""
        shares = np.ones(len(features))
        variances = np.zeros(len(features))
        for v, feature in enumerate(features):
            if (limits := table[feature.column].meta.limits) is not None:
                measurement = feature.measurement
                bounds = measurement.scale.transform(limits.bounds)
                distances = (bounds - measurement.measures_in(table)) / feature.divisor
                shares[v] = np.average(limits.sides == 0, weights=weights)
                variances[v] = np.nansum(weighted(distances**2, weights)) / table.n_rows
        return cls(shares, variances)
