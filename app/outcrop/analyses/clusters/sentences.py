"""Clusters in words."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters import hierarchy
from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.methods import Clustering
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.results.result import Finding
from outcrop.statistics.gap_report import gaps_summary
from outcrop.table.arrays import Floats

_MOST_CLAUSES = 3
# A feature is named only if it contributes over this share of what the leading one does.
_LEAST_SHARE_OF_THE_LEADER = 0.2


def sentence(
    clustering: Clustering,
    cluster: int,
    features: Sequence[Feature],
    means: Floats,
    n_rows: int,
    scatter: float,
) -> str:
    """Return a cluster's finding: its size, what sets it apart, and the scatter that it explains.

    `means`, (n_features,), are those of its rows, which its centre is not if it overlaps others.
    """
    size = int(clustering.sizes[cluster])
    contributions = clustering.contributions[cluster]
    share = contributions.sum() / scatter
    rows = phrases.rows_of(size, n_rows)
    if size == n_rows:
        return f"{rows} form one cluster."
    traits = _conditions(clustering, cluster) or _traits(contributions, means, features)
    has, explains = ("has", "explains") if size == 1 else ("have", "explain")
    return f"{rows} {has} {traits}, and {explains} {phrases.percent(share)} of the scatter."


def _conditions(clustering: Clustering, cluster: int) -> str:
    """Return the conditions above a cluster of a conceptual tree, or "" for any other method.

    A later one on the same side of a column makes an earlier one needless.
    """
    if clustering.tree is None:
        return ""
    conditions: dict[object, str] = {}
    for node, side in clustering.tree.path_to(clustering.nodes[cluster].leaves[0]):
        if node is clustering.nodes[cluster] or node.plane is None or not node.plane.words[side]:
            break
        is_number = " ≤ " in node.plane.words[0] and np.count_nonzero(node.plane.normal) == 1
        key = (node.plane.normal.argmax(), side) if is_number else node
        conditions[key] = node.plane.words[side]
    return phrases.listed(list(conditions.values()), 12)


def _traits(contributions: Floats, means: Floats, features: Sequence[Feature]) -> str:
    """Describe a cluster by the few columns that contribute most to it."""
    clauses: dict[str, str] = {}
    for v in np.argsort(-contributions, kind="stable"):
        feature = features[v]
        mean = float(means[v])
        if contributions[v] <= _LEAST_SHARE_OF_THE_LEADER * contributions.max():
            break
        if feature.opposite and mean < 0:
            own, overall = (phrases.percent(1 - feature.in_units(x)) for x in (mean, 0))
            clause = f"{feature.column} = {feature.opposite} ({own} against {overall})"
        else:
            values = f"{feature.format_value(mean)} against {feature.format_value(0)}"
            low, high = ("early", "late") if feature.kind == "date" else ("low", "high")
            clause = f"{high if mean > 0 else low} {feature.column} ({values})"
            if feature.labels:
                clause = (
                    f"{feature.column} {'=' if mean > 0 else 'seldom'} {feature.level} ({values})"
                )
        clauses.setdefault(feature.column, clause)
    return phrases.listed(list(clauses.values())[:_MOST_CLAUSES]) or "average values"


def summary(clustering: Clustering, findings: list[Finding], n_rows: int, is_tested: bool) -> str:
    """Return the sentence that says how much the clusters explain, and how many stand apart."""
    clusters = phrases.counted(len(findings), "cluster")
    rows = phrases.counted(n_rows, "row")
    verb = "explains" if len(findings) == 1 else "explain"
    ending = gaps_summary(sum(f.confirmed for f in findings), len(findings)) if is_tested else "."
    share = phrases.percent(round(clustering.explained, 12))
    return f"{clusters} {verb} {share} of the scatter of {rows}{ending}"


def notices(parameters: ClustersParameters, clustering: Clustering, n_rows: int) -> list[str]:
    """Return cautions about the number of clusters and the method."""
    notes = []
    if parameters.n_clusters is None:
        notes.append(
            "The number of clusters is a suggestion: even one cloud is split. Go by the gaps."
        )
    elif len(clustering.members) < parameters.n_clusters:
        notes.append(f"Only {phrases.counted(len(clustering.members), 'cluster')} could be found.")
    if parameters.method == "ward" and n_rows > hierarchy.MOST_ROWS_JOINED and clustering.tree:
        notes.append(
            f"The joining started from {len(clustering.tree.splits) + 1} fine K-Means clusters, "
            "not from single rows."
        )
    if parameters.method == "overlapping":
        notes.append("Overlapping clusters are not tested for gaps.")
        if parameters.refitting != "none":
            notes.append("After refitting, the clusters' shares do not add up to the total.")
    return notes
