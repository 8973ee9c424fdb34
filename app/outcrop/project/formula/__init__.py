"""Formulas over columns, such as `weight / (height / 100)^2`. docs/preparing.md has the language.

A formula is parsed by our own grammar, and evaluated by polars. It is never run as Python.
"""

from dataclasses import dataclass

import polars as pl

from outcrop.errors import OutcropError
from outcrop.project.formula.parser import Parser
from outcrop.project.formula.terms import Type, exact_division, reciprocal_division
from outcrop.table import Table


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What a formula gives on one table, and what it took from that table."""

    values: pl.Series
    """One for each row; null wherever a cell that it needs is missing."""
    type: Type
    fitted_formula: str
    """The formula with each statistic of a column, such as its mean, written as a number."""
    labels: dict[str, list[str]]
    """The labels that it compares each column with."""
    counts_rows: bool
    """Whether it depends on where in the table a row is."""

    def require_condition(self, noun: str) -> None:
        """Raise an error unless the formula is true or false, as a filter or a rule must be."""
        if self.type != "true or false":
            raise OutcropError(
                f"This gives {self.type}. A {noun} is a condition, such as age >= 18."
            )


def evaluate(
    formula: str, table: Table, *, by_reciprocal: bool = False, by_spelling: bool = False
) -> Evaluation:
    """Evaluate a formula on every row. The two switches are for the steps that ask for them."""
    divide = reciprocal_division if by_reciprocal else exact_division
    parser = Parser(formula, table, divide, uses_order=not by_spelling)
    term = parser.parse()
    values = term.values
    if len(values) != table.n_rows:
        values = values.new_from_index(0, table.n_rows)
    return Evaluation(values, term.type, parser.fitted_formula(), parser.labels, parser.counts_rows)


def text_in_formula(text: str) -> str:
    """Write a text in quotes."""
    return '"' + text.replace('"', '""') + '"'
