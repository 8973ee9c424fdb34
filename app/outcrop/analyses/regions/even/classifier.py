"""Classifying rows by the densities of the groups."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.regions.even.density import Density, values_in
from outcrop.analyses.regions.even.division import Division
from outcrop.runtime.progress import Progress
from outcrop.statistics.rounding import bulk_moments
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.spelling import MICROSECONDS_IN

_ROWS_OF_THE_BELL = 50  # that it counts for, beside the group's own
_FARTHEST = 1e100


@dataclass(frozen=True, eq=False)
class GroupDensity:
    """A group's leaves say nothing beyond its box, or where they are empty. So they are blended
    with a long-tailed bell, which matters less as the group grows."""

    leaves: Density
    n_rows: int
    centre: Floats
    scale: Floats
    log_volume: float

    @classmethod
    def of(cls, division: Division, kinds: dict[str, Kind]) -> "GroupDensity":
        columns = division.columns
        centre, scale = np.array([bulk_moments(c.values, *c.bulk) for c in columns]).T
        scale = np.where([c.extent[0] < c.extent[1] for c in columns], scale, 0)
        scale = np.maximum(scale, [max(c.step / 2, 1e-300) for c in columns])
        units = [MICROSECONDS_IN["D"] if kind == "date" else 1 for kind in kinds.values()]
        leaves = Density.of(division.discovery, kinds)
        return cls(leaves, len(division.table_rows), centre, scale, np.log(scale / units).sum())

    def log_rows_at(self, values: Floats, nodes: Integers) -> Floats:
        """The density times the size of the group. The bell is Student's, of 4 degrees."""
        with np.errstate(over="ignore"):
            places = np.clip((values.T - self.centre) / self.scale, -_FARTHEST, _FARTHEST)
        bell = np.sum(np.log(3 / 8) - 2.5 * np.log1p(places**2 / 4), axis=1) - self.log_volume
        share = _ROWS_OF_THE_BELL / (_ROWS_OF_THE_BELL + self.n_rows)
        blend = np.logaddexp(np.log(share) + bell, np.log1p(-share) + self.leaves.logs()[nodes])
        return np.asarray(np.log(self.n_rows) + blend)


@dataclass(frozen=True, eq=False)
class Classifier:
    kinds: dict[str, Kind]
    label: str
    groups: dict[str, GroupDensity]

    def apply(self, table: Table) -> Table:
        return Table(self.columns_for(values_in(table, self.kinds), Progress()))

    def columns_for(self, values: Floats, progress: Progress) -> list[Column]:
        is_known = np.isfinite(values).all(axis=0)
        values = np.where(is_known, values, 0)
        logs = np.array(
            [
                g.log_rows_at(values, g.leaves.nodes_of(values, progress))
                for g in self.groups.values()
            ]
        )
        chances = np.exp(logs - logs.max(axis=0))
        chances /= np.where(is_known, chances.sum(axis=0), np.nan)
        likeliest = np.where(is_known, logs.argmax(axis=0), -1).astype(np.int32)
        return [
            CategoryColumn(f"Likeliest {self.label}", likeliest, tuple(self.groups)),
            *(
                NumberColumn(f"Probability of {name}", own, digits=3)
                for name, own in zip(self.groups, chances, strict=True)
            ),
        ]
