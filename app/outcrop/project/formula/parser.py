"""Parsing a formula, by precedence climbing."""

import re

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.formula.functions import called
from outcrop.project.formula.terms import COMPARISONS, Term, Type, joined
from outcrop.table import Table

NAME = r"[^\W\d][\w.]*"
KEYWORDS = ("and", "or", "not", "true", "false")

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})"
    r"|(?P<column>\[(?:[^\]]|\]\])*\])"
    r"""|(?P<text>"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^”]*”)"""
    r"|(?P<symbol><=|>=|<>|==|!=|\*\*|\S)"
)
_SYNONYMS = {"**": "^", "−": "-", "×": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="}
_NOT, _COMPARING, _SIGN = 3, 4, 8
_PRECEDENCE = {"or": 1, "and": 2, "&": 5, "+": 6, "-": 6, "*": 7, "/": 7, "^": 9}
_PRECEDENCE |= dict.fromkeys(COMPARISONS, _COMPARING)
_TYPES: dict[str, Type] = {
    "number": "a number",
    "date": "a date",
    "category": "text",
    "text": "text",
}
_MOST_TOKENS, _DEEPEST = 400, 30


class Parser:
    def __init__(self, formula: str, table: Table) -> None:
        self._formula, self._table = formula.strip().removeprefix("="), table
        self._tokens = list(_TOKEN.finditer(self._formula))
        self._at = self._depth = 0
        self.aliases: dict[str, str] = {}
        """What the expression calls each column. polars would take some names for patterns."""

    def parse(self) -> Term:
        if not self._tokens:
            raise OutcropError("Type a formula.")
        if len(self._tokens) > _MOST_TOKENS:
            raise OutcropError("The formula is too long. Build it from several columns.")
        term = self._expression(0)
        if self._at < len(self._tokens):
            raise self._unexpected()
        return term

    def _expression(self, weakest: int) -> Term:
        """Takes operators for as long as they bind more tightly than `weakest`."""
        self._depth += 1
        if self._depth > _DEEPEST:
            raise OutcropError("The formula is nested too deeply. Build it from several columns.")
        first, has_compared = self._at, False
        term = self._operand()
        while (precedence := _PRECEDENCE.get(symbol := self._peek(), 0)) > weakest:
            if has_compared and precedence == _COMPARING:
                raise OutcropError("Join two comparisons with and, as in 1 < x and x < 5.")
            has_compared = precedence == _COMPARING
            self._at += 1
            right = self._expression(precedence - (symbol == "^"))  # 2^3^2 is 2^9
            term = joined(term, symbol, right, self._written_since(first))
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
                return Term(signed, "a number", self._written_since(first))
        return self._single()

    def _single(self) -> Term:
        first, word = self._at, self._peek()
        if not word or self._tokens[first].lastgroup == "symbol" or word in ("and", "or"):
            raise self._unexpected()
        token = self._tokens[first]
        self._at += 1
        if token.lastgroup == "number":
            return Term(pl.lit(float(word), pl.Float64), "a number", word)
        if token.lastgroup == "text":
            text = token[0][1:-1].replace(2 * token[0][0], token[0][0])
            return Term(pl.lit(text), "text", token[0], literal=text)
        if token.lastgroup == "column":
            return self._column(token[0][1:-1].replace("]]", "]"))
        if word in ("true", "false"):
            return Term(pl.lit(word == "true"), "true or false", word)
        if self._take("("):
            return called(word, self._arguments(), self._written_since(first))
        if token[0] not in self._table and any(
            n.startswith(f"{token[0]} ") for n in self._table.names
        ):
            raise OutcropError("Put a name that has spaces in square brackets, like [body mass].")
        return self._column(token[0])

    def _column(self, name: str) -> Term:
        kind = self._table[name].kind
        alias = self.aliases.setdefault(name, f"column {len(self.aliases)}")
        return Term(pl.col(alias), _TYPES[kind], name)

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
        self._at += is_next
        return is_next

    def _expect(self, text: str) -> None:
        if not self._take(text):
            raise self._unexpected("A bracket is not closed.")

    def _written_since(self, first: int) -> str:
        return self._formula[self._tokens[first].start() : self._tokens[self._at - 1].end()]

    def _unexpected(self, at_the_end: str = "The formula stops short.") -> OutcropError:
        if self._at == len(self._tokens):
            return OutcropError(at_the_end)
        token = self._tokens[self._at]
        if token[0] in "\"'[":
            return OutcropError(f"The {token[0]} at character {token.start() + 1} is not closed.")
        return OutcropError(
            f"{phrases.quoted(token[0])} is out of place at character {token.start() + 1}."
        )
