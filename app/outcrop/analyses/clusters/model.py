"""What each method leaves behind to place new rows."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.features import Feature, by_column, standardised
from outcrop.analyses.clusters.hierarchy import Node
from outcrop.analyses.clusters.kmeans import columns_at, nearest
from outcrop.analyses.clusters.sequential import is_nearer
from outcrop.results.labels import membership_columns
from outcrop.runtime.progress import Progress
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers


class Placer(Protocol):
    def members(self, points: Floats) -> list[Integers]:
        """The rows of each cluster."""


@dataclass(frozen=True, eq=False)
class ByNearness:
    centres: Floats
    cluster_of: Integers

    def members(self, points: Floats) -> list[Integers]:
        labels = self.cluster_of[nearest(points, self.centres, Progress())]
        return [np.flatnonzero(labels == c) for c in range(self.cluster_of.max() + 1)]


@dataclass(frozen=True, eq=False)
class ByDescent:
    splits: list[Node]
    clusters: list[Node]

    def members(self, points: Floats) -> list[Integers]:
        rows_of = {(self.splits or self.clusters)[0]: np.arange(points.shape[1])}
        for node in self.splits:
            assert node.plane and node.children  # noqa: PT018
            rows = rows_of[node]
            sides = node.plane.sides(columns_at(points, rows))
            rows_of |= zip(node.children, (rows[~sides], rows[sides]), strict=True)
        return [rows_of[node] for node in self.clusters]


@dataclass(frozen=True, eq=False)
class OneByOne:
    centres: Floats
    """In the order in which they were found."""
    reported: list[int]
    overlaps: bool
    """Whether a cluster's rows stay, less its centre, for the later ones."""

    def members(self, points: Floats) -> list[Integers]:
        points, found = points.copy(), []
        for centre in self.centres:
            found.append(np.flatnonzero(is_nearer(points, centre)))
            points[:, found[-1]] -= centre[:, None] if self.overlaps else points[:, found[-1]]
        return [found[place] for place in self.reported]


@dataclass(frozen=True, eq=False)
class ClustersModel:
    features: list[Feature]
    placer: Placer
    overlaps: bool

    def apply(self, table: Table) -> Table:
        points = standardised(self.features, table, missing=np.nan)
        is_unknown = np.isnan(points[[places[0] for places in by_column(self.features).values()]])
        rows = np.flatnonzero(~is_unknown.all(axis=0))
        members = self.placer.members(np.nan_to_num(columns_at(points, rows)))
        notices = []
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
        return membership_columns("cluster", members, n_rows, self.overlaps)
