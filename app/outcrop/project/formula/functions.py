"""The functions that a formula may call."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.formula.terms import (
    Division,
    Term,
    Type,
    computed,
    constant,
    number,
    shared_type,
)

_NUMBER: Type = "a number"


@dataclass(frozen=True)
class _Function:
    takes: list[Type]
    gives: Type
    expression: Callable[..., pl.Expr]


def _of_date(part: str) -> _Function:
    return _Function(["a date"], _NUMBER, lambda date: getattr(date.dt, part)())


def _of_number(method: str) -> _Function:
    return _Function([_NUMBER], _NUMBER, getattr(pl.Expr, method))


_STATISTICS = {
    **{name: _of_number(name) for name in ("mean", "median", "sum", "min", "max")},
    "sd": _of_number("std"),
}
_FUNCTIONS = {
    **_STATISTICS,
    **{name: _of_number(name) for name in ("abs", "sqrt", "exp", "log10", "floor", "ceil")},
    **{name: _of_number(name) for name in ("sin", "cos", "tan")},
    **{name: _of_date(name) for name in ("year", "month", "day", "hour", "weekday")},
    "ln": _of_number("log"),
    "asinh": _of_number("arcsinh"),
    "log2": _Function([_NUMBER], _NUMBER, lambda value: value.log(2)),
    "lower": _Function(["text"], "text", lambda text: text.str.to_lowercase()),
    "upper": _Function(["text"], "text", lambda text: text.str.to_uppercase()),
    "contains": _Function(
        ["text", "text"], "true or false", lambda text, part: text.str.contains(part, literal=True)
    ),
}
_WITHIN_A_ROW = {"min": pl.min_horizontal, "max": pl.max_horizontal}
NAMES = sorted([*_FUNCTIONS, "censored", "if", "missing", "mod", "round", "row"])


def is_statistic(name: str, arguments: list[Term]) -> bool:
    """Say whether a call sums up a whole column, and so depends on the other rows."""
    return name in _STATISTICS and len(arguments) == 1


def called(name: str, arguments: list[Term], written: str, n_rows: int, divide: Division) -> Term:
    """Apply the function of this name."""
    if name == "row":
        _exactly(0, name, arguments)
        return number(pl.int_range(1, n_rows + 1, eager=True), written)
    if name == "missing":
        [value] = _exactly(1, name, arguments)
        return Term(value.values.is_null(), "true or false", written)
    if name == "censored":
        [value] = _exactly(1, name, arguments)
        if value.column is None:
            raise OutcropError("censored takes the name of a column.")
        sides = [0] if value.limits is None else value.limits.sides
        return Term(pl.Series(sides) != 0, "true or false", written)
    if name == "if":
        test, one, other = _exactly(3, name, arguments)
        kind = shared_type(one, other)
        chosen = computed(_choice, test.as_("true or false"), one.as_(kind), other.as_(kind))
        return Term(chosen, kind, written)
    if name == "mod":
        dividend, divisor = _numbers(_exactly(2, name, arguments))
        return number(_remainder(dividend, divisor, divide), written)
    if name == "round":
        if len(arguments) == 1:
            arguments = [*arguments, number(constant(0), "0")]
        unrounded, decimals = _numbers(_exactly(2, name, arguments))
        return number(_rounded(unrounded, decimals, divide), written)
    if name in _WITHIN_A_ROW and len(arguments) > 1:
        return number(computed(_WITHIN_A_ROW[name], *_numbers(arguments)), written)
    if name not in _FUNCTIONS:
        raise _unknown(name)
    function = _FUNCTIONS[name]
    pairs = zip(_exactly(len(function.takes), name, arguments), function.takes, strict=True)
    values = computed(function.expression, *(term.as_(kind) for term, kind in pairs))
    if function.gives == _NUMBER:
        return number(values, written)
    return Term(values, function.gives, written)


def _choice(test: pl.Expr, one: pl.Expr, other: pl.Expr) -> pl.Expr:
    """Choose between two values. Where the test is missing, so is the answer."""
    return pl.when(test).then(one).when(~test).then(other)


def _remainder(dividend: pl.Series, divisor: pl.Series, divide: Division) -> pl.Series:
    """Return the remainder, which has the sign of the divisor, as in a spreadsheet."""
    quotient = divide(dividend, divisor).floor()
    return computed(lambda a, b, whole: a - b * whole, dividend, divisor, quotient)


def _rounded(values: pl.Series, decimals: pl.Series, divide: Division) -> pl.Series:
    """Round halves away from zero, as a spreadsheet does."""

    def power_of_ten(exponents: pl.Series) -> pl.Series:
        return computed(operator.pow, constant(10), exponents)

    scaled = computed(operator.mul, values, power_of_ten(decimals))
    whole = scaled.round(0, mode="half_away_from_zero")
    # Only the positive powers of ten are exact in binary.
    fraction = divide(whole, power_of_ten(decimals.clip(lower_bound=0)))
    return computed(operator.mul, fraction, power_of_ten((-decimals).clip(lower_bound=0)))


def _numbers(arguments: list[Term]) -> list[pl.Series]:
    return [term.as_(_NUMBER) for term in arguments]


def _exactly(count: int, name: str, arguments: list[Term]) -> list[Term]:
    if len(arguments) != count:
        raise OutcropError(f"{name} takes {phrases.counted(count, 'value')}, not {len(arguments)}.")
    return arguments


def _unknown(name: str) -> OutcropError:
    if name == "log":
        return OutcropError("Programs differ on what log means. Write ln, log10 or log2.")
    similar = "".join(f" Did you mean {other}?" for other in get_close_matches(name, NAMES, n=1))
    return OutcropError(f"There is no function named {phrases.quoted(name)}.{similar}")
