"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import Parameters, significance_field


@dataclass(frozen=True)
class ExploreParameters(Parameters):
    """The settings of Explore."""

    significance: float = significance_field(
        "The risk you accept that anything at all is confirmed in a table of unrelated columns.",
        advanced=True,
    )
