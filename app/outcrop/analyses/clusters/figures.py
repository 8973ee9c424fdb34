"""The figures of a clustering."""

from collections.abc import Sequence

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.hierarchy import Hierarchy, Node
from outcrop.analyses.clusters.methods import LEAVES, Clustering
from outcrop.analyses.clusters.tables import Tables
from outcrop.statistics.group_scatter import figure_of_groups
from outcrop.table import NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats

_ROWS_FOR_AXES = 500
_MOST_LINES = 60
_DRAWN_LEAVES = 24
_MOST_WITH_SHARES = 6  # clusters, beyond which a cell has room for the mean alone


def main_axes(found: Clustering, features: Sequence[Feature], points: Floats) -> list[NumberColumn]:
    """The plane in which the centres lie farthest apart, as no two columns may show them well.
    The rows have a little say, or two centres would leave the second axis open."""
    if len(features) < 3:
        return []
    some = points[:, :: points.shape[1] // _ROWS_FOR_AXES + 1].T
    centres = found.centres * np.sqrt(found.sizes / found.sizes.sum())[:, None]
    axes = np.linalg.svd(np.r_[centres, 0.1 * some / np.sqrt(len(some))], full_matrices=False)[2]
    columns = []
    for number, axis in enumerate(axes[:2], 1):
        order = np.argsort(-np.abs(axis), kind="stable")
        leading = list(dict.fromkeys(features[v].column for v in order))[:2]
        name = f"Main axis {number} (led by {phrases.listed(leading)})"
        columns.append(NumberColumn(name, np.sign(axis[order[0]]) * axis @ points))
    return columns


def contributions(
    found: Clustering, features: Sequence[Feature], order: list[int], means: Floats, scatter: float
) -> kinds.Figure:
    order, shares = order[:_MOST_LINES], found.contributions.T / scatter
    has_room = len(means) <= _MOST_WITH_SHARES
    texts = [
        [
            features[v].spell(mean) + (f" ({100 * share:.1f})" if has_room else "")
            for mean, share in zip(means[:, v], shares[v], strict=True)
        ]
        for v in order
    ]
    return kinds.HeatMap(
        "contributions",
        "What each column contributes to each cluster",
        [features[v].name for v in order],
        [phrases.counted(int(size), "row") if has_room else f"{size:,}" for size in found.sizes],
        (np.sign(found.centres.T) * shares / (shares.max() or 1))[order],
        texts,
        f"Means{', with the percentage of the scatter explained' * has_room}. A deeper shade "
        "explains more; red is above the overall mean, and blue below.",
    )


def profiles(features: Sequence[Feature], order: list[int], means: Floats) -> kinds.Figure:
    order = order[:_MOST_LINES]
    in_deviations = means * [feature.divisor / feature.spread for feature in features]
    return kinds.Profiles(
        "profiles",
        "How far each cluster lies from the overall mean",
        [features[v].name for v in order],
        in_deviations.T[order],
        "Standard deviations",
    )


def curve(found: Clustering) -> kinds.Figure:
    counts, shares = np.array(sorted(found.curve.items())).T
    chosen = counts == len(found.members)
    return kinds.Lines(
        "how-many",
        "Scatter explained, against the number of clusters",
        [
            kinds.Series("Each number", counts, 100 * shares),
            kinds.Series("The number shown", counts[chosen], 100 * shares[chosen]),
        ],
        across="Clusters",
        up="% of the scatter",
        span_up=(-3, 103),
        caption="More clusters always explain more. Look for where the curve flattens.",
    )


def dendrogram(found: Clustering, tree: Hierarchy, scatter: float) -> kinds.Figure:
    splits = tree.splits[
        : max(_DRAWN_LEAVES, min(len(found.nodes) + 4, LEAVES), len(found.nodes)) - 1
    ]
    # A split can gain more than the one before it, but is drawn no higher.
    heights = np.minimum.accumulate([100 * node.gain / scatter for node in splits])
    rank_of = {node: rank for rank, node in enumerate(splits)}

    def fork(node: Node, finding: int | None) -> kinds.Fork:
        finding = found.nodes.index(node) if node in found.nodes else finding
        if node not in rank_of or not node.children:
            return kinds.Fork(node.size, finding)
        first, second = (fork(child, finding) for child in node.children)
        words = node.plane.words[0] if node.plane else ""
        return kinds.Fork(node.size, finding, rank_of[node], (first, second), words)

    return kinds.Dendrogram(
        "tree",
        f"The tree, cut into {phrases.counted(len(found.nodes), 'cluster')}",
        fork(splits[0], None),
        heights,
        len(found.nodes),
        "n_clusters",
    )


def figures_of(tabulating: Tables, table: Table, n_table_rows: int) -> list[kinds.Figure]:
    found, features, order = tabulating.found, tabulating.features, tabulating.leading_features()
    drawn = [dendrogram(found, found.tree, tabulating.scatter)] if found.tree else []
    leading = map(table.__getitem__, dict.fromkeys(features[v].column for v in order))
    columns = [column for column in leading if isinstance(column, QuantityColumn)]
    if columns := [*main_axes(found, features, tabulating.points), *columns]:
        clusters = phrases.counted(len(found.members), "cluster")
        title = f"{clusters} in {phrases.counted(table.n_rows, 'row')}"
        drawn.append(
            figure_of_groups(
                title, columns, found.members, tabulating.table_rows, n_table_rows, "cluster"
            )
        )
    drawn.append(contributions(found, features, order, tabulating.means, tabulating.scatter))
    drawn.append(profiles(features, order, tabulating.means))
    return [*drawn, curve(found)] if found.curve else drawn
