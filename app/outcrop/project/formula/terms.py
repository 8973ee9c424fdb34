"""The parts of a formula, with their types, and the operators that join them."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table.building import in_utc

Type = Literal["a number", "text", "a date", "true or false"]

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
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


@dataclass(frozen=True)
class Term:
    expression: pl.Expr
    type: Type
    written: str
    literal: str | None = None
    """The text, if that is all it is."""

    def as_(self, wanted: Type) -> pl.Expr:
        """True counts as 1, and text in quotes may stand for a date."""
        if self.type == wanted:
            return self.expression
        if (self.type, wanted) == ("true or false", "a number"):
            return self.expression.cast(pl.Float64)
        if wanted == "a date" and self.literal is not None:
            try:
                return pl.lit(in_utc(datetime.fromisoformat(self.literal)), pl.Datetime("us"))
            except (ValueError, OverflowError) as error:
                raise OutcropError(f'Write {self.written} as a date like "2020-12-31".') from error
        raise OutcropError(
            f"{phrases.quoted(self.written)} is {self.type}, where {wanted} is needed."
        )


def shared_type(left: Term, right: Term) -> Type:
    types = left.type, right.type
    if "a date" in types:
        return "a date"
    return "a number" if "a number" in types and "text" not in types else left.type


def number(expression: pl.Expr) -> pl.Expr:
    """What has no answer, such as the root of -1, is missing, and stays so in comparisons."""
    return expression.cast(pl.Float64).fill_nan(None)


def joined(left: Term, symbol: str, right: Term, written: str) -> Term:
    if symbol in ("and", "or"):
        one, other = left.as_("true or false"), right.as_("true or false")
        return Term(one & other if symbol == "and" else one | other, "true or false", written)
    if symbol in COMPARISONS:
        kind = shared_type(left, right)
        return Term(COMPARISONS[symbol](left.as_(kind), right.as_(kind)), "true or false", written)
    if symbol == "&":
        return Term(pl.concat_str(left.as_("text"), right.as_("text")), "text", written)
    if symbol == "-" and "a date" in (left.type, right.type):
        gap = (left.as_("a date") - right.as_("a date")).dt.total_microseconds()
        return Term(gap / _MICROSECONDS_A_DAY, "a number", written)
    answer = _ARITHMETIC[symbol](left.as_("a number"), right.as_("a number"))
    return Term(number(answer), "a number", written)
