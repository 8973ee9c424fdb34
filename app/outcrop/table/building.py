"""Columns from Python values."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table import censoring, long_integers
from outcrop.table.columns import CategoryColumn, Column, DateColumn, NumberColumn, TextColumn
from outcrop.table.formatting import format_number

_FEW_LEVELS = 20


def column_from_values(
    name: str, values: Iterable[Any], notices: list[str] | None = None
) -> Column:
    """Make a column of numbers, dates or else labels. Strings are not parsed.

    The exception is a detection limit, such as `<0.5`, in a column whose other cells are numbers.
    """
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise OutcropError(f"Column {phrases.quoted(name)} must be a list or an array of values.")
    # A plain array would lose the mask, and NumPy has no 128-bit integers.
    is_int128 = str(getattr(values, "dtype", "")).endswith("Int128")
    if isinstance(values, np.ma.MaskedArray) or is_int128:
        values = _exact_cells(values)
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise _not_one_dimensional(name)
        if array.dtype.kind in "fiu":
            numbers = array.astype(np.float64)
            is_float_array = isinstance(values, np.ndarray) and array.dtype.kind == "f"
            if is_float_array or not (np.abs(numbers) >= long_integers.EXACT_LIMIT).any():
                return NumberColumn(name, numbers)
            values = _exact_cells(values)
        elif array.dtype.kind == "M":
            return DateColumn(name, array.astype("datetime64[us]"))
        else:
            values = array.tolist()
    return _column_from_cells(name, values, notices)


def _column_from_cells(name: str, values: Iterable[Any], notices: list[str] | None) -> Column:
    """Make a column of the kind that the types of its Python cells call for."""
    cells = [None if _is_missing(cell) else cell for cell in values]
    types = {type(cell) for cell in cells if cell is not None}
    if any(issubclass(found, list | tuple | dict | set | np.ndarray) for found in types):
        raise _not_one_dimensional(name)
    if bool not in types and all(issubclass(found, Real | Decimal) for found in types):
        if not _has_long_integers(cells, types):
            return NumberColumn(name, np.array(cells, dtype=np.float64))
        if notices is not None:
            notices.append(long_integers.notice(name))
        cells = [int(cell) if cell is not None and _is_whole(cell) else cell for cell in cells]
    elif all(issubclass(found, date | np.datetime64) for found in types):
        return DateColumn(name, np.array([in_utc(cell) for cell in cells], "datetime64[us]"))
    elif censored := _numbers_with_limits(name, cells, types):
        return censored
    return column_from_labels(name, [_as_label(cell) for cell in cells])


def _not_one_dimensional(name: str) -> OutcropError:
    return OutcropError(f"Column {phrases.quoted(name)} must have one value for each row.")


def column_from_labels(name: str, labels: Sequence[str | None]) -> Column:
    """Make a column of categories if the labels repeat, and otherwise one of text."""
    levels = set(labels) - {None}
    n_present = len(labels) - labels.count(None)
    if are_categories(len(levels), n_present):
        return categories(name, labels)
    return TextColumn(name, np.array(labels, dtype=object))


def categories(name: str, labels: Sequence[str | None]) -> CategoryColumn:
    """Make a column of categories, with its levels in natural order."""
    levels = sorted((label for label in set(labels) if label is not None), key=natural_order)
    codes = {None: -1} | {level: code for code, level in enumerate(levels)}
    return CategoryColumn(
        name, np.fromiter(map(codes.__getitem__, labels), np.int32, len(labels)), tuple(levels)
    )


def as_categories(column: Column) -> CategoryColumn:
    """Turn each distinct value of a column into a level, spelled as people see it."""
    if isinstance(column, CategoryColumn):
        return column
    if isinstance(column, TextColumn):
        return categories(column.name, column.to_list())
    limits, limit_places = censoring.distinct_limits(column)
    n_below = sum(sign == "<" for sign, _ in limits)
    exact = np.flatnonzero(~column.missing() & (limit_places < 0))
    _, firsts, places = np.unique(column.values[exact], return_index=True, return_inverse=True)
    codes = np.where(limit_places < n_below, limit_places, limit_places + len(firsts))
    codes[exact] = places + n_below
    levels = list(map(censoring.format_limit, limits))
    levels[n_below:n_below] = map(column.format_cell, exact[firsts].tolist())
    return CategoryColumn(column.name, codes.astype(np.int32), tuple(levels))


def in_order(column: CategoryColumn, order: Sequence[str]) -> CategoryColumn:
    """Put the levels in this order. Those that `order` does not name come last."""
    present = set(column.levels)
    levels = [level for level in dict.fromkeys([*order, *column.levels]) if level in present]
    place = {level: code for code, level in enumerate(levels)}
    codes = np.array([*(place[level] for level in column.levels), -1], dtype=np.int32)
    return replace(column, values=codes[column.values], levels=tuple(levels))


def are_categories(n_distinct: int, n_present: int) -> bool:
    """Say whether labels repeat enough to be categories, and not names or remarks."""
    return 2 * n_distinct <= n_present or n_distinct <= min(_FEW_LEVELS, n_present - 1)


def natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """Return a sort key that puts `site 9` before `site 10`."""
    parts = re.split(r"([0-9]+)", label.casefold())
    digits = [part.lstrip("0") for part in parts]
    key = [(len(digits[i]), digits[i]) if i % 2 else (0, part) for i, part in enumerate(parts)]
    return key, label


def in_utc(moment: Any) -> Any:
    """Convert a time with a zone to UTC, and drop the zone. Leave anything else as it is."""
    if isinstance(moment, datetime) and moment.tzinfo is not None:
        return moment.astimezone(UTC).replace(tzinfo=None)
    return moment


def _numbers_with_limits(name: str, cells: list[Any], types: set[type]) -> NumberColumn | None:
    """Make a column of numbers if there are some, and every other cell is a detection limit."""
    others = {found for found in types if not issubclass(found, str)}
    if not others or bool in others or not all(issubclass(own, Real | Decimal) for own in others):
        return None
    sides = np.zeros(len(cells), dtype=np.int64)
    numbers = list(cells)
    for row, cell in enumerate(cells):
        if isinstance(cell, str):
            if (limit := censoring.parse_limit(cell)) is None:
                return None
            sign, bound = limit
            sides[row] = -1 if sign == "<" else 1
            numbers[row] = bound
    return censoring.censored_column(name, np.array(numbers, dtype=np.float64), sides)


def _exact_cells(values: Any) -> list[Any]:
    """List a series by its own method: through NumPy, a missing cell makes integers floats."""
    for method in ("to_list", "tolist", "to_pylist"):
        if hasattr(values, method):
            return list(getattr(values, method)())
    return list(np.asarray(values))


def _has_long_integers(cells: list[Any], types: set[type]) -> bool:
    if all(issubclass(found, float | np.floating) for found in types):
        return False
    present = (cell for cell in cells if cell is not None)
    numbers = [cell.item() if isinstance(cell, np.generic) else cell for cell in present]
    limit = long_integers.EXACT_LIMIT
    large = [int(cell) for cell in numbers if not -limit < cell < limit and _is_whole(cell)]
    if not large:
        return False
    return long_integers.need_labels(large, has_fractions=not all(map(_is_whole, numbers)))


def _is_whole(cell: Any) -> bool:
    return isinstance(cell, Integral) or (math.isfinite(cell) and bool(cell == int(cell)))


def _is_missing(cell: Any) -> bool:
    if isinstance(cell, np.ndarray):
        return False
    try:
        return cell is None or bool(cell != cell)
    except TypeError:  # pandas.NA refuses to say
        return True


def _as_label(cell: Any) -> str | None:
    if cell is None:
        return None
    return format_number(float(cell)) if isinstance(cell, float) else str(cell)
