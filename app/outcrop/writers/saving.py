"""Saving a table in the format that its file's name asks for."""

import io
from pathlib import Path

import polars as pl

from outcrop.errors import OutcropError
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, Table, dictionary
from outcrop.table.frames import as_typed_series
from outcrop.table.metadata import NO_META
from outcrop.writers.delimited import write_csv
from outcrop.writers.workbook import write_xlsx


def save_table(
    table: Table, path: Path, progress: Progress, *, for_excel: bool = False
) -> list[str]:
    """Write a table as CSV, xlsx, Parquet or for SPSS, by the ending of the file's name.

    Return sentences on whatever had to be changed to fit the format.
    """
    ending = path.suffix.lower()
    if ending == ".sav":
        from outcrop.writers.spss import write_sav  # loads pyreadstat

        return write_sav(table, path, progress)
    if ending == ".xlsx":
        write_xlsx(table, path, progress)
    elif ending == ".parquet":
        _write_parquet(table, path)
    elif ending in (".csv", ".txt", ""):
        write_csv(table, path, progress, for_excel=for_excel)
    else:
        raise OutcropError(
            f"Cannot write {path.name}: a table is saved as .csv, .xlsx, .sav or .parquet."
        )
    return []


def _with_levels(column: Column) -> pl.Series:
    series = as_typed_series(column)
    return series.cast(pl.Enum(column.levels)) if isinstance(column, CategoryColumn) else series


def _write_parquet(table: Table, path: Path) -> None:
    frame = pl.DataFrame([_with_levels(column) for column in table.columns])
    # Given the file itself, polars would turn the system's error into one of its own.
    contents = io.BytesIO()
    entries = {column.name: dictionary.entry_for(column, NO_META) for column in table.columns}
    frame.write_parquet(contents, metadata={dictionary.TITLE: dictionary.dumps(entries)})
    with replacing(path) as stream:
        stream.write(contents.getbuffer())
