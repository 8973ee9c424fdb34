"""What a rule is made of."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.table import Kind, Table
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.building import as_categories
from outcrop.table.formatting import as_date, date_unit, format_date, format_for_reading
from outcrop.table.measurement import numbers_of

MOST_LABELS_TOLD = 30
OPERATORS: dict[str, np.ufunc] = {"+": np.add, "−": np.subtract, "×": np.multiply, "/": np.divide}


@dataclass(frozen=True)
class Quantity:
    """A column of numbers or dates, on which a term can set a range."""

    name: str
    kind: Kind = "number"

    @property
    def columns(self) -> list[str]:
        """The names of the table's columns from which it comes."""
        return [self.name]

    def values_in(self, table: Table) -> Floats:
        """Return the (n_rows,) values, with NaN for whatever is missing or infinite."""
        return _finite(numbers_of(table[self.name], self.kind))

    def format_value(self, value: float) -> str:
        """Write one of its values as a rule shows it."""
        if self.kind == "date":
            return format_date(as_date(value), date_unit(np.array([as_date(value)])))
        return format_for_reading(value)


@dataclass(frozen=True)
class Combined(Quantity):
    """Two quantities, with an operator between them."""

    parts: tuple[Any, ...] = ()

    @classmethod
    def of(cls, left: Quantity, operator: str, right: Quantity) -> "Combined":
        """Combine two quantities by one of `OPERATORS`, under the name of the formula."""
        names = [f"({q.name})" if isinstance(q, Combined) else q.name for q in (left, right)]
        return cls(f"{names[0]} {operator} {names[1]}", parts=(left, operator, right))

    @property
    def columns(self) -> list[str]:
        left, _, right = self.parts
        return [*left.columns, *right.columns]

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
    """A column of categories, with the levels that it had when the rule was made."""

    name: str
    levels: tuple[str, ...]

    @property
    def columns(self) -> list[str]:
        """The name of the table's column, in a list."""
        return [self.name]

    def values_in(self, table: Table) -> Codes:
        """Return the (n_rows,) codes: -1 if missing, and `len(levels)` for a label that is new."""
        found = as_categories(table[self.name])
        if found.levels == self.levels:
            return found.values
        code_of = {level: code for code, level in enumerate(self.levels)}
        codes = [*(code_of.get(level, len(code_of)) for level in found.levels), -1]
        return np.asarray(np.array(codes, dtype=np.int32)[found.values])


Source = Quantity | Labels
Values = NDArray[Any]


@dataclass(frozen=True)
class Range:
    """The term that a quantity lies from `low` to `high`, with both ends included.

    If `low` is above `high`, it covers no value, and so can say that a cell is missing.
    """

    source: Quantity
    low: float
    high: float
    takes_missing: bool

    def covers(self, values: Values) -> Mask:
        """Mark the values that satisfy the term."""
        inside = (self.low <= values) & (values <= self.high)
        return np.asarray(inside | np.isnan(values) if self.takes_missing else inside)

    def briefly(self) -> str:
        """Word it for a headline, where a range reads `x 2 to 5`."""
        if -math.inf < self.low < self.high < math.inf and not self.takes_missing:
            low, high = map(self.source.format_value, (self.low, self.high))
            return f"{self.source.name} {low} to {high}"
        return str(self)

    def __str__(self) -> str:
        name = self.source.name
        format_value = self.source.format_value
        if self.low > self.high:
            return f"{name} is missing"
        if math.isinf(self.low) and math.isinf(self.high):
            return f"{name} is not missing"
        if self.low == self.high:
            text = f"{name} = {format_value(self.low)}"
        elif math.isinf(self.low) or math.isinf(self.high):
            is_floor = math.isinf(self.high)
            text = (
                f"{name} ≥ {format_value(self.low)}"
                if is_floor
                else f"{name} ≤ {format_value(self.high)}"
            )
        else:
            text = f"{format_value(self.low)} ≤ {name} ≤ {format_value(self.high)}"
        return f"({text} or missing)" if self.takes_missing else text


@dataclass(frozen=True)
class Among:
    """The term that a category is one of some levels."""

    source: Labels
    codes: frozenset[int]
    """The levels' codes, with -1 for a missing cell."""

    @property
    def _is_negated(self) -> bool:
        """Whether the words name the levels that are left out, because those are fewer."""
        n_taken = len(self.codes - {-1})
        return n_taken > max(len(self.source.levels) / 2, 2)

    def covers(self, values: Values) -> Mask:
        """Mark the codes that satisfy the term. A new label does if the words are "is not"."""
        is_taken = np.zeros(len(self.source.levels) + 2, dtype=bool)
        is_taken[list(self.codes)] = True
        is_taken[-2] = self._is_negated
        return np.asarray(is_taken[values])

    def briefly(self) -> str:
        """Word it for a headline."""
        return str(self)

    def __str__(self) -> str:
        name = self.source.name
        levels = self.source.levels
        if self.codes == {-1}:
            return f"{name} is missing"
        is_negated = self._is_negated
        named = [level for code, level in enumerate(levels) if (code in self.codes) != is_negated]
        if not named:
            return f"{name} is not missing"
        labels = phrases.listed(named, MOST_LABELS_TOLD, "or")
        text = f"{name} {'is not' if is_negated else '='} {labels}"
        if -1 in self.codes:
            return f"({text}, or is missing)"
        return f"({text})" if len(named) > 1 else text


Term = Range | Among


@dataclass(frozen=True)
class Accuracy:
    """How well a rule picks out a group: its precision, recall and F1 score."""

    n_members: float
    n_covered: float
    n_true_positives: float

    @classmethod
    def of(cls, covered: Mask, is_member: Mask, weights: Floats | None = None) -> "Accuracy":
        """Compare the rows that a rule covers with the members. All three arrays are (n_rows,)."""

        def count(mask: Mask) -> float:
            return float(np.count_nonzero(mask) if weights is None else weighted_sum(weights, mask))

        return cls(count(is_member), count(covered), count(covered & is_member))

    @property
    def precision(self) -> float:
        """The share of the covered rows that are members."""
        return self.n_true_positives / self.n_covered if self.n_covered else 0

    @property
    def recall(self) -> float:
        """The share of the members that are covered."""
        return self.n_true_positives / self.n_members

    @property
    def f1(self) -> float:
        """The harmonic mean of the precision and the recall."""
        return 2 * self.n_true_positives / (self.n_members + self.n_covered)

    @property
    def is_poor(self) -> bool:
        """Whether the rule makes over two mistakes for each member that it finds."""
        return self.f1 < 0.5

    def __str__(self) -> str:
        if self.f1 == 1:
            return "picks out exactly these rows"
        precision, recall = phrases.percent(self.precision), phrases.percent(self.recall)
        return f"finds {recall} of them, and {precision} of what it finds is right"


@dataclass(frozen=True)
class Rule:
    """A conjunction of terms."""

    terms: tuple[Term, ...]

    def covers(self, table: Table) -> Mask:
        """Mark the rows of a table that satisfy every term."""
        covered = np.ones(table.n_rows, dtype=bool)
        for term in self.terms:
            covered &= term.covers(term.source.values_in(table))
        return covered

    @property
    def columns(self) -> list[str]:
        """The names of the table's columns that the terms use, each once."""
        return list(dict.fromkeys(name for term in self.terms for name in term.source.columns))

    def briefly(self, most_words: int) -> str:
        """Word the leading terms that fit, and count the others. The first is always given."""
        clauses = [term.briefly() for term in self.terms]
        while len(clauses) > 1 and len(" ".join(clauses).split()) > most_words:
            clauses.pop()
        if n_others := len(self.terms) - len(clauses):
            return f"{', '.join(clauses)} and {n_others} more"
        return phrases.listed(clauses)

    def __str__(self) -> str:
        return " and ".join(map(str, self.terms))


def is_known(values: Values) -> Mask:
    """Return a mask of the cells with a value. A missing number is NaN, and a missing level -1."""
    return np.asarray(~np.isnan(values) if values.dtype.kind == "f" else values >= 0)


def _finite(values: Floats) -> Floats:
    return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values


def weighted_sum(weights: Floats, values: Floats | Mask) -> float:
    """Return the dot product without BLAS, whose threads would go on spinning against ours."""
    return float(np.einsum("i,i", weights, values))
