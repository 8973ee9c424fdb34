"""The numbers that stand for the levels of an ordered or coded category."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table import CategoryColumn, Column, NumberColumn
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.formatting import format_number


def codes_of(column: Column) -> dict[str, float] | None:
    """Return the number for each level, or None unless the category is coded or ordered.

    That is the file's code, else the number that the level spells, else its rank from 1.
    """
    known = column.meta.level_codes
    if not isinstance(column, CategoryColumn) or not (known or column.is_ordered):
        return None
    found = {level: known.get(level, _number_in(level)) for level in column.levels}
    codes = {level: float(code) for level, code in found.items() if code is not None}
    is_whole = len(codes) == len(found)
    if not column.is_ordered or (is_whole and (known or is_rising(codes))):
        return codes
    return {level: float(rank) for rank, level in enumerate(column.levels, start=1)}


def is_rising(codes: Mapping[str, float]) -> bool:
    """Say whether each code is above the one before."""
    return bool((np.diff(list(codes.values())) > 0).all())


def coded_values(column: Column, codes: Mapping[str, float]) -> Floats:
    """Return each row's code, (n_rows,), with NaN for a missing cell or a level that has none."""
    levelled = as_categories(column)
    numbers = [codes.get(level, np.nan) for level in levelled.levels]
    return np.asarray(np.array([*numbers, np.nan], dtype=float)[levelled.values])


def as_codes(column: Column, codes: Mapping[str, float]) -> NumberColumn:
    """Turn a category into its codes, and keep its words as their labels."""
    old_labels = column.meta.level_labels
    labels = {
        format_number(code): old_labels.get(level, level)
        for level, code in codes.items()
        if level in old_labels or level != format_number(code)
    }
    meta = replace(column.meta, is_ordered=False, level_codes={}, level_labels=labels, limits=None)
    return NumberColumn(column.name, coded_values(column, codes), meta=meta)


def required_codes(column: Column) -> dict[str, float]:
    """Return the codes of a category that must be ordered."""
    codes = codes_of(column) if column.is_ordered else None
    if codes is None:
        raise OutcropError(
            f"{phrases.quoted(column.name)} holds neither numbers nor ordered categories. "
            "Give it an order, or change its type."
        )
    return codes


def _number_in(level: str) -> float | None:
    try:
        number = float(level)
    except ValueError:
        return None
    return number if np.isfinite(number) and "_" not in level else None
