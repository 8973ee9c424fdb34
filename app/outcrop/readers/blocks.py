"""The quick way through a grid: plain numbers are parsed a block of rows at a time, on all threads.

Only the columns that hold anything else are looked at as text.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import polars as pl

from outcrop.progress import Progress
from outcrop.readers.cells.inference import Conventions
from outcrop.readers.grid import Grid
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.threads import map_in_threads

_CELLS_PER_BLOCK = 120_000
_SWAP_MARKS = bytes.maketrans(b".,", b",.")


@dataclass(frozen=True)
class Contents:
    numbers: Floats
    """(n_columns, n_rows); meaningless for the columns in `texts`."""
    texts: dict[int, pl.Series]
    missing_spellings: set[str]

    def is_empty(self, column: int) -> bool:
        return column not in self.texts and bool(np.isnan(self.numbers[column]).all())


@dataclass(frozen=True)
class _Block:
    texts: dict[int, pl.Series]
    spellings: set[tuple[int, str]]
    """Of missing cells, with their columns."""


def parse_blocks(
    grid: Grid,
    rows: Integers,
    width: int,
    conventions: Conventions,
    progress: Progress,
    wanted_as_text: Collection[int] = (),
) -> Contents:
    numbers = np.empty((width, len(rows)))
    step = max(_CELLS_PER_BLOCK // width, 1)
    spans = [slice(start, start + step) for start in range(0, max(len(rows), 1), step)]

    def parse(span: slice) -> _Block:
        cells = grid.cells(rows[span], width)
        texts = _split(cells)
        values, is_plain, spellings = _plain_numbers(cells, texts, width, conventions)
        numbers[:, span] = values.reshape(-1, width).T
        others = np.flatnonzero(~is_plain.reshape(-1, width).all(axis=0)).tolist()
        return _Block(_columns(texts, width, {*others, *wanted_as_text}), spellings)

    def report(n_done: int) -> None:
        progress.report(0.3 + 0.5 * n_done / len(spans), "Reading")

    blocks = map_in_threads(parse, spans, progress, report)
    text_columns = set().union(*(block.texts for block in blocks))

    def complete(index: int) -> None:
        # A stray cell in one block makes the whole column a matter for text.
        if lacking := text_columns - blocks[index].texts.keys():
            texts = _split(grid.cells(rows[spans[index]], width))
            blocks[index].texts.update(_columns(texts, width, lacking))

    map_in_threads(complete, range(len(blocks)), progress)
    return Contents(
        numbers,
        {j: pl.concat([block.texts[j] for block in blocks], rechunk=False) for j in text_columns},
        {cell for block in blocks for j, cell in block.spellings if j not in text_columns},
    )


def _split(cells: bytes) -> pl.Series:
    if not cells:
        return pl.Series(dtype=pl.String)
    return pl.Series([cells[:-1].decode()]).str.split("\0")[0]  # type: ignore[no-any-return]


def _columns(texts: pl.Series, width: int, which: set[int]) -> dict[int, pl.Series]:
    return {column: texts.gather_every(width, column) for column in which}


def _plain_numbers(
    cells: bytes, texts: pl.Series, width: int, conventions: Conventions
) -> tuple[Floats, Mask, set[tuple[int, str]]]:
    """Also says which cells are plain numbers or missing, and how the missing are spelled."""
    with_points = _split(cells.translate(_SWAP_MARKS)) if conventions.decimal == "," else texts
    values = with_points.cast(pl.Float64, strict=False).to_numpy(writable=True)
    lengths = texts.str.len_bytes().to_numpy().astype(np.int64)
    starts = np.cumsum(lengths + 1) - lengths - 1
    codes = np.frombuffer(cells, dtype=np.uint8)

    # Leading zeros, and more digits than a double holds, may be an identifier's.
    zero_led = np.flatnonzero((codes[starts] == ord("0")) & (lengths > 1))
    is_plain = (lengths == 0) | (np.abs(values) < 2**53)
    is_plain[zero_led[codes[starts[zero_led] + 1] - ord("0") < 10]] = False

    suspects = np.arange(len(values)) if conventions.missing else np.flatnonzero(~is_plain)
    gaps = suspects[texts.gather(suspects).is_in(conventions.missing_values).to_numpy()]
    values[gaps], is_plain[gaps] = np.nan, True
    gaps = gaps[lengths[gaps] > 0]
    spelled = pl.DataFrame({"column": gaps % width, "cell": texts.gather(gaps)})
    return values, is_plain, set(spelled.unique().iter_rows())
