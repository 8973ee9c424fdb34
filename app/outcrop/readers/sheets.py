"""Applies what a workbook declares about a sheet besides its values."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.readers.blocks import ParsedCells
from outcrop.readers.cells.stored import CellType, CellTypes, StoredColumn
from outcrop.readers.options import Note, Options
from outcrop.table.arrays import Integers, Mask


@dataclass
class Formatting:
    """Lists a sheet's merged, hidden and percent cells. Rows and columns count from 0, at A1."""

    merged: list[tuple[int, range]] = field(default_factory=list)
    """The first column and the rows of each merged cell."""
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    n_percentages: Counter[int] = field(default_factory=Counter)
    """By column, the numbers that are shown as percentages."""
    n_errors: int = 0
    """The cells that hold an error, such as #DIV/0!, and so load as empty."""


@dataclass(frozen=True)
class Sheet:
    """Holds what a workbook stores about a sheet that its grid of text does not show."""

    types: CellTypes
    formatting: Formatting
    columns: Sequence[int]
    """For each column of the grid, its place in the sheet."""


class SheetRows:
    """Treats the merged and hidden cells in the rows of a sheet's table as the user chose."""

    def __init__(self, sheet: Sheet, rows: Integers, options: Options, chosen: set[int]) -> None:
        """Find the cells. A column for which the user has `chosen` a kind is never hidden."""
        self._sheet = sheet
        self._rows = rows
        self._skips_hidden = options.hidden == "skip"
        self._options = options
        self._is_hidden = _within(rows, sheet.formatting.hidden_rows)
        is_column_hidden = _within(np.array(sheet.columns), sheet.formatting.hidden_columns)
        self._hidden_columns = set(np.flatnonzero(is_column_hidden).tolist()) - chosen
        self._sources = {} if options.merged == "blank" else _sources_of_merged(sheet, rows)

    def has_column(self, column: int) -> bool:
        """Say whether a column stays in the table, which a hidden one may not."""
        return not (self._skips_hidden and column in self._hidden_columns)

    def arrange(self, contents: ParsedCells) -> ParsedCells:
        """Fill merged cells downwards, and then leave out the hidden rows if so chosen."""
        numbers = contents.numbers
        texts = dict(contents.texts)
        for column, sources in self._sources.items():
            if column in texts:
                texts[column] = texts[column].gather(sources)
            elif column < len(numbers):
                numbers[column] = numbers[column, sources]
        if self._skips_hidden:
            numbers = numbers.compress(~self._is_hidden, axis=1)
            texts = {column: cells.filter(~self._is_hidden) for column, cells in texts.items()}
        return replace(contents, numbers=numbers, texts=texts)

    def stored_columns(self, columns: list[int]) -> dict[int, StoredColumn]:
        """Give the types of the cells that `arrange` gives."""
        stored = {}
        for column, types in self._sheet.types.of_columns(self._rows, columns).items():
            n_numbers = np.count_nonzero(types == CellType.NUMBER)
            n_percentages = self._sheet.formatting.n_percentages[self._sheet.columns[column]]
            if column in self._sources:
                types = types[self._sources[column]]
            if self._skips_hidden:
                types = types[~self._is_hidden]
            stored[column] = StoredColumn(types, is_percent=bool(2 * n_percentages > n_numbers > 0))
        return stored

    def notes(self, names: dict[int, str]) -> list[Note]:
        """Return notes on merged and hidden cells. `names` includes the hidden columns."""
        return [*self._notes_on_merged(names), *self._notes_on_hidden(names)]

    def _notes_on_merged(self, names: dict[int, str]) -> list[Note]:
        filled = [names[j] for j in sorted(self._sources) if j in names and self.has_column(j)]
        if not filled or self._options.merged:
            return []
        text = f"In {phrases.named(filled)}, each merged cell gave its value to all its rows."
        return [Note(text, "Only the first row", {"merged": "blank"})]

    def _notes_on_hidden(self, names: dict[int, str]) -> list[Note]:
        parts = []
        rows = self._rows[self._is_hidden]
        if len(rows):
            numbers = phrases.listed([f"{row + 1:,}" for row in rows.tolist()], 4)
            parts.append(f"{phrases.counted(len(rows), 'row')} ({numbers})")
        if columns := [name for j, name in names.items() if j in self._hidden_columns]:
            parts.append(f"{phrases.counted(len(columns), 'column')} ({phrases.named(columns)})")
        if not parts or self._options.hidden == "keep":
            return []
        what = f"{phrases.listed(parts)} hidden in the workbook"
        if self._skips_hidden:
            return [Note(f"Left out {what}.", "Keep hidden cells", {"hidden": "keep"})]
        return [Note(f"The table includes {what}.", "Leave out hidden cells", {"hidden": "skip"})]


def _within(places: Integers, spans: list[range]) -> Mask:
    """Mark the places, which are in ascending order, that lie in any of the spans."""
    starts = np.searchsorted(places, [span.start for span in spans])
    stops = np.searchsorted(places, [span.stop for span in spans])
    size = len(places) + 1
    depths = np.cumsum(np.bincount(starts, minlength=size) - np.bincount(stops, minlength=size))
    return depths[:-1] > 0


def _sources_of_merged(sheet: Sheet, rows: Integers) -> dict[int, Integers]:
    """For each column with a cell merged down, give the row that holds each row's value."""
    columns = {place: column for column, place in enumerate(sheet.columns)}
    sources: dict[int, Integers] = {}
    for place, span in sheet.formatting.merged:
        start, stop = np.searchsorted(rows, [span.start, span.stop])
        if place in columns and stop - start > 1 and rows[start] == span.start:
            if columns[place] not in sources:
                sources[columns[place]] = np.arange(len(rows))
            sources[columns[place]][start:stop] = start
    return sources
