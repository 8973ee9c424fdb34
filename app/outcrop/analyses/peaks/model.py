"""The neighbourhoods of the confirmed peaks, which place new rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.peaks.neighbourhoods import Neighbourhoods
from outcrop.analyses.peaks.space import Space
from outcrop.declaration.inputs import numbers_of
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
        neighbourhoods = Neighbourhoods(self.space, [column[rows] for column in values])
        labels = np.full(table.n_rows, -1)
        for peak in np.argsort(-self.radii, kind="stable"):
            labels[rows[neighbourhoods.within(self.centres[peak], self.radii[peak])]] = peak
        return Table([peak_column(labels)])


def peak_column(labels: Integers) -> Column:
    """Peaks are numbered from 1, as people see them."""
    return numbered_column("Peak", labels)
