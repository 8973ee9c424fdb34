"""Descriptions of the figures of a hierarchy, which can show any of its layers."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from outcrop.figures.axis import Axis
from outcrop.figures.base import Figure
from outcrop.figures.capabilities import Capabilities, Pieces
from outcrop.figures.hierarchy import Hierarchy
from outcrop.figures.renumbering import Renumbering
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.pixels import Picture, SampleFormat


@dataclass(frozen=True, eq=False)
class HierarchyFigure(Figure):
    """The figure draws one layer of some hierarchies, which the viewer chooses with a slider."""

    hierarchies: list[Hierarchy]
    """The findings are pieces of the first."""
    nodes: Integers
    """The pieces of the layer that was found, in the order of the findings, (n_findings,)."""
    setting: str
    """The parameter that a slider sets to the number of pieces."""

    @property
    def capabilities(self) -> Capabilities:
        counts = self.hierarchies[0].n_pieces
        return Capabilities(pieces=Pieces(self.setting, counts, n_found=len(self.nodes)))

    def layer_of(self, hierarchy: Hierarchy, n_pieces: int | None) -> int:
        """Return the finest layer within so many pieces, or else within as many as were found."""
        return hierarchy.layer_within(n_pieces or len(self.nodes))

    def nodes_of(self, layer: int) -> Integers:
        """Return a layer of the first hierarchy. For the layer that was found, that is `nodes`."""
        hierarchy = self.hierarchies[0]
        was_found = hierarchy.n_pieces[layer] == len(self.nodes)
        return self.nodes if was_found else hierarchy.nodes_of(layer)


@dataclass(frozen=True, eq=False)
class SignalFigure(HierarchyFigure):
    """The figure draws hierarchies of a signal, whose places are `across` and values are `up`.

    Both axes hold only the values that were used, in order, (n_used,).
    """

    across: Axis
    up: Axis
    rows: Integers
    """The row of the table that each value comes from, (n_used,)."""

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, rows=rows.indices(self.rows))


class StepLines(SignalFigure):
    """The signal is drawn once for each hierarchy, with the chosen layer as a step function."""


class Icicles(SignalFigure):
    """Each hierarchy is drawn as an icicle plot: the whole signal on top, and its parts beneath."""


@dataclass(frozen=True, eq=False)
class PictureFigure(HierarchyFigure):
    """The figure draws a layer of a picture's first hierarchy."""

    format: SampleFormat

    @property
    def capabilities(self) -> Capabilities:
        return replace(super().capabilities, approximation=self.approximation)

    def levels(self, nodes: Integers) -> Picture:
        """Return the average colour of each node as levels from 0 to 255, (n_nodes, n_channels)."""
        return self.format.levels(self.hierarchies[0].averages[nodes])

    def approximation(self, n_pieces: int | None = None) -> Picture:
        """Return the picture that a layer makes, at full size, (height, width, n_channels).

        The layer is the finest with at most `n_pieces` pieces, or else the one that was found.
        """
        hierarchy = self.hierarchies[0]
        nodes = hierarchy.nodes_of(self.layer_of(hierarchy, n_pieces))
        return np.take(self.levels(nodes), hierarchy.labels(nodes), axis=0)


@dataclass(frozen=True, eq=False)
class SideBySide(PictureFigure):
    """Three pictures are drawn: the original, its approximation, and the cuts between pieces."""

    original: Picture
    """(height, width, n_channels)"""


class CloseUp(PictureFigure):
    """The approximation is drawn alone, and can be zoomed."""


@dataclass(frozen=True, eq=False)
class BlockMap(HierarchyFigure):
    """A table is drawn as a reordered heat map, with the blocks of a layer of its bihierarchy."""

    values: Floats
    """The cells, in the order of the hierarchy's own rows and columns, (n_rows, n_columns)."""
    down: Integers
    across: Integers
    """`down` and `across` list the rows and the columns in the order in which they are drawn."""
    row_names: Column
    column_names: list[str]
    label: str
    """The title of the colour bar."""
    shows_means: bool = False
    """Whether each cell takes the colour of its block's mean."""


@dataclass(frozen=True, eq=False)
class Tradeoff(HierarchyFigure):
    """Rate-distortion curves are drawn for each hierarchy: error against pieces and bytes."""

    label: str
    """The label of the axis of errors."""

    @property
    def capabilities(self) -> Capabilities:
        return replace(super().capabilities, shows_findings=False)
