"""The fitted model, which assigns new rows to clusters as the method did its own."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.features import (
    Feature,
    by_column,
    notices_of_unmeasured,
    standardised,
)
from outcrop.analyses.clusters.hierarchy import ClusterNode, Hyperplane
from outcrop.analyses.clusters.kmeans import nearest, points_at
from outcrop.analyses.clusters.sequential import is_nearer_than_origin
from outcrop.results.labels import membership_columns
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers


class Assigner(Protocol):
    """A rule that assigns standardised points to clusters."""

    def members(self, points: Floats) -> list[Integers]:
        """Return the rows of each cluster, for points (n_features, n_rows)."""


@dataclass(frozen=True, eq=False)
class NearestCentreAssigner:
    """Assigns a row to the cluster of its nearest centre, for K-Means and Ward's method."""

    centres: Floats
    cluster_of: Integers
    """(n_centres,): the cluster of each centre. Several of a tree's leaves can share one."""

    def members(self, points: Floats) -> list[Integers]:
        labels = self.cluster_of[nearest(points, self.centres, Progress())]
        return [np.flatnonzero(labels == c) for c in range(self.cluster_of.max() + 1)]


@dataclass(frozen=True, eq=False)
class TreeAssigner:
    """Sends a row down the hyperplanes of a divisive tree, until it reaches a cluster."""

    splits: list[ClusterNode]
    clusters: list[ClusterNode]

    def members(self, points: Floats) -> list[Integers]:
        rows_of = {(self.splits or self.clusters)[0]: np.arange(points.shape[1])}
        for node in self.splits:
            assert node.plane and node.children  # noqa: PT018
            rows = rows_of[node]
            sides = node.plane.sides(points_at(points, rows))
            rows_of |= zip(node.children, (rows[~sides], rows[sides]), strict=True)
        return [rows_of[node] for node in self.clusters]


@dataclass(frozen=True, eq=False)
class SequentialAssigner:
    """Offers a row to each anomalous or overlapping cluster in turn."""

    centres: Floats
    """(n_found, n_features), in the order in which they were found."""
    reported: list[int]
    """For each reported cluster, the index of its centre."""
    overlaps: bool
    """Whether a cluster's rows stay, less its centre, for the later ones."""

    def members(self, points: Floats) -> list[Integers]:
        points = points.copy()
        found = []
        for centre in self.centres:
            rows = np.flatnonzero(is_nearer_than_origin(points, centre))
            found.append(rows)
            if self.overlaps:
                points[:, rows] -= centre[:, None]
            else:
                points[:, rows] = 0  # no later cluster takes a row at the origin
        return [found[place] for place in self.reported]


@dataclass(frozen=True, eq=False)
class MergedAssigner:
    """Assigns rows as before, and then puts some clusters together in the place of the first."""

    before: Assigner
    merged: tuple[int, ...]

    def members(self, points: Floats) -> list[Integers]:
        return self.regrouped(self.before.members(points))

    def regrouped(self, members: list[Integers]) -> list[Integers]:
        """Return the rows of each cluster, given those before the merge."""
        first, *others = self.merged
        union = np.sort(np.concatenate([members[c] for c in self.merged]))
        return [union if c == first else rows for c, rows in enumerate(members) if c not in others]


@dataclass(frozen=True, eq=False)
class SplitAssigner:
    """Assigns rows as before, and then moves one side of one cluster to a new, last cluster."""

    before: Assigner
    cluster: int
    plane: Hyperplane
    leaving_side: bool

    def members(self, points: Floats) -> list[Integers]:
        return self.regrouped(self.before.members(points), points)

    def regrouped(self, members: list[Integers], points: Floats) -> list[Integers]:
        """Return the rows of each cluster, given those before the split."""
        rows = members[self.cluster]
        leaves = self.plane.sides(points_at(points, rows)) == self.leaving_side
        return [*members[: self.cluster], rows[~leaves], *members[self.cluster + 1 :], rows[leaves]]


@dataclass(frozen=True, eq=False)
class ClustersModel:
    """The standardisation of the columns, and the rule that assigns rows to clusters."""

    features: list[Feature]
    assigner: Assigner
    overlaps: bool

    def apply(self, table: Table) -> Table:
        """Return each row's cluster. A missing cell or a new category counts as average."""
        points = standardised(self.features, table, missing=np.nan)
        is_unknown = np.isnan(points[[places[0] for places in by_column(self.features).values()]])
        rows = np.flatnonzero(~is_unknown.all(axis=0))
        members = self.assigner.members(np.nan_to_num(points_at(points, rows)))
        notices = notices_of_unmeasured(self.features, table)
        if n_unknown := int(is_unknown[:, rows].sum()):
            cells = phrases.counted(n_unknown, "cell")
            notices.append(f"Took the average for {cells} with no value, or with a new category.")
        if n_blank := table.n_rows - len(rows):
            notices.append(
                f"No cluster for {phrases.counted(n_blank, 'row')} with no usable value."
            )
        return Table(
            self.columns_for([rows[own] for own in members], table.n_rows), notices=notices
        )

    def columns_for(self, members: list[Integers], n_rows: int) -> list[Column]:
        """Return the columns of `apply`, given the rows of each cluster."""
        return membership_columns("cluster", members, n_rows, self.overlaps)
