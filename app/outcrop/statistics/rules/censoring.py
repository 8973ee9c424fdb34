"""How a rule takes the cells that are beyond a detection limit: as tied lowest, or tied highest."""

from dataclasses import dataclass

import numpy as np

from outcrop.table import Column
from outcrop.table.formatting import format_for_reading


@dataclass(frozen=True, kw_only=True)
class Censoring:
    """The cells beyond the limits at one end of a column, as they were when a rule was made."""

    side: int
    """It is -1 for the cells below a limit, and 1 for those above one."""
    limit: float
    """The highest of the lower limits, or the lowest of the upper ones."""
    has_several_limits: bool
    tied_value: float
    """The value that all those cells take. It lies beyond `edge`."""
    edge: float
    """The outermost of the limits and the measured values."""

    @classmethod
    def of(cls, column: Column, side: int) -> "Censoring | None":
        """Describe one end of a column, or return None if no cell is censored there."""
        limits = column.meta.limits
        if limits is None or not (is_censored := limits.sides == side).any():
            return None
        # With these signs, further out is greater at either end.
        bounds = side * limits.bounds[is_censored]
        measured = side * column.values[np.isfinite(column.values)]
        substitutes = side * limits.substituted_in(column.values)[is_censored]
        edge = max(bounds.max(), measured.max(initial=-np.inf))
        return cls(
            side=side,
            limit=side * float(bounds.min()),
            has_several_limits=bool(bounds.min() < bounds.max()),
            tied_value=side * float(max(substitutes.max(), np.nextafter(edge, np.inf))),
            edge=side * float(edge),
        )

    @property
    def as_a_cell(self) -> str:
        """The spelling that is true of all those cells, such as `<0.1`."""
        return f"{'<' if self.side < 0 else '>'}{format_for_reading(self.limit)}"

    def is_beyond(self, value: float) -> bool:
        """Say whether a value lies further out than every limit and every measured value."""
        return self.side * value > self.side * self.edge
