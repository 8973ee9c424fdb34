"""A table as the texts that a page shows."""

import re
from dataclasses import dataclass, replace

from outcrop import phrases
from outcrop.plots.painting.level_colours import level_colours
from outcrop.plots.painting.theme import LIGHT
from outcrop.report.text import printable
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.wording import without_shared_remark

# A table beyond these is data to work on, and no longer something to read.
_MOST_ROWS = 1_000
_MOST_COLUMNS = 60
_LONGEST_CELL = 1_000
_NUMBER = r"[<>−-]?\d[^ (]*(?: pts)?"
_ESTIMATE = re.compile(rf"({_NUMBER}) (\([^()]*\))")
_NUMERIC = re.compile(rf"{_NUMBER}(?: \(.*\))?|untested")
_SECONDS = re.compile(r"(?<=\d\d:\d\d):\d\d(\.\d+)?$")
_P_VALUES = ("p-value", "Corrected p-value")


@dataclass(frozen=True)
class FormattedTable:
    """The formatted cells of a table."""

    names: list[str]
    are_numbers: list[bool]
    rows: list[list[str]]
    colours: list[list[str]]
    """For each row, the colour of each cell that names a group. It is empty for the others."""
    remark: str = ""
    """Sentences that go under it."""

    @classmethod
    def of(cls, table: Table) -> "FormattedTable":
        """Format every cell of a table, with long fractions shortened."""
        colours = [_cell_colours(column) for column in table.columns]
        return cls(
            names=list(map(printable, table.names)),
            are_numbers=[column.kind == "number" for column in table.columns],
            rows=[
                [_unbroken(printable(column.format_briefly(row))) for column in table.columns]
                for row in range(table.n_rows)
            ],
            colours=[[own[row] for own in colours] for row in range(table.n_rows)],
        )

    @classmethod
    def for_reading(cls, table: Table) -> "FormattedTable":
        """Format a table as a paper would print it. One of thousands of rows has only its first."""
        shown = table.with_columns(table.columns[:_MOST_COLUMNS]).take(slice(_MOST_ROWS))
        cells = cls.of(shown)
        for place, column in enumerate(shown.columns):
            texts = _for_reading([line[place] for line in cells.rows], column)
            for line, text in zip(cells.rows, texts, strict=True):
                line[place] = text
        are_numbers = [
            is_number or (place > 0 and _are_mostly_numbers([line[place] for line in cells.rows]))
            for place, is_number in enumerate(cells.are_numbers)
        ]
        titles, on_titles = without_shared_remark([line[0] for line in cells.rows])
        for line, title in zip(cells.rows, titles, strict=True):
            line[0] = title
        remark = " ".join(filter(None, [on_titles, *table.notices, *_truncation(table, shown)]))
        return replace(cells, are_numbers=are_numbers, remark=printable(remark))

    def with_only(self, columns: list[int]) -> "FormattedTable":
        """Return some of its columns, without the remark."""
        return FormattedTable(
            [self.names[k] for k in columns],
            [self.are_numbers[k] for k in columns],
            [[row[k] for k in columns] for row in self.rows],
            [[row[k] for k in columns] for row in self.colours],
        )


def _are_mostly_numbers(cells: list[str]) -> bool:
    """Say so of a column of text too, as Table 1 has, with here and there a word among them."""
    filled = list(filter(None, cells))
    return 2 * sum(bool(_NUMERIC.fullmatch(cell)) for cell in filled) > len(filled)


def _for_reading(cells: list[str], column: Column) -> list[str]:
    """Write p-values and percentages as a journal does, and like numbers with like decimals.

    Times that are spread over days lose their seconds.
    """
    if column.kind == "date":
        minutes = [_SECONDS.sub("", cell) for cell in cells]
        return minutes if len({cell[:10] for cell in cells}) > 2 else cells
    if not isinstance(column, NumberColumn):
        return [own if len(own) <= _LONGEST_CELL else f"{own[:_LONGEST_CELL]}…" for own in cells]
    pairs = list(zip(cells, column.values.tolist(), strict=True))
    if column.name in _P_VALUES:
        return [cell and re.sub("[p= ]", "", phrases.p_value(value)) for cell, value in pairs]
    if "%" in column.name and all(value == 0 or abs(value) >= 0.1 for cell, value in pairs if cell):
        return [cell and f"{value:.1f}".replace("-", "−") for cell, value in pairs]
    plain = [re.fullmatch(r"-?(\d+)\.?(\d*)", cell) for cell in cells if cell]
    if plain and all(plain):
        n_whole, n_decimals = (
            max(len(own[k].lstrip("0") if k == 1 else own[k]) for own in plain if own)
            for k in (1, 2)
        )
        if n_decimals and n_whole + n_decimals <= column.digits + 1:
            cells = [cell and f"{value:.{n_decimals}f}" for cell, value in pairs]
    return [re.sub("^-", "−", cell) for cell in cells]


def _truncation(whole: Table, shown: Table) -> list[str]:
    parts = [
        f"the first {n_shown:,} of {phrases.counted(count, noun)}"
        for n_shown, count, noun in [
            (shown.n_rows, whole.n_rows, "row"),
            (len(shown.columns), len(whole.columns), "column"),
        ]
        if n_shown < count
    ]
    if not parts:
        return []
    return [f"These are {phrases.listed(parts)}. The report as a folder has the whole table."]


def _unbroken(cell: str) -> str:
    """Let an estimate such as `1.4 (0.8, 3.4)` wrap only before its brackets."""
    if match := _ESTIMATE.fullmatch(cell):
        return " ".join(part.replace(" ", "\u00a0") for part in match.groups())
    return cell


def _cell_colours(column: Column) -> list[str]:
    colours = level_colours(column, LIGHT)
    if not colours:
        return [""] * len(column)
    return [colours[level] if level >= 0 else "" for level in column.values]
