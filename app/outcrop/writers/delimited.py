"""Tables as CSV: UTF-8, commas, decimal points, ISO dates, and nothing for a missing cell."""

import codecs
from pathlib import Path

import numpy as np
import polars as pl

from outcrop.files import replacing
from outcrop.progress import Progress
from outcrop.table import Column, DateColumn, NumberColumn, Table
from outcrop.table.frames import as_series

_CELLS_PER_STEP = 500_000
_FEWEST_ROWS_PER_STEP = 1_000
_CLOCKS = {
    "D": "",
    "m": "T%H:%M:%S",
    "s": "T%H:%M:%S",
    "ms": "T%H:%M:%S%.3f",
    "us": "T%H:%M:%S%.6f",
}


def write_csv(table: Table, path: Path, progress: Progress, *, for_excel: bool = False) -> None:
    """`for_excel` adds the byte-order mark without which Excel garbles accents."""
    frame = pl.DataFrame([_as_cells(column) for column in table.columns])
    # In a single column, an empty cell would be an empty line, which readers drop.
    missing = "NA" if frame.width == 1 else ""
    step = max(_CELLS_PER_STEP // max(frame.width, 1), _FEWEST_ROWS_PER_STEP)
    with replacing(path) as stream:
        stream.write(codecs.BOM_UTF8 if for_excel else b"")
        stream.write(_names_line(table, ",").encode())
        for start in range(0, table.n_rows, step):
            progress.report(start / table.n_rows, f"Writing {path.name}")
            rows = frame.slice(start, step).write_csv(include_header=False, null_value=missing)
            stream.write(rows.encode())


def as_tabbed_text(table: Table) -> str:
    """For the clipboard."""
    frame = pl.DataFrame([_as_cells(column) for column in table.columns])
    return _names_line(table, "\t") + frame.write_csv(include_header=False, separator="\t")


def _names_line(table: Table, separator: str) -> str:
    names = _kept_as_text(pl.Series(table.names, dtype=pl.String))
    return separator.join(map(_quoted, names)) + "\n"


def _as_cells(column: Column) -> pl.Series:
    series = as_series(column)
    if isinstance(column, DateColumn):
        return series.dt.to_string(f"%Y-%m-%d{_CLOCKS[column.unit]}")
    if isinstance(column, NumberColumn):
        present = column.values[~column.missing()]
        are_whole = np.all((present == np.trunc(present)) & (np.abs(present) < 2**53))
        return series.cast(pl.Int64) if are_whole else series
    return _kept_as_text(series)


def _kept_as_text(labels: pl.Series) -> pl.Series:
    """An apostrophe stops a spreadsheet from running text such as =A1 as a formula."""
    return labels.str.replace(r"(?s)^([\t\r]|\s*[-=+@].)", "'${1}")


def _quoted(name: str) -> str:
    is_plain = not any(mark in name for mark in ',"\t\r\n')
    return name if is_plain else '"' + name.replace('"', '""') + '"'
