"""Clusters in words."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.methods import Clustering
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
