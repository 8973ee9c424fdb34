"""The fitted manifold: from a row to its coordinates, and from coordinates to a row."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.components import Component
from outcrop.analyses.manifold.scaling import Scaling
from outcrop.analyses.manifold.space import Space, squares
from outcrop.declaration.inputs import numbers_of
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Mask

DISTANCE, IS_FAR, IS_EXTRAPOLATED = "Residual distance", "Far from the manifold", "Extrapolated"
_SLACK = 1e-9  # of a component's range, for rounding error


@dataclass(frozen=True, eq=False)
class ManifoldModel:
    names: list[str]
    scaling: Scaling
    space: Space
    components: list[Component]
    far_distance: float
    exceptions: Floats | None = None
    """(n_rows, n_columns): the fitted rows that are far only when held out, or only when not.

    A curve bends towards a lone row, so a fitted row keeps the verdict of its held-out distance.
    """

    @property
    def component_names(self) -> list[str]:
        return [f"Component {number}" for number in range(1, len(self.components) + 1)]

    def apply(self, table: Table) -> Table:
        """A table of coordinates alone is mapped back to rows."""
        maps_back = self.component_names[0] in table and self.names[0] not in table
        given = [name for name in self.component_names if name in table]
        numbers = [
            numbers_of(table[name], "number") for name in (given if maps_back else self.names)
        ]
        is_whole = np.logical_and.reduce([np.isfinite(own) for own in numbers])
        numbers = [own[is_whole] for own in numbers]
        if maps_back:
            known = dict(zip(given, numbers, strict=True))
            zeros = np.zeros_like(numbers[0])
            coordinates = np.array([known.get(name, zeros) for name in self.component_names])
            columns = []
        else:
            coordinates, distances = self._place(numbers)
            is_far = (distances > self.far_distance) ^ self._is_exception(numbers)
            columns = self.columns_for(coordinates, distances, is_far, is_whole)

        is_beyond = self._is_beyond(coordinates)
        columns.append(_yes_or_no(IS_EXTRAPOLATED, is_beyond, is_whole))
        for name, values in zip(self.names, self.rows_at(coordinates).T, strict=True):
            columns.append(_numbers(f"{name} (reconstructed)", values, is_whole))
        notices = []
        if n_blank := table.n_rows - int(is_whole.sum()):
            notices.append(f"No place for {phrases.counted(n_blank, 'row')} with a missing cell.")
        if n_beyond := int(is_beyond.sum()):
            rows = phrases.counted(n_beyond, "row")
            notices.append(f"Extrapolated {rows} beyond the range of those that were fitted.")
        return Table(columns, notices=notices)

    def columns_for(
        self, coordinates: Floats, distances: Floats, is_far: Mask, is_placed: Mask
    ) -> list[Column]:
        named = [*zip(self.component_names, coordinates, strict=True), (DISTANCE, distances)]
        numbers = [_numbers(name, values, is_placed) for name, values in named]
        return [*numbers, _yes_or_no(IS_FAR, is_far, is_placed)]

    def rows_at(self, coordinates: Floats) -> Floats:
        """From (n_components, n_rows), or only the first few, to (n_rows, n_columns)."""
        return self.scaling.in_own_units(self.space.leave(self.points_at(coordinates)))

    def points_at(self, coordinates: Floats) -> Floats:
        """In the model's space."""
        scores = coordinates / self.scaling.unit
        return np.asarray(sum(map(Component.at, self.components, scores)))

    def rows_along(self, component: int, coordinates: Floats) -> Floats:
        """With every other component averaged out."""
        points = self.components[component].at(coordinates / self.scaling.unit)
        return self.scaling.in_own_units(self.space.leave(points))

    def _place(self, numbers: list[Floats]) -> tuple[Floats, Floats]:
        progress, unit = Progress(), self.scaling.unit
        residuals, outside = self.space.enter(self.scaling.points(numbers, progress))
        scores = np.array([own.take_from(residuals, progress) for own in self.components])
        return unit * scores, unit * np.sqrt(squares(residuals) + outside)

    def _is_exception(self, numbers: list[Floats]) -> Mask:
        is_exception = np.zeros(len(numbers[0]), dtype=bool)
        if self.exceptions is not None:
            known = set(map(tuple, self.exceptions.tolist()))
            rows = np.flatnonzero(np.isin(numbers[0], self.exceptions[:, 0]))
            candidates = np.transpose([column[rows] for column in numbers]).tolist()
            is_exception[rows] = [tuple(row) in known for row in candidates]
        return is_exception

    def _is_beyond(self, coordinates: Floats) -> Mask:
        low, high = np.array([(own.bend.low, own.bend.high) for own in self.components]).T
        offsets = np.abs(coordinates.T / self.scaling.unit - (low + high) / 2)
        return np.asarray((offsets > (0.5 + _SLACK) * (high - low)).any(axis=1))


def _numbers(name: str, values: Floats, is_placed: Mask) -> Column:
    if not is_placed.all():
        values, own = np.full(len(is_placed), np.nan), values
        values[is_placed] = own
    return NumberColumn(name, values, digits=4, identifies=False)


def _yes_or_no(name: str, answers: Mask, is_placed: Mask) -> Column:
    codes = np.full(len(is_placed), -1, dtype=np.int32)
    codes[is_placed] = answers
    return CategoryColumn(name, codes, ("no", "yes"))
