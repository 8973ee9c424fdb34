"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import ColumnName, Count, Parameters, significance_field

WITHIN = "Within each"
MOST_BURSTS = "Most bursts"


@dataclass(frozen=True)
class BurstsParameters(Parameters):
    """The settings of Bursts, which docs/bursts.md explains."""

    magnitude: str | None = ColumnName(
        default=None,
        kinds=("number",),
        unset="Automatic",
        is_only_compared=True,
        label="Largest of",
        help="Each burst gives its largest value in this column, and when that came. Unset, it is "
        "another ticked number, or a column that is named like a magnitude.",
    ).field()
    place_names: str | None = ColumnName(
        default=None,
        kinds=("category", "text"),
        unset="Automatic",
        is_only_compared=True,
        label="Place names",
        help="A burst is named by its commonest value in this column. Unset, it is a column that "
        "is named like a place, or else the nearest town is used.",
    ).field()
    within: str | None = ColumnName(
        default=None,
        kinds=("category", "text", "number"),
        label=WITHIN,
        help="Compare each row only with those that have the same value here, such as the "
        "network that reported it. Then a gap in one source makes no burst in the others.",
        advanced=True,
    ).field()
    most_bursts: int = Count(
        default=100,
        most=1_000,
        label=MOST_BURSTS,
        help="The search stops at so many, or sooner, when the next could be chance.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The risk you accept of confirming any burst when there is none. Lower is stricter.",
        advanced=True,
    )
