"""The tables of a clustering. docs/methods/clusters.md explains their columns."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from outcrop.analyses.clusters.description import DescribedClusters
from outcrop.analyses.clusters.features import Feature, by_column
from outcrop.analyses.clusters.hierarchy import ClusterTree
from outcrop.analyses.clusters.kmeans import points_at, squared_lengths
from outcrop.analyses.clusters.methods import N_LEAVES
from outcrop.analyses.clusters.weighting import weighted
from outcrop.results.tables import table_of_records
from outcrop.table import Table
from outcrop.table.arrays import Floats
from outcrop.table.scales import ArcsinhScale, LogScale

_TYPICAL_ROWS = 5
_ON_SCATTER = "The scatter is all the variation in the columns, after they were standardised."
Records = Iterator[dict[str, Any]]

NUMBERING_COLUMNS = {
    "Clusters": ["Cluster"],
    "Contributions": ["Cluster"],
    "Typical rows": ["Cluster"],
    "Rules": ["Finding"],
    "Gaps": ["First cluster", "Second cluster"],
}
"""The columns of each table whose cells are the numbers of clusters."""


def tables_of(found: DescribedClusters, is_partition: bool) -> dict[str, Table]:
    """Return the tables that every method has, by name."""
    tables = {
        "Clusters": _clusters(found),
        "Contributions": _contributions(found),
        "Columns": _columns(found, is_partition),
        "Typical rows": _typical(found),
    }
    return _with_footnotes(tables)


def tables_of_tree(
    found: DescribedClusters, tree: ClusterTree, traced: Sequence[str], row: int | None
) -> dict[str, Table]:
    """Return the tables of a tree's splits. `row` is a position among the rows in use."""
    numbers = [v for v in found.leading_features() if found.features[v].kind == "number"]
    pair = [by_column(found.features)[name][0] for name in traced] or numbers[:2]
    tables = {"Splits": _splits(found, tree)}
    if pair:
        tables["Traced"] = _traced(found, tree, pair, row)
    return _with_footnotes(tables)


def _with_footnotes(records_by_name: dict[str, Records]) -> dict[str, Table]:
    tables = {name: table_of_records(own, digits=4) for name, own in records_by_name.items()}
    return {
        name: table.with_notices([_ON_SCATTER]) if "% of scatter" in table else table
        for name, table in tables.items()
    }


def _clusters(found: DescribedClusters) -> Records:
    for cluster, size in enumerate(found.clustering.sizes):
        contribution = found.clustering.contributions[cluster].sum()
        yield {
            "Cluster": cluster + 1,
            "Rows": size,
            "% of rows": 100 * found.clustering.weights[cluster] / found.n_rows,
            "Contribution": contribution,
            "% of scatter": 100 * contribution / found.scatter,
        }


def _contributions(found: DescribedClusters) -> Records:
    averages = [
        "share" if feature.labels else feature.measurement.name_of_mean
        for feature in found.features
    ]
    are_plain = set(averages) <= {"share", "mean"}
    for cluster, own in enumerate(found.clustering.contributions):
        for v, feature in enumerate(found.features):
            mean = None if feature.kind == "date" else feature.in_units(found.means[cluster, v])
            yield {
                "Cluster": cluster + 1,
                "Feature": feature.name,
                "Mean": mean,
                **({} if are_plain else {"Kind of mean": averages[v]}),
                "Standardised": found.clustering.centres[cluster, v],
                "Contribution": own[v],
                "% of the cluster's": 100 * own[v] / (own.sum() or 1),
            }


def _columns(found: DescribedClusters, is_partition: bool) -> Records:
    """Yield each column's contribution, and in a partition the association that it equals."""
    n_rows = found.n_rows
    sizes = found.clustering.weights
    for name, places in by_column(found.features).items():
        contribution = found.clustering.contributions[:, places].sum()
        record = {
            "Column": name,
            "Contribution": contribution,
            "% of scatter": 100 * contribution / found.scatter,
        }
        if is_partition and found.features[places[0]].labels:
            shifts, shares = _level_shifts(found, found.means, places)
            delta = np.sum(sizes @ shifts**2)
            record |= {
                "Chi-square": np.sum(sizes @ shifts**2 / shares),
                "Delta": delta,
                "Category utility": delta / n_rows / len(sizes),
            }
        elif is_partition:
            record["Correlation ratio²"] = contribution / _scatter_in(found, places)
        yield record


def _scatter_in(found: DescribedClusters, places: list[int]) -> float:
    return float(np.sum(weighted(found.points[places] ** 2, found.sampling.weights)))


def _level_shifts(
    found: DescribedClusters, means: Floats, places: list[int]
) -> tuple[Floats, Floats]:
    """Return each level's share less its overall share, and that overall share.

    A yes or no has one feature, but gives two levels.
    """
    shares, divisors = np.array(
        [(found.features[v].centre, found.features[v].divisor) for v in places]
    ).T
    shifts = means[:, places] * divisors
    if len(places) == 1:
        return np.c_[shifts, -shifts], np.r_[shares, 1 - shares]
    return shifts, shares


def _typical(found: DescribedClusters) -> Records:
    for cluster, rows in enumerate(found.clustering.members):
        distances = np.sqrt(
            squared_lengths(points_at(found.points, rows) - found.means[cluster][:, None])
        )
        nearest = np.argpartition(distances, min(_TYPICAL_ROWS, len(rows)) - 1)[:_TYPICAL_ROWS]
        for place in sorted(nearest, key=lambda place: (distances[place], place)):
            record = {
                "Cluster": cluster + 1,
                "Row": found.table_rows[rows[place]] + 1,
                "Distance": distances[place],
            }
            if found.naming:
                record["Name"] = found.naming.format_cell(int(rows[place]))
            yield record


def _splits(found: DescribedClusters, tree: ClusterTree) -> Records:
    categories = [p for p in by_column(found.features).values() if found.features[p[0]].labels]
    for number, node in enumerate(tree.splits[:N_LEAVES], 1):
        assert node.children
        first, second = node.children
        balance = first.weight * second.weight / node.weight**2
        shifts = [_level_shifts(found, (first.mean - second.mean)[None], p)[0] for p in categories]
        record = {
            "Split": number,
            "Rows on one side": first.size,
            "On the other": second.size,
            "% of scatter": 100 * node.gain / found.scatter,
            "By": (node.plane and node.plane.words[0])
            or found.features[int(np.argmax(node.loadings**2))].name,
        }
        if categories:
            record["Category utility"] = balance / 2 * sum(np.sum(shift**2) for shift in shifts)
            record["Twoing"] = balance / 4 * sum(np.abs(shift).sum() ** 2 for shift in shifts)
        yield record


def _traced(
    found: DescribedClusters, tree: ClusterTree, pair: list[int], row: int | None
) -> Records:
    """Decompose a covariance (eq. 18), and a row's centred cells (eq. 12), split by split."""
    a, b = pair[0], pair[-1]
    first = found.features[a]
    second = found.features[b]
    n_rows = found.n_rows
    in_units = first.divisor * second.divisor / n_rows
    lengths = np.sqrt(_scatter_in(found, [a]) * _scatter_in(found, [b]))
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
    whole = weighted(found.points[a], found.sampling.weights) @ found.points[b]
    cells = found.points[:, row or 0]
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
                measure = _measure_in_words(found.features[v])
                heading = f"{measure} in row {found.table_rows[row] + 1}"
                record[heading] = round(step[v], 12) * found.features[v].divisor
        yield record


def _measure_in_words(feature: Feature) -> str:
    """Name what is traced of a number: its values, or their logarithms or arcsinhs."""
    measurement = feature.measurement
    if isinstance(measurement.scale, ArcsinhScale):
        return f"arcsinh({measurement.title} / {measurement.scale.cofactor:g})"
    is_log = isinstance(measurement.scale, LogScale)
    return f"log({measurement.title})" if is_log else measurement.title
