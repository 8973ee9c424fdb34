"""The fitted manifold: from a row to its coordinates, and from coordinates to a row."""

from dataclasses import dataclass, field

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.components import Component
from outcrop.analyses.manifold.scaling import Scaling
from outcrop.analyses.manifold.subspace import Subspace, squared_norms
from outcrop.runtime.progress import Progress
from outcrop.statistics.common_limits import notices_of_substitution
from outcrop.statistics.measured_inputs import in_own_units, notices_of_unmeasurable
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Mask
from outcrop.table.measurement import Measurement, numbers_of

DISTANCE = "Residual distance"
IS_FAR = "Far from the manifold"
IS_EXTRAPOLATED = "Extrapolated"
_RANGE_TOLERANCE = 1e-9  # of a component's range, for rounding error


@dataclass(frozen=True, eq=False)
class ManifoldModel:
    """A fitted auto-associative model, with the scaling of its columns."""

    names: list[str]
    scaling: Scaling
    space: Subspace
    components: list[Component]
    far_distance: float
    exceptions: Floats | None = None
    """(n_rows, n_columns): the fitted rows that are far only when held out, or only when not.

    A curve bends towards a lone row, so a fitted row keeps the verdict of its held-out distance.
    """
    measurements: dict[str, Measurement] = field(default_factory=dict)
    """What each column meant, by its name. A column of which nothing was said has no entry."""

    def measurement_of(self, name: str) -> Measurement:
        """Return how a column was measured."""
        return self.measurements.get(name) or Measurement(name=name)

    @property
    def component_names(self) -> list[str]:
        return [f"Component {number}" for number in range(1, len(self.components) + 1)]

    def apply(self, table: Table) -> Table:
        """Return the coordinates, distances and reconstructions of a table's rows.

        A table of coordinates alone is mapped back to rows.
        """
        maps_back = self.component_names[0] in table and self.names[0] not in table
        given = [name for name in self.component_names if name in table]
        if maps_back:
            numbers = [numbers_of(table[name], "number") for name in given]
        else:
            numbers = [self.measurement_of(name).measures_in(table) for name in self.names]
        is_complete = np.logical_and.reduce([np.isfinite(values) for values in numbers])
        numbers = [values[is_complete] for values in numbers]
        if maps_back:
            known = dict(zip(given, numbers, strict=True))
            zeros = np.zeros_like(numbers[0])
            coordinates = np.array([known.get(name, zeros) for name in self.component_names])
            columns = []
        else:
            coordinates, distances = self._encode(numbers)
            is_far = (distances > self.far_distance) ^ self._is_exception(numbers)
            columns = self.columns_for(coordinates, distances, is_far, is_complete)

        is_extrapolated = self._is_extrapolated(coordinates)
        columns.append(_yes_or_no(IS_EXTRAPOLATED, is_extrapolated, is_complete))
        for name, values in zip(self.names, self.rows_at(coordinates).T, strict=True):
            columns.append(_reconstructed(self.measurement_of(name), values, is_complete))
        notices = []
        is_blank = ~is_complete
        if not maps_back:
            originals = [table[name] for name in self.names]
            notices += notices_of_substitution(originals, is_complete)
            if unmeasurable := notices_of_unmeasurable(table, self.measurements.values()):
                notices += unmeasurable
                is_blank = np.logical_or.reduce([column.missing() for column in originals])
        if n_blank := int(is_blank.sum()):
            notices.append(f"No place for {phrases.counted(n_blank, 'row')} with a missing cell.")
        if n_extrapolated := int(is_extrapolated.sum()):
            rows = phrases.counted(n_extrapolated, "row")
            notices.append(f"Extrapolated {rows} beyond the range of those that were fitted.")
        return Table(columns, notices=notices)

    def columns_for(
        self, coordinates: Floats, distances: Floats, is_far: Mask, is_placed: Mask
    ) -> list[Column]:
        """Make the new columns, in which rows that are not marked in `is_placed` are missing.

        `coordinates` is (n_components, n_placed), and `distances` and `is_far` are (n_placed,).
        """
        named = [*zip(self.component_names, coordinates, strict=True), (DISTANCE, distances)]
        numbers = [_numbers(name, values, is_placed) for name, values in named]
        return [*numbers, _yes_or_no(IS_FAR, is_far, is_placed)]

    def rows_at(self, coordinates: Floats) -> Floats:
        """Reconstruct (n_rows, n_columns) measures from (n_components, n_rows) coordinates.

        The first few components are enough.
        """
        return self.scaling.as_measures(self.space.reconstruct(self.points_at(coordinates)))

    def points_at(self, coordinates: Floats) -> Floats:
        """Return the (n_rows, n_dimensions) points at these coordinates, in the subspace."""
        scores = coordinates / self.scaling.unit
        return np.asarray(sum(map(Component.at, self.components, scores)))

    def rows_along(self, component: int, coordinates: Floats) -> Floats:
        """Reconstruct rows at (n,) coordinates of one component, with the others averaged out."""
        points = self.components[component].at(coordinates / self.scaling.unit)
        return self.scaling.as_measures(self.space.reconstruct(points))

    def _encode(self, numbers: list[Floats]) -> tuple[Floats, Floats]:
        """Return the rows' (n_components, n_rows) coordinates, and distances from the manifold."""
        progress = Progress()
        unit = self.scaling.unit
        residuals, outside = self.space.project(self.scaling.points(numbers, progress))
        scores = np.array([component.deflate(residuals, progress) for component in self.components])
        return unit * scores, unit * np.sqrt(squared_norms(residuals) + outside)

    def _is_exception(self, numbers: list[Floats]) -> Mask:
        is_exception = np.zeros(len(numbers[0]), dtype=bool)
        if self.exceptions is not None:
            known = set(map(tuple, self.exceptions.tolist()))
            rows = np.flatnonzero(np.isin(numbers[0], self.exceptions[:, 0]))
            candidates = np.transpose([column[rows] for column in numbers]).tolist()
            is_exception[rows] = [tuple(row) in known for row in candidates]
        return is_exception

    def _is_extrapolated(self, coordinates: Floats) -> Mask:
        low, high = np.array(
            [(component.bend.low, component.bend.high) for component in self.components]
        ).T
        offsets = np.abs(coordinates.T / self.scaling.unit - (low + high) / 2)
        return np.asarray((offsets > (0.5 + _RANGE_TOLERANCE) * (high - low)).any(axis=1))


def _numbers(name: str, values: Floats, is_placed: Mask) -> Column:
    if not is_placed.all():
        expanded = np.full(len(is_placed), np.nan)
        expanded[is_placed] = values
        values = expanded
    return NumberColumn(name, values, digits=4).with_meta(role="data")


def _reconstructed(measurement: Measurement, measures: Floats, is_placed: Mask) -> Column:
    column = _numbers(f"{measurement.name} (reconstructed)", measures, is_placed)
    if measurement.label or measurement.unit or not measurement.is_plain:
        label = measurement.label and f"{measurement.label} (reconstructed)"
        own = in_own_units(column.name, column.values, measurement, digits=4)
        return own.with_meta(role="data", label=label)
    return column


def _yes_or_no(name: str, answers: Mask, is_placed: Mask) -> Column:
    codes = np.full(len(is_placed), -1, dtype=np.int32)
    codes[is_placed] = answers
    return CategoryColumn(name, codes, ("no", "yes"))
