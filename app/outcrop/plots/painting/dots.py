"""The places, colours and sizes of some dots, and the size that suits their number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from outcrop.table.arrays import Codes, Floats, Integers

Ranks = NDArray[np.uint16]
"""For each dot, a number that says which lie on top: those with the greatest."""

SMALLEST_RADIUS = 1.55  # a soft edge still leaves it 3 pixels across
LARGEST_RADIUS = 4.0
_AMPLE_AREA = 500  # in square pixels to a row; with less, dots start to shrink


@dataclass(frozen=True, eq=False)
class Dots:
    """These are dots at the values `x` and `y`. Every array is (n_dots,)."""

    x: Floats
    y: Floats
    palette: Sequence[str]
    radius: float
    codes: Codes | None = None
    """Each dot's index into `palette`. Without them, all have its first colour."""
    radii: Floats | None = None
    """Each dot's own radius, if size shows a value. NaN is drawn as a ring."""
    ranks: Ranks | None = None
    shows_values: bool = False
    """Whether the colours are read off a scale, so that crowding must not change them."""

    def take(self, rows: Integers | slice) -> "Dots":
        """Return some of the dots."""

        def part(array: Any) -> Any:
            return None if array is None else array[rows]

        return replace(
            self,
            x=self.x[rows],
            y=self.y[rows],
            codes=part(self.codes),
            radii=part(self.radii),
            ranks=part(self.ranks),
        )


def radius_for(n_rows: int, area: QRectF) -> float:
    """Return the radius for so many dots in an area. It shrinks more slowly than their room."""
    area_per_row = abs(area.width() * area.height()) / max(n_rows, 1)
    radius = LARGEST_RADIUS * float(min(area_per_row / _AMPLE_AREA, 1) ** 0.3)
    return max(radius, SMALLEST_RADIUS)


def emphasised(radius: float) -> float:
    """Return the radius of a selected dot. Only a small one needs to grow."""
    return min(radius + 0.5, LARGEST_RADIUS)
