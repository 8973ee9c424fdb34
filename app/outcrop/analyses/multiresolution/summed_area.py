"""The values to be split, with the summed-area table that gives any rectangle's sum at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

_VALUES_PER_BAND = 1 << 18


@dataclass(frozen=True, eq=False)
class SummedAreaGrid:
    """A picture, or a signal as a picture of one row, with its summed-area table."""

    values: NDArray[Any]
    """(height, width, n_channels), in `unit`s."""
    unit: float
    """A power of two, so that nothing overflows and nothing is rounded."""
    average: Floats
    """(n_channels,)"""
    scatter: float
    totals: Floats
    """(height + 1, width + 1, n_channels): cumulative sums of the values less their average.

    The first row and the first column are zeros.
    """
    negligible_gain: float
    """A gain no larger than this may be mere rounding error."""
    bits_per_piece: int

    @classmethod
    def of(cls, values: NDArray[Any], bits_per_value: int, progress: Progress) -> "SummedAreaGrid":
        """Build the grid of (height, width, n_channels) values, which are rescaled in place."""
        height, width, n_channels = values.shape
        largest = max(abs(float(values.min())), abs(float(values.max())))
        exponent = int(np.frexp(largest)[1]) - 1
        np.ldexp(values, -exponent, out=values)
        average = values.sum(axis=0, dtype=np.float64).sum(axis=0) / (height * width)
        totals = np.zeros((height + 1, width + 1, n_channels))
        scatter = 0.0
        n_rows = max(_VALUES_PER_BAND // width, 1)
        for top in range(0, height, n_rows):
            progress.check()
            band = values[top : top + n_rows] - average
            scatter += float(np.einsum("ijk,ijk->", band, band))
            for row, line in enumerate(np.cumsum(band, axis=1, out=band), top):
                np.add(totals[row, 1:], line, out=totals[row + 1, 1:])
        negligible_gain = 1e-24 * scatter * height * width
        return cls(
            values=values,
            unit=2.0**exponent,
            average=average,
            scatter=scatter,
            totals=totals,
            negligible_gain=negligible_gain,
            bits_per_piece=bits_per_value * n_channels,
        )

    def is_flat(self, rows: range | Integers, columns: range | Integers) -> bool:
        """Say whether every value of a piece is exactly the same."""
        if isinstance(rows, range) and isinstance(columns, range):
            piece = self.values[rows.start : rows.stop, columns.start : columns.stop]
        else:
            piece = self.values[np.asarray(rows)[:, None], columns]
        return bool((piece == piece[0, 0]).all())
