"""Parses the plain numbers of a grid, a block of rows at a time, on all threads.

Only the columns that hold anything else are looked at as text.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import polars as pl

from outcrop.readers.cells.inference import Conventions
from outcrop.readers.grid import Grid
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Floats, Integers, Mask

_CELLS_PER_BLOCK = 500_000
_CELLS_SAMPLED = 20_000
_SWAP_MARKS = bytes.maketrans(b".,", b",.")
# Leading zeros, and more digits than a double holds, may be an identifier's.
_CODE = r"^(?:0[0-9]|[-+]?[0-9]{16,}(?:[.,]0*)?$)"


@dataclass(frozen=True)
class ParsedCells:
    """Holds the cells of a table's rows, with each column either as numbers or as text."""

    numbers: Floats
    """Its shape is (n_columns, n_rows). It means nothing for the columns in `texts`."""
    texts: dict[int, pl.Series]
    missing_spellings: set[str]

    def is_empty(self, column: int) -> bool:
        """Say whether every cell of a column is missing."""
        return column not in self.texts and bool(np.isnan(self.numbers[column]).all())


@dataclass(frozen=True)
class _Block:
    """Holds what parsing a block of rows gives besides its numbers."""

    texts: dict[int, pl.Series]
    not_plain: set[int]
    missing_spellings: set[str]


def parse_blocks(
    grid: Grid,
    rows: Integers,
    conventions: Conventions,
    progress: Progress,
    *,
    width: int,
    wanted_as_text: Collection[int] = (),
) -> ParsedCells:
    """Parse these rows of a grid. A column with anything but plain numbers is returned as text."""
    numbers = np.empty((width, len(rows)))
    is_text = np.isin(np.arange(width), list(wanted_as_text))
    step = max(_CELLS_PER_BLOCK // width, 1)
    spans = [slice(start, start + step) for start in range(0, max(len(rows), 1), step)]

    def parse(some_rows: Integers, into: Floats) -> _Block:
        texts, others, places = grid.parse(some_rows, is_text, conventions.decimal, into)
        if conventions.missing:
            into[np.isin(into, _codes(conventions))] = np.nan
        not_plain, missing_spellings = _parse_declined(others, places, into, conventions)
        return _Block(_columns(texts, is_text), not_plain, missing_spellings)

    def report(n_done: int) -> None:
        progress.report(0.3 + 0.5 * n_done / len(spans), "Reading")

    # A sample finds most columns of text. A stray cell elsewhere costs a second pass.
    sample = rows[:: len(rows) * width // _CELLS_SAMPLED + 1]
    not_plain = parse(sample, np.empty((width, len(sample)))).not_plain
    while True:
        is_text[list(not_plain)] = True
        blocks = map_in_threads(lambda s: parse(rows[s], numbers[:, s]), spans, progress, report)
        not_plain = set().union(*(block.not_plain for block in blocks))
        if not not_plain:
            break
    texts = {j: pl.concat([block.texts[j] for block in blocks]) for j in blocks[0].texts}
    return ParsedCells(numbers, texts, set().union(*(block.missing_spellings for block in blocks)))


def _parse_declined(
    cells: bytes, places: Integers, numbers: Floats, conventions: Conventions
) -> tuple[set[int], set[str]]:
    """Of the cells that the kernel declined, take the numbers and the missing ones.

    Return the columns that hold anything else, and the spellings of missing cells.
    """
    if not cells:
        return set(), set()
    texts = _split(cells)
    with_points = _split(cells.translate(_SWAP_MARKS)) if conventions.decimal == "," else texts
    values = with_points.cast(pl.Float64, strict=False).to_numpy()
    is_missing = texts.is_in(conventions.missing_values).to_numpy()
    is_number = ~np.isnan(values) & ~texts.str.contains(_CODE).to_numpy()
    rows, columns = np.divmod(places, len(numbers))
    numbers[columns, rows] = np.where(is_missing, np.nan, values)
    not_plain = np.unique(columns[~is_missing & ~is_number])
    return set(not_plain.tolist()), set(texts.filter(is_missing).unique())


def _codes(conventions: Conventions) -> Floats:
    """Return the spellings of a missing cell that are numbers."""
    spellings = pl.Series(conventions.missing, dtype=pl.String).str.replace(
        conventions.decimal, ".", literal=True
    )
    return spellings.cast(pl.Float64, strict=False).drop_nulls().to_numpy()


def _columns(cells: bytes, is_text: Mask) -> dict[int, pl.Series]:
    texts = _split(cells)
    columns = np.flatnonzero(is_text).tolist()
    return {j: texts.gather_every(len(columns), place) for place, j in enumerate(columns)}


def _split(cells: bytes) -> pl.Series:
    if not cells:
        return pl.Series(dtype=pl.String)
    texts: pl.Series = pl.Series([cells[:-1].decode()]).str.split("\0")[0]
    return texts
