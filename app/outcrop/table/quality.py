"""Signs that a table needs tidying. They are pointed out, never acted on unasked."""

import re
import unicodedata
from collections import Counter, defaultdict

import numpy as np

from outcrop.table.columns import CategoryColumn, Column, NumberColumn, TextColumn
from outcrop.table.spelling import spell_number
from outcrop.table.table import Table

_CODE = re.compile(
    r"-?(9+(\.9+)?|9+[5-8]|(77+|88+)|999\.25|3276[78]|65535|[0-9.]+e\+(2|3)[0-9])|-[1-9]0*"
)
_MOST_CODES = 5
_TOTAL = re.compile(
    r"((grand|sub|row|column)[ -]?)?(totals?|totaa?le?s?|sum(me|a)?|gesamt|insgesamt)"
    r"( ?[:(].*|\s+all\b.*)?",
    re.IGNORECASE,
)
_MOST_LABELS = 50_000
_MOST_COLUMNS_SUMMED = 40
_FIRST_LOOK = 10_000  # a total is larger than its parts, which a few rows mostly rule out


def likely_missing_codes(column: NumberColumn) -> list[float]:
    """Values such as -999 that stand apart at either end of the column."""
    return sorted([*_codes_at_end(column, np.fmin), *_codes_at_end(column, np.fmax)])


def _codes_at_end(column: NumberColumn, extreme: np.ufunc) -> list[float]:
    codes: list[float] = []
    rest = column.values
    end = float(extreme.reduce(rest, initial=np.nan))
    found = 0
    while len(codes) < _MOST_CODES and _CODE.fullmatch(spell_number(end)):
        codes.append(end)
        n_coded, rest = np.count_nonzero(rest == end), rest[np.isfinite(rest) & (rest != end)]
        if len(rest) < 3 or (low := float(rest.min())) == (high := float(rest.max())):
            break
        end = low if extreme is np.fmin else high
        gap = abs(end - codes[-1])
        is_far = gap >= max(0.75 * (high - low), 2)
        is_lone_negative = codes[-1] < 0 <= low and (
            codes[-1] <= -9 or (n_coded >= 3 and high >= 10)
        )
        if is_far or is_lone_negative:
            found = len(codes)
    return codes[:found]


def label_variants(column: Column) -> dict[str, str]:
    """Each label that differs from a commoner one only by case or spaces, with that one."""
    if isinstance(column, CategoryColumn) and len(column.levels) <= _MOST_LABELS:
        if len(set(map(_plain, column.levels))) == len(column.levels):
            return {}
        counts = Counter(dict(zip(column.levels, column.counts().tolist(), strict=True)))
    elif isinstance(column, TextColumn) and len(column) <= _MOST_LABELS:
        counts = Counter(filter(None, column.values))
    else:
        return {}
    groups = defaultdict(list)
    for label, _ in counts.most_common():
        groups[_plain(label)].append(label)
    return {variant: usual for usual, *variants in groups.values() for variant in variants}


def _plain(label: str) -> str:
    return "".join(unicodedata.normalize("NFKC", label).casefold().split())


def names_a_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label.strip()))


def totals_rows(table: Table) -> list[int]:
    """Rows that are labelled as totals, and a first or last row that is the sum of the others."""
    numbers = [c for c in table.columns if isinstance(c, NumberColumn)][:_MOST_COLUMNS_SUMMED]
    if not numbers or table.n_rows < 3:
        return []
    rows = {row for row in (0, table.n_rows - 1) if _is_sum_of_others(numbers, row)}
    for column in table.columns[:3]:
        if isinstance(column, CategoryColumn) and len(column.levels) <= _MOST_LABELS:
            codes = [code for code, level in enumerate(column.levels) if names_a_total(level)]
            rows.update(np.flatnonzero(np.isin(column.values, codes)).tolist() if codes else [])
        elif isinstance(column, TextColumn):
            places = range(table.n_rows) if table.n_rows <= _MOST_LABELS else [0, table.n_rows - 1]
            rows.update(row for row in places if names_a_total(column.values[row] or ""))
    return sorted(rows) if 2 * len(rows) <= table.n_rows else []


def _is_sum_of_others(columns: list[NumberColumn], row: int) -> bool:
    n_sums = 0
    for column in columns:
        value = column.values[row]
        if 0 < value < 1e300 and not (column.values[:_FIRST_LOOK] > value).any():
            with np.errstate(all="ignore"):
                is_sum = abs(np.nansum(column.values) - 2 * value) <= 0.002 * value
            n_sums += bool(is_sum and np.count_nonzero(column.values > 0) > 3)
    return n_sums >= max(min(2, len(columns)), len(columns) / 4)
