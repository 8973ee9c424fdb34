"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.outcomes import event_field, follow_up_field, outcome_field, risk_at_field
from outcrop.declaration.parameters import Choice, Count, Parameters, Switch, significance_field

KEEP_COPIES = "Keep near copies"


@dataclass(frozen=True)
class SubgroupsParameters(Parameters):
    """The settings of Subgroups, which docs/subgroups.md explains."""

    outcome: str | None = outcome_field(
        "The column that may be high in some rows and low in others: a yes or no, a number, or an "
        "event with a follow-up."
    )
    event: str | None = event_field()
    follow_up: str | None = follow_up_field()
    risk_at: float | None = risk_at_field()
    direction: str = Choice(
        default="both",
        options={"both": "High or low", "high": "High", "low": "Low"},
        label="Look for",
        help="Whether to look for rows in which the outcome is high, or low, or for either.",
    ).field()
    most_terms: int = Count(
        default=3,
        most=5,
        label="Most terms",
        help="The most conditions in one rule. Each must earn its place, so many rules have fewer.",
        advanced=True,
    ).field()
    fewest_rows: int | None = Count(
        default=None,
        least=5,
        most=10_000_000,
        label="Fewest rows",
        help="The least size of a subgroup, and of the rest. Unset, it is 10, or 20 from 2,000 "
        "rows.",
        advanced=True,
    ).field()
    most_subgroups: int = Count(
        default=5,
        most=20,
        label="Most subgroups",
        help="The search stops at so many, or sooner, when the next could be chance.",
        advanced=True,
    ).field()
    keep_copies: bool = Switch(
        default=False,
        label=KEEP_COPIES,
        help="Let rules use columns that go with the outcome so closely that they seem to restate "
        "it. Columns that were computed from the outcome stay out.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The risk you accept of confirming a subgroup when no column has any bearing on the "
        "outcome. Lower is stricter.",
        advanced=True,
    )
