"""The fitted partition, which places new rows."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even.curve import RegressionCurve
from outcrop.analyses.regions.even.density import OUTSIDE, Density, values_in
from outcrop.runtime.progress import Progress
from outcrop.statistics.measured_inputs import notices_of_unmeasurable
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn, Table
from outcrop.table.arrays import Codes, Integers, Mask
from outcrop.table.measurement import Measurement

_KINDS_OF_REGION = ("dense", "ordinary", "sparse", "outside")


@dataclass(frozen=True, eq=False)
class RegionsModel:
    """A partition's density, with the nodes that are its dense and sparse events, and any curve."""

    kinds: dict[str, Kind]
    density: Density
    dense_nodes: Integers
    sparse_nodes: Integers
    curve: RegressionCurve | None
    measurements: tuple[Measurement, ...] = ()

    def apply(self, table: Table) -> Table:
        """Return each row's region, kind of region and density, and any prediction.

        A table that lacks the predicted column gets only the prediction.
        """
        predicted = self.curve.apply(table) if self.curve else Table([])
        if self.curve and self.curve.target not in table:
            return predicted
        values = values_in(table, self.kinds, self.measurements)
        columns = self.columns_for(
            self.density.nodes_of(values, Progress()), np.isnan(values.max(axis=0))
        )
        notices = [*notices_of_unmeasurable(table, self.measurements), *predicted.notices]
        return Table([*columns, *predicted.columns], notices=list(dict.fromkeys(notices)))

    def columns_for(self, nodes: Integers | Codes, is_unplaced: Mask) -> list[Column]:
        """Return the columns of `apply`, given each row's leaf. Regions are numbered from 1."""
        places = self.density.places_among(self.dense_nodes)
        kinds = np.where(places >= 0, 0, 1).astype(np.int32)
        kinds[self.sparse_nodes] = 2
        kinds[OUTSIDE] = 3
        kind = kinds[nodes]
        density = self.density.values()[nodes]
        kind[is_unplaced] = -1
        density[is_unplaced] = np.nan
        return [
            NumberColumn("Region", np.where(places >= 0, places + 1.0, np.nan)[nodes]),
            CategoryColumn("Region kind", kind, _KINDS_OF_REGION),
            NumberColumn("Density", density, digits=3),
        ]

    def compare(self, applied: Table) -> str:
        """Say which of two cases, A and B, is the likelier by its density (section 6.1.3)."""
        if "Density" not in applied or applied["Density"].n_missing:
            return ""
        a, b = applied["Density"].to_list()
        if not (a or b):
            return "No row was seen near either case."
        more, less = ("A", "B") if a > b else ("B", "A")
        if not (a and b):
            return f"{more} is the likelier: no row was seen near {less}."
        ratio = max(a / b, b / a)
        if ratio < 1.005:
            return "A and B are equally likely."
        return f"{more} is {phrases.multiple(ratio)} times as likely as {less}."
