"""Everything that is known of a clustering, for its findings, tables and figures."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.kmeans import points_at
from outcrop.analyses.clusters.methods import Clusterer, Clustering
from outcrop.analyses.clusters.weighting import mean_of, weights_at
from outcrop.declaration.inputs import Inputs
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.identifiers import naming_column


@dataclass(frozen=True, eq=False, kw_only=True)
class DescribedClusters:
    """A clustering, with the rows in use and the clusters' means."""

    clustering: Clustering
    table: Table
    """The rows and columns in use."""
    table_rows: Integers
    """The position of each of those rows in the whole table."""
    sampling: Sampling
    naming: Column | None
    """The names of the rows in use, if they have any."""
    features: Sequence[Feature]
    points: Floats
    """(n_features, n_rows), standardised."""
    scatter: float
    means: Floats
    """(n_clusters, n_features), standardised. Where clusters overlap, these are not the centres."""

    @classmethod
    def of(
        cls, inputs: Inputs, table: Table, clusterer: Clusterer, clustering: Clustering
    ) -> "DescribedClusters":
        """Describe a clustering of `table`, which has the rows and columns in use."""

        def mean_of_rows(rows: Integers) -> Floats:
            return mean_of(points_at(clusterer.points, rows), weights_at(clusterer.weights, rows))

        table_rows = np.flatnonzero(inputs.used)
        naming = naming_column(inputs.table, set(inputs.names))
        return cls(
            clustering=clustering,
            table=table,
            table_rows=table_rows,
            sampling=inputs.sampling_in_use(),
            naming=naming.take(table_rows) if naming and inputs.rows_left_out else naming,
            features=clusterer.features,
            points=clusterer.points,
            scatter=clusterer.scatter,
            means=np.array(map_in_threads(mean_of_rows, clustering.members, clusterer.progress)),
        )

    @property
    def n_rows(self) -> int:
        return len(self.table_rows)

    def leading_features(self) -> list[int]:
        """Return the features' indices, by their contribution to all clusters, greatest first."""
        totals = self.clustering.contributions.sum(axis=0)
        return [int(v) for v in np.argsort(-totals, kind="stable")]
