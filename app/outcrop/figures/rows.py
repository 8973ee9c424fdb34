"""Figures of the rows that are not made of layers, and the column that holds groups' colours."""

from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.axis import Axis
from outcrop.figures.base import Figure, RowsFigure
from outcrop.figures.capabilities import Capabilities
from outcrop.figures.layers.boxes import Boxes
from outcrop.figures.renumbering import Renumbering
from outcrop.table import CategoryColumn, Column
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GroupsColumn(CategoryColumn):
    """This is a column of groups whose colours have already been chosen."""

    colours: tuple[int | str, ...]
    """For each level, an index into the theme's palette or the name of a colour."""


@dataclass(frozen=True, eq=False)
class ColouredFigure(RowsFigure):
    """The figure draws the rows in the colours of a column, which the viewer can choose."""

    colours: Column | None
    """The column that colours the rows until the viewer chooses another."""

    @property
    def capabilities(self) -> Capabilities:
        return replace(super().capabilities, can_be_coloured=True, own_colours=self.colours)

    @property
    def draws_rows(self) -> bool:
        return True

    def for_card(self, rows: Renumbering) -> Self:
        return replace(super().for_card(rows), colours=None)


class ParallelCoordinates(ColouredFigure):
    """The axes are drawn side by side, with a line across them for each row."""

    @property
    def capabilities(self) -> Capabilities:
        return replace(super().capabilities, can_be_reversed=True)


@dataclass(frozen=True, eq=False)
class Scatter3D(ColouredFigure):
    """A scatter plot of up to three axes is drawn, with a curve or a mesh among the rows."""

    polylines: list[Floats]
    """One makes a curve, and several make a mesh. Each is (n_points, n_axes)."""
    caption: str = "The axes are those of ordinary PCA, all to one scale."
    has_own_scales: bool = False
    """Whether each axis has ticks and fills its side of a cube, with the last axis upwards."""

    @property
    def capabilities(self) -> Capabilities:
        return replace(super().capabilities, can_be_sized=True, is_rotatable=len(self.axes) == 3)


@dataclass(frozen=True, eq=False)
class ParallelAxes(RowsFigure):
    """The axes are drawn as parallel coordinates, with each box as a band across them."""

    boxes: Boxes

    @property
    def capabilities(self) -> Capabilities:
        return self.boxes.declare(super().capabilities)

    def for_card(self, rows: Renumbering) -> Self:
        return replace(super().for_card(rows), boxes=self.boxes.for_card(rows))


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

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, rows=rows.indices(self.rows))
