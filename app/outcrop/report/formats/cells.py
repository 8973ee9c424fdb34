"""A table as the texts that a page shows."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from outcrop import phrases
from outcrop.plots.painting.level_colours import level_colours
from outcrop.plots.painting.theme import LIGHT
from outcrop.report.formats.wrapping import NO_BREAK_SPACE
from outcrop.report.text import printable
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.thousands import with_separators
from outcrop.table.wording import without_shared_remark

# A table beyond these is data to work on, and no longer something to read.
_MOST_ROWS = 1_000
_MOST_COLUMNS = 60
_LONGEST_CELL = 1_000
_NUMBER = r"[<>−-]?\d[^ (]*(?: pts)?"
_ESTIMATE = re.compile(rf"({_NUMBER}) (\([^()]*\))")
_NUMERIC = re.compile(rf"{_NUMBER}(?: \(.*\))?|not tested")
_SECONDS = re.compile(r"(?<=\d\d:\d\d):\d\d(\.\d+)?$")
_PLAIN_NUMBER = re.compile(r"-?(\d+)\.?(\d*)")
_P_VALUES = ("p-value", "Corrected p-value", "Uncorrected p", "Least p at this size alone")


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
    def for_reading(
        cls, table: Table, least_separated: Mapping[str, int] | None = None
    ) -> "FormattedTable":
        """Format a table as a paper would print it. One of thousands of rows has only its first."""
        shown = table.with_columns(table.columns[:_MOST_COLUMNS]).take(slice(_MOST_ROWS))
        cells = cls.of(shown)
        for place, column in enumerate(shown.columns):
            texts = _for_reading([line[place] for line in cells.rows], column)
            if least := (least_separated or {}).get(column.name):
                texts = list(map(partial(with_separators, least=least), texts, column.values))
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

    def texts_in(self, row: int | None) -> list[str]:
        """Return the cells of a row, or of the header if that is None."""
        return self.names if row is None else self.rows[row]

    def colours_in(self, row: int | None) -> list[str]:
        """Return the colours of a row's cells. The header has none."""
        return [""] * len(self.names) if row is None else self.colours[row]

    def with_only(self, columns: list[int]) -> "FormattedTable":
        """Return some of its columns, without the remark."""
        return FormattedTable(
            [self.names[k] for k in columns],
            [self.are_numbers[k] for k in columns],
            [[row[k] for k in columns] for row in self.rows],
            [[row[k] for k in columns] for row in self.colours],
        )


def _are_mostly_numbers(cells: list[str]) -> bool:
    """Say whether a column of text holds mostly numbers, as those of a summary table do."""
    filled = list(filter(None, cells))
    return 2 * sum(bool(_NUMERIC.fullmatch(cell)) for cell in filled) > len(filled)


def _for_reading(cells: list[str], column: Column) -> list[str]:
    """Rewrite the cells of a column as a journal would. Times spread over days lose seconds."""
    if isinstance(column, NumberColumn):
        return [re.sub("^-", "−", cell) for cell in _rounded(cells, column)]
    if column.kind == "date":
        n_days = len({cell[:10] for cell in cells})
        return [_SECONDS.sub("", cell) for cell in cells] if n_days > 2 else cells
    return [own if len(own) <= _LONGEST_CELL else f"{own[:_LONGEST_CELL]}…" for own in cells]


def _rounded(cells: list[str], column: NumberColumn) -> list[str]:
    """Write p-values as in sentences, percentages to one decimal, and like numbers alike."""
    pairs = list(zip(cells, column.values.tolist(), strict=True))
    if column.name in _P_VALUES:
        return [cell and re.sub("[p= ]", "", phrases.p_value(value)) for cell, value in pairs]
    if "%" in column.name and all(value == 0 or abs(value) >= 0.1 for cell, value in pairs if cell):
        n_decimals = 1
    else:
        n_decimals = _common_decimals(cells, most_digits=column.digits + 1)
    return [cell and f"{value:.{n_decimals}f}" for cell, value in pairs] if n_decimals else cells


def _common_decimals(cells: list[str], most_digits: int) -> int:
    """Return the decimals to which all the cells can be padded, or 0 if they are too unlike."""
    n_whole = n_decimals = 0
    for cell in filter(None, cells):
        match = _PLAIN_NUMBER.fullmatch(cell)
        if match is None:
            return 0
        n_whole = max(n_whole, len(match[1].lstrip("0")))
        n_decimals = max(n_decimals, len(match[2]))
    return n_decimals if n_whole + n_decimals <= most_digits else 0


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
        return " ".join(part.replace(" ", NO_BREAK_SPACE) for part in match.groups())
    return cell


def _cell_colours(column: Column) -> list[str]:
    colours = level_colours(column, LIGHT)
    if not colours:
        return [""] * len(column)
    return [colours[level] if level >= 0 else "" for level in column.values]
