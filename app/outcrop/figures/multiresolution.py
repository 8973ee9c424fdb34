"""Descriptions of the figures of a hierarchy, which can show any of its layers."""

from dataclasses import dataclass

import numpy as np

from outcrop.figures.base import Axis, Figure
from outcrop.figures.hierarchy import Hierarchy
from outcrop.table.arrays import Integers
from outcrop.table.pixels import Picture, SampleFormat


@dataclass(frozen=True, eq=False)
class Layers(Figure):
    """The figure draws one layer of some hierarchies, which the viewer chooses with a slider."""

    hierarchies: list[Hierarchy]
    """The findings are pieces of the first."""
    nodes: Integers
    """The pieces of the layer that was found, in the order of the findings, (n_findings,)."""
    setting: str
    """The parameter that a slider sets to the number of pieces."""


@dataclass(frozen=True, eq=False)
class SignalLayers(Layers):
    """The figure draws hierarchies of a signal, whose places are `across` and values are `up`.

    Both axes hold only the values that were used, in order, (n_used,).
    """

    across: Axis
    up: Axis
    rows: Integers
    """The row of the table that each value comes from, (n_used,)."""


class StepLines(SignalLayers):
    """The signal is drawn once for each hierarchy, with the chosen layer as a step function."""


class Icicles(SignalLayers):
    """Each hierarchy is drawn as an icicle plot: the whole signal on top, and its parts beneath."""


@dataclass(frozen=True, eq=False)
class PictureLayers(Layers):
    """The figure draws a layer of a picture's first hierarchy."""

    format: SampleFormat

    def levels(self, nodes: Integers) -> Picture:
        """Return the average colour of each node as levels from 0 to 255, (n_nodes, n_channels)."""
        return self.format.levels(self.hierarchies[0].averages[nodes])

    def approximation(self, n_pieces: int | None = None) -> Picture:
        """Return the picture that a layer makes, at full size, (height, width, n_channels).

        The layer is the finest with at most `n_pieces` pieces, or else the one that was found.
        """
        hierarchy = self.hierarchies[0]
        nodes = hierarchy.nodes_of(hierarchy.layer_within(n_pieces or len(self.nodes)))
        return np.take(self.levels(nodes), hierarchy.labels(nodes), axis=0)


@dataclass(frozen=True, eq=False)
class SideBySide(PictureLayers):
    """Three pictures are drawn: the original, its approximation, and the cuts between pieces."""

    original: Picture
    """(height, width, n_channels)"""


class CloseUp(PictureLayers):
    """The approximation is drawn alone, and can be zoomed."""


@dataclass(frozen=True, eq=False)
class Tradeoff(Layers):
    """Rate-distortion curves are drawn for each hierarchy: error against pieces and bytes."""

    label: str
    """The label of the axis of errors."""
