"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import Choice, ColumnName, Count, Parameters


@dataclass(frozen=True)
class MultiresolutionParameters(Parameters):
    """The settings of Multiresolution."""

    n_pieces: int | None = Count(
        default=None,
        most=1_000_000,
        unset="Suggest",
        label="Pieces",
        help="At most this many segments of a signal, or pieces of a picture. Unset, as many as "
        "stand out from the noise.",
    ).field()
    method: str = Choice(
        default="best",
        options={"best": "Best cut", "halves": "Halves", "free": "Free"},
        label="Splits",
        help="The best cut goes where it removes most error. Halves give the Haar hierarchy of a "
        "signal, or the quadtree of a picture. Free pieces of a picture need not be connected.",
    ).field()
    order_by: str | None = ColumnName(
        default=None,
        kinds=("number", "date"),
        label="Order by",
        help="The time or position along a signal. Unset, a column of dates or of steadily rising "
        "numbers, or else the order of the rows.",
    ).field()
