"""Converts a column to another kind, or gives it other labels."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.cells.inference import Conventions, column_of_labels, infer_column
from outcrop.readers.options import DateOrder
from outcrop.table import CategoryColumn, Column, DateColumn, Kind, NumberColumn
from outcrop.table.building import as_categories
from outcrop.table.censoring import distinct_limits
from outcrop.table.formatting import MICROSECONDS_IN
from outcrop.table.frames import as_series, as_typed_series

_MOST_CATEGORIES = 100_000
_SPREADSHEET_DAY_OF_1970 = 25_569
_DATE_COUNTINGS = {
    "years": "years",
    "yyyymmdd": "year, month and day",
    "days": "a spreadsheet's day numbers",
    "seconds": "seconds since 1970",
    "milliseconds": "milliseconds since 1970",
}


def as_kind(column: Column, kind: Kind, convention: str | None = None) -> tuple[Column, list[str]]:
    """Convert a column, and say what was assumed and which cells did not fit.

    `convention` is what `convention_for` gave on other rows. Without one, it is inferred.
    """
    if column.kind == kind:
        return column, []
    remarks: list[str] = []
    converted: Column
    if isinstance(column, NumberColumn) and kind == "date":
        converted, remarks = _numbers_as_dates(column, convention or _date_counting(column))
    elif isinstance(column, DateColumn) and kind == "number":
        converted = NumberColumn(column.name, column.as_numbers() / MICROSECONDS_IN["D"])
        remarks = [f"{phrases.quoted(column.name)} is now days since 1 January 1970."]
    elif isinstance(column, NumberColumn) and kind == "category":
        converted = _numbers_as_categories(column)
    elif kind in ("category", "text"):
        converted = column_of_labels(column.name, _as_text(column), kind)
    else:
        inference = infer_column(column.name, _as_text(column), _fixed(convention), kind)
        converted = inference.column
        remarks = [note.text for note in inference.notes]
        if inference.assumed_order:
            remarks.append(f"Dates such as 03/04 were read {inference.assumed_order}.")
        if inference.ambiguous_number:
            remarks.append(inference.remark_on_thousands)
    # A date is another quantity than the number that stood for it, and levels are sorted afresh.
    meta = column.meta.for_new_values() if "date" in (column.kind, kind) else column.meta
    if kind == "number":
        meta = replace(meta, limits=converted.meta.limits)
    return replace(converted, meta=replace(meta, is_ordered=False)), remarks


def convention_for(column: Column, kind: Kind) -> str | None:
    """Return what a conversion infers from the whole column, if anything.

    That is a decimal mark, an order of day and month, or a way of counting dates.
    """
    if isinstance(column, NumberColumn) and kind == "date":
        return _date_counting(column)
    if column.kind in ("category", "text") and kind in ("number", "date"):
        inference = infer_column(column.name, _as_text(column), Conventions(), kind)
        return inference.decimal or inference.proven_order or inference.assumed_order
    return None


def relabelled(column: Column, new_labels: Mapping[str, str | None]) -> Column:
    """Return a column of categories or text with new labels. None makes a label missing."""
    if not isinstance(column, CategoryColumn):
        labels = [new_labels.get(label, label) for label in column.values]
        return replace(column, values=np.array(labels, dtype=object))
    renamed = [new_labels.get(level, level) for level in column.levels]
    levels = tuple(dict.fromkeys(level for level in renamed if level is not None))
    places = {None: -1} | {level: code for code, level in enumerate(levels)}
    codes = np.array([*(places[level] for level in renamed), -1], dtype=np.int32)
    return replace(column, values=codes[column.values], levels=levels)


def without_codes(column: Column, codes: Sequence[str]) -> Column:
    """Return the column with every cell that equals one of the codes made missing."""
    if column.kind in ("category", "text"):
        return relabelled(column, dict.fromkeys(codes))
    typed = pl.Series(codes, dtype=pl.String)
    coded = infer_column("", typed, Conventions(), column.kind).column
    if isinstance(column, NumberColumn) and (limits := column.meta.limits) is not None:
        found, places = distinct_limits(column)
        unwanted = [place for place, limit in enumerate(found) if limit in coded.limits]
        remaining = limits.only_in((places >= 0) & ~np.isin(places, unwanted))
        column = column.with_meta(limits=remaining if remaining.sides.any() else None)
    nothing = np.datetime64("NaT") if column.kind == "date" else np.nan
    is_coded = np.isin(column.values, coded.values)
    return replace(column, values=np.where(is_coded, nothing, column.values))


def _fixed(convention: Any) -> Conventions:
    if convention in get_args(DateOrder):
        return Conventions(date_order=convention, date_order_is_fixed=True)
    if convention in (".", ","):
        return Conventions(decimal=convention, decimal_is_fixed=True)
    return Conventions()


def _as_text(column: Column) -> pl.Series:
    if isinstance(column, NumberColumn):
        return as_typed_series(column).cast(pl.String).str.strip_suffix(".0")
    if isinstance(column, DateColumn):
        clock = "" if column.resolution == "D" else " %H:%M:%S%.f"
        return as_series(column).dt.to_string(f"%Y-%m-%d{clock}")
    return as_series(column)


def _numbers_as_categories(column: NumberColumn) -> Column:
    """Make a category of each distinct number, in numerical order."""
    n_levels = len(np.unique(column.values[~column.missing()]))
    if n_levels > _MOST_CATEGORIES:
        raise OutcropError(
            f"{phrases.quoted(column.name)} has {n_levels:,} different values, too many for "
            "categories. Cut it into bins instead."
        )
    return as_categories(column)


def _date_counting(column: NumberColumn) -> str:
    """Tell from the size of the numbers how they count dates."""
    present = column.values[~column.missing()]
    usual = float(np.median(present)) if len(present) else 0
    if 1000 <= usual < 3000:
        return "years"
    if 1e7 <= usual < 3e7:
        return "yyyymmdd"
    if usual < 1e5:
        return "days"
    return "seconds" if usual < 1e11 else "milliseconds"


def _numbers_as_dates(column: NumberColumn, counting: str) -> tuple[Column, list[str]]:
    numbers = as_series(column)
    if counting in ("years", "yyyymmdd"):
        digits = _as_text(column) + ("0101" if counting == "years" else "")
        dates = digits.str.to_datetime("%Y%m%d", time_unit="us", strict=False)
    else:
        if counting == "days":
            milliseconds = (numbers - _SPREADSHEET_DAY_OF_1970) * 86_400e3
        else:
            milliseconds = numbers * (1e3 if counting == "seconds" else 1)
        milliseconds = milliseconds.set(~milliseconds.is_between(-6e13, 2.5e14), None)
        dates = (milliseconds.round().cast(pl.Int64) * 1000).cast(pl.Datetime("us"))
    converted = DateColumn(column.name, dates.to_numpy())
    meaning = _DATE_COUNTINGS[counting]
    remarks = [f"The numbers in {phrases.quoted(column.name)} were taken as {meaning}."]
    if n_lost := converted.n_missing - column.n_missing:
        remarks.append(f"{phrases.counted(n_lost, 'cell')} gave no date and became missing.")
    return converted, remarks
