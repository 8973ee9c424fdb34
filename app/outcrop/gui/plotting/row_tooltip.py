"""What a plot says of the row under the pointer."""

from outcrop.table import Table
from outcrop.table.identifiers import is_identifier

_MOST_CELLS = 10
_MOST_SEARCHED = 100
_LONGEST_CELL = 80


def describe_row(table: Table, row: int, plotted: list[str], number: int) -> str:
    """Return lines of text: the row's identifier or else its `number`, and then some cells.

    The plotted columns come first.
    """
    columns = [table[name] for name in plotted if name in table]
    columns = list(dict.fromkeys([*columns, *table.columns[:_MOST_SEARCHED]]))
    cells = {own: own.format_cell(row)[:_LONGEST_CELL] for own in columns}
    identifier = next((own for own in columns if cells[own] and is_identifier(own)), None)
    heading = f"Row {number:,}"
    if identifier is not None:
        name = cells.pop(identifier)
        heading = name if identifier.kind == "text" else f"{identifier.name} {name}"
    lines = [f"{own.name}: {cell or 'missing'}" for own, cell in cells.items()]
    return "\n".join([heading, *lines[:_MOST_CELLS]])
