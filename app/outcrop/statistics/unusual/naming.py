"""The name of one row: its identifier, or else its number."""

from collections.abc import Collection

import numpy as np

from outcrop.table import Column, Table
from outcrop.table.identifiers import names_of_rows, naming_column


def identifier_of(table: Table, in_use: Collection[str]) -> Column | None:
    """Return the column that names the rows. A subject says more than a number would."""
    naming = naming_column(table, in_use)
    subject = table.design.subject
    return table[subject] if subject and (naming is None or naming.kind == "number") else naming


def name_of_row(row: int, identifier: Column | None, opens_a_sentence: bool = True) -> str:
    """Name a row by its identifier, with its number if that is missing or is shared."""
    number = f"row {row + 1:,}"
    if identifier is None or not identifier.format_cell(row):
        return number.capitalize() if opens_a_sentence else number
    name = " ".join(names_of_rows(identifier, np.array([row]))[0].split())
    is_shared = np.count_nonzero(identifier.values == identifier.values[row]) > 1
    return f"{name} ({number})" if is_shared else name
