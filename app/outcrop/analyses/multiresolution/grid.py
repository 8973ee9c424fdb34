"""The values to be split, with the running totals that give the sum of any rectangle at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

_VALUES_PER_BAND = 1 << 18


@dataclass(frozen=True, eq=False)
class Grid:
    values: NDArray[Any]
    """(height, width, n_channels), in `unit`s."""
    unit: float
    """A power of two, so that nothing overflows and nothing is rounded."""
    average: Floats
    scatter: float
    totals: Floats
    """Of the values less their average, with a row and a column of zeros in front."""
    rounding: float
    """A gain no larger than this may be nothing."""
    bits_per_piece: int

    @classmethod
    def of(cls, values: NDArray[Any], bits_per_value: int, progress: Progress) -> "Grid":
        """Takes `values` over."""
        height, width, n_channels = values.shape
        largest = max(abs(float(values.min())), abs(float(values.max())))
        exponent = int(np.frexp(largest)[1]) - 1
        np.ldexp(values, -exponent, out=values)
        average = values.sum(axis=0, dtype=np.float64).sum(axis=0) / (height * width)
        totals, scatter = np.zeros((height + 1, width + 1, n_channels)), 0.0
        n_rows = max(_VALUES_PER_BAND // width, 1)
        for top in range(0, height, n_rows):
            progress.check()
            band = values[top : top + n_rows] - average
            scatter += float(np.einsum("ijk,ijk->", band, band))
            for row, line in enumerate(np.cumsum(band, axis=1, out=band), top):
                np.add(totals[row, 1:], line, out=totals[row + 1, 1:])
        rounding = 1e-24 * scatter * height * width
        return cls(
            values, 2.0**exponent, average, scatter, totals, rounding, bits_per_value * n_channels
        )

    def is_flat(self, rows: range | Integers, columns: range | Integers) -> bool:
        if isinstance(rows, range) and isinstance(columns, range):
            piece = self.values[rows.start : rows.stop, columns.start : columns.stop]
        else:
            piece = self.values[np.asarray(rows)[:, None], columns]
        return bool((piece == piece[0, 0]).all())
