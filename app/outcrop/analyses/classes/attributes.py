"""The attributes that the model sees of a column. One column may give several, or none."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outcrop.table import Column, Kind, NumberColumn, Table
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement, numbers_of
from outcrop.table.metadata import DetectionLimits
from outcrop.table.scales import ArcsinhScale, LinearScale


@dataclass(frozen=True)
class RealAttribute:
    """A number on some scale, or a rank, which the kernels standardise by `centre` and `scale`."""

    measurement: Measurement
    """Its scale is the one that is modelled, whether that was declared or found."""
    pile: float | None
    """A value that another attribute accounts for, and that is missing here."""
    centre: float
    scale: float
    low: float
    high: float
    """With `low`, the range of the values in standard units, and some way past any limit."""
    bulk: tuple[float, float]
    """The range without strays, before standardising."""
    step: float
    """The recording step, in the column's units unless it `is_step_relative`."""
    floor: float
    """The least deviation of a class, in the units of the step."""
    is_step_relative: bool = False
    floor_start: float | None = None
    """The measure below which the floor stops growing, on a scale where the step shrinks."""

    @property
    def column(self) -> str:
        return self.measurement.name

    @property
    def kind(self) -> Kind:
        return self.measurement.kind

    @property
    def is_ranked(self) -> bool:
        """Whether the values are the ranks of ordered levels."""
        return bool(self.measurement.ordered_levels)

    def encode(self, column: Column) -> Floats:
        """Return the values before standardising, (n_rows,). A missing one is not finite.

        A censored cell has its substitute, which the likelihood does not use.
        """
        measures = self.measurement.measures_in(Table([column]))
        if self.pile is None:
            return measures
        return np.where(on_pile(column, self.kind, self.pile), np.nan, measures)

    def limits_in(self, column: Column, encoded: Floats) -> DetectionLimits | None:
        """Return the limits of the column's censored cells as measures, if it has any."""
        if column.meta.limits is None or self.is_ranked:
            return None
        limits = column.meta.limits.transformed(self.measurement.scale.transform)
        return limits.only_in(np.isfinite(encoded))

    def decode(self, values: Floats) -> Floats:
        """Return encoded values in the column's own units."""
        return self.measurement.scale.inverse(values)

    @property
    def extent(self) -> tuple[float, float]:
        """The range from `low` to `high`, before standardising."""
        return self.centre + self.scale * self.low, self.centre + self.scale * self.high

    def log_floor_line(self) -> tuple[float, float]:
        """Return the intercept and slope of the log floor against the mean, in standard units."""
        level = math.log(self.floor) - math.log(self.scale)
        if isinstance(self.measurement.scale, ArcsinhScale):
            level += math.log(2 / self.measurement.scale.cofactor)
        return (level - self.centre, -self.scale) if self._step_shrinks else (level, 0)

    @property
    def standard_floor_start(self) -> float:
        """The mean, in standard units, from which the floor follows its line."""
        start = -math.inf if self.floor_start is None else self.floor_start
        return (start - self.centre) / self.scale

    def log_cell_sizes(self, values: Floats, case_weights: Floats | None) -> float:
        """Return the term that turns the log density of these cells into a log probability.

        It is the sum of the logs of their recording steps, in standard units.
        """
        known = np.isfinite(values)
        n_known = np.count_nonzero(known) if case_weights is None else case_weights @ known
        total = n_known * (math.log(self.step) - math.log(self.scale))
        if isinstance(self.measurement.scale, ArcsinhScale):
            values = np.log(np.hypot(self.measurement.scale.cofactor, self.decode(values)))
        if case_weights is not None:
            values = values * case_weights
        return float(total - values.sum(where=known) if self._step_shrinks else total)

    @property
    def _step_shrinks(self) -> bool:
        """On the log scale, a step of dx is one of dx / x. So it is far up the arcsinh scale."""
        return not (isinstance(self.measurement.scale, LinearScale) or self.is_step_relative)


@dataclass(frozen=True, eq=False)
class CategoricalAttribute:
    """A column of categories, with its rare levels pooled."""

    column: str
    levels: tuple[str, ...]
    code_of: dict[str | None, int]
    """Rare labels share a code. None stands for a missing cell, if there was one."""
    n_ordered: int = 0
    """How many of the first levels are in order. A missing cell and rare levels come after them."""

    def encode(self, column: Column) -> Codes:
        """Return each row's code, (n_rows,). An unseen label gets the code after the last level."""
        found = as_categories(column)
        codes = [self.code_of.get(label, len(self.levels)) for label in (*found.levels, None)]
        return np.asarray(np.array(codes, dtype=np.int32)[found.values])

    def is_uninformative(self, column: Column) -> Mask:
        """Return which rows would be blank if this were their only attribute."""
        return column.missing()


@dataclass(frozen=True)
class IndicatorAttribute:
    """A discrete attribute that says whether a number is missing, or lies on its column's pile.

    A pile is a point mass: one value, often zero, that is far commoner than any other.
    """

    column: str
    kind: Kind
    indicates: Literal["missing", "pile"]
    pile: float | None
    levels: tuple[str, ...]
    """No, yes and, for a pile in a column with missing cells, not known."""

    def encode(self, column: Column) -> Codes:
        """Return each row's index into `levels`, (n_rows,)."""
        numbers = numbers_of(column, self.kind)
        if self.indicates == "missing":
            return (~np.isfinite(numbers)).astype(np.int32)
        is_piled = on_pile(column, self.kind, self.pile)
        return np.where(np.isfinite(numbers), is_piled, 2).astype(np.int32)

    def is_uninformative(self, column: Column) -> Mask:
        """Return which rows would be blank if this were their only attribute."""
        return ~np.isfinite(numbers_of(column, self.kind)) & (self.indicates == "pile")


DiscreteAttribute = CategoricalAttribute | IndicatorAttribute


@dataclass(frozen=True)
class Attributes:
    """All the attributes of a model, numbered with the reals first."""

    reals: tuple[RealAttribute, ...]
    discretes: tuple[DiscreteAttribute, ...]

    def __len__(self) -> int:
        return len(self.reals) + len(self.discretes)

    def __getitem__(self, index: int) -> RealAttribute | DiscreteAttribute:
        n_reals = len(self.reals)
        return self.reals[index] if index < n_reals else self.discretes[index - n_reals]

    @property
    def columns(self) -> list[str]:
        """The names of the columns behind the attributes, each once."""
        return list(dict.fromkeys(self[index].column for index in range(len(self))))

    def name(self, index: int, table: Table) -> str:
        """Return an attribute's name as the analyst reads it, by the titles of a table."""
        attribute = self[index]
        title = table[attribute.column].title
        if isinstance(attribute, IndicatorAttribute):
            return f"{title} is {attribute.levels[1]}"
        return title


def on_pile(column: Column, kind: Kind, pile: float | None) -> Mask:
    """Mark the cells that hold this value. A censored cell does not, whatever its substitute."""
    if pile is None:
        return np.zeros(len(column), dtype=bool)
    numbers = column.values if isinstance(column, NumberColumn) else numbers_of(column, kind)
    return np.asarray(numbers == pile)
