"""The bursts' extents, which place new rows."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.bursts.space import Space, squared_distances
from outcrop.results.labels import labels_of, numbered_column
from outcrop.table import Kind, Table
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.measurement import numbers_of

LABEL_COLUMN = "Burst"


@dataclass(frozen=True, eq=False, kw_only=True)
class BurstExtent:
    """A burst holds the rows between two times, both included, in a disc or in some levels."""

    start: float
    end: float
    levels: tuple[str, ...]
    """Its level in each of the model's `level_columns`."""
    centre: Floats | None
    """The centre of its disc, as a point of the model's space."""
    squared_radius: float


@dataclass(frozen=True, eq=False, kw_only=True)
class BurstsModel:
    """The extents in the findings' order. A row goes to the first that holds it."""

    time: str
    time_kind: Kind
    place: tuple[str, ...]
    space: Space | None
    level_columns: tuple[str, ...]
    extents: tuple[BurstExtent, ...]

    def apply(self, table: Table) -> Table:
        """Return the number of each row's burst, or none."""
        times = numbers_of(table[self.time], self.time_kind)
        coordinates = np.array([numbers_of(table[name], "number") for name in self.place])
        categories = [as_categories(table[name]) for name in self.level_columns]
        members = []
        for extent in self.extents:
            rows = np.flatnonzero((extent.start <= times) & (times <= extent.end))
            for column, level in zip(categories, extent.levels, strict=True):
                codes = [code for code, own in enumerate(column.levels) if own == level]
                rows = rows[np.isin(column.values[rows], codes)]
            if self.space and extent.centre is not None:
                with np.errstate(over="ignore", invalid="ignore"):  # such a row is in no disc
                    points = self.space.points(*coordinates[:, rows])
                    rows = rows[squared_distances(points, extent.centre) <= extent.squared_radius]
            members.append(rows)
        return Table([numbered_column(LABEL_COLUMN, labels_of(members, table.n_rows))])
