"""The spelling of a cell that is beyond a detection limit, such as `<0.5`."""

import re
from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.table.arrays import Floats, Integers
from outcrop.table.columns import Column, NumberColumn
from outcrop.table.formatting import format_number
from outcrop.table.metadata import ColumnMeta, DetectionLimits, Limit

SIGN = r"(?:[<>]=?|[≤≥])\s*"
BELOW = "<≤"
_LIMIT = re.compile(rf"\s*({SIGN})([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?)\s*")
_AMBIGUOUS_COMMA = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


def parse_limit(text: str) -> Limit | None:
    """Read a text such as `<0.5` or `≥ 0,5`. On its own, `>1,000` could be two numbers."""
    found = _LIMIT.fullmatch(text)
    if not found or _AMBIGUOUS_COMMA.fullmatch(found[2]):
        return None
    bound = float(found[2].replace(",", "."))
    return ("<" if found[1][0] in BELOW else ">", bound) if np.isfinite(bound) else None


def format_limit(limit: Limit) -> str:
    """Write a limit as it is shown in a cell."""
    sign, bound = limit
    return f"{sign}{format_number(bound)}"


def censored_column(name: str, numbers: Floats, sides: Integers) -> NumberColumn:
    """Make a column in which a number is a limit wherever its side is -1 (below) or 1 (above)."""
    is_censored = (sides != 0) & np.isfinite(numbers)
    if not is_censored.any():
        return NumberColumn(name, numbers)
    limits = DetectionLimits(sides.astype(np.int8), numbers.copy()).only_in(is_censored)
    values = np.where(is_censored, np.nan, numbers)
    return NumberColumn(name, values, meta=ColumnMeta(limits=limits))


def distinct_limits(column: Column) -> tuple[list[Limit], Integers]:
    """List a column's limits in order, with each row's position in that list, or -1."""
    found: list[Limit] = []
    places = np.full(len(column), -1, dtype=np.int64)
    if (limits := column.meta.limits) is not None:
        for rows, is_below in [(limits.sides < 0, True), (limits.sides > 0, False)]:
            bounds, inverse = np.unique(limits.bounds[rows], return_inverse=True)
            places[rows] = len(found) + inverse
            found += [("<" if is_below else ">", bound) for bound in bounds.tolist()]
    return found, places


def notice(columns: Sequence[Column]) -> str:
    """Say how many cells of these columns are beyond a limit. Each column must have some."""
    counts = {own.name: int(np.count_nonzero(distinct_limits(own)[1] >= 0)) for own in columns}
    example = phrases.quoted(format_limit(distinct_limits(columns[0])[0][0]))
    total = sum(counts.values())
    place = phrases.named(list(counts)) if len(counts) <= 2 else f"{len(counts):,} columns"
    if total == 1:
        return f"1 cell of {place} is beyond a detection limit, and was kept as {example}."
    return (
        f"{total:,} cells of {place} are beyond a detection limit, such as {example}, and were "
        "kept that way."
    )
