"""Figures of findings that are boxes, and of the density around them."""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop.figures.base import RowsFigure
from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class NamedBox:
    name: str
    centre: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Owners:
    """The groups of rows that boxes belong to, and take their colours from."""

    names: list[str]
    rows: list[Integers]
    of_box: Integers
    is_doubtful: Mask
    """For each box."""


@dataclass(frozen=True, eq=False)
class Gaussians:
    """Gaussians, in units of the blur that is added to each."""

    origin: Floats
    unit: Floats
    weights: Floats
    means: Floats
    """(n_bells, n_axes)"""
    covariances: Floats


@dataclass(frozen=True, eq=False)
class Boxes:
    """A box for each finding, in the findings' order."""

    lower: Floats
    """(n_boxes, n_axes)"""
    upper: Floats
    strength: Floats
    """A positive ratio for each box, shown by its shade."""
    noun: str
    strength_label: str
    numbered: Sequence[int] | None = None
    """Unset, the strongest few."""
    modes: Sequence[NamedBox] = ()
    owners: Owners | None = None

    def __len__(self) -> int:
        return len(self.strength)


@dataclass(frozen=True, eq=False)
class BoxesFigure(RowsFigure):
    boxes: Boxes


class Histogram(BoxesFigure):
    """One axis, with the boxes as bands behind the bars."""


class Scatter(BoxesFigure):
    """Any two of the axes, at the viewer's choice, with the boxes seen from that side."""


@dataclass(frozen=True, eq=False)
class Contours(BoxesFigure):
    """Any two of the axes."""

    gaussians: Sequence[Gaussians | None]
    """For each owner, or for all the rows."""


@dataclass(frozen=True, eq=False)
class Trend(BoxesFigure):
    """Two axes, and a line through the boxes."""

    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class DensityMap(RowsFigure):
    """Cells that tile a box, summed onto any two of the axes, or onto the only one."""

    lower: Floats
    upper: Floats
    shares: Floats


@dataclass(frozen=True, eq=False)
class Slice(RowsFigure):
    """One finding's box on two axes, with the rows that meet the rest of its rule."""

    finding: int
    rows: Integers | None
    lower: Floats
    upper: Floats
    caption: str


class ParallelAxes(BoxesFigure):
    """All the axes side by side, with each box as a band across them."""
