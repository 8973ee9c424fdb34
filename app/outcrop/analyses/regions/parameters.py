"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.results.parameters import Choice, Parameters, Share


@dataclass(frozen=True)
class RegionsParameters(Parameters):
    significance: float = Share(
        default=0.05,
        least=0.0001,
        most=0.2,
        label="Significance",
        help="The risk you accept of finding a region in evenly spread data. Lower is stricter.",
    ).field()
    strays: str = Choice(
        default="keep",
        options={"keep": "Keep", "set-aside": "Set aside"},
        label="Stray rows",
        help="A few far-off rows stretch the space, so that everything else looks dense. "
        "Set them aside to compare each region with the bulk of the data.",
    ).field()
    algorithm: str = Choice(
        default="calibrated",
        options={"calibrated": "Calibrated", "printed": "As printed in 1999"},
        label="Algorithm",
        help="The algorithm as printed finds regions in most samples of pure noise. "
        "Use it only to compare with the paper.",
        advanced=True,
    ).field()
