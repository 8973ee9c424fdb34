"""Figures of the rows themselves, in the colours of any column."""

from dataclasses import dataclass
from typing import Protocol

from outcrop.figures.base import Axis, Figure, RowsFigure
from outcrop.table import CategoryColumn, Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.pixels import Layout, Picture


class Generating(Protocol):
    @property
    def names(self) -> list[str]: ...

    def rows_at(self, coordinates: Floats) -> Floats:
        """From (n_axes, n_rows) to (n_rows, n_names)."""


@dataclass(frozen=True, eq=False)
class Sliders:
    """The way from a point on the first few axes of a map back to a row, or to a picture."""

    model: Generating
    axes: tuple[Axis, ...]
    layout: Layout | None


@dataclass(frozen=True, eq=False)
class Thumbnails:
    rows: Integers
    pictures: list[Picture]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GroupsColumn(CategoryColumn):
    """Groups that have their colours already."""

    colours: tuple[int | str, ...]
    """For each level, a place in the palette or a colour of its own."""


@dataclass(frozen=True, eq=False)
class ColouredRows(RowsFigure):
    colours: Column | None
    """Until the viewer chooses another."""


class Distribution(ColouredRows):
    """Any one of the axes, as stacked bars."""


class Matrix(ColouredRows):
    """Every pair of the axes."""


class ParallelCoordinates(ColouredRows):
    """All the axes side by side, with a line across them for each row."""


@dataclass(frozen=True, eq=False)
class Map(ColouredRows):
    """Any two of the axes."""

    ringed: Integers
    caption: str
    sliders: Sliders | None = None
    thumbnails: Thumbnails | None = None


@dataclass(frozen=True, eq=False)
class Scatter3D(ColouredRows):
    """Up to three axes at once, with a curve or a mesh among the rows."""

    threads: list[Floats]
    """Each is (n_points, n_axes)."""


@dataclass(frozen=True, eq=False)
class Trellis(Figure):
    """Each axis up against each axis across. The axes hold only `rows`."""

    across: list[Axis]
    up: list[Axis]
    rows: Integers
    x: Floats
    """(n_across, n_points), of the lines."""
    y: Floats
    """(n_across, n_points, n_up)"""
    caption: str
