"""Tables as CSV: UTF-8, commas, decimal points, ISO dates, and nothing for a missing cell."""

import codecs
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import Column, DateColumn, NumberColumn, Table, formula_guard
from outcrop.table.frames import as_typed_series

_CELLS_PER_STEP = 500_000
_FEWEST_ROWS_PER_STEP = 1_000
_LIKELY_SEPARATORS = ",;|\t"
_CLOCKS = {
    "D": "",
    "m": "T%H:%M:%S",
    "s": "T%H:%M:%S",
    "ms": "T%H:%M:%S%.3f",
    "us": "T%H:%M:%S%.6f",
}


def write_csv(table: Table, path: Path, progress: Progress, *, for_excel: bool = False) -> None:
    """Write a table as CSV. `for_excel` adds the byte-order mark that Excel needs for accents."""
    with replacing(path) as stream:
        stream.write(codecs.BOM_UTF8 if for_excel else b"")
        for fraction, lines in _blocks_of_lines(table, ","):
            progress.report(fraction, f"Writing {path.name}")
            stream.write(lines.encode())


def as_tabbed_text(table: Table, decimal: str = ".") -> str:
    """Write a table with tabs between its cells, for the clipboard."""
    return "".join(lines for _, lines in _blocks_of_lines(table, "\t", decimal))


def _blocks_of_lines(
    table: Table, separator: str, decimal: str = "."
) -> Iterator[tuple[float, str]]:
    """Yield the names and then the rows, each block with the share of rows before it."""
    is_single = len(table.columns) == 1
    # A reader could take any likely mark for the separator, unless it sees tabs.
    marks = separator if separator == "\t" and not is_single else _LIKELY_SEPARATORS
    # In a single column, an empty cell would be an empty line, which readers drop.
    missing = "NA" if is_single else ""
    names = _as_fields(pl.Series(table.names, dtype=pl.String), _LIKELY_SEPARATORS)
    yield 0, separator.join(names) + "\n"
    frame = pl.DataFrame([_as_cells(column, marks, decimal) for column in table.columns])
    step = max(_CELLS_PER_STEP // max(frame.width, 1), _FEWEST_ROWS_PER_STEP)
    for start in range(0, table.n_rows, step):
        lines = frame.slice(start, step).write_csv(
            include_header=False, separator=separator, null_value=missing, quote_style="never"
        )
        yield start / table.n_rows, lines


def _as_cells(column: Column, marks: str, decimal: str) -> pl.Series:
    series = as_typed_series(column)
    if isinstance(column, DateColumn):
        return series.dt.to_string(f"%Y-%m-%d{_CLOCKS[column.resolution]}")
    if isinstance(column, NumberColumn):
        present = column.values[~column.missing()]
        are_whole = np.all((present == np.trunc(present)) & (np.abs(present) < 2**53))
        if are_whole:
            return series.cast(pl.Int64)
        if decimal == ".":
            return series
        return series.cast(pl.String).str.replace(".", decimal, literal=True)
    return _as_fields(series, marks)


def _as_fields(texts: pl.Series, marks: str) -> pl.Series:
    """Guard the texts, and quote those that hold one of `marks` or could be misread otherwise.

    An apostrophe at the end of a cell could pass for a closing quote.
    """
    texts = formula_guard.guard(texts)
    needs_quotes = texts.str.contains(rf"""["\r\n{marks}]|'(?:[{_LIKELY_SEPARATORS}]|$)|^$""")
    if not needs_quotes.any():
        return texts
    quoted = '"' + texts.str.replace_all('"', '""', literal=True) + '"'
    return quoted.zip_with(needs_quotes, texts).alias(texts.name)
