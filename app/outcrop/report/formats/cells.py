"""A table as the texts that a page shows."""

import re
from dataclasses import dataclass

from outcrop import phrases
from outcrop.plots.painting.level_colours import level_colours
from outcrop.plots.painting.theme import LIGHT
from outcrop.table import Column, Table

_MOST_ROWS_OF_TEXT = 400
_ESTIMATE = re.compile(r"([<>−]?\d[^ (]*(?: pts)?) (\([^()]*\))")


@dataclass(frozen=True)
class FormattedTable:
    """The formatted cells of a table, cut to the rows and columns that a page has room for."""

    names: list[str]
    are_numbers: list[bool]
    rows: list[list[str]]
    colours: list[list[str]]
    """For each row, the colour of each cell that names a group. It is empty for the others."""
    remark: str
    """A sentence on what did not fit, or empty."""

    @classmethod
    def of(cls, table: Table, most_rows: int, most_columns: int) -> "FormattedTable":
        """Format the first rows and columns of a table, with long fractions shortened.

        A table that is all text was laid out to be read whole, so it keeps far more rows.
        """
        if all(column.kind == "text" for column in table.columns):
            most_rows = max(most_rows, _MOST_ROWS_OF_TEXT)
        columns = table.columns[:most_columns]
        n_rows = min(table.n_rows, most_rows)
        truncations = [
            f"the first {shown:,} of {phrases.counted(count, noun)}"
            for shown, count, noun in [
                (n_rows, table.n_rows, "row"),
                (len(columns), len(table.columns), "column"),
            ]
            if shown < count
        ]
        remark = ""
        if truncations:
            shown_part = phrases.listed(truncations)
            remark = f"These are {shown_part}. The report as a folder has the whole table."
        colours = [_cell_colours(column, n_rows) for column in columns]
        return cls(
            names=[column.name for column in columns],
            are_numbers=[column.kind == "number" for column in columns],
            rows=[
                [_unbroken(column.format_briefly(row)) for column in columns]
                for row in range(n_rows)
            ],
            colours=[[own[row] for own in colours] for row in range(n_rows)],
            remark=remark,
        )


def _unbroken(cell: str) -> str:
    """Let an estimate such as `1.4 (0.8, 3.4)` wrap only before its brackets."""
    if match := _ESTIMATE.fullmatch(cell):
        return " ".join(part.replace(" ", "\u00a0") for part in match.groups())
    return cell


def _cell_colours(column: Column, n_rows: int) -> list[str]:
    colours = level_colours(column, LIGHT)
    if not colours:
        return [""] * n_rows
    return [colours[level] if level >= 0 else "" for level in column.values[:n_rows]]
