"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import Parameters, Share


@dataclass(frozen=True)
class ExploreParameters(Parameters):
    significance: float = Share(
        default=0.05,
        least=0.0001,
        most=0.2,
        label="Significance",
        help="The risk you accept that anything at all is confirmed in a table of unrelated "
        "columns.",
        advanced=True,
    ).field()
