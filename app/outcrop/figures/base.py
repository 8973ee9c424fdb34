"""What every figure description is made of."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from outcrop.table.arrays import Floats

Span = tuple[float, float]


Ranges = tuple[tuple[str, Span], ...]
"""What a zoomed figure shows: for the axis across, and for the one up if that is zoomed too, its
key and a span in its own units. Those are an `Axis`'s values, or count cells or pixels."""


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
    is_log: bool = False
    """Whether all of the above are natural logarithms of what the ticks should say."""
    levels: tuple[str, ...] = ()
    """The names of 0, 1, 2 and on, if it is an axis of categories."""
    least_longitude: float | None = None
    """-180 or 0, as the table writes them, for longitudes that were made to run on over a seam."""

    @property
    def key(self) -> str:
        """Names the column and the scale, for the views and labels that refer to this axis."""
        return f"log({self.label})" if self.is_log else self.label

    @cached_property
    def has_gaps(self) -> bool:
        return bool(np.isnan(self.values).any())


@dataclass(frozen=True, eq=False)
class Figure:
    key: str
    """Tells it from its result's other figures, in projects and in the names of files.

    It is in lower case with hyphens, and never changes once it has been released.
    """
    title: str
    _: KW_ONLY
    own_name: str = ""

    @property
    def name(self) -> str:
        """The words on its tab: its own, if it has any, or else its key's."""
        return self.own_name or self.key.replace("-", " ").capitalize()


@dataclass(frozen=True, eq=False)
class RowsFigure(Figure):
    axes: tuple[Axis, ...]


@dataclass(frozen=True, eq=False)
class ForEachFinding(Figure):
    """Shows that of the selected finding, or of the first."""

    figures: Sequence[Figure]
