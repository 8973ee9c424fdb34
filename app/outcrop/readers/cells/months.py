"""Tells months such as `2020-01` and `Jan-22` from other labels of the same shape."""

import re

import polars as pl

_LAST_DAY = 31
_DOTTED_MONTH = re.compile(r"(?:0[1-9]|1[0-2])\.(?:19|20)[0-9]{2}")


def are_dotted(cells: list[str]) -> bool:
    """Say whether these are months such as `01.2023`, whose zero shows that they are no numbers."""
    are_months = all(map(_DOTTED_MONTH.fullmatch, cells))
    return are_months and any(cell.startswith("0") for cell in cells)


def are_other_periods(values: pl.Series, parsed: pl.Series) -> bool:
    """Say whether these are financial years, weeks, or months among whole years."""
    strays = values.filter(parsed.is_null()).drop_nulls().unique()
    if strays.str.contains("^[0-9]{4}$").any():
        return True
    if strays.str.contains("^[0-9]{4}[-/][0-9]{2}$").sum() > 1:
        return True
    parts = values.drop_nulls().str.extract_groups("^[0-9]{2}([0-9]{2})[-/]([0-9]{2})$")
    year, ending = parts.struct.unnest().cast(pl.Int32).get_columns()
    return year.count() > 0 and bool(((year + 1) % 100 == ending).all())


def may_be_days(parsed: pl.Series) -> bool:
    """Say whether the 22 of Jan-22 may be a day: it then changes more often than the month."""
    months = parsed.drop_nulls()
    numbers = months.dt.year() % 100
    if not numbers.is_between(1, _LAST_DAY).all():
        return False
    return len(numbers.rle()) > len(months.dt.month().rle())
