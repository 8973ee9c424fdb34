"""Parsing a formula by precedence climbing, and evaluating it on the way."""

import math
import re

import polars as pl

from outcrop import phrases
from outcrop.errors import AbsentColumn, OutcropError
from outcrop.project.formula.functions import called, is_statistic
from outcrop.project.formula.terms import (
    COMPARISONS,
    Division,
    Term,
    Type,
    constant,
    joined,
    number,
)
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.frames import as_series

NAME = r"[^\W\d][\w.]*"
KEYWORDS = ("and", "or", "not", "true", "false")

TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})"
    r"|(?P<column>\[(?:[^\]]|\]\])*\])"
    r"""|(?P<text>"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”)"""
    r"|(?P<symbol><=|>=|<>|==|!=|\*\*|\S)"
)
_SYNONYMS = {"**": "^", "−": "-", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
_NOT = 3
_COMPARING = 4
_SIGN = 8
_PRECEDENCE = {"or": 1, "and": 2, "&": 5, "+": 6, "-": 6, "*": 7, "/": 7, "^": 9}
_PRECEDENCE |= dict.fromkeys(COMPARISONS, _COMPARING)
_MOST_TOKENS = 10_000  # a formula cannot be cancelled halfway
_DEEPEST = 100  # each level takes four of Python's thousand frames
_LONGEST_QUOTE = 100  # messages show only the start of a term


class Parser:
    """Evaluates one formula on one table, and records what it took from that table."""

    def __init__(self, formula: str, table: Table, divide: Division, *, uses_order: bool) -> None:
        self._formula = formula.strip().removeprefix("=")
        self._table = table
        self._divide = divide
        self._uses_order = uses_order
        self._tokens = list(TOKEN.finditer(self._formula))
        self._at = 0
        self._depth = 0
        self._columns: dict[str, Term] = {}
        self._statistics: list[tuple[int, int, float | None]] = []
        """The first character, the end and the value of each that is not inside another."""
        self.labels: dict[str, list[str]] = {}
        self.counts_rows = False

    def parse(self) -> Term:
        """Evaluate the whole formula, or raise an error that says where it is wrong."""
        if not self._tokens:
            raise OutcropError("Type a formula.")
        if len(self._tokens) > _MOST_TOKENS:
            raise OutcropError("The formula is too long. Build it from several columns.")
        term = self._expression(0)
        if self._at < len(self._tokens):
            raise self._unexpected()
        return term

    def fitted_formula(self) -> str:
        """Write the parsed formula with a number in place of each statistic of a column."""
        pieces = []
        done = 0
        for start, end, value in self._statistics:
            pieces += [self._formula[done:start], f"({_as_literal(value)})"]
            done = end
        return "".join([*pieces, self._formula[done:]])

    def _expression(self, weakest: int) -> Term:
        """Take operators for as long as they bind more tightly than `weakest`."""
        self._depth += 1
        if self._depth > _DEEPEST:
            raise OutcropError("The formula is nested too deeply. Build it from several columns.")
        first = self._at
        has_compared = False
        term = self._operand()
        while (precedence := _PRECEDENCE.get(symbol := self._peek(), 0)) > weakest:
            if has_compared and precedence == _COMPARING:
                raise OutcropError("Join two comparisons with and, as in 1 < x and x < 5.")
            has_compared = precedence == _COMPARING
            self._at += 1
            is_right_associative = symbol == "^"  # 2^3^2 is 2^9
            right = self._expression(precedence - 1 if is_right_associative else precedence)
            if has_compared:
                self._record_label(term, right)
            term = joined(term, symbol, right, self._written_since(first), self._divide)
        self._depth -= 1
        return term

    def _operand(self) -> Term:
        first = self._at
        if self._take("("):
            term = self._expression(0)
            self._expect(")")
            return term
        if self._take("not"):
            negated = ~self._expression(_NOT).as_("true or false")
            return Term(negated, "true or false", self._written_since(first))
        for sign, factor in [("-", -1), ("+", 1)]:
            if self._take(sign):
                signed = factor * self._expression(_SIGN).as_("a number")
                return number(signed, self._written_since(first))
        return self._single()

    def _single(self) -> Term:
        first = self._at
        word = self._peek()
        if not word or self._tokens[first].lastgroup == "symbol" or word in ("and", "or"):
            raise self._unexpected()
        token = self._tokens[first]
        self._at += 1
        if token.lastgroup == "number":
            return number(constant(float(word)), word)
        if token.lastgroup == "text":
            text = token[0][1:-1].replace(2 * token[0][0], token[0][0])
            return Term(pl.Series([text], dtype=pl.String), "text", token[0], literal=text)
        if token.lastgroup == "column":
            return self._column(name_in_token(token))
        if word in ("true", "false"):
            return Term(pl.Series([word == "true"]), "true or false", word)
        if self._take("("):
            return self._call(word, first)
        if token[0] not in self._table and any(
            name.startswith(f"{token[0]} ") for name in self._table.names
        ):
            raise AbsentColumn(
                token[0], "Put a name that has spaces in square brackets, like [body mass]."
            )
        return self._column(token[0])

    def _column(self, name: str) -> Term:
        if name not in self._columns:
            self._columns[name] = self._term_of(self._table[name])
        return self._columns[name]

    def _term_of(self, column: Column) -> Term:
        name = column.name
        if isinstance(column, NumberColumn):
            values = pl.Series(name, column.as_numbers(), nan_to_null=True)
            return Term(values, "a number", name, column=name, limits=column.meta.limits)
        levels = column.levels if column.is_ordered and self._uses_order else ()
        kind: Type = "a date" if column.kind == "date" else "text"
        return Term(as_series(column), kind, name, column=name, ordered_levels=levels)

    def _call(self, name: str, first: int) -> Term:
        n_statistics_before = len(self._statistics)
        arguments = self._arguments()
        term = called(name, arguments, self._written_since(first), self._table.n_rows, self._divide)
        if is_statistic(name, arguments):
            start, end = self._span_since(first)
            self._statistics[n_statistics_before:] = [(start, end, term.values.item())]
        if name == "row":
            self.counts_rows = True
        return term

    def _record_label(self, left: Term, right: Term) -> None:
        for one, other in [(left, right), (right, left)]:
            if one.column is not None and one.type == "text" and other.literal is not None:
                self.labels.setdefault(one.column, []).append(other.literal)

    def _arguments(self) -> list[Term]:
        arguments: list[Term] = []
        while not self._take(")"):
            if arguments and not self._take(";"):
                self._expect(",")
            arguments.append(self._expression(0))
        return arguments

    def _peek(self) -> str:
        text = self._tokens[self._at][0].lower() if self._at < len(self._tokens) else ""
        return _SYNONYMS.get(text, text)

    def _take(self, text: str) -> bool:
        is_next = self._peek() == text
        if is_next:
            self._at += 1
        return is_next

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise self._unexpected("A bracket is not closed.")

    def _span_since(self, first: int) -> tuple[int, int]:
        return self._tokens[first].start(), self._tokens[self._at - 1].end()

    def _written_since(self, first: int) -> str:
        start, end = self._span_since(first)
        return self._formula[start : min(end, start + _LONGEST_QUOTE)]

    def _unexpected(self, at_the_end: str = "The formula stops short.") -> OutcropError:
        if self._at == len(self._tokens):
            return OutcropError(at_the_end)
        token = self._tokens[self._at]
        if token[0] in "\"'[":
            return OutcropError(f"The {token[0]} at character {token.start() + 1} is not closed.")
        return OutcropError(
            f"{phrases.quoted(token[0])} is out of place at character {token.start() + 1}."
        )


def name_in_token(token: re.Match[str]) -> str:
    """Return the name of the column that a token stands for, without any square brackets."""
    return token[0][1:-1].replace("]]", "]") if token.lastgroup == "column" else token[0]


def _as_literal(value: float | None) -> str:
    """Write a number so that it is parsed as exactly itself, even if it is missing or infinite."""
    if value is None:
        return "0 / 0"
    if math.isinf(value):
        return "1 / 0" if value > 0 else "-1 / 0"
    return repr(value)
