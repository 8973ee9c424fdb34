"""The axis on which a figure places one column's values, and the parts of it that are in view."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop.table.arrays import Floats, Mask
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale

Span = tuple[float, float]
"""The low end and the high end of an interval."""


Ranges = tuple[tuple[str, Span], ...]
"""The part of a zoomed figure that is in view.

It holds a key and a span for the axis across, and for the axis up if that is zoomed too. A span is
in the units of an `Axis`'s values, or else counts cells or pixels.
"""


@dataclass(frozen=True, eq=False)
class Axis:
    """An axis holds one column's values, and what is needed to choose its limits and ticks."""

    label: str
    values: Floats
    """The value of each row of the table, (n_rows,). It is NaN for a row that is not drawn."""
    extent: Span
    """The least and the greatest value."""
    bulk: Span
    """The extent without strays (far outliers). The first view is limited to it."""
    step: float
    """The smallest gap between distinct values."""
    is_date: bool = False
    is_log: bool = False
    """Whether the values and spans above are natural logarithms of what the ticks should say."""
    levels: tuple[str, ...] = ()
    """On an axis of categories, the names of those at 0, 1, 2 and so on."""
    least_longitude: float | None = None
    """For longitudes that were unwrapped over a seam, where the table's own start: -180 or 0."""
    origin: float = 0
    """What was taken from the column's values before their logarithms. The label says so too."""
    cofactor: float | None = None
    """If there is one, the values and spans above are asinh(value / cofactor)."""
    n_not_positive: int = 0
    """How many rows have a value, but none that a logarithmic axis can show."""

    @property
    def scale(self) -> Scale:
        """The scale that turns the column's own values into the values and spans above."""
        if self.cofactor:
            return ArcsinhScale(self.cofactor)
        return LogScale(self.origin) if self.is_log else LinearScale()

    @property
    def key(self) -> str:
        """The name of the column and its scale, by which views and labels refer to this axis."""
        if self.cofactor:
            return f"arcsinh({self.label} / {self.cofactor:g})"
        return f"log({self.label})" if self.is_log else self.label

    def showing_only(self, rows: Mask, keeps_limits: bool) -> "Axis":
        """Return it with no values for the other rows. Its bulk may narrow to what these reach."""
        values = np.where(rows, self.values, np.nan)
        low, high = self.bulk
        inside = values[(low <= values) & (values <= high)]
        if keeps_limits or self.levels or not len(inside):
            return replace(self, values=values)
        return replace(self, values=values, bulk=(float(inside.min()), float(inside.max())))

    @cached_property
    def has_gaps(self) -> bool:
        """Whether any row lacks a value on this axis."""
        return bool(np.isnan(self.values).any())
