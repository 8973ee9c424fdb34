"""Finds the cells among numbers that are beyond a detection limit, such as `<0.5`."""

import re
from collections.abc import Iterable

import numpy as np
import polars as pl

from outcrop.readers.cells import numbers
from outcrop.readers.options import Note, note_offering_text
from outcrop.table import Column, censoring
from outcrop.table.arrays import Integers

_SIGN = re.compile(censoring.SIGN)


def is_limit(cell: str) -> bool:
    """Say whether a cell is a number after a sign such as `<`."""
    sign = _SIGN.match(cell)
    return sign is not None and bool(numbers.decimals_that_fit(cell[sign.end() :]))


def without_sign(cell: str) -> str:
    """Return the number of a cell that is a limit, and any other cell as it is."""
    return _SIGN.sub("", cell, count=1) if is_limit(cell) else cell


def split_signs(cells: pl.Series) -> tuple[pl.Series, Integers] | None:
    """Return the cells without their signs, and each one's side: -1, 0 or 1. None if all are 0."""
    has_sign = cells.str.contains(f"^{censoring.SIGN}").fill_null(False)
    if not has_sign.any():
        return None
    is_below = cells.str.contains(f"^[{censoring.BELOW}]").fill_null(False)
    sides = np.where(is_below.to_numpy(), -1, has_sign.to_numpy())
    return cells.str.replace(f"^{censoring.SIGN}", ""), sides


def are_bands(parsed: pl.Series, sides: Integers) -> bool:
    """Say whether the signs mark bands, as `<50` and `≥50` do, and not failed measurements.

    With no exact number in a column, its limits must be on one side, and be one or be fractions.
    """
    is_number = parsed.is_not_null().to_numpy()
    if (is_number & (sides == 0)).any():
        return False
    bounds = parsed.drop_nulls().unique().to_numpy()
    are_round = len(bounds) > 1 and bool((bounds == np.trunc(bounds)).all())
    return are_round or len(np.unique(sides[is_number])) > 1


def notes_on(columns: Iterable[Column]) -> list[Note]:
    """Return one note on all the cells that are beyond a limit, if there are any."""
    censored = [column for column in columns if column.meta.limits is not None]
    if not censored:
        return []
    return [note_offering_text(censoring.notice(censored), (own.name for own in censored))]
