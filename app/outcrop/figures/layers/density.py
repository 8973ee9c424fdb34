"""Layers of an estimated density."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.layers.layer import Layer
from outcrop.figures.layers.owners import Owners, colours_of_boxes
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Floats


@dataclass(frozen=True, eq=False)
class Density(Layer):
    """A piecewise-constant density is drawn, as its marginal on the axes in view.

    Its cells tile a box. Their corners `lower` and `upper` are (n_cells, n_axes).
    """

    lower: Floats
    upper: Floats
    shares: Floats
    """The share of the rows that lies in each cell, (n_cells,)."""

    def declare(self, capabilities: Capabilities) -> Capabilities:
        if capabilities.finding_colours != "each":  # the figure gives them their groups' colours
            return capabilities
        return replace(capabilities, finding_colours="strongest")


@dataclass(frozen=True, eq=False)
class Gaussians:
    """These are the components of a Gaussian mixture, before it is smoothed by a Gaussian kernel.

    Means and covariances are in units of the kernel's bandwidth, so smoothing adds the identity
    matrix to each covariance.
    """

    origin: Floats
    """The point in the data's units from which the means are measured, (n_axes,)."""
    unit: Floats
    """The bandwidth in the data's units, (n_axes,)."""
    weights: Floats
    """The weight of each component, (n_components,). They need not sum to 1."""
    means: Floats
    """(n_components, n_axes)"""
    covariances: Floats
    """(n_components, n_axes, n_axes)"""


@dataclass(frozen=True, eq=False)
class Contours(Layer):
    """Contour lines are drawn around the highest-density regions of some smoothed boxes."""

    needs_two_axes = True

    gaussians: Sequence[Gaussians | None]
    """The mixture of each owner, or a single one for all the rows. None draws no lines."""
    owners: Owners | None = None

    def declare(self, capabilities: Capabilities) -> Capabilities:
        return replace(capabilities, finding_colours=colours_of_boxes(self.owners))

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, owners=self.owners and self.owners.renumbered(rows))
