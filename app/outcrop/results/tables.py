"""Tables of statistics, whose numbers are shown to a few digits and stored whole."""

from collections.abc import Iterable, Mapping
from typing import Any

from outcrop.table import NumberColumn, Table


def rounded_table(columns: Mapping[str, Iterable[Any]], digits: int = 3) -> Table:
    """Make a table whose numbers are shown to this many significant digits."""
    return Table(
        NumberColumn(found.name, found.values, digits=digits) if found.kind == "number" else found
        for found in Table.from_columns(columns).columns
    )


def table_of_records(
    records: Iterable[Mapping[str, Any]], digits: int = 3, names: Iterable[str] = ()
) -> Table:
    """Make a table with a row for each record. It has the `names` even with no record."""
    rows = list(records)
    names = dict.fromkeys([*names, *(name for row in rows for name in row)])
    return rounded_table({name: [row.get(name) for row in rows] for name in names}, digits)
