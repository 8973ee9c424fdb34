"""Rows with nearly every answer missing, which would otherwise form a class by being alike."""

import numpy as np

from outcrop.analyses.classes.attributes import Attributes, CategoricalAttribute
from outcrop.table import Table
from outcrop.table.arrays import Floats, Mask

_NEARLY_ALL = 0.8
_FEWEST_COLUMNS = 5
_FEWEST_CATEGORIES = 2  # a missing number is ignored, so only missing categories make rows alike
_MOST_MISSING_AS_A_RULE = 0.25


def are_blanks_unusual(attributes: Attributes, table: Table) -> bool:
    """Say whether most rows are nearly complete. If not, a blank may well mean "no"."""
    is_wide = len(attributes.columns) >= _FEWEST_COLUMNS
    return is_wide and bool(
        np.median(_shares_missing(attributes, table)) <= _MOST_MISSING_AS_A_RULE
    )


def nearly_blank(attributes: Attributes, table: Table) -> Mask:
    """Mark the rows that lack nearly all of the columns, some categories among them."""
    categories = [own for own in attributes.discretes if isinstance(own, CategoricalAttribute)]
    n_missing = sum((table[own.column].missing() for own in categories), np.zeros(table.n_rows))
    if n_missing.max(initial=0) < _FEWEST_CATEGORIES:
        return np.zeros(table.n_rows, dtype=bool)
    return (n_missing >= _FEWEST_CATEGORIES) & (_shares_missing(attributes, table) >= _NEARLY_ALL)


def _shares_missing(attributes: Attributes, table: Table) -> Floats:
    n_missing = sum((table[name].missing() for name in attributes.columns), np.zeros(table.n_rows))
    return n_missing / len(attributes.columns)
