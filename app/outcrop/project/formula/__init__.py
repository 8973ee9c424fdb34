"""Formulas over columns, such as `weight / (height / 100)^2`. docs/preparing.md has the language.

A formula is parsed by our own grammar into a polars expression. It is never run as Python.
"""

import re

import polars as pl

from outcrop.project.formula.parser import KEYWORDS, NAME, Parser
from outcrop.project.formula.terms import Type
from outcrop.table import Table
from outcrop.table.frames import as_series


def evaluate(formula: str, table: Table) -> tuple[pl.Series, Type]:
    """A value for each row; null wherever a cell that it needs is missing."""
    parser = Parser(formula, table)
    term = parser.parse()
    inputs = [as_series(table[name]).alias(alias) for name, alias in parser.aliases.items()]
    frame = pl.DataFrame([pl.int_range(table.n_rows, eager=True).alias("row"), *inputs])
    return frame.with_columns(answer=term.expression)["answer"], term.type


def name_in_formula(name: str) -> str:
    is_bare = re.fullmatch(NAME, name) and name.lower() not in KEYWORDS
    return name if is_bare else f"[{name.replace(']', ']]')}]"


def text_in_formula(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
