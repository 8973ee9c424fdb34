"""The functions that a formula may call."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.formula.terms import Term, Type, number, shared_type

_NUMBER: Type = "a number"


def _rounded(value: pl.Expr, decimals: Any = 0) -> pl.Expr:
    """Halves round away from zero, as in a spreadsheet."""
    scale = pl.lit(10.0).pow(decimals)
    return (value * scale).round(0, mode="half_away_from_zero") / scale


def _of_date(part: str) -> tuple[list[Type], Type, Callable[..., pl.Expr]]:
    return ["a date"], _NUMBER, lambda date: getattr(date.dt, part)()


def _of_number(method: str) -> tuple[list[Type], Type, Callable[..., pl.Expr]]:
    return [_NUMBER], _NUMBER, getattr(pl.Expr, method)


# The types that each takes, the type that it gives, and how.
_FUNCTIONS: dict[str, tuple[list[Type], Type, Callable[..., pl.Expr]]] = {
    **{name: _of_number(name) for name in ("abs", "sqrt", "exp", "log10", "floor", "ceil")},
    **{name: _of_number(name) for name in ("sin", "cos", "tan")},
    **{name: _of_number(name) for name in ("mean", "median", "sum")},
    **{name: _of_date(name) for name in ("year", "month", "day", "hour", "weekday")},
    "ln": _of_number("log"),
    "asinh": _of_number("arcsinh"),
    "sd": _of_number("std"),
    "log2": ([_NUMBER], _NUMBER, lambda value: value.log(2)),
    "mod": ([_NUMBER, _NUMBER], _NUMBER, pl.Expr.mod),
    "round": ([_NUMBER, _NUMBER], _NUMBER, _rounded),
    "row": ([], _NUMBER, lambda: pl.col("row") + 1),
    "lower": (["text"], "text", lambda text: text.str.to_lowercase()),
    "upper": (["text"], "text", lambda text: text.str.to_uppercase()),
    "contains": (["text", "text"], "true or false", lambda a, b: a.str.contains(b, literal=True)),
}
NAMES = sorted([*_FUNCTIONS, "if", "missing", "min", "max"])


def called(name: str, arguments: list[Term], written: str) -> Term:
    if name == "missing":
        [value] = _exactly(1, name, arguments)
        return Term(value.expression.is_null(), "true or false", written)
    if name == "if":
        test, one, other = _exactly(3, name, arguments)
        kind = shared_type(one, other)
        choices = pl.when(test.as_("true or false")).then(one.as_(kind))
        return Term(choices.when(~test.expression).then(other.as_(kind)), kind, written)
    if name in ("min", "max") and arguments:
        return Term(_extreme(name, [term.as_(_NUMBER) for term in arguments]), _NUMBER, written)
    if name not in _FUNCTIONS:
        raise _unknown(name)
    takes, gives, function = _FUNCTIONS[name]
    if not (name == "round" and len(arguments) == 1):
        _exactly(len(takes), name, arguments)
    answer = function(*(term.as_(kind) for term, kind in zip(arguments, takes, strict=False)))
    return Term(number(answer) if gives == _NUMBER else answer, gives, written)


def _extreme(name: str, values: list[pl.Expr]) -> pl.Expr:
    """Of a whole column if given one, and otherwise within each row."""
    if len(values) == 1:
        return values[0].min() if name == "min" else values[0].max()
    return pl.min_horizontal(values) if name == "min" else pl.max_horizontal(values)


def _exactly(count: int, name: str, arguments: list[Term]) -> list[Term]:
    if len(arguments) != count:
        raise OutcropError(f"{name} takes {phrases.counted(count, 'value')}, not {len(arguments)}.")
    return arguments


def _unknown(name: str) -> OutcropError:
    if name == "log":
        return OutcropError("Programs differ on what log means. Write ln, log10 or log2.")
    if name in NAMES:
        return OutcropError(f"{name} needs a value between its brackets.")
    similar = "".join(f" Did you mean {other}?" for other in get_close_matches(name, NAMES, n=1))
    return OutcropError(f"There is no function named {phrases.quoted(name)}.{similar}")
