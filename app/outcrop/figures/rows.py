"""Figures of the rows themselves, in the colours of any column."""

from dataclasses import dataclass
from typing import Protocol

from outcrop.figures.base import Axis, Figure, RowsFigure
from outcrop.table import CategoryColumn, Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.pixels import Picture, PixelLayout


class GenerativeModel(Protocol):
    """A generative model maps coordinates on its components back to the table's columns."""

    @property
    def names(self) -> list[str]:
        """The names of the columns that the model generates."""

    def rows_at(self, coordinates: Floats) -> Floats:
        """Return the rows, (n_rows, n_names), that lie at these coordinates, (n_axes, n_rows)."""


@dataclass(frozen=True, eq=False)
class Sliders:
    """Sliders turn a point on the first few axes of a map back into a row, or into a picture."""

    model: GenerativeModel
    axes: tuple[Axis, ...]
    layout: PixelLayout | None
    """How a row's values make a picture, if they do."""


@dataclass(frozen=True, eq=False)
class Thumbnails:
    """Some rows of a map are drawn as the small pictures that they hold."""

    rows: Integers
    """The indices of those rows, (n_pictures,)."""
    pictures: list[Picture]
    """Each is (height, width, n_channels)."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GroupsColumn(CategoryColumn):
    """This is a column of groups whose colours have already been chosen."""

    colours: tuple[int | str, ...]
    """For each level, an index into the theme's palette or the name of a colour."""


@dataclass(frozen=True, eq=False)
class ColouredRows(RowsFigure):
    """The figure draws the rows in the colours of a column, which the viewer can choose."""

    colours: Column | None
    """The column that colours the rows until the viewer chooses another."""


class Distribution(ColouredRows):
    """A histogram of any one of the axes is drawn, with the colours stacked."""


class Matrix(ColouredRows):
    """A scatter-plot matrix is drawn, with one panel for every pair of the axes."""


class ParallelCoordinates(ColouredRows):
    """The axes are drawn side by side, with a line across them for each row."""


@dataclass(frozen=True, eq=False)
class Map(ColouredRows):
    """A scatter plot of any two of the axes is drawn."""

    ringed: Integers
    """The indices of rows to draw a ring around, (n_ringed,)."""
    caption: str
    """What the rings mean. It is shown only if they are drawn."""
    sliders: Sliders | None = None
    thumbnails: Thumbnails | None = None


@dataclass(frozen=True, eq=False)
class Scatter3D(ColouredRows):
    """A scatter plot of up to three axes is drawn, with a curve or a mesh among the rows."""

    polylines: list[Floats]
    """One makes a curve, and several make a mesh. Each is (n_points, n_axes)."""


@dataclass(frozen=True, eq=False)
class Trellis(Figure):
    """A grid of scatter plots is drawn, of each axis up against each axis across, with curves."""

    across: list[Axis]
    up: list[Axis]
    rows: Integers
    """The indices of the rows that are drawn, (n_drawn,). The axes hold only their values."""
    x: Floats
    """The curves' values across, (n_across, n_points)."""
    y: Floats
    """The curves' values up, (n_across, n_points, n_up)."""
    caption: str
