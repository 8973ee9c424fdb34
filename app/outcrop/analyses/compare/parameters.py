"""What the analyst can set."""

from dataclasses import dataclass
from typing import Literal

from outcrop.declaration.outcomes import event_field, follow_up_field, outcome_field, risk_at_field
from outcrop.declaration.parameters import Choice, ColumnName, Parameters, Rows, significance_field


@dataclass(frozen=True)
class CompareParameters(Parameters):
    """The settings of Compare, which docs/compare.md explains."""

    by: str | None = ColumnName(
        default=None,
        kinds=("category", "number"),
        label="Groups",
        help="A column whose values are the groups. For those of a result, press “Compare its "
        "groups” under its findings.",
    ).field()
    rows: tuple[int, ...] | None = Rows(
        default=None,
        unless="by",
        label="Or rows",
        help="Rows to compare with all the others, in place of groups. In the window, select them "
        "in a plot, or click a finding or a subset.",
    ).field()
    outcome: str | None = outcome_field(
        "A column that matters most, such as death. It is compared first, and with a follow-up it "
        "gets survival curves."
    )
    event: str | None = event_field()
    follow_up: str | None = follow_up_field()
    risk_at: float | None = risk_at_field()
    averages: Literal["auto", "mean", "median"] = Choice(
        default="auto",
        options={"auto": "Automatic", "mean": "Means", "median": "Medians"},
        label="Averages",
        help="Automatic gives a skewed or censored number its median and a test on ranks, and any "
        "other its mean and Welch's test.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The risk you accept of confirming any difference at all between groups that are alike. "
        "Lower is stricter.",
        advanced=True,
    )
