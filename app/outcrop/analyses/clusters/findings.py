"""A finding for each cluster: what sets it apart, and its share of the rows and the scatter."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.description import DescribedClusters
from outcrop.analyses.clusters.features import Feature
from outcrop.results.evidence import UNTESTED
from outcrop.results.finding import Finding
from outcrop.results.leanings import leanings_in_words
from outcrop.results.trait_writer import TraitWriter, holds_answers
from outcrop.results.traits import Trait, adjective_of_shift, headlines_of, leanings_of
from outcrop.statistics.effects import share_of_members
from outcrop.statistics.gap_report import gap_evidence
from outcrop.statistics.gaps import Gap
from outcrop.table.identifiers import names_of_rows

_MOST_TRAITS = 3
_MOST_NAMED = 8
# A feature is named only if it contributes over this share of what the leading one does.
_LEAST_SHARE_OF_THE_LEADER = 0.2


def findings_of(found: DescribedClusters, gaps: Sequence[Gap] | None) -> list[Finding]:
    """Return a finding for each cluster. `gaps` is None if the clusters were not tested."""
    writer = TraitWriter(found.table, found.sampling.weights)

    def traits_of(cluster: int) -> list[Trait]:
        if found.clustering.sizes[cluster] == found.n_rows:
            return []
        return _conditions(found, cluster, writer) or _traits(found, cluster, writer)

    traits = list(map(traits_of, range(len(found.clustering.members))))
    headlines = headlines_of(traits, otherwise="Average values")
    return [
        _finding(found, cluster, gaps, traits=traits[cluster], headline=headline)
        for cluster, headline in enumerate(headlines)
    ]


def _finding(
    found: DescribedClusters,
    cluster: int,
    gaps: Sequence[Gap] | None,
    *,
    traits: list[Trait],
    headline: str,
) -> Finding:
    rows = found.table_rows[found.clustering.members[cluster]]
    size = len(rows)
    n_rows = found.n_rows
    is_member = np.zeros(n_rows, dtype=bool)
    is_member[found.clustering.members[cluster]] = True
    effect = share_of_members(is_member, found.sampling)
    counted = phrases.rows_of(size, n_rows)
    if found.sampling.weights is not None:
        counted = phrases.weighted_rows(size, effect.value)
    if size == n_rows:
        headline = "The rows form one cluster"
        statement = f"{counted} form one cluster."
    else:
        words = phrases.listed(list(map(str, traits)), 12) or "average values"
        if any(": “" in trait.subject for trait in traits):  # a tree's conditions on answers
            words = phrases.all_of(list(map(str, traits)))
        share = phrases.percent(found.clustering.contributions[cluster].sum() / found.scatter)
        has, explains = ("has", "explains") if size == 1 else ("have", "explain")
        words = leanings_in_words(leanings_of(traits), size != 1) or f"{has} {words}"
        statement = f"{counted} {words}, and {explains} {share} of the variation."
    if found.naming and size <= _MOST_NAMED:
        names = phrases.listed(names_of_rows(found.naming, found.clustering.members[cluster]))
        statement += f" {'It is' if size == 1 else 'They are'} {names}."
    evidence = UNTESTED
    if gaps is not None:
        rest = len(found.clustering.members)
        evidence = gap_evidence(cluster, size, gaps, ("cluster", "clusters"), rest, found.sampling)
    return Finding(
        kind="cluster",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=list(dict.fromkeys(own.column for own in traits or found.features)),
        effect=effect,
        evidence=evidence,
    )


def _conditions(found: DescribedClusters, cluster: int, writer: TraitWriter) -> list[Trait]:
    """Return the conditions above a cluster of a conceptual tree, or none for other methods.

    A later one on the same side of a column makes an earlier one needless.
    """
    if found.clustering.tree is None:
        return []
    own_node = found.clustering.nodes[cluster]
    conditions: dict[object, Trait] = {}
    for node, side in found.clustering.tree.path_to(own_node.leaves[0]):
        if node is own_node or node.plane is None or not node.plane.words[side]:
            break
        normal = node.plane.normal
        feature = found.features[int(abs(normal).argmax())]
        is_cut = " ≤ " in node.plane.words[0] or feature.measurement.ordered_levels
        key = (normal.argmax(), side) if is_cut and np.count_nonzero(normal) == 1 else node
        conditions[key] = Trait(column=feature.column, subject=node.plane.words[side])
    return list(map(writer.shortened, conditions.values()))


def _traits(found: DescribedClusters, cluster: int, writer: TraitWriter) -> list[Trait]:
    """Describe a cluster by the few columns that contribute most to it."""
    contributions = found.clustering.contributions[cluster]
    rows = found.clustering.members[cluster]
    weight = found.clustering.weights[cluster]
    by_column: dict[str, Trait] = {}
    for v in np.argsort(-contributions, kind="stable"):
        if contributions[v] <= _LEAST_SHARE_OF_THE_LEADER * contributions.max():
            break
        feature = found.features[v]
        if feature.column in by_column:
            continue
        mean = float(found.means[cluster, v])
        rest = -mean * weight / (found.n_rows - weight)  # the features sum to zero
        trait = writer.without_an_average(feature.column, rows)
        if trait or not holds_answers(found.table[feature.column]):
            trait = trait or _trait(feature, mean, rest)
            by_column[feature.column] = writer.shortened(trait)
        if len(by_column) == _MOST_TRAITS:
            break
    return list(by_column.values())


def _trait(feature: Feature, mean: float, rest: float) -> Trait:
    """Compare a cluster's standardised mean in one feature with that of the other rows."""
    name = feature.column
    title = feature.measurement.title
    own = feature.format_value(mean)
    others = feature.format_value(rest)
    if not feature.labels:
        return Trait(
            column=name,
            adjective=adjective_of_shift(is_higher=mean > 0, is_date=feature.kind == "date"),
            subject=title,
            average=feature.measurement.name_of_mean,
            own=own,
            rest=others,
        )
    if mean > 0:
        return Trait(column=name, subject=f"{title} = {feature.level}", own=own, rest=others)
    if not feature.opposite:
        return Trait(
            column=name, subject=f"fewer of {title} = {feature.level}", own=own, rest=others
        )
    own, others = (phrases.percent(1 - feature.in_units(side)) for side in (mean, rest))
    opposite = feature.measurement.words_for(feature.opposite)
    return Trait(column=name, subject=f"{title} = {opposite}", own=own, rest=others)
