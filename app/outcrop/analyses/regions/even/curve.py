"""A curve through the events' centroids (section 6.1.2). Background rows have no say in it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.figures import Gaussians
from outcrop.statistics.common_limits import detected_measures
from outcrop.statistics.measured_inputs import (
    in_own_units,
    kinds_of_measures,
    notices_of_unmeasurable,
)
from outcrop.table import Column, Kind, Table
from outcrop.table.arrays import Floats
from outcrop.table.measurement import Measurement, numbers_of

_MOST_KNOTS = 300


@dataclass(frozen=True, eq=False)
class RegressionCurve:
    """A piecewise linear curve that predicts the column `target` from the column `source`."""

    source: str
    source_kind: Kind
    target: str
    x: Floats
    """(n_knots,), ascending, as `y` has the prediction at each knot."""
    y: Floats
    measurements: tuple[Measurement, ...] = ()
    """Those of the source and of the target, whose measures `x` and `y` are."""

    @classmethod
    def through(cls, gaussians: Gaussians, columns: Sequence[Column]) -> "RegressionCurve":
        """Fit a knot above each event's centroid, by local linear regression on the events.

        On a thin curve the knot is the centroid itself. In a thick band events lie above one
        another, and joining them up would zigzag.
        """
        x, y = gaussians.means.T
        variances, covariances = gaussians.covariances[:, 0].T
        knots = np.unique(np.quantile(x, np.linspace(0, 1, _MOST_KNOTS), method="nearest"))
        kernel_variances = variances + 1e-6 * (variances.mean() or 1)
        weights = (
            gaussians.weights
            / np.sqrt(kernel_variances)
            * np.exp(-((knots[:, None] - x) ** 2) / kernel_variances / 2)
        )
        weights /= weights.sum(axis=1, keepdims=True)
        mean_x, mean_y = weights @ x, weights @ y
        across, up = x - mean_x[:, None], y - mean_y[:, None]
        slopes = np.sum(weights * (covariances + across * up), axis=1)
        slopes /= np.sum(weights * (kernel_variances + across**2), axis=1)
        places = (
            gaussians.origin + gaussians.unit * np.c_[knots, mean_y + slopes * (knots - mean_x)]
        )
        source, target = columns
        return cls(
            source=source.name,
            source_kind=kinds_of_measures(columns)[source.name],
            target=target.name,
            x=places[:, 0],
            y=places[:, 1],
            measurements=(Measurement.of(source), Measurement.of(target)),
        )

    def apply(self, table: Table) -> Table:
        """Return the predicted column. Beyond an end of the curve, that end is the prediction."""
        source = self.measurements[:1]
        x = numbers_of(detected_measures(table, source)[self.source], self.source_kind)
        notices = notices_of_unmeasurable(table, source)
        n_beyond = int(np.count_nonzero((x < self.x[0]) | (x > self.x[-1])))
        if n_beyond:
            rows = phrases.counted(n_beyond, "row")
            notices.append(f"For {rows} beyond an end of the curve, that end is the prediction.")
        predicted = np.where(np.isnan(x), np.nan, np.interp(x, self.x, self.y))
        target = self.measurements[1] if self.measurements else Measurement(name=self.target)
        column = in_own_units(f"Predicted {self.target}", predicted, target, digits=5)
        return Table([column], notices=notices)
