"""What a plot says of the row under the pointer."""

from outcrop.table import Column, Table
from outcrop.table.identifiers import is_identifier
from outcrop.table.measurement import Measurement

_MOST_CELLS = 10
_MOST_SEARCHED = 100
_LONGEST_CELL = 80


def describe_row(table: Table, row: int, plotted: list[str], otherwise: str) -> str:
    """Return lines of text: the row's identifier or else `otherwise`, and then some cells.

    The plotted columns come first.
    """
    columns = [table[name] for name in plotted if name in table]
    columns = list(dict.fromkeys([*columns, *table.columns[:_MOST_SEARCHED]]))
    cells = {own: _cell_in_words(own, row) for own in columns}
    identifier = next((own for own in columns if cells[own] and is_identifier(own)), None)
    heading = otherwise
    if identifier is not None:
        name = cells.pop(identifier)
        heading = name if identifier.kind == "text" else f"{identifier.title} {name}"
    lines = [f"{own.title}: {cell or 'missing'}" for own, cell in cells.items()]
    return "\n".join([heading, *lines[:_MOST_CELLS]])


def _cell_in_words(column: Column, row: int) -> str:
    measurement = Measurement.of(column)
    cell = column.format_cell(row)
    words = measurement.words_for(cell)
    return (measurement.with_unit(cell) if cell and words == cell else words)[:_LONGEST_CELL]
