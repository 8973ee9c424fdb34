"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.dismissing import dismissed_field, ignored_columns_field
from outcrop.declaration.parameters import ColumnName, Parameters, significance_field


@dataclass(frozen=True)
class ExploreParameters(Parameters):
    """The settings of Explore, which docs/explore.md lists."""

    significance: float = significance_field(
        "The risk you accept that anything at all is confirmed in a table of unrelated columns.",
        advanced=True,
    )
    outcome: str | None = ColumnName(
        default=None,
        kinds=("category", "number"),
        label="Of most interest",
        help="A column that you care about, such as an outcome or a treatment. The first cards "
        "then say where it is high or low, and how its groups differ.",
    ).field()
    dismissed: tuple[str, ...] = dismissed_field()
    ignored_columns: tuple[str, ...] = ignored_columns_field()
