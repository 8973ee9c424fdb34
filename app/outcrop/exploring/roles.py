"""What part each column can play, and which can play none."""

import re
from dataclasses import dataclass

import numpy as np

from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.errors import OutcropError
from outcrop.table import CategoryColumn, Column, NumberColumn, QuantityColumn
from outcrop.table.identifiers import is_identifier

_MOST_CODES = 12
_FEWEST_RATINGS = 5
_MOST_CATEGORIES = 100
_SAMPLE_SIZE = 20_000
_LABEL_WORDS = {"y", "type", "class", "group", "label", "cluster", "code", "site", "region", "kind"}


@dataclass(frozen=True)
class Role:
    """How Explore treats a column. Roles are compared by identity."""

    words: str
    is_ordered: bool
    """Whether more and less of it mean something."""
    is_discrete: bool


MEASURE = Role("a measurement", is_ordered=True, is_discrete=False)
TIME = Role("a time, or the order of the rows", is_ordered=True, is_discrete=False)
RATING = Role("a rating or a count", is_ordered=True, is_discrete=True)
LABEL = Role("a label", is_ordered=False, is_discrete=True)


def leave_out_unsuitable_columns(inputs: Inputs) -> None:
    """Leave out identifiers, text and constants."""
    kept: list[Column] = []
    for column in inputs.columns:
        if reason := _why_unsuitable(column, inputs.were_chosen):
            inputs.columns_left_out[column.name] = reason
        else:
            kept.append(column)
    inputs.columns = kept
    if not kept:
        raise OutcropError(
            "Explore needs a column of numbers or categories that vary. "
            f"{' '.join(inputs.notices())}"
        )


def _why_unsuitable(column: Column, was_chosen: bool) -> str:
    if not was_chosen and is_identifier(column):
        return "an identifier"
    if reason := why_useless(column):
        return reason
    if column.kind == "text":
        return "text"
    has_too_many = (
        isinstance(column, CategoryColumn) and np.count_nonzero(column.counts()) > _MOST_CATEGORIES
    )
    return f"over {_MOST_CATEGORIES} categories" if has_too_many else ""


def role_of(column: Column) -> Role:
    """Decide whether a column is a measurement, a time, a rating or a label."""
    if not isinstance(column, QuantityColumn):
        return RATING if column.is_ordered else LABEL
    if isinstance(column, NumberColumn) and column.censored().any():
        return MEASURE  # however few values are left above the limit
    values = column.as_numbers()
    values = values[np.isfinite(values)]
    distinct = np.unique(values[:: len(values) // _SAMPLE_SIZE + 1])
    if len(distinct) <= min(_MOST_CODES, len(values) / 3) and len(np.unique(values)) <= _MOST_CODES:
        words = set(re.findall(r"[a-z]+", column.name.lower()))
        return LABEL if len(distinct) < _FEWEST_RATINGS or words & _LABEL_WORDS else RATING
    return TIME if column.kind == "date" or _is_time_index(column) else MEASURE


def _is_time_index(column: QuantityColumn) -> bool:
    """Say whether a column never falls and is named like a time.

    A table may just as well be sorted by a measurement, so the order alone is not enough.
    """
    is_named_so = re.search(r"time|date|day|week|month|year|^t$", column.name, re.IGNORECASE)
    values = column.as_numbers()
    return bool(is_named_so and not (values[1:] < values[:-1]).any())
