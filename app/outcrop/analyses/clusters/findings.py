"""A finding for each cluster: what sets it apart, and its share of the rows and the scatter."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.methods import Clustering
from outcrop.results.evidence import UNTESTED
from outcrop.results.finding import Finding
from outcrop.results.leanings import leanings_in_words
from outcrop.results.trait_writer import TraitWriter, holds_answers, kind_of_average
from outcrop.results.traits import Trait, adjective_of_shift, headlines_of, leanings_of
from outcrop.sampling import Sampling
from outcrop.statistics.effects import share_of_members
from outcrop.statistics.gap_report import gap_evidence
from outcrop.statistics.gaps import Gap
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.identifiers import names_of_rows

_MOST_TRAITS = 3
_MOST_NAMED = 8
# A feature is named only if it contributes over this share of what the leading one does.
_LEAST_SHARE_OF_THE_LEADER = 0.2


@dataclass(frozen=True, eq=False, kw_only=True)
class ClusterFindings:
    """Describes the clusters of one run."""

    clustering: Clustering
    features: Sequence[Feature]
    table: Table
    """The rows and columns in use."""
    means: Floats
    """(n_clusters, n_features), standardised. Where clusters overlap, these are not the centres."""
    scatter: float
    table_rows: Integers
    sampling: Sampling
    """That of the rows in use."""
    gaps: Sequence[Gap] | None
    """The tests for gaps, or None if the clusters were not tested."""
    naming: Column | None
    """The names of the rows in use, if they have any."""

    @cached_property
    def _writer(self) -> TraitWriter:
        return TraitWriter(self.table, self.sampling.weights)

    def all(self) -> list[Finding]:
        """Return a finding for each cluster."""
        n_rows = len(self.table_rows)
        traits = [
            (self._conditions(cluster) or self._traits(cluster)) if len(rows) < n_rows else []
            for cluster, rows in enumerate(self.clustering.members)
        ]
        headlines = headlines_of(traits, otherwise="Average values")
        return [
            self._finding(cluster, traits[cluster], headline)
            for cluster, headline in enumerate(headlines)
        ]

    def _finding(self, cluster: int, traits: list[Trait], headline: str) -> Finding:
        rows = self.table_rows[self.clustering.members[cluster]]
        size = len(rows)
        n_rows = len(self.table_rows)
        is_member = np.zeros(n_rows, dtype=bool)
        is_member[self.clustering.members[cluster]] = True
        effect = share_of_members(is_member, self.sampling)
        counted = phrases.rows_of(size, n_rows)
        if self.sampling.weights is not None:
            counted = phrases.weighted_rows(size, effect.value)
        if size == n_rows:
            headline = "The rows form one cluster"
            statement = f"{counted} form one cluster."
        else:
            words = phrases.listed(list(map(str, traits)), 12) or "average values"
            if any(": “" in trait.subject for trait in traits):  # a tree's conditions on answers
                words = phrases.all_of(list(map(str, traits)))
            share = phrases.percent(self.clustering.contributions[cluster].sum() / self.scatter)
            has, explains = ("has", "explains") if size == 1 else ("have", "explain")
            words = leanings_in_words(leanings_of(traits), size != 1) or f"{has} {words}"
            statement = f"{counted} {words}, and {explains} {share} of the variation."
        if self.naming and size <= _MOST_NAMED:
            names = phrases.listed(names_of_rows(self.naming, self.clustering.members[cluster]))
            statement += f" {'It is' if size == 1 else 'They are'} {names}."
        evidence = UNTESTED
        if self.gaps is not None:
            rest = len(self.clustering.members)
            evidence = gap_evidence(
                cluster, size, self.gaps, ("cluster", "clusters"), rest, self.sampling
            )
        return Finding(
            kind="cluster",
            headline=headline,
            statement=statement,
            rows=rows,
            columns=list(dict.fromkeys(own.column for own in traits or self.features)),
            effect=effect,
            evidence=evidence,
        )

    def _conditions(self, cluster: int) -> list[Trait]:
        """Return the conditions above a cluster of a conceptual tree, or none for other methods.

        A later one on the same side of a column makes an earlier one needless.
        """
        if self.clustering.tree is None:
            return []
        own_node = self.clustering.nodes[cluster]
        conditions: dict[object, Trait] = {}
        for node, side in self.clustering.tree.path_to(own_node.leaves[0]):
            if node is own_node or node.plane is None or not node.plane.words[side]:
                break
            normal = node.plane.normal
            feature = self.features[int(abs(normal).argmax())]
            is_cut = " ≤ " in node.plane.words[0] or feature.measurement.ordered_levels
            key = (normal.argmax(), side) if is_cut and np.count_nonzero(normal) == 1 else node
            conditions[key] = Trait(column=feature.column, subject=node.plane.words[side])
        return list(map(self._writer.shortened, conditions.values()))

    def _traits(self, cluster: int) -> list[Trait]:
        """Describe a cluster by the few columns that contribute most to it."""
        contributions = self.clustering.contributions[cluster]
        rows = self.clustering.members[cluster]
        weight = self.clustering.weights[cluster]
        by_column: dict[str, Trait] = {}
        for v in np.argsort(-contributions, kind="stable"):
            if contributions[v] <= _LEAST_SHARE_OF_THE_LEADER * contributions.max():
                break
            feature = self.features[v]
            if feature.column in by_column:
                continue
            mean = float(self.means[cluster, v])
            rest = -mean * weight / (len(self.table_rows) - weight)  # the features sum to zero
            trait = self._writer.without_an_average(feature.column, rows)
            if trait or not holds_answers(self.table[feature.column]):
                trait = trait or _trait(feature, mean, rest)
                by_column[feature.column] = self._writer.shortened(trait)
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
            average=kind_of_average(feature.measurement),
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
