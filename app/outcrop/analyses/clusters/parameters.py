"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.matrices import table_holds_field
from outcrop.declaration.parameters import (
    Choice,
    ColumnNames,
    Count,
    Parameters,
    Weights,
    significance_field,
)
from outcrop.declaration.regrouping import regroup_field, stability_field

MOST_CLUSTERS = 200


@dataclass(frozen=True)
class ClustersParameters(Parameters):
    """The settings of Clusters, which docs/clusters.md explains."""

    method: str = Choice(
        default="k-means",
        options={
            "k-means": "K-Means",
            "divisive": "Tree, by splitting",
            "ward": "Tree, by joining",
            "conceptual": "Tree of rules",
            "anomalous": "Most deviant",
            "overlapping": "Overlapping",
        },
        label="Method",
        help="K-Means puts each row with its nearest centre. The trees can be cut at any number "
        "of clusters, and the tree of rules splits by one column at a time. The last two pick out "
        "clusters that lie far from the average, and need not take every row.",
    ).field()
    n_clusters: int | None = Count(
        default=None,
        most=MOST_CLUSTERS,
        unset="Suggest",
        label="Clusters",
        help="How many clusters to make. Unset, a number is suggested from the data.",
    ).field()
    table_holds: str = table_holds_field()
    missing_cells: str = Choice(
        default="average",
        options={"average": "Count as average", "leave-out": "Leave the row out"},
        label="Missing cells",
        help="A cell that counts as its column's average pulls its row towards no cluster.",
        advanced=True,
    ).field()
    strays: str = Choice(
        default="keep",
        options={"keep": "Keep", "set-aside": "Set aside"},
        label="Stray rows",
        help="A few far-off values can take up all of a column's spread, and become clusters.",
        advanced=True,
    ).field()
    categories: str = Choice(
        default="normalised",
        options={"normalised": "Normalised", "unnormalised": "Unnormalised"},
        label="Categories",
        help="Normalised, a column of categories weighs as much as a column of numbers, and a rare "
        "category as much as a common one. Unnormalised, they are plain ones and zeros.",
        advanced=True,
    ).field()
    refitting: str = Choice(
        default="none",
        options={"none": "None", "each": "Each in turn", "sizes": "Their strengths"},
        label="Refitting",
        help="For overlapping clusters: refit each against what the others leave, or rescale "
        "them all after each is found. More is explained, but the shares no longer add up.",
        advanced=True,
    ).field()
    weights: tuple[tuple[str, float], ...] = Weights(
        default=(),
        label="Column weights",
        help="A column of weight 2 counts as two columns would.",
        advanced=True,
    ).field()
    traced_columns: tuple[str, ...] = ColumnNames(
        default=(),
        kinds=("number",),
        label="Trace columns",
        help="For a tree: the table Traced shows how much of the covariance of these one or two "
        "columns each split accounts for. Unset, the two that contribute most.",
        advanced=True,
    ).field()
    traced_row_number: int | None = Count(
        default=None,
        most=50_000_000,
        unset="None",
        label="Trace a row",
        help="For a tree: a row, counted from 1. The table Traced shows how much each split adds "
        "to its cells in the traced columns.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The risk you accept of confirming a gap in one cloud of rows. Lower is stricter.",
        advanced=True,
    )
    regroup: tuple[str, ...] = regroup_field()
    stability: bool = stability_field()

    @property
    def is_partition(self) -> bool:
        """Whether the method puts each row in exactly one cluster."""
        return self.method not in ("anomalous", "overlapping")
