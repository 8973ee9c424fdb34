"""The base class of the layers."""

from dataclasses import dataclass
from typing import ClassVar, Self

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.projections import Relocation
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Integers


@dataclass(frozen=True, eq=False)
class Layer:
    """A layer describes one kind of mark on the axes of a figure, in the data's units.

    It says what the marks mean, and leaves their sizes and colours to its drawer. An array of
    places has a column for each of the figure's n_axes axes, so that any of them can be shown.
    """

    needs_two_axes: ClassVar[bool] = False
    """Whether it has no meaning on a histogram."""
    is_of_rows: ClassVar[bool] = False
    """Whether it only refers to rows, and holds no places of its own."""

    @property
    def rows_to_name(self) -> Integers | None:
        """The indices of any rows that it singles out, which a map labels by their identifiers."""
        return None

    @property
    def rows_to_frame(self) -> Integers | None:
        """The indices of any rows that it is about, to which the small picture of a map zooms."""
        return None

    def relocated(self, relocation: Relocation) -> Self | None:
        """Return the layer on a map that is cut elsewhere or is polar, or None if it cannot be.

        A figure with such a layer keeps the table's own longitudes.
        """
        return self if self.is_of_rows else None

    def declare(self, capabilities: Capabilities) -> Capabilities:
        """Return the capabilities of a figure once it has this layer."""
        return capabilities

    def for_card(self, rows: Renumbering) -> Self | None:
        """Return the layer as `Figure.for_card` needs it, or None to leave it out."""
        return self
