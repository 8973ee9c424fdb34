"""The figures of a clustering."""

from collections.abc import Sequence

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.clusters.description import DescribedClusters
from outcrop.analyses.clusters.features import Feature, is_measured
from outcrop.analyses.clusters.hierarchy import ClusterNode, ClusterTree
from outcrop.analyses.clusters.methods import N_LEAVES, Clustering
from outcrop.results.short_titles import short_titles
from outcrop.results.trait_writer import for_a_cell, note_on_averages
from outcrop.statistics.group_scatter import figure_of_groups
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.identifiers import names_of_rows
from outcrop.table.scales import LogScale

_ROWS_FOR_AXES = 500
_MOST_LINES = 60
_DRAWN_LEAVES = 24
_MOST_NAMES_AT_A_LEAF = 3
_MOST_WITH_SHARES = 6  # clusters, beyond which a cell has room for the mean alone


def figures_of(found: DescribedClusters, n_table_rows: int) -> list[kinds.Figure]:
    """Return the figures that suit a clustering, with any dendrogram first."""
    clustering = found.clustering
    features = found.features
    order = found.leading_features()
    drawn = []
    if clustering.tree:
        drawn.append(_dendrogram(clustering, clustering.tree, found.scatter, found.naming))
    leading = [found.table[name] for name in dict.fromkeys(features[v].column for v in order)]
    scores = _principal_scores(clustering, features, found.points, found.table)
    if columns := [*scores, *filter(is_measured, leading)]:
        clusters = phrases.counted(len(clustering.members), "cluster")
        title = f"{clusters} in {phrases.counted(found.n_rows, 'row')}"
        drawn.append(
            figure_of_groups(
                title, columns, clustering.members, found.table_rows, n_table_rows, "cluster"
            )
        )
    drawn.append(_contributions(clustering, features, order, found.means, found.scatter))
    drawn.append(_profiles(features, order, found.means))
    return [*drawn, _elbow_curve(clustering)] if clustering.curve else drawn


def _principal_scores(
    clustering: Clustering, features: Sequence[Feature], points: Floats, table: Table
) -> list[NumberColumn]:
    """Return the rows' scores on the first two principal axes of the clusters' centres.

    The centres lie farthest apart in that plane, while no two columns may show them well. The rows
    have a little weight, or two centres would leave the second axis open.
    """
    if len(features) < 3:
        return []
    some = points[:, :: points.shape[1] // _ROWS_FOR_AXES + 1].T
    centres = clustering.centres * np.sqrt(clustering.weights / clustering.weights.sum())[:, None]
    axes = np.linalg.svd(np.r_[centres, 0.1 * some / np.sqrt(len(some))], full_matrices=False)[2]
    titles = short_titles(table.columns)
    columns = []
    for number, axis in enumerate(axes[:2], 1):
        order = np.argsort(-np.abs(axis), kind="stable")
        leading = list(dict.fromkeys(titles[features[v].column] for v in order))[:2]
        name = f"Main axis {number} (led by {phrases.listed(leading)})"
        columns.append(NumberColumn(name, np.sign(axis[order[0]]) * axis @ points))
    return columns


def _contributions(
    clustering: Clustering,
    features: Sequence[Feature],
    order: list[int],
    means: Floats,
    scatter: float,
) -> kinds.Figure:
    """Draw a heat map of what each feature, in this order, contributes to each cluster."""
    order = order[:_MOST_LINES]
    shares = clustering.contributions.T / scatter
    has_room = len(means) <= _MOST_WITH_SHARES
    texts = [
        [
            for_a_cell(features[v].format_value(mean))
            + (f" ({100 * share:.1f})" if has_room else "")
            for mean, share in zip(means[:, v], shares[v], strict=True)
        ]
        for v in order
    ]
    with_shares = ", with the percentage of the variation explained" if has_room else ""
    measurements = [features[v].measurement for v in order if not features[v].labels]
    has_logs = any(isinstance(own.scale, LogScale) for own in measurements)
    geometric = " (geometric, on a log scale)" if has_logs else ""
    return kinds.HeatMap(
        "contributions",
        "What each column contributes to each cluster",
        rows=[features[v].name for v in order],
        columns=[
            phrases.counted(int(size), "row") if has_room else f"{size:,}"
            for size in clustering.sizes
        ],
        values=(np.sign(clustering.centres.T) * shares / (shares.max() or 1))[order],
        texts=texts,
        caption=f"Means{geometric}{with_shares}. A deeper shade explains more; "
        f"red is above the overall mean, and blue below.{note_on_averages(measurements)}",
    )


def _profiles(features: Sequence[Feature], order: list[int], means: Floats) -> kinds.Figure:
    """Draw each cluster's mean in each feature, in standard deviations from the overall mean."""
    order = order[:_MOST_LINES]
    in_deviations = means * [feature.divisor / feature.spread for feature in features]
    return kinds.Profiles(
        "profiles",
        "How far each cluster lies from the overall mean",
        [features[v].name for v in order],
        in_deviations.T[order],
        "Standard deviations",
    )


def _elbow_curve(clustering: Clustering) -> kinds.Figure:
    """Draw the share of the variation that is explained against the number of clusters."""
    counts, shares = np.array(sorted(clustering.curve.items())).T
    chosen = counts == len(clustering.members)
    return kinds.Lines(
        "how-many",
        "Variation explained, against the number of clusters",
        [
            kinds.Series("Each number", counts, 100 * shares),
            kinds.Series("The number shown", counts[chosen], 100 * shares[chosen]),
        ],
        across="Clusters",
        up="% of the variation",
        span_up=(-3, 103),
        caption="More clusters always explain more. Look for where the curve flattens.",
    )


def _dendrogram(
    clustering: Clustering, tree: ClusterTree, scatter: float, naming: Column | None
) -> kinds.Figure:
    """Draw the top of a tree, with the cut that gives the clusters. Small leaves are named."""
    n_leaves = max(_DRAWN_LEAVES, min(len(clustering.nodes) + 4, N_LEAVES), len(clustering.nodes))
    if naming and len(naming) <= N_LEAVES:
        n_leaves = N_LEAVES
    splits = tree.splits[: n_leaves - 1]
    # A split can gain more than the one before it, but is drawn no higher.
    heights = np.minimum.accumulate([100 * node.gain / scatter for node in splits])
    rank_of = {node: rank for rank, node in enumerate(splits)}

    def fork(node: ClusterNode, finding: int | None) -> kinds.Fork:
        finding = clustering.nodes.index(node) if node in clustering.nodes else finding
        if node not in rank_of or not node.children:
            names = []
            if naming and node.size <= _MOST_NAMES_AT_A_LEAF:
                rows = np.flatnonzero(np.isin(tree.leaf_of_row, node.leaves))
                names = names_of_rows(naming, rows)
            return kinds.Fork(node.size, finding, name=", ".join(names))
        first, second = (fork(child, finding) for child in node.children)
        words = node.plane.words[0] if node.plane else ""
        return kinds.Fork(
            node.size, finding, rank=rank_of[node], children=(first, second), words=words
        )

    return kinds.Dendrogram(
        "tree",
        f"The tree, cut into {phrases.counted(len(clustering.nodes), 'cluster')}",
        root=fork(splits[0], None),
        heights=heights,
        n_clusters=len(clustering.nodes),
        setting="n_clusters",
    )
