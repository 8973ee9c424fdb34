"""What a rule is made of."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.declaration.inputs import numbers_of
from outcrop.table import Kind, Table
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.building import as_categories
from outcrop.table.spelling import as_date, date_unit, spell_date, spell_for_reading

MOST_LABELS_TOLD = 30
OPERATORS: dict[str, np.ufunc] = {"+": np.add, "−": np.subtract, "×": np.multiply, "/": np.divide}


@dataclass(frozen=True)
class Quantity:
    name: str
    kind: Kind = "number"

    def values_in(self, table: Table) -> Floats:
        """NaN for whatever is missing or infinite."""
        return _finite(numbers_of(table[self.name], self.kind))

    def spell(self, value: float) -> str:
        if self.kind == "date":
            return spell_date(as_date(value), date_unit(np.array([as_date(value)])))
        return spell_for_reading(value)


@dataclass(frozen=True)
class Combined(Quantity):
    """Two quantities, with an operator between them."""

    parts: tuple[Any, ...] = ()

    @classmethod
    def of(cls, left: Quantity, operator: str, right: Quantity) -> "Combined":
        names = [f"({q.name})" if isinstance(q, Combined) else q.name for q in (left, right)]
        return cls(f"{names[0]} {operator} {names[1]}", parts=(left, operator, right))

    def values_in(self, table: Table) -> Floats:
        left, operator, right = self.parts
        with np.errstate(all="ignore"):
            values = _finite(OPERATORS[operator](left.values_in(table), right.values_in(table)))
            # To 12 digits, so that 4.9 - 3.1 and 4.8 - 3.0 are one value.
            decimals = 11 - np.floor(np.log10(np.abs(values)))
            scales = 10.0**decimals
            return np.where(
                (decimals >= 0) & (decimals <= 22), np.rint(values * scales) / scales, values
            )


@dataclass(frozen=True)
class Labels:
    name: str
    levels: tuple[str, ...]

    def values_in(self, table: Table) -> Codes:
        """A missing cell is -1, and a label that is not among the levels comes after them."""
        found = as_categories(table[self.name])
        if found.levels == self.levels:
            return found.values
        place = {level: code for code, level in enumerate(self.levels)}
        codes = [*(place.get(level, len(place)) for level in found.levels), -1]
        return np.asarray(np.array(codes, dtype=np.int32)[found.values])


Source = Quantity | Labels
Values = NDArray[Any]


@dataclass(frozen=True)
class Range:
    """Both ends are included."""

    source: Quantity
    low: float
    high: float
    takes_missing: bool

    def covers(self, values: Values) -> Mask:
        inside = (self.low <= values) & (values <= self.high)
        return np.asarray(inside | np.isnan(values) if self.takes_missing else inside)

    def __str__(self) -> str:
        name, spell = self.source.name, self.source.spell
        if self.low > self.high:
            return f"{name} is missing"
        if math.isinf(self.low) and math.isinf(self.high):
            return f"{name} is not missing"
        if self.low == self.high:
            text = f"{name} = {spell(self.low)}"
        elif math.isinf(self.low) or math.isinf(self.high):
            is_floor = math.isinf(self.high)
            text = f"{name} ≥ {spell(self.low)}" if is_floor else f"{name} ≤ {spell(self.high)}"
        else:
            text = f"{spell(self.low)} ≤ {name} ≤ {spell(self.high)}"
        return f"({text} or missing)" if self.takes_missing else text


@dataclass(frozen=True)
class Among:
    source: Labels
    codes: frozenset[int]
    """With -1 for a missing cell."""

    @property
    def _is_told_by_the_rest(self) -> bool:
        n_taken = len(self.codes - {-1})
        return n_taken > max(len(self.source.levels) / 2, 2)

    def covers(self, values: Values) -> Mask:
        """A new label is covered if the words only name those that are not."""
        is_taken = np.zeros(len(self.source.levels) + 2, dtype=bool)
        is_taken[list(self.codes)], is_taken[-2] = True, self._is_told_by_the_rest
        return np.asarray(is_taken[values])

    def __str__(self) -> str:
        name, levels = self.source.name, self.source.levels
        if self.codes == {-1}:
            return f"{name} is missing"
        is_negative = self._is_told_by_the_rest
        told = [level for code, level in enumerate(levels) if (code in self.codes) != is_negative]
        if not told:
            return f"{name} is not missing"
        labels = phrases.listed(told, MOST_LABELS_TOLD, "or")
        text = f"{name} {'is not' if is_negative else '='} {labels}"
        if -1 in self.codes:
            return f"({text}, or is missing)"
        return f"({text})" if len(told) > 1 else text


Term = Range | Among


@dataclass(frozen=True)
class Accuracy:
    n_members: float
    n_covered: float
    n_right: float

    @classmethod
    def of(cls, covered: Mask, is_member: Mask, weights: Floats | None = None) -> "Accuracy":
        masks = is_member, covered, covered & is_member
        return cls(
            *(float(np.count_nonzero(m) if weights is None else weighed(weights, m)) for m in masks)
        )

    @property
    def precision(self) -> float:
        return self.n_right / self.n_covered if self.n_covered else 0

    @property
    def recall(self) -> float:
        return self.n_right / self.n_members

    @property
    def f1(self) -> float:
        return 2 * self.n_right / (self.n_members + self.n_covered)

    def __str__(self) -> str:
        if self.f1 == 1:
            return "picks out exactly these rows"
        precision, recall = phrases.percent(self.precision), phrases.percent(self.recall)
        return f"finds {recall} of them, and {precision} of what it finds is right"


@dataclass(frozen=True)
class Rule:
    terms: tuple[Term, ...]

    def covers(self, table: Table) -> Mask:
        covered = np.ones(table.n_rows, dtype=bool)
        for term in self.terms:
            covered &= term.covers(term.source.values_in(table))
        return covered

    def __str__(self) -> str:
        return " and ".join(map(str, self.terms))


def _finite(values: Floats) -> Floats:
    return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values


def weighed(weights: Floats, values: Floats | Mask) -> float:
    """A dot product without BLAS, whose threads would go on spinning against ours."""
    return float(np.einsum("i,i", weights, values))
