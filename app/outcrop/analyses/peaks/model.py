"""The neighbourhoods of the confirmed peaks, which place new rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.peaks.neighbourhoods import Extent, Neighbourhoods
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.results.labels import numbered_column
from outcrop.statistics.common_limits import detected_measures
from outcrop.statistics.measured_inputs import notices_of_unmeasurable
from outcrop.table import Kind, Table
from outcrop.table.arrays import Floats
from outcrop.table.measurement import Measurement, numbers_of

LABEL_COLUMN = "Peak"


@dataclass(frozen=True, eq=False)
class PeaksModel:
    """The extents of the confirmed peaks, and the space in which they are measured."""

    kinds: dict[str, Kind]
    space: MetricSpace
    centres: Floats
    """(n_peaks, n_columns), as measures."""
    radii: Floats
    """(n_peaks,), in the space's unit of length."""
    measurements: tuple[Measurement, ...] = ()
    extents: tuple[Extent | None, ...] = ()
    """For each peak, its extent. One that has none is the ball of its radius."""

    def apply(self, table: Table) -> Table:
        """Return the peak of each row. Where peaks overlap, the smaller has the row."""
        measured = detected_measures(table, self.measurements)
        values = [numbers_of(measured[name], kind) for name, kind in self.kinds.items()]
        rows = np.flatnonzero(np.isfinite(values).all(axis=0))
        neighbourhoods = Neighbourhoods(self.space, [column[rows] for column in values])
        labels = np.full(table.n_rows, -1)
        for peak in np.argsort(-self.radii, kind="stable"):
            if self.extents and (extent := self.extents[peak]):
                members = neighbourhoods.inside(extent)
            else:
                members = neighbourhoods.within(self.centres[peak], self.radii[peak])
            labels[rows[members]] = peak
        notices = notices_of_unmeasurable(table, self.measurements)
        return Table([numbered_column(LABEL_COLUMN, labels)], notices=notices)
