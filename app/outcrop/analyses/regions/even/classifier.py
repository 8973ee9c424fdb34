"""Classifying rows by Bayes' rule, from the densities of the groups."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.regions.even.density import Density, values_in
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.runtime.progress import Progress
from outcrop.statistics.measured_inputs import notices_of_unmeasurable
from outcrop.statistics.rounding import winsorised_moments
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.formatting import MICROSECONDS_IN
from outcrop.table.measurement import Measurement

# The Student's t part of a density weighs as this many rows, against the group's own.
_STUDENT_PSEUDO_ROWS = 50
_FARTHEST = 1e100


@dataclass(frozen=True, eq=False)
class GroupDensity:
    """One group's density: that of its leaves, mixed with a product of Student's t densities.

    The leaves say nothing beyond the group's box, or where they are empty. The long-tailed part
    covers those places, and matters less as the group grows.
    """

    leaves: Density
    n_rows: int
    centre: Floats
    scale: Floats
    """(n_columns,), as is `centre`: the scale of the Student's t in each column."""
    log_volume: float
    """The log of the product of the scales, with dates in days."""

    @classmethod
    def of(
        cls, partitioned: PartitionedRows, kinds: dict[str, Kind], weights: Floats
    ) -> "GroupDensity":
        """Estimate the density from a group's partition and the moments of its columns' bulk.

        `weights` has the case weight of every row of the table.
        """
        columns = partitioned.columns
        centre, scale = np.array([winsorised_moments(c.values, *c.bulk) for c in columns]).T
        scale = np.where([c.extent[0] < c.extent[1] for c in columns], scale, 0)
        scale = np.maximum(scale, [max(c.step / 2, 1e-300) for c in columns])
        units = [MICROSECONDS_IN["D"] if kind == "date" else 1 for kind in kinds.values()]
        leaves = Density.of(partitioned.discovery, kinds)
        return cls(
            leaves,
            n_rows=max(round(weights[partitioned.table_rows].sum()), 1),
            centre=centre,
            scale=scale,
            log_volume=np.log(scale / units).sum(),
        )

    def log_rows_at(self, values: Floats, nodes: Integers) -> Floats:
        """Return the log of the density times the size of the group, (n_rows,).

        `values` is (n_columns, n_rows), and `nodes` has each row's leaf. The Student's t has 4
        degrees of freedom.
        """
        with np.errstate(over="ignore"):
            standardised = np.clip((values.T - self.centre) / self.scale, -_FARTHEST, _FARTHEST)
        log_student = (
            np.sum(np.log(3 / 8) - 2.5 * np.log1p(standardised**2 / 4), axis=1) - self.log_volume
        )
        share = _STUDENT_PSEUDO_ROWS / (_STUDENT_PSEUDO_ROWS + self.n_rows)
        log_mixture = np.logaddexp(
            np.log(share) + log_student, np.log1p(-share) + self.leaves.logs()[nodes]
        )
        return np.asarray(np.log(self.n_rows) + log_mixture)


@dataclass(frozen=True, eq=False)
class Classifier:
    """A Bayes classifier, whose priors are the sizes of the groups, or else equal."""

    kinds: dict[str, Kind]
    label: str
    groups: dict[str, GroupDensity]
    measurements: tuple[Measurement, ...] = ()
    has_equal_priors: bool = False
    cautions: tuple[str, ...] = ()
    """What to tell whoever applies it, about groups that it seldom predicts."""

    def apply(self, table: Table) -> Table:
        """Return each row's likeliest group, and its posterior probability of every group."""
        columns = self.columns_for(values_in(table, self.kinds, self.measurements), Progress())
        return Table(
            columns, notices=[*self.cautions, *notices_of_unmeasurable(table, self.measurements)]
        )

    def columns_for(self, values: Floats, progress: Progress) -> list[Column]:
        """Return the columns of `apply` for (n_columns, n_rows). An incomplete row has no group."""
        is_known = np.isfinite(values).all(axis=0)
        values = np.where(is_known, values, 0)
        logs = np.array(
            [
                g.log_rows_at(values, g.leaves.nodes_of(values, progress))
                for g in self.groups.values()
            ]
        )
        if self.has_equal_priors:
            logs -= np.log([[group.n_rows] for group in self.groups.values()])
        posteriors = np.exp(logs - logs.max(axis=0))
        posteriors /= np.where(is_known, posteriors.sum(axis=0), np.nan)
        likeliest = np.where(is_known, logs.argmax(axis=0), -1).astype(np.int32)
        return [
            CategoryColumn(f"Likeliest {self.label}", likeliest, tuple(self.groups)),
            *(
                NumberColumn(f"Probability of {name}", own, digits=3)
                for name, own in zip(self.groups, posteriors, strict=True)
            ),
        ]
