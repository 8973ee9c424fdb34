"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.matrices import table_holds_field
from outcrop.declaration.parameters import Amount, Choice, Count, Parameters, Share


@dataclass(frozen=True)
class ManifoldParameters(Parameters):
    """The settings of Manifold."""

    n_components: int | None = Count(
        default=None,
        most=100,
        unset="Suggest",
        label="Components",
        help="How many coordinates each row gets. Unset, as many as are worth having, and at "
        "least the two of a map.",
    ).field()
    scaling: str = Choice(
        default="auto",
        options={"auto": "Automatic", "standard": "Equal spread", "none": "Own units"},
        label="Scaling",
        help="Equal spread gives each column the same say. Automatic does that unless the "
        "columns are pixels or the points of a spectrum, or held-out rows favour their own units.",
    ).field()
    table_holds: str = table_holds_field()
    index: str = Choice(
        default="auto",
        options={"auto": "Automatic", "variance": "Variance", "contiguity": "Contiguity"},
        label="Directions",
        help="Variance takes the direction of most spread. Contiguity takes the one along which "
        "neighbouring rows stay together. Automatic tries both on held-out rows.",
        advanced=True,
    ).field()
    regression: str = Choice(
        default="auto",
        options={
            "auto": "Automatic",
            "kernel": "Kernel",
            "spline": "Spline",
            "linear": "Straight",
        },
        label="Curves",
        help="How each component bends. Automatic is the kernel, unless ordinary PCA does better. "
        "Straight, with Variance under Directions, gives ordinary PCA.",
        advanced=True,
    ).field()
    n_neighbours: int | None = Count(
        default=None,
        most=500,
        label="Neighbours",
        help="How many near rows contiguity keeps together. Noisy data needs more. Unset, 3 and "
        "two larger numbers are tried.",
        advanced=True,
    ).field()
    bandwidth: float | None = Amount(
        default=None,
        label="Bandwidth",
        help="How far along a component the kernel averages, in that component's units. Unset, "
        "the width that best predicts each row from the others.",
        advanced=True,
    ).field()
    ridge: float = Share(
        default=0.001,
        least=0,
        most=1,
        label="Ridge",
        help="Keeps contiguity from directions in which neighbours agree only by chance. Zero is "
        "the method as published.",
        advanced=True,
    ).field()
    n_checked: int = Count(
        default=10,
        least=2,
        most=100,
        label="Components to check",
        help="How many components are measured on held-out rows, to suggest how many are worth "
        "having. Fewer is quicker.",
        advanced=True,
    ).field()
