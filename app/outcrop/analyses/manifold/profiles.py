"""What each column does along each component."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.manifold.fitting import ManifoldFit
from outcrop.table.arrays import Floats, Integers

PERCENTILES = np.linspace(0, 100, 101)
_MOST_COLUMNS = 200
_MIDDLE = slice(5, 96)  # the ends of a curve rest on few rows


@dataclass(frozen=True, eq=False)
class ComponentProfiles:
    """The columns' reconstructed values at the percentiles of each component."""

    columns: Integers
    """Indices into the model's columns, with those that move most first."""
    coordinates: Floats
    """(n_components, n_percentiles)"""
    values: Floats
    """(n_components, n_percentiles, n_columns), as the columns' measures."""
    movement: Floats
    """(n_components, n_columns): the range over the middle rows, in the units of the fit."""

    @property
    def top_tenths(self) -> Floats:
        """The 90th percentile of each component."""
        return self.coordinates[:, 90]

    def middle(self, component: int, column: int) -> Floats:
        """Return a column's values from the 5th to the 95th percentile of a component."""
        return self.values[component, _MIDDLE, column]


def profile_components(fitted: ManifoldFit) -> ComponentProfiles:
    """Reconstruct the columns along each component, with the others averaged out."""
    model = fitted.model
    coordinates = np.percentile(
        fitted.coordinates[:, fitted.validation_rows.rows], PERCENTILES, axis=1
    ).T

    def movement_along(component: int) -> Floats:
        rows = model.rows_along(component, coordinates[component, _MIDDLE][::5])
        return np.asarray(np.ptp(rows / model.scaling.scales, axis=0))

    movement = np.array([movement_along(component) for component in range(len(coordinates))])
    columns = np.argsort(-np.sum(movement**2, axis=0), kind="stable")[:_MOST_COLUMNS]
    values = np.array(
        [model.rows_along(c, percentiles)[:, columns] for c, percentiles in enumerate(coordinates)]
    )
    return ComponentProfiles(columns, coordinates, values, movement[:, columns])
