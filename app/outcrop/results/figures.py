"""Figure descriptions: what to draw, with no word on how."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Floats

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Axis:
    label: str
    values: Floats
    """One for each row of the table; NaN for a row that is not drawn."""
    extent: Span
    bulk: Span
    """The extent without far-off strays, which the first view frames."""
    step: float
    """The smallest gap between distinct values."""
    is_date: bool = False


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

    def __len__(self) -> int:
        return len(self.strength)


@dataclass(frozen=True, eq=False)
class Figure:
    name: str
    """Names the tab and the file."""
    title: str
    axes: tuple[Axis, ...]
    boxes: Boxes

    def count_outside(self, spans: list[tuple[int, Span]]) -> int:
        """How many of the drawn rows a view of these axes cuts off."""
        outside = np.zeros(len(self.axes[0].values), dtype=bool)
        for index, (low, high) in spans:
            outside |= self.axes[index].values < low
            outside |= self.axes[index].values > high
        return int(np.count_nonzero(outside))


class Histogram(Figure):
    """One axis, with the boxes as bands behind the bars."""


class Scatter(Figure):
    """Any two of the axes, at the viewer's choice, with the boxes seen from that side."""


class ParallelAxes(Figure):
    """All the axes side by side, with each box as a band across them."""
