"""Takes the columns of pandas and polars frames, without importing either library."""

from collections.abc import Iterable, Mapping
from typing import Any

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table import censoring
from outcrop.table.building import categories, column_from_values, in_order
from outcrop.table.columns import Column
from outcrop.table.formatting import format_number


def columns_from(source: Mapping[str, Iterable[Any]] | Any) -> tuple[list[Column], list[str]]:
    """Make the columns of a dictionary or a frame, with notices on what was assumed."""
    if _library_of(source) == "polars" and hasattr(source, "get_columns"):
        named = [(series.name, series) for series in source.get_columns()]
    elif hasattr(source, "items") and getattr(source, "ndim", 2) == 2:
        named = list(source.items())
    else:
        raise OutcropError(
            'Give the columns as a dictionary, such as {"x": [1, 2, 3]}, or as a DataFrame of '
            "pandas or polars."
        )
    notices: list[str] = []
    # In a dictionary a series is an array, and an array of numbers gives numbers.
    is_frame = bool(_library_of(source))
    columns = [
        _column_from(str(name), values, notices)
        if is_frame or not _are_coded_numbers(values)
        else column_from_values(str(name), values, notices)
        for name, values in named
    ]
    if censored := [column for column in columns if column.meta.limits is not None]:
        notices.append(censoring.notice(censored))
    return columns, notices


def _library_of(value: object) -> str:
    libraries = {own.__module__.partition(".")[0] for own in type(value).__mro__}
    return next((name for name in ("pandas", "polars") if name in libraries), "")


def _are_coded_numbers(values: Any) -> bool:
    """Say whether pandas holds numbers as unordered categories."""
    dtype: Any = getattr(values, "dtype", None)
    is_unordered = type(dtype).__name__ == "CategoricalDtype" and not dtype.ordered
    return bool(is_unordered and dtype.categories.dtype.kind in "fiu")


def _column_from(name: str, values: Any, notices: list[str]) -> Column:
    library = _library_of(values)
    dtype: Any = getattr(values, "dtype", None)
    type_name = type(dtype).__name__
    if library == "pandas" and type_name == "CategoricalDtype":
        return _categories(
            name, values.tolist(), dtype.categories.tolist(), is_ordered=bool(dtype.ordered)
        )
    if library == "polars" and type_name == "Enum":
        return _categories(name, values.to_list(), dtype.categories.to_list(), is_ordered=True)
    if library == "polars" and type_name == "Categorical":
        return categories(name, values.to_list())
    if library == "polars" and type_name == "Duration":
        values = values.dt.total_microseconds() / 1e6
        notices.append(_durations_notice(name))
    elif library == "pandas" and getattr(dtype, "kind", "") == "m" and hasattr(values, "dt"):
        values = values.dt.total_seconds()
        notices.append(_durations_notice(name))
    return column_from_values(name, values, notices)


def _categories(name: str, cells: list[Any], order: list[Any], *, is_ordered: bool) -> Column:
    """Make a column whose levels are in this order. Those that no row has are left out."""
    spellings = {level: _spelling(level) for level in order}
    found = categories(name, list(map(spellings.get, cells)))
    return in_order(found, list(spellings.values())).with_meta(is_ordered=is_ordered)


def _spelling(level: Any) -> str:
    return format_number(level) if isinstance(level, float) else str(level)


def _durations_notice(name: str) -> str:
    return f"The durations in {phrases.quoted(name)} are in seconds."
