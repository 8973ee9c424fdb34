"""What the model sees of a column. One column may give several attributes, or none."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from outcrop.declaration.inputs import numbers_of
from outcrop.table import Column, Kind
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.building import as_categories


@dataclass(frozen=True)
class Real:
    """A number, or its logarithm, which the kernels standardise by `centre` and `scale`."""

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
    """In standard units."""
    bulk: tuple[float, float]
    """The range without strays, before standardising."""
    step: float
    """The recording step, in the column's units unless it `is_step_relative`."""
    floor: float
    """The least deviation of a class, in the units of the step."""
    is_step_relative: bool = False

    def encode(self, column: Column) -> Floats:
        return rescaled(numbers_of(column, self.kind), self.pile, self.origin)

    def decode(self, values: Floats) -> Floats:
        return values if self.origin is None else np.exp(values) + self.origin

    @property
    def extent(self) -> tuple[float, float]:
        return self.centre + self.scale * self.low, self.centre + self.scale * self.high

    def floor_line(self) -> tuple[float, float]:
        """The log of the floor, in standard units, at a mean of 0; and its slope."""
        level = math.log(self.floor) - math.log(self.scale)
        return (level - self.centre, -self.scale) if self._step_shrinks else (level, 0)

    def log_cell_sizes(self, values: Floats) -> float:
        """What turns the densities of these cells, in standard units, into probabilities."""
        known = np.isfinite(values)
        total = np.count_nonzero(known) * (math.log(self.step) - math.log(self.scale))
        return float(total - values.sum(where=known) if self._step_shrinks else total)

    @property
    def _step_shrinks(self) -> bool:
        """On the log scale, a step of dx is one of dx / x."""
        return self.origin is not None and not self.is_step_relative


@dataclass(frozen=True, eq=False)
class Levels:
    """A column of categories."""

    column: str
    levels: tuple[str, ...]
    code_of: dict[str | None, int]
    """Rare labels share a code. None stands for a missing cell, if there was one."""

    def encode(self, column: Column) -> Codes:
        """What was never seen gets the code after the last level."""
        found = as_categories(column)
        codes = [self.code_of.get(label, len(self.levels)) for label in (*found.levels, None)]
        return np.asarray(np.array(codes, dtype=np.int32)[found.values])

    def says_nothing(self, column: Column) -> Mask:
        return column.missing()


@dataclass(frozen=True)
class Flag:
    """Whether a number is missing, or whether it lies on its column's pile."""

    column: str
    kind: Kind
    asks: Literal["missing", "pile"]
    pile: float | None
    levels: tuple[str, ...]
    """No, yes and, for a pile in a column with missing cells, not known."""

    def encode(self, column: Column) -> Codes:
        numbers = numbers_of(column, self.kind)
        if self.asks == "missing":
            return (~np.isfinite(numbers)).astype(np.int32)
        return np.where(np.isfinite(numbers), numbers == self.pile, 2).astype(np.int32)

    def says_nothing(self, column: Column) -> Mask:
        return ~np.isfinite(numbers_of(column, self.kind)) & (self.asks == "pile")


Discrete = Levels | Flag


@dataclass(frozen=True)
class Attributes:
    """They are numbered with the reals first."""

    reals: tuple[Real, ...]
    discretes: tuple[Discrete, ...]

    def __len__(self) -> int:
        return len(self.reals) + len(self.discretes)

    def __getitem__(self, index: int) -> Real | Discrete:
        n_reals = len(self.reals)
        return self.reals[index] if index < n_reals else self.discretes[index - n_reals]

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(self[index].column for index in range(len(self))))

    def name(self, index: int) -> str:
        attribute = self[index]
        if isinstance(attribute, Flag):
            return f"{attribute.column} is {attribute.levels[1]}"
        return attribute.column


def rescaled(numbers: Floats, pile: float | None, origin: float | None) -> Floats:
    """A value that has no logarithm becomes missing."""
    if pile is not None:
        numbers = np.where(numbers == pile, np.nan, numbers)
    if origin is not None:
        numbers = np.log(np.where(numbers > origin, numbers - origin, np.nan))
    return numbers
