"""Descriptions of the figures of a hierarchy, which can show any of its layers."""

from dataclasses import dataclass

import numpy as np

from outcrop.figures.base import Axis, Figure
from outcrop.figures.hierarchy import Hierarchy
from outcrop.table.arrays import Integers
from outcrop.table.pixels import Format, Picture


@dataclass(frozen=True, eq=False)
class Layers(Figure):
    hierarchies: list[Hierarchy]
    """The findings are pieces of the first."""
    nodes: Integers
    """The layer that was found, in the order of the findings."""
    setting: str
    """The parameter that a slider sets to the number of pieces."""


@dataclass(frozen=True, eq=False)
class SignalLayers(Layers):
    across: Axis
    up: Axis
    """Both hold only the values that were used, in order."""
    rows: Integers
    """Where those are in the table."""


class StepLines(SignalLayers):
    """The signal once for each hierarchy, with its layer as a line."""


class Icicles(SignalLayers):
    """Each hierarchy as bands, with the whole signal at the top and the parts beneath it."""


@dataclass(frozen=True, eq=False)
class PictureLayers(Layers):
    format: Format

    def levels(self, nodes: Integers) -> Picture:
        """(n_nodes, n_channels)"""
        return self.format.levels(self.hierarchies[0].averages[nodes])

    def approximation(self, n_pieces: int | None = None) -> Picture:
        """At full size."""
        hierarchy = self.hierarchies[0]
        nodes = hierarchy.nodes_of(hierarchy.layer_within(n_pieces or len(self.nodes)))
        return np.take(self.levels(nodes), hierarchy.labels(nodes), axis=0)


@dataclass(frozen=True, eq=False)
class SideBySide(PictureLayers):
    """The original, the approximation and the cuts."""

    original: Picture


class CloseUp(PictureLayers):
    """The approximation alone."""


@dataclass(frozen=True, eq=False)
class Tradeoff(Layers):
    """Error against pieces, and against bytes."""

    label: str
