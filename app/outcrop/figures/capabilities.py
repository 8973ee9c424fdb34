"""What a figure can do. The window and the reports read this, and never ask for its class."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from outcrop.figures.axis import Axis
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.pixels import Picture, PixelLayout

FindingColours = Literal["each", "strongest"] | tuple[int, ...]
"""Which findings have colours: each its own, only the strongest few, or these in the palette."""
ColourScale = Literal["automatic", "linear", "log", "percentile"]
"""How the numbers of a column become colours."""


class GenerativeModel(Protocol):
    """A generative model maps coordinates on its components back to the table's columns."""

    @property
    def names(self) -> list[str]:
        """The names of the columns that the model generates."""

    def measurement_of(self, name: str) -> Measurement:
        """Return how one of those columns was measured."""

    def rows_at(self, coordinates: Floats) -> Floats:
        """Return the measures, (n_rows, n_names), at these coordinates, (n_axes, n_rows)."""


@dataclass(frozen=True, eq=False)
class Sliders:
    """Sliders turn a point on the first few axes of a map back into a row, or into a picture."""

    model: GenerativeModel
    axes: tuple[Axis, ...]
    layout: PixelLayout | None
    """How a row's values make a picture, if they do."""


@dataclass(frozen=True)
class Cut:
    """A cut through a tree can be dragged, which sets a parameter to a number of clusters."""

    setting: str
    n_clusters: int
    """The number at which the cut now lies."""


@dataclass(frozen=True)
class Alternatives:
    """Each line of a figure is another result, and choosing it sets a parameter to its value."""

    setting: str
    values: tuple[int | None, ...]
    shown: int
    """The line of the present result."""


@dataclass(frozen=True, eq=False)
class Pieces:
    """A slider chooses among approximations, and sets a parameter to their number of pieces."""

    setting: str
    counts: Integers
    """The numbers of pieces that can be chosen, ascending, (n_approximations,)."""
    n_found: int
    """The number of pieces that are the findings."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Capabilities:
    """These are the things that one figure offers its viewer. By default it has no controls."""

    axes: tuple[Axis, ...] = ()
    """The axes on which it places the table's rows."""
    n_chosen_axes: int = 0
    """How many of those the viewer chooses: none, the one across, or those across and up."""
    can_be_coloured: bool = False
    """Whether the viewer can colour the rows by any column."""
    own_colours: Column | None = None
    """The column that colours the rows until the viewer chooses another."""
    own_colours_name: str = ""
    """What the rows' colours mean until then, if they are not those of a column."""
    can_be_sized: bool = False
    """Whether the viewer can size the rows' dots by any column of numbers."""
    can_be_reversed: bool = False
    """Whether the viewer can reverse the axes in view."""
    can_be_labelled: bool = False
    """Whether the viewer can write the cells of a column beside the rows' dots."""
    time_axis: int | None = None
    """The axis on which a map has a time line, until the viewer chooses another column or none."""
    shows_findings: bool = True
    """Whether it marks findings, so that the names which the analyst gave them get a key."""
    finding_colours: FindingColours = "each"
    is_rotatable: bool = False
    sliders: Sliders | None = None
    cut: Cut | None = None
    alternatives: Alternatives | None = None
    pieces: Pieces | None = None
    approximation: Callable[[int | None], Picture] | None = None
    """It makes a picture to save, from at most so many pieces or else from those found."""
