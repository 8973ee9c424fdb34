"""The attributes that the model sees of a column. One column may give several, or none."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outcrop.table import Column, Kind
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.building import as_categories
from outcrop.table.measurement import numbers_of


@dataclass(frozen=True)
class RealAttribute:
    """A number or its logarithm, which the kernels standardise by `centre` and `scale`."""

    column: str
    kind: Kind
    pile: float | None
    """A value that another attribute accounts for, and that is missing here."""
    origin: float | None
    """Set if the attribute is ln(value - origin)."""
    centre: float
    scale: float
    low: float
    high: float
    """With `low`, the range of the values in standard units."""
    bulk: tuple[float, float]
    """The range without strays, before standardising."""
    step: float
    """The recording step, in the column's units unless it `is_step_relative`."""
    floor: float
    """The least deviation of a class, in the units of the step."""
    is_step_relative: bool = False

    def encode(self, column: Column) -> Floats:
        """Return the values before standardising, (n_rows,). A missing one is not finite."""
        return rescaled(numbers_of(column, self.kind), self.pile, self.origin)

    def decode(self, values: Floats) -> Floats:
        """Return encoded values in the column's own units."""
        return values if self.origin is None else np.exp(values) + self.origin

    @property
    def extent(self) -> tuple[float, float]:
        """The range from `low` to `high`, before standardising."""
        return self.centre + self.scale * self.low, self.centre + self.scale * self.high

    def log_floor_line(self) -> tuple[float, float]:
        """Return the intercept and slope of the log floor against the mean, in standard units."""
        level = math.log(self.floor) - math.log(self.scale)
        return (level - self.centre, -self.scale) if self._step_shrinks else (level, 0)

    def log_cell_sizes(self, values: Floats) -> float:
        """Return the term that turns the log density of these cells into a log probability.

        It is the sum of the logs of their recording steps, in standard units.
        """
        known = np.isfinite(values)
        total = np.count_nonzero(known) * (math.log(self.step) - math.log(self.scale))
        return float(total - values.sum(where=known) if self._step_shrinks else total)

    @property
    def _step_shrinks(self) -> bool:
        """On the log scale, a step of dx is one of dx / x."""
        return self.origin is not None and not self.is_step_relative


@dataclass(frozen=True, eq=False)
class CategoricalAttribute:
    """A column of categories, with its rare levels pooled."""

    column: str
    levels: tuple[str, ...]
    code_of: dict[str | None, int]
    """Rare labels share a code. None stands for a missing cell, if there was one."""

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
        return np.where(np.isfinite(numbers), numbers == self.pile, 2).astype(np.int32)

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

    def name(self, index: int) -> str:
        """Return an attribute's name as the analyst reads it."""
        attribute = self[index]
        if isinstance(attribute, IndicatorAttribute):
            return f"{attribute.column} is {attribute.levels[1]}"
        return attribute.column


def rescaled(numbers: Floats, pile: float | None, origin: float | None) -> Floats:
    """Return the numbers without their pile, and as ln(value - origin) if there is an origin.

    A value that is on the pile, or has no logarithm, becomes NaN.
    """
    if pile is not None:
        numbers = np.where(numbers == pile, np.nan, numbers)
    if origin is not None:
        numbers = np.log(np.where(numbers > origin, numbers - origin, np.nan))
    return numbers
