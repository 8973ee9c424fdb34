"""Keeps apart the surplus cells of a few very long rows, so that they do not widen every row."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.readers.grid import Grid
from outcrop.readers.options import Note
from outcrop.table.arrays import Integers, Mask

# A row is overlong at this many times the mean reach, which bounds the padding of the others.
_OVERLONG_RATIO = 20
# Unnamed columns are kept up to this many, or as many as the table has without them.
_FEW_COLUMNS = 20


@dataclass(frozen=True)
class SparseColumn:
    """Holds a column that only a few overlong rows reach."""

    name: str
    cells: dict[int, str]
    """The filled cells, by their row in the table."""

    def as_texts(self, n_rows: int) -> pl.Series:
        """Return a cell for every row, empty where the row does not reach the column."""
        texts = pl.repeat("", n_rows, eager=True)
        return texts.scatter(list(self.cells), list(self.cells.values())) if self.cells else texts


def lone_long_rows(grid: Grid, rows: Integers) -> Integers:
    """Find the overlong rows that are not part of a run, as a wide table below a preamble is."""
    n_used = grid.n_used[rows]
    places = np.flatnonzero(n_used > _longest_usual(n_used))
    padded = np.pad(n_used, 1)
    longer_neighbour = np.maximum(padded[places], padded[places + 2])
    is_lone: Mask = 2 * longer_neighbour < n_used[places]
    return rows[places[is_lone]]


def usual_width(n_used: Integers, names: list[str]) -> int:
    """Count the columns that rows of usual length reach, or that are mostly named."""
    longest = _longest_usual(n_used)
    if len(names) <= longest:
        return len(names)
    named = np.flatnonzero([bool(name) for name in names]) + 1
    mostly_named = named[named <= 2 * np.arange(1, len(named) + 1)]
    return int(max(n_used[n_used <= longest].max(initial=1), mostly_named.max(initial=1)))


def find_surplus_columns(
    grid: Grid, rows: Integers, names: list[str], width: int
) -> tuple[list[SparseColumn], list[Note]]:
    """Collect the columns beyond `width` that have a name or a filled cell.

    If very many have no name, their cells are left out, and the note says so.
    """
    cells: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for place in np.flatnonzero(grid.n_used[rows] > width).tolist():
        for column, cell in enumerate(grid.row(int(rows[place]))[width:], width):
            if cell:
                cells[column][place] = cell
    kept = {column for column in range(width, len(names)) if names[column]}
    unnamed = sorted(cells.keys() - kept)
    notes = []
    if len(unnamed) <= max(_FEW_COLUMNS, width):
        kept.update(unnamed)
    else:
        notes.append(_note_on_left_out(grid, rows, [cells[column] for column in unnamed], width))
    return [SparseColumn(names[column], cells[column]) for column in sorted(kept)], notes


def _longest_usual(n_used: Integers) -> int:
    return _OVERLONG_RATIO * int(n_used.sum(dtype=np.int64)) // max(len(n_used), 1)


def _note_on_left_out(
    grid: Grid, rows: Integers, columns: list[dict[int, str]], width: int
) -> Note:
    places = {place for cells in columns for place in cells}
    first = min(places)
    example = " ".join(cells[first] for cells in columns if first in cells)
    return Note(
        f"Left out {phrases.counted(sum(map(len, columns)), 'cell')} beyond column {width:,}, in "
        f"{phrases.counted(len(places), grid.row_noun)} far longer than the rest, from "
        f"{grid.place_of(int(rows[first]))}: {phrases.quoted(example)}."
    )
