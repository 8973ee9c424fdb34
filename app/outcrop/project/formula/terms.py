"""The parts of a formula, with their types, and the operators that join them.

Each part is evaluated as soon as it is parsed, so a formula costs in proportion to its length.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table.building import in_utc
from outcrop.table.metadata import DetectionLimits

Type = Literal["a number", "text", "a date", "true or false"]
Division = Callable[[pl.Series, pl.Series], pl.Series]

_MICROSECONDS_A_DAY = 86_400e6
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_CONNECTIVES: dict[str, Callable[[Any, Any], Any]] = {"and": operator.and_, "or": operator.or_}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "^": operator.pow,
}


@dataclass(frozen=True, eq=False)
class Term:
    """A part of a formula, evaluated."""

    values: pl.Series
    """One value for each row, or a single one that holds for them all."""
    type: Type
    written: str
    literal: str | None = None
    """The text, if that is all it is."""
    column: str | None = None
    """The name of the column, if that is all it is."""
    ordered_levels: tuple[str, ...] = ()
    """The levels from least to greatest, if it is an ordered column."""
    limits: DetectionLimits | None = None
    """Those of a column with censored cells, for which `values` has substitutes."""

    def as_(self, wanted: Type) -> pl.Series:
        """Return the values as a type. True counts as 1, and text in quotes may be a date."""
        if self.type == wanted:
            return self.values
        if (self.type, wanted) == ("true or false", "a number"):
            return self.values.cast(pl.Float64)
        if wanted == "a date" and self.literal is not None:
            try:
                moment = in_utc(datetime.fromisoformat(self.literal))
            except (ValueError, OverflowError) as error:
                raise OutcropError(f'Write {self.written} as a date like "2020-12-31".') from error
            return pl.Series([moment], dtype=pl.Datetime("us"))
        raise OutcropError(
            f"{phrases.quoted(self.written)} is {self.type}, where {wanted} is needed."
        )


def computed(function: Callable[..., pl.Expr], *operands: pl.Series) -> pl.Series:
    """Evaluate a polars expression of the operands, broadcasting those that hold one value."""
    expressions = [pl.lit(own).first() if len(own) == 1 else pl.lit(own) for own in operands]
    return pl.select(function(*expressions)).to_series()


def constant(value: float) -> pl.Series:
    """Return one number that holds for every row."""
    return pl.Series([value], dtype=pl.Float64)


def number(values: pl.Series, written: str) -> Term:
    """Make a numeric term. What has no answer, such as the root of -1, becomes missing."""
    return Term(values.cast(pl.Float64).fill_nan(None), "a number", written)


def exact_division(dividend: pl.Series, divisor: pl.Series) -> pl.Series:
    """Divide with correct rounding, so that 49 / 49 is 1."""
    with np.errstate(all="ignore"):
        return pl.Series(dividend.to_numpy() / divisor.to_numpy(), nan_to_null=True)


def reciprocal_division(dividend: pl.Series, divisor: pl.Series) -> pl.Series:
    """Divide as polars does, which multiplies by the reciprocal of a constant divisor."""
    return computed(operator.truediv, dividend, divisor)


def shared_type(left: Term, right: Term) -> Type:
    """Return the type in which two terms can be compared, or stand for one another."""
    types = left.type, right.type
    if "a date" in types:
        return "a date"
    return "a number" if "a number" in types and "text" not in types else left.type


def _compared(left: Term, test: Callable[[Any, Any], Any], right: Term) -> pl.Series:
    """Compare ordered levels by their order, and censored cells by what their limits settle."""
    kind = shared_type(left, right)
    levels = left.ordered_levels or right.ordered_levels
    if kind == "text" and levels and test not in (operator.eq, operator.ne):
        return computed(test, _ranks(left, levels), _ranks(right, levels))
    if kind != "a number" or (left.limits is None and right.limits is None):
        return computed(test, left.as_(kind), right.as_(kind))

    def settled(low: pl.Expr, high: pl.Expr, other_low: pl.Expr, other_high: pl.Expr) -> pl.Expr:
        verdict = test(low, other_high)
        is_settled = verdict == test(high, other_low)
        if test in (operator.eq, operator.ne):
            are_exact = (low == high) & (other_low == other_high)
            is_settled = are_exact | (high < other_low) | (other_high < low)
        return pl.when(is_settled).then(verdict)

    return computed(settled, *_possible_range(left), *_possible_range(right))


def _ranks(term: Term, levels: tuple[str, ...]) -> pl.Series:
    """Return the place of each text among ordered levels, or raise an error if one has none."""
    if term.ordered_levels not in ((), levels):
        raise OutcropError(
            f"{phrases.quoted(term.written)} is compared with a column of other categories."
        )
    texts = term.as_("text")
    if unknown := sorted({*texts.drop_nulls().unique()} - {*levels}):
        raise OutcropError(
            f"{phrases.quoted(unknown[0])} has no place in the order {phrases.named(levels, 8)}."
        )
    return texts.cast(pl.Enum(levels)).to_physical()


def _possible_range(term: Term) -> tuple[pl.Series, pl.Series]:
    """Return the least and the most that each number can be. Below a positive limit is above 0."""
    numbers = term.as_("a number")
    if term.limits is None:
        return numbers, numbers
    values = numbers.to_numpy()
    sides = term.limits.sides
    bounds = term.limits.bounds
    is_an_amount = (bounds > 0) & (term.limits.substitutes is None)  # and not, say, its logarithm
    floor = np.where(is_an_amount, np.finfo(float).tiny, -np.inf)
    low = np.select([sides < 0, sides > 0], [floor, np.nextafter(bounds, np.inf)], values)
    high = np.select([sides < 0, sides > 0], [np.nextafter(bounds, -np.inf), np.inf], values)
    return pl.Series(low, nan_to_null=True), pl.Series(high, nan_to_null=True)


def joined(left: Term, symbol: str, right: Term, written: str, divide: Division) -> Term:
    """Apply a binary operator."""

    def both_as(kind: Type) -> tuple[pl.Series, pl.Series]:
        return left.as_(kind), right.as_(kind)

    if symbol in _CONNECTIVES:
        verdicts = computed(_CONNECTIVES[symbol], *both_as("true or false"))
        return Term(verdicts, "true or false", written)
    if symbol in COMPARISONS:
        return Term(_compared(left, COMPARISONS[symbol], right), "true or false", written)
    if symbol == "&":
        return Term(computed(pl.concat_str, *both_as("text")), "text", written)
    if symbol == "-" and "a date" in (left.type, right.type):
        gap = computed(operator.sub, *both_as("a date")).dt.total_microseconds()
        return number(divide(gap, constant(_MICROSECONDS_A_DAY)), written)
    if symbol == "/":
        return number(divide(*both_as("a number")), written)
    return number(computed(_ARITHMETIC[symbol], *both_as("a number")), written)
