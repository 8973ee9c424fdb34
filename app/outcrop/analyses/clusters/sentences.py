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
_LEAST_SHARE_OF_THE_LEADER = 0.2


def sentence(
    found: Clustering,
    c: int,
    features: Sequence[Feature],
    means: Floats,
    n_rows: int,
    scatter: float,
) -> str:
    """`means` are those of the cluster's rows, which its centre is not if it overlaps others."""
    size, share = int(found.sizes[c]), found.contributions[c].sum() / scatter
    rows = phrases.rows_of(size, n_rows)
    if size == n_rows:
        return f"{rows} form one cluster."
    traits = _path(found, c) or _traits(found.contributions[c], means, features)
    has, explains = ("has", "explains") if size == 1 else ("have", "explain")
    return f"{rows} {has} {traits}, and {explains} {phrases.percent(share)} of the scatter."


def _path(found: Clustering, c: int) -> str:
    """The splits above a cluster of a conceptual tree. A later one on the same side of a column
    makes an earlier one needless."""
    if found.tree is None:
        return ""
    conditions: dict[object, str] = {}
    for node, side in found.tree.path_to(found.nodes[c].leaves[0]):
        if node is found.nodes[c] or node.plane is None or not node.plane.words[side]:
            break
        is_number = " ≤ " in node.plane.words[0] and np.count_nonzero(node.plane.normal) == 1
        conditions[(node.plane.normal.argmax(), side) if is_number else node] = node.plane.words[
            side
        ]
    return phrases.listed(list(conditions.values()), 12)


def _traits(contributions: Floats, means: Floats, features: Sequence[Feature]) -> str:
    clauses: dict[str, str] = {}
    for v in np.argsort(-contributions, kind="stable"):
        feature, mean = features[v], float(means[v])
        if contributions[v] <= _LEAST_SHARE_OF_THE_LEADER * contributions.max():
            break
        if feature.opposite and mean < 0:
            own, overall = (phrases.percent(1 - feature.in_units(x)) for x in (mean, 0))
            clause = f"{feature.column} = {feature.opposite} ({own} against {overall})"
        else:
            values = f"{feature.spell(mean)} against {feature.spell(0)}"
            words = ("early", "late") if feature.kind == "date" else ("low", "high")
            clause = f"{words[mean > 0]} {feature.column} ({values})"
            if feature.labels:
                clause = (
                    f"{feature.column} {'=' if mean > 0 else 'seldom'} {feature.level} ({values})"
                )
        clauses.setdefault(feature.column, clause)
    return phrases.listed(list(clauses.values())[:_MOST_CLAUSES]) or "average values"


def summary(found: Clustering, findings: list[Finding], n_rows: int, is_tested: bool) -> str:
    clusters, rows = phrases.counted(len(findings), "cluster"), phrases.counted(n_rows, "row")
    verb = "explains" if len(findings) == 1 else "explain"
    ending = gaps_summary(sum(f.confirmed for f in findings), len(findings)) if is_tested else "."
    share = phrases.percent(round(found.explained, 12))
    return f"{clusters} {verb} {share} of the scatter of {rows}{ending}"


def notices(parameters: ClustersParameters, found: Clustering, n_rows: int) -> list[str]:
    notes = []
    if parameters.n_clusters is None:
        notes.append(
            "The number of clusters is a suggestion: even one cloud is split. Go by the gaps."
        )
    elif len(found.members) < parameters.n_clusters:
        notes.append(f"Only {phrases.counted(len(found.members), 'cluster')} could be found.")
    if parameters.method == "ward" and n_rows > hierarchy.MOST_ROWS_JOINED and found.tree:
        notes.append(
            f"The joining started from {len(found.tree.splits) + 1} fine K-Means clusters, "
            "not from single rows."
        )
    if parameters.method == "overlapping":
        notes.append("Overlapping clusters are not tested for gaps.")
        if parameters.refitting != "none":
            notes.append("After refitting, the clusters' shares do not add up to the total.")
    return notes
