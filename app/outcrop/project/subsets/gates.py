"""Gates: the shapes that are drawn in a plot to define a subset.

Every coordinate is in the data units of its column, and a date is in microseconds since 1970. A row
that the axes cannot show, such as a missing cell or a zero on a log scale, is in no gate. An
interval has its lower end and not its upper one, so gates that share an edge share no row.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures.projections import Equirectangular, PolarStereographic, Projection
from outcrop.project.rows import RowSet
from outcrop.project.subsets.definitions import Definition
from outcrop.table import QuantityColumn, Table
from outcrop.table.arrays import Floats, Mask
from outcrop.table.coordinates import format_degrees
from outcrop.table.formatting import as_date, date_unit, format_date, format_number
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale

Interval = tuple[float, float]
"""The lower end and the upper one. Either may be infinite."""
Point = tuple[float, float]

_DIGITS_SHOWN = 6


@dataclass(frozen=True)
class GateAxis:
    """A column, and the scale of the axis on which a gate was drawn."""

    column: str
    scale: Scale = field(default_factory=LinearScale)
    kind: Literal["number", "date"] = "number"
    projection: Projection | None = None
    """That of the map on which the gate was drawn. Its coordinates are in the map's units."""
    is_latitude: bool = False
    partner: str = ""
    """On a polar map, the column of the other coordinate, which each axis depends on too."""

    def values_in(self, table: Table) -> Floats:
        """Return the column in data units, (n_rows,), with NaN for a row that is not shown."""
        values = self._unprojected(table)
        if isinstance(self.projection, PolarStereographic):
            others = GateAxis(self.partner).values_in(table)
            longitudes, latitudes = (others, values) if self.is_latitude else (values, others)
            return self.projection.project(longitudes, latitudes)[self.is_latitude]
        if self.projection and not self.is_latitude:
            return self.projection.wrapped(values)
        return values

    def _unprojected(self, table: Table) -> Floats:
        column = table[self.column]
        if column.is_empty:
            return np.full(len(column), np.nan)
        if column.kind != self.kind or not isinstance(column, QuantityColumn):
            raise OutcropError(
                f"It was drawn on {phrases.KINDS[self.kind]}, but {phrases.quoted(self.column)} "
                f"holds {phrases.KINDS[column.kind]}."
            )
        values = column.as_numbers()
        return np.where(np.isfinite(self.scale.transform(values)), values, np.nan)

    def is_within(self, interval: Interval, table: Table) -> Mask:
        """Mark the rows in an interval. Data units will do, since every scale rises."""
        values = self.values_in(table)
        return (interval[0] <= values) & (values < interval[1])

    def renamed(self, new_name: Callable[[str], str]) -> "GateAxis":
        """Return the same axis for a column that has another name."""
        return replace(
            self, column=new_name(self.column), partner=self.partner and new_name(self.partner)
        )

    def format_value(self, value: float) -> str:
        """Write a coordinate as a date, or as a number without the last digits of a drag."""
        if self.kind == "date":
            date = as_date(value)
            return format_date(date, date_unit(np.array([date])))
        if isinstance(self.projection, Equirectangular):
            return format_degrees(value, int(self.is_latitude))
        return format_number(float(f"{value:.{_DIGITS_SHOWN}g}") if value % 1 else float(value))

    def describe(self, interval: Interval) -> str:
        """Write an interval as an inequality."""
        low, high = (self.format_value(end) if np.isfinite(end) else "" for end in interval)
        column = self.name if self.partner else self.column
        if low and high:
            return f"{low} ≤ {column} < {high}"
        if isinstance(self.scale, LogScale) and not low:
            above_origin = f"{self.format_value(self.scale.origin)} < {self.column}"
            return f"{above_origin} < {high}" if high else above_origin
        if low or high:
            return f"{column} ≥ {low}" if low else f"{column} < {high}"
        return f"{self.column} is not missing"

    @property
    def name(self) -> str:
        """The column, with its scale unless that is linear."""
        if self.partner:
            return f"km {'up' if self.is_latitude else 'across'} the polar map"
        if isinstance(self.scale, ArcsinhScale):
            return f"{self.column} (arcsinh scale, cofactor {self.scale.cofactor:g})"
        return f"{self.column} (log scale)" if isinstance(self.scale, LogScale) else self.column


@dataclass(frozen=True)
class RangeGate(Definition):
    """Takes the rows in an interval of one column."""

    kind = "range"
    is_gate = True
    axis: GateAxis
    interval: Interval

    def __post_init__(self) -> None:
        _check_interval(self.interval)

    @property
    def axes(self) -> tuple[GateAxis, ...]:
        return (self.axis,)

    @property
    def intervals(self) -> tuple[Interval, ...]:
        return (self.interval,)

    @property
    def columns(self) -> list[str]:
        return [self.axis.column]

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        return self.axis.is_within(self.interval, table)

    def renamed(self, new_name: Callable[[str], str]) -> Self:
        return replace(self, axis=self.axis.renamed(new_name))

    def describe(self) -> str:
        return f"where {self.axis.describe(self.interval)}"


@dataclass(frozen=True)
class PlaneGate(Definition):
    """A gate in a plot of two columns."""

    is_gate = True
    x: GateAxis
    y: GateAxis

    @property
    def axes(self) -> tuple[GateAxis, ...]:
        return self.x, self.y

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys([self.x.column, self.y.column]))

    def renamed(self, new_name: Callable[[str], str]) -> Self:
        return replace(self, x=self.x.renamed(new_name), y=self.y.renamed(new_name))


@dataclass(frozen=True)
class RectangleGate(PlaneGate):
    """Takes the rows in an interval of each of two columns."""

    kind = "rectangle"
    x_interval: Interval
    y_interval: Interval

    def __post_init__(self) -> None:
        _check_interval(self.x_interval)
        _check_interval(self.y_interval)

    @property
    def intervals(self) -> tuple[Interval, ...]:
        return self.x_interval, self.y_interval

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        return self.x.is_within(self.x_interval, table) & self.y.is_within(self.y_interval, table)

    def describe(self) -> str:
        return f"where {self.x.describe(self.x_interval)} and {self.y.describe(self.y_interval)}"


@dataclass(frozen=True)
class QuadrantGate(PlaneGate):
    """Takes the rows in one of the four quadrants about a point."""

    kind = "quadrant"
    centre: Point
    is_right: bool
    is_upper: bool

    def __post_init__(self) -> None:
        if not np.isfinite(self.centre).all():
            raise OutcropError("The centre of a quadrant must be a pair of finite numbers.")

    @property
    def intervals(self) -> tuple[Interval, ...]:
        return self._as_a_rectangle().intervals

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        return self._as_a_rectangle().mask(table, rows)

    def describe(self) -> str:
        return self._as_a_rectangle().describe()

    def has_the_lines_of(self, other: "QuadrantGate") -> bool:
        """Say whether both lie about the same point of the same axes."""
        return (self.x, self.y, self.centre) == (other.x, other.y, other.centre)

    def _as_a_rectangle(self) -> RectangleGate:
        x, y = self.centre
        x_interval = (x, np.inf) if self.is_right else (-np.inf, x)
        y_interval = (y, np.inf) if self.is_upper else (-np.inf, y)
        return RectangleGate(self.x, self.y, x_interval, y_interval)


@dataclass(frozen=True)
class PolygonGate(PlaneGate):
    """Takes the rows in a polygon whose edges are straight on the axes' scales.

    A loop that crosses itself takes all that it winds around.
    """

    kind = "polygon"
    vertices: tuple[Point, ...]

    def __post_init__(self) -> None:
        if len(self.vertices) < 3:
            raise OutcropError("A polygon needs at least three corners.")
        if not np.isfinite(self._scaled_vertices()).all():
            raise OutcropError("A corner of the polygon lies where its axes have no place.")

    def mask(self, table: Table, rows: RowSet | None) -> Mask:
        x = self.x.scale.transform(self.x.values_in(table))
        y = self.y.scale.transform(self.y.values_in(table))
        return _have_nonzero_winding(self._scaled_vertices(), x, y)

    def describe(self) -> str:
        corners = [
            f"({self.x.format_value(x)}, {self.y.format_value(y)})" for x, y in self.vertices
        ]
        return (
            f"inside a polygon on {self.x.name} and {self.y.name}, with the corners "
            f"{phrases.listed(corners, 12)}"
        )

    def _scaled_vertices(self) -> Floats:
        x, y = np.array(self.vertices, dtype=np.float64).T.copy()
        return np.column_stack([self.x.scale.transform(x), self.y.scale.transform(y)])


Shape = RangeGate | RectangleGate | QuadrantGate | PolygonGate


def _check_interval(interval: Interval) -> None:
    low, high = interval
    if not low <= high:
        raise OutcropError(f"A gate cannot run from {low:g} to {high:g}. Put the lower end first.")


def _have_nonzero_winding(vertices: Floats, x: Floats, y: Floats) -> Mask:
    """Mark the points, (n_points,), that a polygon, (n_vertices, 2), winds around.

    The winding number counts the edges that pass to the right of a point, upwards less downwards.
    The points are sorted by height, so that each edge visits only those that are level with it.
    """
    left, bottom = vertices.min(axis=0)
    right, top = vertices.max(axis=0)
    near = np.flatnonzero((left <= x) & (x < right) & (bottom <= y) & (y < top))
    near = near[np.argsort(y[near])]
    near_x = x[near]
    near_y = y[near]
    winding = np.zeros(len(near), dtype=np.int32)
    for start, end in zip(vertices, np.roll(vertices, -1, axis=0), strict=True):
        is_upward = start[1] < end[1]
        # From its lower end, an edge is rounded alike in both of the polygons that share it.
        low, high = (start, end) if is_upward else (end, start)
        level = slice(*np.searchsorted(near_y, [low[1], high[1]]))
        width, height = high - low
        is_left = (near_x[level] - low[0]) * height < (near_y[level] - low[1]) * width
        winding[level] += is_left * (1 if is_upward else -1)
    is_inside = np.zeros(len(x), dtype=bool)
    is_inside[near] = winding != 0
    return is_inside
