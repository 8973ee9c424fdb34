"""What each column does along each component."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.manifold.fitting import Fit
from outcrop.table.arrays import Floats, Integers

PERCENTILES = np.linspace(0, 100, 101)
_MOST_COLUMNS = 200
_MIDDLE = slice(5, 96)  # the ends of a curve rest on few rows


@dataclass(frozen=True, eq=False)
class Traces:
    columns: Integers
    """Places among the model's columns, those that move most first."""
    coordinates: Floats
    """(n_components, n_percentiles)"""
    values: Floats
    """(n_components, n_percentiles, n_columns), in the columns' own units."""
    movement: Floats
    """(n_components, n_columns): the range over the middle rows, in the units of the fit."""

    @property
    def top_tenths(self) -> Floats:
        return self.coordinates[:, 90]

    def middle(self, component: int, column: int) -> Floats:
        return self.values[component, _MIDDLE, column]


def trace(found: Fit) -> Traces:
    model = found.model
    coordinates = np.percentile(found.coordinates[:, found.study.rows], PERCENTILES, axis=1).T
    movement = np.array(
        [
            np.ptp(model.rows_along(component, own[_MIDDLE][::5]) / model.scaling.scales, axis=0)
            for component, own in enumerate(coordinates)
        ]
    )
    columns = np.argsort(-np.sum(movement**2, axis=0), kind="stable")[:_MOST_COLUMNS]
    values = np.array([model.rows_along(c, own)[:, columns] for c, own in enumerate(coordinates)])
    return Traces(columns, coordinates, values, movement[:, columns])
