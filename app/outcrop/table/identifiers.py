"""Guessing which columns only name the rows, and so should stay out of an analysis."""

import re
from collections.abc import Collection

import numpy as np

from outcrop.table.arrays import Integers, Mask
from outcrop.table.columns import Column, NumberColumn, TextColumn
from outcrop.table.table import Table

_SAMPLE_ROWS = 2_000
_MANY = 20
_FEWEST_SERIALS = 100
_ID_WORDS = {"id", "key", "uuid", "guid", "serial", "zip", "zipcode", "postcode", "phone", "mrn"}
_COUNTER_WORDS = {"no", "nr", "number", "num", "index", "code", "case", "subject", "patient"}
# What R, pandas and databases call the number of a row, which has gaps after a selection.
_ROW_NUMBER = re.compile(r"row[ ._]?(names?|id|n(o|r|um(ber)?))|unnamed: 0|\.\.\.1", re.IGNORECASE)
_ID_LABEL = re.compile(r"identification (number|code)|\bidentifier\b", re.IGNORECASE)
_MEASURE_WORDS = {"x", "y", "t", "time", "day", "week", "month", "year", "age", "depth", "dose"}


def is_identifier(column: Column) -> bool:
    """Say whether a column only names the rows: as declared, or else by a guess."""
    if column.meta.role is not None:
        return column.meta.role == "identifier"
    if isinstance(column, TextColumn):
        labels = [label for label in column.values[:_SAMPLE_ROWS] if label]
        return len(set(labels)) == len(labels) > 1 and max(map(len, labels)) <= 40
    return isinstance(column, NumberColumn) and _numbers_identify(column)


def naming_column(table: Table, in_use: Collection[str] = ()) -> Column | None:
    """Return the column that best names the rows, among those not in use.

    One that was declared comes first, then words, and last a mere count of the rows.
    """

    def rank(column: Column) -> tuple[bool, bool, bool]:
        is_number = isinstance(column, NumberColumn)
        return column.meta.role is None, is_number, is_number and _counts_rows(column)

    others = (column for column in table.columns if column.name not in in_use)
    return min(filter(is_identifier, others), key=rank, default=None)


def names_of_rows(naming: Column, rows: Integers) -> list[str]:
    """Name some rows. A bare number would read as a count, so it follows its column's title."""
    prefix = f"{naming.title} " if naming.kind == "number" else ""
    cells = [naming.format_cell(int(row)) for row in rows]
    return [prefix + cell if cell else "one with no name" for cell in cells]


def words_of(name: str) -> list[str]:
    """Split a name such as `PatientID` or `visit_day` into its words, in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)]


def take_with_roles(table: Table, rows: Integers | Mask) -> Table:
    """Take some of the rows, keeping each column an identifier or not, as it is in the whole."""

    def take(column: Column) -> Column:
        part = column.take(rows)
        identifies = is_identifier(column)
        if is_identifier(part) == identifies:
            return part
        return part.with_meta(role="identifier" if identifies else "data")

    return table.with_columns(map(take, table.columns))


def _numbers_identify(column: NumberColumn) -> bool:
    values = column.values[:: len(column) // _SAMPLE_ROWS + 1]
    values = values[np.isfinite(values)]
    if len(values) < 2 or (values != np.trunc(values)).any():
        return False
    words = words_of(column.name)
    n_distinct = len(np.unique(values))
    if _ROW_NUMBER.fullmatch(column.name) and n_distinct == len(values):
        return True
    if _ID_WORDS.intersection(words) or _ID_LABEL.search(column.label):
        return n_distinct > _MANY or n_distinct == len(values)  # a few codes are a category
    are_serials = n_distinct == len(values) >= _FEWEST_SERIALS and 10 * values.min() > values.max()
    if are_serials and column.name.lower().endswith("id"):  # amounts of an acid tie, or spread
        return True
    if not _counts_rows(column) or _MEASURE_WORDS.intersection(words):
        return False
    counts_from_the_start = len(values) >= _MANY and values[0] in (0, 1)
    return bool(_COUNTER_WORDS.intersection(words)) or counts_from_the_start


def _counts_rows(column: Column) -> bool:
    first = column.values[:_SAMPLE_ROWS]
    return bool((first[1:] - 1 == first[:-1]).all())
