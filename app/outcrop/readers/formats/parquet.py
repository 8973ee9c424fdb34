"""Parquet."""

import io
from dataclasses import replace

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.cells.inference import column_of_labels, note_on_long_integers
from outcrop.readers.cells.numbers import has_long_integers
from outcrop.readers.declared import in_order
from outcrop.readers.formats.foreign import explaining_failure
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.readers.worker import allow_cells
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table
from outcrop.table.long_integers import EXACT_LIMIT


def read(file: File, options: Options, progress: Progress) -> Reading:
    if not file.data.endswith(b"PAR1"):
        raise OutcropError("It is a Parquet file that is cut short. Copy or save it again.")
    with explaining_failure("a Parquet file"):
        scan = pl.scan_parquet(io.BytesIO(file.data))
        schema = scan.collect_schema()
        n_rows = scan.select(pl.len()).collect().item()
        limits.check_shape(n_rows, len(schema))
        allow_cells(n_rows * len(schema), progress)
        nested = [name for name, dtype in schema.items() if dtype.is_nested()]
        frame = scan.drop(nested).collect()
        names, notes = usable_names(frame.columns)
        columns: list[Column] = []
        for name, series in zip(names, frame.get_columns(), strict=True):
            progress.report(len(columns) / len(names), "Reading")
            columns.append(_column(name, series, notes))
    if nested:
        notes.append(Note(f"Left out {phrases.named(nested)}, whose cells are lists or records."))
    if not columns:
        raise OutcropError("It has no column with a single value in each cell.")
    return Reading(Table(columns), ["Parquet"], notes)


def _column(name: str, series: pl.Series, notes: list[Note]) -> Column:
    dtype = series.dtype
    if isinstance(dtype, pl.Duration):
        notes.append(Note(f"The durations in {phrases.quoted(name)} are in seconds."))
        return NumberColumn(name, (series.dt.total_microseconds() / 1e6).to_numpy())
    if dtype in (pl.Date, pl.Datetime):
        if isinstance(dtype, pl.Datetime) and dtype.time_zone not in (None, "UTC"):
            notes.append(Note(f"The times in {phrases.quoted(name)} had a zone, and are now UTC."))
        dates = series.cast(pl.Datetime("us"))
        dates = pl.select(pl.when(dates.dt.year().is_between(1, 9999)).then(dates)).to_series()
        if n_lost := dates.null_count() - series.null_count():
            cells = phrases.counted(n_lost, "date")
            notes.append(
                Note(f"{cells} in {phrases.quoted(name)} beyond the calendar became missing.")
            )
        return DateColumn(name, dates.to_numpy())
    if dtype.is_numeric():
        numbers = series.cast(pl.Float64)
        if not dtype.is_float() and (numbers.abs() >= EXACT_LIMIT).any():
            labels = series.cast(pl.String).str.replace(r"\.0*$", "")
            if dtype.is_integer() or has_long_integers(labels, "."):
                notes.append(note_on_long_integers(name))
                return column_of_labels(name, labels)
        column = NumberColumn(name, numbers.to_numpy())
        return replace(column, digits=7) if dtype == pl.Float32 else column
    if dtype in (pl.Enum, pl.Categorical):
        labelled = column_of_labels(name, _as_text(series), "category")
        assert isinstance(labelled, CategoryColumn)
        return in_order(labelled, tuple(dtype.categories) if isinstance(dtype, pl.Enum) else ())
    return column_of_labels(name, _as_text(series))


def _as_text(series: pl.Series) -> pl.Series:
    try:
        text = series.cast(pl.String)
    except (pl.exceptions.ComputeError, pl.exceptions.InvalidOperationError):
        text = series.bin.encode("hex")  # bytes that are not text
    return text.set(text == "", None)
