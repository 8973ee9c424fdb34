"""Figures of findings that are boxes, and of the density around them."""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop.figures.base import RowsFigure
from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class NamedBox:
    """A mode of the density is drawn as a lettered badge at its centre, with a box around it.

    `centre` and the corners `lower` and `upper` are each (n_axes,).
    """

    name: str
    centre: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Owners:
    """The boxes belong to these groups of rows, and take their colours from them."""

    names: list[str]
    rows: list[Integers]
    """For each group, the indices of its rows in the table, (n_rows_in_group,)."""
    of_box: Integers
    """The group that each box belongs to, (n_boxes,)."""
    is_doubtful: Mask
    """Whether each box is not significant and so is dashed, (n_boxes,)."""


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
class Boxes:
    """Each finding is an axis-aligned box. They are in the findings' order."""

    lower: Floats
    """The lower corners, (n_boxes, n_axes)."""
    upper: Floats
    """The upper corners, (n_boxes, n_axes)."""
    strength: Floats
    """A positive ratio for each box, (n_boxes,), which is shown by its shade."""
    noun: str
    """What the caption calls one box."""
    strength_label: str
    numbered: Sequence[int] | None = None
    """The boxes that get a numbered badge. With None, the strongest few do."""
    modes: Sequence[NamedBox] = ()
    owners: Owners | None = None

    def __len__(self) -> int:
        return len(self.strength)


@dataclass(frozen=True, eq=False)
class BoxesFigure(RowsFigure):
    """The figure draws the findings as boxes, on the same axes as the rows."""

    boxes: Boxes


class Histogram(BoxesFigure):
    """A histogram of the only axis is drawn, with the boxes as bands behind the bars."""


class Scatter(BoxesFigure):
    """A scatter plot of any two of the axes is drawn, with the boxes projected onto them."""


@dataclass(frozen=True, eq=False)
class Contours(BoxesFigure):
    """Contour lines of a smoothed density are drawn over a scatter plot of any two of the axes."""

    gaussians: Sequence[Gaussians | None]
    """The mixture of each owner, or a single one for all the rows. None draws no lines."""


@dataclass(frozen=True, eq=False)
class Trend(BoxesFigure):
    """A scatter plot of two axes is drawn, with its boxes and a line through them.

    The line joins the points `x` and `y`, each (n_points,), with `x` ascending.
    """

    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class DensityMap(RowsFigure):
    """A piecewise-constant density is drawn, as its marginal on any two axes or on the only one.

    Its cells tile a box. Their corners `lower` and `upper` are (n_cells, n_axes).
    """

    lower: Floats
    upper: Floats
    shares: Floats
    """The share of the rows that lies in each cell, (n_cells,)."""


@dataclass(frozen=True, eq=False)
class Slice(RowsFigure):
    """One finding's box is drawn on two axes, with the rows that meet the rest of its rule.

    The box's corners `lower` and `upper` are each (2,).
    """

    finding: int
    rows: Integers | None
    """The indices of those rows, (n_meeting,), or None if the rule has no other terms."""
    lower: Floats
    upper: Floats
    caption: str


class ParallelAxes(BoxesFigure):
    """The axes are drawn as parallel coordinates, with each box as a band across them."""
