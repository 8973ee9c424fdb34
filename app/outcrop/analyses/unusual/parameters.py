"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import Count, Parameters, Switch

LOG_SCALES = "Log scales for skewed columns"


@dataclass(frozen=True)
class UnusualParameters(Parameters):
    """The settings of Unusual, which docs/unusual.md explains."""

    n_described: int | None = Count(
        default=None,
        most=200,
        label="Rows to describe",
        help="How many of the leading rows get a finding. Unset, it is 10, or up to 20 if more "
        "stand apart. Every row gets a score.",
    ).field()
    log_scales: bool = Switch(
        default=True,
        label=LOG_SCALES,
        help="Take a column with a long upper tail on a log scale, so that its ordinary high "
        "values do not crowd out all else. A scale that you have set is always used.",
    ).field()
    n_neighbours: int = Count(
        default=10,
        most=100,
        label="Neighbours",
        help="Each row is compared with so many of the rows most like it. Raise it to find a "
        "batch of odd rows that resemble one another.",
        advanced=True,
    ).field()
