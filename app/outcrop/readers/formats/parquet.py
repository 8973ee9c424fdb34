"""Reads Parquet, with what Arrow and pandas record in it about the columns."""

import io
import json
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.cells import censored
from outcrop.readers.cells.inference import (
    Conventions,
    column_of_labels,
    infer_column,
    note_on_long_integers,
    with_limits_parsed,
)
from outcrop.readers.cells.numbers import has_long_integers
from outcrop.readers.formats import times
from outcrop.readers.formats.byte_strings import decode_strings
from outcrop.readers.formats.library_errors import explaining_failure
from outcrop.readers.formats.pandas_periods import period_starts
from outcrop.readers.formats.parquet_dictionaries import read_dictionaries
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.ordering.inference import OrderInference
from outcrop.readers.source import File
from outcrop.readers.units import with_unit_from_heading
from outcrop.readers.worker import allow_cells
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table, dictionary
from outcrop.table.building import as_categories, in_order, natural_order
from outcrop.table.long_integers import EXACT_LIMIT

_TICKS_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}
_CALENDAR_DAYS = (-719_162, 2_932_897)
"""The first day of the year 1 and of the year 10000, counted from 1970."""
_CONTROL_CODE = re.compile(rb"[\0-\x08\x0e-\x1f]")


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read the columns of a Parquet file that have a single value in each cell."""
    if not file.data.endswith(b"PAR1"):
        raise OutcropError("It is a Parquet file that is cut short. Copy or save it again.")
    with explaining_failure("a Parquet file"):
        frame, omissions = _load(file.data, progress)
        names, notes = usable_names(frame.columns)
        converter = _SeriesConverter(options, file.data)
        columns: list[Column] = []
        for name, series in zip(names, frame.get_columns(), strict=True):
            progress.report(len(columns) / len(names), "Reading")
            columns.append(converter.described(name, series))
    if not columns:
        raise OutcropError("It has no column with a single readable value in each cell.")
    notes += [*converter.notes(), *censored.notes_on(columns), *omissions]
    return Reading(Table(columns), ["Parquet"], notes, Options(encoding=converter.encoding))


def _load(data: bytes, progress: Progress) -> tuple[pl.DataFrame, list[Note]]:
    """Load the columns that a table can hold, and say which were left out."""
    scan = pl.scan_parquet(io.BytesIO(data))
    schema = scan.collect_schema()
    n_rows = scan.select(pl.len()).collect().item()
    limits.check_shape(n_rows, len(schema))
    allow_cells(n_rows * len(schema), progress)
    notes = []
    if nested := [name for name, dtype in schema.items() if _storage(dtype).is_nested()]:
        notes.append(Note(f"Left out {phrases.named(nested)}, whose cells are lists or records."))
    flat = [index for index, name in enumerate(schema) if name not in nested]
    frame = _collect_if_utf8(scan, flat)
    if frame is not None:
        return frame, notes
    valid = [index for index in flat if _collect_if_utf8(scan, [index]) is not None]
    invalid = [schema.names()[index] for index in sorted(set(flat) - set(valid))]
    notes.append(Note(f"Left out {phrases.named(invalid)}, whose text is not valid UTF-8."))
    return scan.select(pl.nth(valid)).collect(), notes


def _collect_if_utf8(scan: pl.LazyFrame, indices: list[int]) -> pl.DataFrame | None:
    try:
        return scan.select(pl.nth(indices)).collect()
    except pl.exceptions.ComputeError as error:
        if "invalid UTF-8" in str(error):
            return None
        raise


def _storage(dtype: Any) -> Any:
    """Return the type that an Arrow extension is stored as. Older polars gives only that."""
    return dtype.ext_storage() if hasattr(dtype, "ext_storage") else dtype


def _pandas_categoricals(metadata: dict[str, str]) -> dict[str, bool]:
    """Say, for each column that pandas held as categories, whether they were ordered."""
    try:
        columns = json.loads(metadata["pandas"])["columns"]
        return {
            column["name"]: column["metadata"]["ordered"]
            for column in columns
            if column["pandas_type"] == "categorical"
        }
    except (KeyError, TypeError, ValueError):
        return {}


class _SeriesConverter:
    """Builds columns, and gathers what was assumed into one note of each kind."""

    def __init__(self, options: Options, data: bytes) -> None:
        self.encoding: str | None = None
        """Set if any bytes had to be decoded."""
        self._options = options
        metadata = pl.read_parquet_metadata(io.BytesIO(data))
        self._pandas_categoricals = _pandas_categoricals(metadata)
        self._dictionaries = read_dictionaries(data, self._pandas_categoricals)
        self._long_integer_notes: list[Note] = []
        self._encoding_notes: list[Note] = []
        self._parsing_notes: list[Note] = []
        self._order = OrderInference()
        self._entries = dictionary.loads(metadata.get(dictionary.TITLE, ""))
        self._durations: list[str] = []
        self._periods: list[str] = []
        self._unknown_periods: list[str] = []
        self._zoned: list[str] = []
        self._cut_to_microseconds: list[str] = []
        self._unordered: list[str] = []
        self._n_impossible_dates: dict[str, int] = {}

    def described(self, name: str, series: pl.Series) -> Column:
        """Make a column with its metadata, which needs no guess if Outcrop wrote the file."""
        entry = self._entries.get(series.name)
        if entry is None or name in self._options.kinds:
            return with_unit_from_heading(self.build(name, series))
        if series.dtype == pl.String and entry["kind"] == "number":
            column = infer_column(name, series, Conventions(decimal_is_fixed=True), "number").column
        elif series.dtype == pl.String and entry["kind"] == "text":
            column = column_of_labels(name, self._as_text(series), "text")
        elif isinstance(series.dtype, pl.Enum):
            column = self._as_categories(name, series, tuple(series.dtype.categories))
        else:
            column = self.build(name, series)
        return dictionary.with_entry(column, entry) if column.kind == entry["kind"] else column

    def build(self, name: str, series: pl.Series) -> Column:
        dtype: Any = series.dtype
        if hasattr(dtype, "ext_storage"):
            return self._extension(name, series.ext.storage(), dtype)
        if isinstance(dtype, pl.Duration):
            self._durations.append(name)
            seconds = series.to_physical().to_numpy() / _TICKS_PER_SECOND[dtype.time_unit]
            return times.duration_column(name, seconds, self._options)
        if dtype in (pl.Date, pl.Datetime):
            return self._dates(name, series)
        if dtype.is_numeric():
            return self._numbers(name, series)
        if dtype in (pl.Enum, pl.Categorical):
            return self._categories(name, series)
        column = column_of_labels(name, self._as_text(series))
        if name not in self._options.kinds:
            column, notes = with_limits_parsed(column)
            self._parsing_notes += notes
        return self._order.by_wording(column)

    def notes(self) -> list[Note]:
        notes = [
            *self._long_integer_notes,
            *self._encoding_notes,
            *self._parsing_notes,
            *self._order.notes(),
            *times.notes_on_durations(self._durations, self._options),
            *times.notes_on_periods(self._periods),
            *times.notes_on_zones(self._zoned),
            *times.notes_on_impossible_dates(self._n_impossible_dates),
        ]
        for names, text in [
            (self._unknown_periods, "The periods in {} were kept as the numbers that are stored."),
            (self._cut_to_microseconds, "The times in {} were cut to whole microseconds."),
            (self._unordered, "The categories of {} are sorted by name, not in the file's order."),
        ]:
            if names:
                notes.append(Note(text.format(phrases.named(names))))
        return notes

    def _extension(self, name: str, stored: pl.Series, dtype: Any) -> Column:
        if dtype.ext_name() == "arrow.bool8":
            return self.build(name, stored != 0)
        if dtype.ext_name() != "pandas.period":
            return self.build(name, stored)
        frequency = json.loads(dtype.ext_metadata())["freq"]
        starts = period_starts(stored.cast(pl.Float64).to_numpy(), frequency)
        if starts is None:
            self._unknown_periods.append(name)
            return self.build(name, stored)
        self._periods.append(name)
        return self._counting_losses(DateColumn(name, starts), stored)

    def _dates(self, name: str, series: pl.Series) -> Column:
        dtype = series.dtype
        ticks = series.to_physical()
        days = ticks
        if isinstance(dtype, pl.Datetime):
            days = ticks // (86_400 * _TICKS_PER_SECOND[dtype.time_unit])
            if dtype.time_zone not in (None, "UTC"):
                self._zoned.append(name)
            if dtype.time_unit == "ns" and (ticks % 1000 != 0).any():
                self._cut_to_microseconds.append(name)
        # Before the cast, in which a wild count could overflow into the calendar.
        is_possible = days.is_between(*_CALENDAR_DAYS, closed="left")
        dates = pl.select(pl.when(is_possible).then(series)).to_series().cast(pl.Datetime("us"))
        return self._counting_losses(DateColumn(name, dates.to_numpy()), series)

    def _counting_losses(self, column: DateColumn, stored: pl.Series) -> Column:
        self._n_impossible_dates[column.name] = column.n_missing - stored.null_count()
        return column

    def _numbers(self, name: str, series: pl.Series) -> Column:
        dtype = series.dtype
        numbers = series.cast(pl.Float64)
        if not dtype.is_float() and (numbers.abs() >= EXACT_LIMIT).any():
            labels = series.cast(pl.String).str.replace(r"\.0*$", "")
            if dtype.is_integer() or has_long_integers(labels, "."):
                self._long_integer_notes.append(note_on_long_integers(name))
                return column_of_labels(name, labels)
        column = NumberColumn(name, numbers.to_numpy())
        if series.name in self._pandas_categoricals and name not in self._options.kinds:
            return as_categories(column).with_meta(
                is_ordered=self._pandas_categoricals[series.name]
            )
        return replace(column, digits=7) if dtype == pl.Float32 else column

    def _categories(self, name: str, series: pl.Series) -> Column:
        column = self._as_categories(name, series, ())
        is_ordered = self._pandas_categoricals.get(series.name, False)
        order = self._dictionaries.get(series.name, ())
        if isinstance(series.dtype, pl.Enum):
            order = tuple(series.dtype.categories)
            # An Enum is also the usual way to store any fixed set of labels, sorted by name.
            is_sorted = list(order) in (sorted(order), sorted(order, key=natural_order))
            is_ordered = self._pandas_categoricals.get(series.name, not is_sorted)
        if not set(column.levels) <= set(order):
            if is_ordered:
                self._unordered.append(name)
                return column
            return self._order.by_wording(column)
        column = in_order(column, order)
        if is_ordered:
            return column.with_meta(is_ordered=True)
        return self._order.by_declared_order(column, order)

    def _as_categories(self, name: str, series: pl.Series, order: Sequence[str]) -> CategoryColumn:
        column = column_of_labels(name, self._as_text(series), "category")
        assert isinstance(column, CategoryColumn)
        return in_order(column, order) if order else column

    def _as_text(self, series: pl.Series) -> pl.Series:
        try:
            text = series.cast(pl.String)
        except (pl.exceptions.ComputeError, pl.exceptions.InvalidOperationError):
            text = self._decode(series)
        return text.set(text == "", None)

    def _decode(self, series: pl.Series) -> pl.Series:
        """Read bytes that are not UTF-8 as text in another encoding, or else as hexadecimal."""
        sample = b"".join(series.drop_nulls().head(1000))
        is_mostly_ascii = 2 * sum(byte < 128 for byte in sample) > len(sample)
        if _CONTROL_CODE.search(sample) or not (is_mostly_ascii or self._options.encoding):
            return series.bin.encode("hex")
        cells = series.to_list()
        foreign = {cell for cell in cells if cell and not cell.isascii()}
        decoding = decode_strings(foreign, chosen=self._options.encoding)
        self.encoding = decoding.encoding
        self._encoding_notes = self._encoding_notes or decoding.notes
        texts = [(decoding.texts.get(cell) or cell.decode()) if cell else None for cell in cells]
        return pl.Series(texts, dtype=pl.String)
