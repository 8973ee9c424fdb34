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
        help="At most this many segments of a signal, pieces of a picture or blocks of a table. "
        "Unset, as many as stand out from the noise.",
    ).field()
    method: str = Choice(
        default="best",
        options={"best": "Best cut", "halves": "Halves", "free": "Rows and columns"},
        label="Splits",
        help="Best cut goes where it fits the values best. Halves always cuts in the middle: the "
        "Haar hierarchy of a signal, or the quadtree of a picture. Rows and columns sorts a whole "
        "table, or a picture, into blocks of any rows and any columns.",
    ).field()
    order_by: str | None = ColumnName(
        default=None,
        kinds=("number", "date"),
        label="Order by",
        help="The time or position along a signal. Unset, a column of dates or of steadily rising "
        "numbers, or else the order of the rows.",
    ).field()
    scaling: str = Choice(
        default="auto",
        options={"auto": "Automatic", "standard": "Equal spread", "none": "Own units"},
        label="Scaling",
        help="For a table split by rows and columns. Equal spread turns each column into z-scores. "
        "Automatic does that unless the columns look as if they are in one unit.",
        advanced=True,
    ).field()
