"""The neighbourhoods of the confirmed peaks, which place new rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.peaks.space import Space
from outcrop.results.inputs import numbers_of
from outcrop.results.labels import numbered_column
from outcrop.table import Column, Kind, Table
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class PeaksModel:
    kinds: dict[str, Kind]
    space: Space
    centres: Floats
    radii: Floats

    def apply(self, table: Table) -> Table:
        """Where neighbourhoods overlap, the smaller has the row."""
        values = [numbers_of(table[name], kind) for name, kind in self.kinds.items()]
        rows = np.flatnonzero(np.isfinite(values).all(axis=0))
        values = [column[rows] for column in values]
        points, centres = self.space.embed(values), self.space.embed(list(self.centres.T))
        periods = self.space.periods
        labels = np.full(table.n_rows, -1)
        for peak in np.argsort(-self.radii, kind="stable"):
            inside, squares = np.arange(len(rows)), np.zeros(len(rows))
            for k, (column, centre) in enumerate(zip(points, centres, strict=True)):
                gaps = column[inside] - centre[peak]
                if periods is not None:
                    period = periods[k] / self.space.scales[k]
                    gaps -= period * np.rint(gaps / period)
                squares += gaps**2
                is_near = squares <= self.radii[peak] ** 2 * (1 + 1e-12)
                inside, squares = inside[is_near], squares[is_near]
            labels[rows[inside]] = peak
        return Table([peak_column(labels)])


def peak_column(labels: Integers) -> Column:
    """Peaks are numbered from 1, as people see them."""
    return numbered_column("Peak", labels)
