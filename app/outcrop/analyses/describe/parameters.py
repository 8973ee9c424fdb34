"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import (
    Choice,
    ColumnName,
    Count,
    Parameters,
    Rows,
    significance_field,
)


@dataclass(frozen=True)
class DescribeParameters(Parameters):
    """The settings of Describe, which docs/describe.md explains."""

    rows: tuple[int, ...] | None = Rows(
        default=None,
        unless="by",
        label="Rows",
        help="The group to describe. In the window, click a finding of any analysis to select it.",
    ).field()
    by: str | None = ColumnName(
        default=None,
        kinds=("category", "number"),
        label="For each of",
        help="A column of categories. Each of them is described against all the others. To offer "
        "a result's groups here, press “Keep its groups” under its findings first.",
    ).field()
    ranges: str = Choice(
        default="trimmed",
        options={"trimmed": "Trimmed", "exact": "Exact"},
        label="Ranges",
        help="Trimmed ranges may leave out a few odd members, for a shorter and truer rule. Exact "
        "ones run from the least member to the greatest.",
        advanced=True,
    ).field()
    most_terms: int | None = Count(
        default=None,
        most=20,
        label="Most terms",
        help="The most conditions in one rule. Unset, it is three for trimmed ranges, and as many "
        "as help for exact ones.",
        advanced=True,
    ).field()
    false_positives: int | None = Count(
        default=None,
        least=0,
        most=10_000_000,
        unset="None",
        label="Allowance",
        help="An exact rule stops growing once it takes in no more of the other rows than this.",
        advanced=True,
    ).field()
    combining_rounds: int | None = Count(
        default=None,
        least=0,
        most=5,
        unset="None",
        label="Combine",
        help="Rounds of trying sums, differences, products and ratios of the columns. The rule "
        "gets sharper, and harder to read.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The risk you accept of confirming a rule for rows that were picked at random. "
        "Lower is stricter.",
        advanced=True,
    )
