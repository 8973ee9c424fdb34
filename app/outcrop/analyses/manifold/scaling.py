"""From the columns' measures to the points that are fitted, and back."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads, over_rows
from outcrop.table.arrays import Floats

_FEWEST_COLUMNS_OF_A_SERIES = 50
_SAMPLE_SIZE = 200
_FARTHEST = 1e100  # a new row may lie anywhere, and its square must stay finite


@dataclass(frozen=True, eq=False)
class Scaling:
    """The centre and the scale of each column. Both arrays are (n_columns,)."""

    centres: Floats
    scales: Floats
    unit: float
    """What a length of 1 among the points is reported as."""

    @classmethod
    def of(cls, columns: Sequence[Floats], standardises: bool, progress: Progress) -> "Scaling":
        """Standardise each column, or else divide them all by the largest standard deviation."""
        centres, deviations = np.array(map_in_threads(_mean_and_deviation, columns, progress)).T
        if standardises:
            return cls(centres, deviations, unit=1)
        widest = float(deviations.max())
        return cls(centres, np.full(len(columns), widest), unit=widest)

    def points(self, columns: Sequence[Floats], progress: Progress) -> Floats:
        """Return the scaled rows, as (n_rows, n_columns)."""
        points = np.empty((len(columns[0]), len(columns)))

        def fill(start: int, stop: int) -> None:
            block = np.array([column[start:stop] for column in columns]).T
            with np.errstate(over="ignore"):
                scaled = (block - self.centres) / self.scales
            np.clip(scaled, -_FARTHEST, _FARTHEST, out=points[start:stop])

        over_rows(fill, len(points), progress)
        return points

    def as_measures(self, points: Floats) -> Floats:
        """Undo the scaling of (n_rows, n_columns) points."""
        with np.errstate(over="ignore"):
            return self.centres + self.scales * points


def are_one_series(columns: Sequence[Floats]) -> bool:
    """Say whether each column is nearly the next, in the same units, as along a spectrum.

    This is a Durbin-Watson statistic across the columns, which is 2 if they are unrelated.
    """
    if len(columns) < _FEWEST_COLUMNS_OF_A_SERIES:
        return False
    values = np.array([column[:: len(column) // _SAMPLE_SIZE + 1] for column in columns])
    values /= np.abs(values).max() or 1
    values -= values.mean(axis=1, keepdims=True)
    return bool(np.sum(np.diff(values, axis=0) ** 2) < np.sum(values**2) / 2)


def _mean_and_deviation(column: Floats) -> tuple[float, float]:
    """Scale by a power of two first, which prevents overflow and loses no digits."""
    exponent = np.frexp(max(column.max(), -column.min()))[1]
    shrunk = np.ldexp(column, -exponent)
    mean = shrunk.mean()
    shrunk -= mean
    deviation = np.sqrt(np.einsum("i,i", shrunk, shrunk) / len(column))
    return np.ldexp(mean, exponent), max(np.ldexp(deviation, exponent), 5e-324)
