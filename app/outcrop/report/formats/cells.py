"""A table as the texts that a page shows."""

from dataclasses import dataclass

from outcrop import phrases
from outcrop.table import Column, NumberColumn, Table


@dataclass(frozen=True)
class Cells:
    names: list[str]
    are_numbers: list[bool]
    rows: list[list[str]]
    remark: str
    """On what did not fit."""

    @classmethod
    def of(cls, table: Table, most_rows: int, most_columns: int) -> "Cells":
        columns, n_rows = table.columns[:most_columns], min(table.n_rows, most_rows)
        cut = [
            f"the first {shown:,} of {phrases.counted(count, noun)}"
            for shown, count, noun in [
                (n_rows, table.n_rows, "row"),
                (len(columns), len(table.columns), "column"),
            ]
            if shown < count
        ]
        return cls(
            [column.name for column in columns],
            [column.kind == "number" for column in columns],
            [[_spell(column, row) for column in columns] for row in range(n_rows)],
            f"These are {phrases.listed(cut)}. The report as a folder has the whole table."
            * bool(cut),
        )


def _spell(column: Column, row: int) -> str:
    return column.spell_briefly(row) if isinstance(column, NumberColumn) else column.spell(row)
