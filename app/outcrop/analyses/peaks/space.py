"""How distance is measured. Values are the columns' measures, and lengths are in its own unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.statistics import geodesy
from outcrop.statistics.rounding import RobustSummary
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import to_cartesian

_FARTHEST = 1e100  # so that no squared distance overflows
_NEARLY_CLOSED = 8  # degrees: a smaller gap in the longitudes, or around a pole, is no edge


@dataclass(frozen=True, eq=False)
class MetricSpace:
    """The metric of a scan, and its bounding box. Each array is (n_columns,)."""

    centres: Floats
    scales: Floats
    """The size of a unit of length in each column; in km, for longitude and latitude."""
    lows: Floats
    highs: Floats
    """The box around the bulk of the rows."""
    coordinates: tuple[int, int] | None
    """The columns of longitude and latitude, if they are measured on the globe."""
    periods: Floats | None
    """In the columns' units, if they wrap around."""

    @classmethod
    def of(
        cls,
        values: Sequence[Floats],
        spreads: Sequence[RobustSummary],
        coordinates: tuple[int, int] | None,
        *,
        standardises: bool,
        wraps: bool,
    ) -> "MetricSpace":
        """Choose the scales, the box and any periods, from an (n_rows,) array for each column."""
        centres, deviations = np.array([(spread.mean, spread.deviation) for spread in spreads]).T
        if coordinates:
            across, up = coordinates
            narrowing = np.cos(np.radians(centres[up]))
            in_km = geodesy.KM_PER_DEGREE * np.hypot(narrowing * deviations[across], deviations[up])
            deviations[[across, up]] = in_km / np.sqrt(2)
        scales = deviations if standardises else np.full(len(values), deviations.max())

        lows, highs = np.empty((2, len(values)))
        for k, (column, spread) in enumerate(zip(values, spreads, strict=True)):
            reach = np.inf if wraps else spread.step / 2
            inside = (spread.bulk[0] - reach <= column) & (column <= spread.bulk[1] + reach)
            lows[k] = column.min(where=inside, initial=spread.bulk[1])
            highs[k] = column.max(where=inside, initial=spread.bulk[0])
        # Evenly spread rows fall short of each end by one gap, on average.
        periods = (highs - lows) * (1 + 2 / (len(values[0]) - 1)) if wraps else None
        return cls(centres, scales, lows, highs, coordinates, periods)

    @property
    def n_dimensions(self) -> int:
        return len(self.scales)

    @property
    def globe_columns(self) -> list[int]:
        """The indices of the longitude and the latitude, or none if there is no globe."""
        return list(self.coordinates or ())

    @property
    def flat_columns(self) -> list[int]:
        """The indices of all the other columns."""
        return [k for k in range(self.n_dimensions) if k not in self.globe_columns]

    def embed(self, values: Sequence[Floats]) -> list[Floats]:
        """Return columns in which distance is Euclidean. Longitude and latitude become three."""
        with np.errstate(over="ignore"):
            columns = [(values[k] - self.centres[k]) / self.scales[k] for k in self.flat_columns]
        if self.coordinates:
            across, up = self.coordinates
            columns += [x / self.scales[up] for x in to_cartesian(values[across], values[up])]
        return [np.clip(column, -_FARTHEST, _FARTHEST, out=column) for column in columns]

    def units_at(self, points: Floats) -> Floats:
        """Return how much of each column a unit of length is, at points (n_points, n_columns)."""
        units = np.tile(self.scales, (len(points), 1))
        if self.coordinates:
            across, up = self.coordinates
            units[:, [across, up]] /= geodesy.KM_PER_DEGREE
            units[:, across] /= np.maximum(np.cos(np.radians(points[:, up])), 1e-6)
        return units

    @property
    def is_geographic(self) -> bool:
        """Say whether the only columns are longitude and latitude."""
        return self.coordinates is not None and self.n_dimensions == 2

    @cached_property
    def walls(self) -> Floats:
        """Return the box's low and high sides, (2, n_columns).

        They are infinite where the rows close around the globe.
        """
        lows, highs = walls = np.array([self.lows, self.highs])
        if self.coordinates:
            across, up = self.coordinates
            if highs[across] - lows[across] > 360 - _NEARLY_CLOSED:
                lows[across] = -np.inf
                highs[across] = np.inf
                lows[up] = -np.inf if lows[up] < _NEARLY_CLOSED - 90 else lows[up]
                highs[up] = np.inf if highs[up] > 90 - _NEARLY_CLOSED else highs[up]
        return walls

    def to_walls(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the lengths down and up each column to the box, each (n_points, n_columns).

        A point outside the box has no walls.
        """
        lows, highs = self.walls
        units = self.units_at(points)
        with np.errstate(over="ignore"):
            below, above = (points - lows) / units, (highs - points) / units
        is_outside = ((below < 0) | (above < 0)).any(axis=1)
        below[is_outside] = above[is_outside] = np.inf
        return below, above

    def offsets(self, points: Floats, origin: Floats) -> Floats:
        """Return the lengths along each column from the origin to points (n_points, n_columns)."""
        with np.errstate(over="ignore"):
            differences = points - origin
            if self.periods is not None:
                differences -= self.periods * np.rint(differences / self.periods)
            if pair := self.globe_columns:
                differences[:, pair] = geodesy.east_and_north(points[:, pair], origin[pair])
            return np.asarray(np.clip(differences / self.scales, -_FARTHEST, _FARTHEST))

    def evenly_filled(self, n_rows: int, rng: np.random.Generator) -> list[Floats]:
        """Draw rows uniformly in the box, by area on the globe, as an array for each column."""
        values = [
            rng.uniform(low, high, n_rows) for low, high in zip(self.lows, self.highs, strict=True)
        ]
        if self.coordinates:
            up = self.coordinates[1]
            low, high = np.sin(np.radians([self.lows[up], self.highs[up]]))
            values[up] = np.degrees(np.arcsin(rng.uniform(low, high, n_rows)))
        return values
