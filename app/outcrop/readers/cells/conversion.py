"""A column as another kind, or with other labels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.cells.inference import Conventions, column_of_labels, infer_column
from outcrop.table import CategoryColumn, Column, DateColumn, Kind, NumberColumn
from outcrop.table.building import as_categories
from outcrop.table.frames import as_series
from outcrop.table.spelling import MICROSECONDS_IN

_MOST_CATEGORIES = 100_000
_SPREADSHEET_DAY_OF_1970 = 25_569


def as_kind(column: Column, kind: Kind) -> tuple[Column, list[str]]:
    """Also says what was assumed, and which cells did not fit."""
    if column.kind == kind:
        return column, []
    remarks: list[str] = []
    converted: Column
    if isinstance(column, NumberColumn) and kind == "date":
        converted, remarks = _numbers_as_dates(column)
    elif isinstance(column, DateColumn) and kind == "number":
        converted = NumberColumn(column.name, column.as_numbers() / MICROSECONDS_IN["D"])
        remarks = [f"{phrases.quoted(column.name)} is now days since 1 January 1970."]
    elif isinstance(column, NumberColumn) and kind == "category":
        converted = _numbers_as_categories(column)
    elif kind in ("category", "text"):
        converted = column_of_labels(column.name, _spelled(column), kind)
    else:
        inference = infer_column(column.name, _spelled(column), Conventions(), kind)
        converted, remarks = inference.column, [note.text for note in inference.notes]
        if inference.assumed_order:
            remarks.append(f"Dates such as 03/04 were read {inference.assumed_order}.")
        if inference.ambiguous_number:
            remarks.append(f"The comma of {inference.ambiguous_number} was taken for thousands.")
    return replace(converted, description=column.description, identifies=column.identifies), remarks


def relabelled(column: Column, new_labels: Mapping[str, str | None]) -> Column:
    """Of categories or text. None makes a label missing."""
    if not isinstance(column, CategoryColumn):
        labels = [new_labels.get(label, label) for label in column.values]
        return replace(column, values=np.array(labels, dtype=object))
    renamed = [new_labels.get(level, level) for level in column.levels]
    levels = tuple(dict.fromkeys(level for level in renamed if level is not None))
    places = {None: -1} | {level: code for code, level in enumerate(levels)}
    codes = np.array([*(places[level] for level in renamed), -1], dtype=np.int32)
    return replace(column, values=codes[column.values], levels=levels)


def without_codes(column: Column, codes: Sequence[str]) -> Column:
    """Cells that equal a code become missing."""
    if column.kind in ("category", "text"):
        return relabelled(column, dict.fromkeys(codes))
    typed = pl.Series(codes, dtype=pl.String)
    coded = infer_column("", typed, Conventions(), column.kind).column.values
    nothing = np.datetime64("NaT") if column.kind == "date" else np.nan
    return replace(column, values=np.where(np.isin(column.values, coded), nothing, column.values))


def _spelled(column: Column) -> pl.Series:
    if isinstance(column, NumberColumn):
        return as_series(column).cast(pl.String).str.strip_suffix(".0")
    if isinstance(column, DateColumn):
        clock = "" if column.unit == "D" else " %H:%M:%S%.f"
        return as_series(column).dt.to_string(f"%Y-%m-%d{clock}")
    return as_series(column)


def _numbers_as_categories(column: NumberColumn) -> Column:
    """In numerical order."""
    n_levels = len(np.unique(column.values[~column.missing()]))
    if n_levels > _MOST_CATEGORIES:
        raise OutcropError(
            f"{phrases.quoted(column.name)} has {n_levels:,} different values, too many for "
            "categories. Cut it into bins instead."
        )
    return as_categories(column)


def _numbers_as_dates(column: NumberColumn) -> tuple[Column, list[str]]:
    """The size of the numbers shows how they count."""
    values, numbers = column.values, as_series(column)
    usual = float(np.median(values[~column.missing()])) if column.n_missing < len(column) else 0
    if 1000 <= usual < 3000 or 1e7 <= usual < 3e7:
        meaning, rest = ("years", "0101") if usual < 3000 else ("year, month and day", "")
        dates = (_spelled(column) + rest).str.to_datetime("%Y%m%d", time_unit="us", strict=False)
    else:
        if usual < 1e5:
            meaning = "a spreadsheet's day numbers"
            milliseconds = (numbers - _SPREADSHEET_DAY_OF_1970) * 86_400e3
        else:
            meaning = f"{'' if usual < 1e11 else 'milli'}seconds since 1970"
            milliseconds = numbers * (1e3 if usual < 1e11 else 1)
        milliseconds = milliseconds.set(~milliseconds.is_between(-6e13, 2.5e14), None)
        dates = (milliseconds.round().cast(pl.Int64) * 1000).cast(pl.Datetime("us"))
    converted = DateColumn(column.name, dates.to_numpy())
    remarks = [f"The numbers in {phrases.quoted(column.name)} were taken as {meaning}."]
    if n_lost := converted.n_missing - column.n_missing:
        remarks.append(f"{phrases.counted(n_lost, 'cell')} gave no date and became missing.")
    return converted, remarks
