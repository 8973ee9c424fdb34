"""The tables of a clustering. docs/methods/clusters.md explains their columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from outcrop.analyses.clusters.features import Feature, by_column
from outcrop.analyses.clusters.hierarchy import ClusterTree
from outcrop.analyses.clusters.kmeans import points_at, squared_lengths
from outcrop.analyses.clusters.methods import N_LEAVES, Clustering
from outcrop.analyses.clusters.weighting import (
    CaseWeights,
    weighted,
)
from outcrop.results.tables import table_of_records
from outcrop.results.trait_writer import kind_of_average
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.scales import ArcsinhScale, LogScale

_TYPICAL_ROWS = 5
Records = Iterator[dict[str, Any]]

NUMBERING_COLUMNS = {
    "Clusters": ["Cluster"],
    "Contributions": ["Cluster"],
    "Typical rows": ["Cluster"],
    "Rules": ["Finding"],
    "Gaps": ["First cluster", "Second cluster"],
}
"""The columns of each table whose cells are the numbers of clusters."""


@dataclass(frozen=True, eq=False)
class ClusterTables:
    """Builds the tables of one clustering.

    `points` is (n_features, n_rows), and `table_rows` has each row's position in the table.
    `means`, (n_clusters, n_features), are those of each cluster's rows.
    """

    clustering: Clustering
    features: Sequence[Feature]
    points: Floats
    weights: CaseWeights
    means: Floats
    scatter: float
    table_rows: Integers
    naming: Column | None
    """The names of the rows in use, if they have any."""

    def of_clusters(self, is_partition: bool) -> dict[str, Table]:
        """Return the tables that every method has, by name."""
        tables = {
            "Clusters": self._clusters(),
            "Contributions": self._contributions(),
            "Columns": self._columns(is_partition),
            "Typical rows": self._typical(),
        }
        return {name: table_of_records(records, digits=4) for name, records in tables.items()}

    def of_tree(
        self, tree: ClusterTree, traced: Sequence[str], row: int | None
    ) -> dict[str, Table]:
        """Return the tables of a tree's splits. `row` is a position among the rows in use."""
        numbers = [v for v in self.leading_features() if self.features[v].kind == "number"]
        pair = [by_column(self.features)[name][0] for name in traced] or numbers[:2]
        tables = {"Splits": self._splits(tree)}
        if pair:
            tables["Traced"] = self._traced(tree, pair, row)
        return {name: table_of_records(records, digits=4) for name, records in tables.items()}

    def leading_features(self) -> list[int]:
        """Return the features' indices, by their contribution to all clusters, greatest first."""
        return [
            int(v) for v in np.argsort(-self.clustering.contributions.sum(axis=0), kind="stable")
        ]

    def _clusters(self) -> Records:
        for cluster, size in enumerate(self.clustering.sizes):
            contribution = self.clustering.contributions[cluster].sum()
            yield {
                "Cluster": cluster + 1,
                "Rows": size,
                "% of rows": 100 * self.clustering.weights[cluster] / len(self.table_rows),
                "Contribution": contribution,
                "% of scatter": 100 * contribution / self.scatter,
            }

    def _contributions(self) -> Records:
        averages = [
            "share" if feature.labels else kind_of_average(feature.measurement)
            for feature in self.features
        ]
        are_plain = set(averages) <= {"share", "mean"}
        for cluster, own in enumerate(self.clustering.contributions):
            for v, feature in enumerate(self.features):
                yield {
                    "Cluster": cluster + 1,
                    "Feature": feature.name,
                    "Mean": None
                    if feature.kind == "date"
                    else feature.in_units(self.means[cluster, v]),
                    **({} if are_plain else {"Kind of mean": averages[v]}),
                    "Standardised": self.clustering.centres[cluster, v],
                    "Contribution": own[v],
                    "% of the cluster's": 100 * own[v] / (own.sum() or 1),
                }

    def _columns(self, is_partition: bool) -> Records:
        """Yield each column's contribution, and in a partition the association that it equals."""
        n_rows = len(self.table_rows)
        sizes = self.clustering.weights
        for name, places in by_column(self.features).items():
            contribution = self.clustering.contributions[:, places].sum()
            record = {
                "Column": name,
                "Contribution": contribution,
                "% of scatter": 100 * contribution / self.scatter,
            }
            if is_partition and self.features[places[0]].labels:
                shifts, shares = self._level_shifts(self.means, places)
                delta = np.sum(sizes @ shifts**2)
                record |= {
                    "Chi-square": np.sum(sizes @ shifts**2 / shares),
                    "Delta": delta,
                    "Category utility": delta / n_rows / len(sizes),
                }
            elif is_partition:
                record["Correlation ratio²"] = contribution / self._scatter_in(places)
            yield record

    def _scatter_in(self, places: list[int]) -> float:
        return float(np.sum(weighted(self.points[places] ** 2, self.weights)))

    def _level_shifts(self, means: Floats, places: list[int]) -> tuple[Floats, Floats]:
        """Return each level's share less its overall share, and that overall share.

        A yes or no has one feature, but gives two levels.
        """
        shares, divisors = np.array(
            [(self.features[v].centre, self.features[v].divisor) for v in places]
        ).T
        shifts = means[:, places] * divisors
        return (
            (np.c_[shifts, -shifts], np.r_[shares, 1 - shares])
            if len(places) == 1
            else (shifts, shares)
        )

    def _typical(self) -> Records:
        for cluster, rows in enumerate(self.clustering.members):
            distances = np.sqrt(
                squared_lengths(points_at(self.points, rows) - self.means[cluster][:, None])
            )
            nearest = np.argpartition(distances, min(_TYPICAL_ROWS, len(rows)) - 1)[:_TYPICAL_ROWS]
            for place in sorted(nearest, key=lambda place: (distances[place], place)):
                record = {
                    "Cluster": cluster + 1,
                    "Row": self.table_rows[rows[place]] + 1,
                    "Distance": distances[place],
                }
                if self.naming:
                    record["Name"] = self.naming.format_cell(int(rows[place]))
                yield record

    def _splits(self, tree: ClusterTree) -> Records:
        categories = [p for p in by_column(self.features).values() if self.features[p[0]].labels]
        for number, node in enumerate(tree.splits[:N_LEAVES], 1):
            assert node.children
            first, second = node.children
            balance = first.weight * second.weight / node.weight**2
            shifts = [
                self._level_shifts((first.mean - second.mean)[None], p)[0] for p in categories
            ]
            record = {
                "Split": number,
                "Rows on one side": first.size,
                "On the other": second.size,
                "% of scatter": 100 * node.gain / self.scatter,
                "By": (node.plane and node.plane.words[0])
                or self.features[int(np.argmax(node.loadings**2))].name,
            }
            if categories:
                record["Category utility"] = balance / 2 * sum(np.sum(shift**2) for shift in shifts)
                record["Twoing"] = balance / 4 * sum(np.abs(shift).sum() ** 2 for shift in shifts)
            yield record

    def _traced(self, tree: ClusterTree, pair: list[int], row: int | None) -> Records:
        """Decompose a covariance (eq. 18), and a row's centred cells (eq. 12), split by split."""
        a, b = pair[0], pair[-1]
        first = self.features[a]
        second = self.features[b]
        n_rows = len(self.table_rows)
        in_units = first.divisor * second.divisor / n_rows
        lengths = np.sqrt(self._scatter_in([a]) * self._scatter_in([b]))
        title = (
            f"Variance of {_measure_in_words(first)}"
            if a == b
            else f"Covariance of {_measure_in_words(first)} and {_measure_in_words(second)}"
        )
        path = {} if row is None else dict(tree.path_to(int(tree.leaf_of_row[row])))

        products = [node.loadings[a] * node.loadings[b] for node in tree.splits[:N_LEAVES]]
        steps = [
            node.children[path[node]].mean - node.mean
            if node.children and node in path
            else 0 * node.mean
            for node in tree.splits[:N_LEAVES]
        ]
        whole = weighted(self.points[a], self.weights) @ self.points[b]
        cells = self.points[:, row or 0]
        names = [*map(str, range(1, len(products) + 1)), "all later", "total"]
        products += [whole - sum(products), whole]
        steps += [cells - sum(steps), cells]
        for name, product, step in zip(names, products, steps, strict=True):
            record = {
                "Split": name,
                title: round(product, 10) * in_units,
                "As a correlation": round(product / lengths, 12),
            }
            if row is not None:
                for v in pair:
                    measure = _measure_in_words(self.features[v])
                    heading = f"{measure} in row {self.table_rows[row] + 1}"
                    record[heading] = round(step[v], 12) * self.features[v].divisor
            yield record


def _measure_in_words(feature: Feature) -> str:
    """Name what is traced of a number: its values, or their logarithms or arcsinhs."""
    measurement = feature.measurement
    if isinstance(measurement.scale, ArcsinhScale):
        return f"arcsinh({measurement.title} / {measurement.scale.cofactor:g})"
    is_log = isinstance(measurement.scale, LogScale)
    return f"log({measurement.title})" if is_log else measurement.title
