"""Signs that a table needs tidying. They are pointed out, never acted on unasked."""

import re
import unicodedata
from collections import Counter, defaultdict

import numpy as np

from outcrop.table.arrays import Floats
from outcrop.table.columns import CategoryColumn, Column, NumberColumn, TextColumn
from outcrop.table.formatting import format_number
from outcrop.table.table import Table

_CODE = re.compile(
    r"-?(9+(\.9+)?|9+[5-8]|(666+|77+|88+)|999\.25|3276[78]|65535|[0-9.]+e\+(2|3)[0-9])|-[1-9]0*"
)
_MOST_CODES = 5
# A lone value is a code only if a real one so far out would be this rare. To discard the richest
# sample of a survey is worse than to keep a code, which then shows as an unusual row.
_RAREST_REAL_EXTREME = 0.01
_RAREST_REAL_EXTREME_FOR_AN_ODD_CODE = 1e-4
_ODD_CODE = re.compile(r"-?(9+[5-8]|666+|77+|88+)|-[1-8]0*")  # seldom without a 99 or a 999
_MOST_TAIL_VALUES = 50
_TOTAL = re.compile(
    r"((grand|sub|row|column)[ -]?)?(totals?|totaa?le?s?|sum(me|a)?|gesamt|insgesamt)"
    r"( ?[:(].*|\s+all\b.*)?",
    re.IGNORECASE,
)
_MOST_LABELS = 50_000
_MOST_COLUMNS_SUMMED = 40
_FIRST_LOOK = 10_000  # a total is larger than its parts, which a few rows mostly rule out


def likely_missing_codes(column: NumberColumn) -> list[float]:
    """List the values such as -999 that stand apart at either end of a column."""
    return sorted([*_codes_at_end(column, np.fmin), *_codes_at_end(column, np.fmax)])


def _codes_at_end(column: NumberColumn, extreme: np.ufunc) -> list[float]:
    """Peel values that look like codes off one end, and keep them up to the last wide gap."""
    codes: list[float] = []
    rest = column.values
    end = float(extreme.reduce(rest, initial=np.nan))
    n_accepted = 0
    n_rows_with_a_code = 0
    while len(codes) < _MOST_CODES and _CODE.fullmatch(format_number(end)):
        codes.append(end)
        n_coded = np.count_nonzero(rest == end)
        rest = rest[np.isfinite(rest) & (rest != end)]
        if len(rest) < 3:
            break
        low, high = float(rest.min()), float(rest.max())
        if low == high:
            break
        n_rows_with_a_code += int(n_coded)
        end = low if extreme is np.fmin else high
        gap = abs(end - codes[-1])
        is_far = gap >= max(0.75 * (high - low), 2)
        if is_far and n_rows_with_a_code == 1:
            is_far = _is_beyond_the_tail(codes[-1], rest)
        is_lone_negative = codes[-1] < 0 <= low and (
            codes[-1] <= -9 or (n_coded >= 3 and high >= 10)
        )
        if is_far or is_lone_negative:
            n_accepted = len(codes)
    return codes[:n_accepted]


def _is_beyond_the_tail(code: float, others: Floats) -> bool:
    is_odd = _ODD_CODE.fullmatch(format_number(code))
    rarest = _RAREST_REAL_EXTREME_FOR_AN_ODD_CODE if is_odd else _RAREST_REAL_EXTREME
    return _tail_probability(code, others) < rarest


def _tail_probability(value: float, others: Floats) -> float:
    """Estimate the chance that a sample's extreme lies this far beyond the others.

    The tail is taken as Pareto in the distance from the far end, with Hill's estimate of its index.
    """
    far_end = others.min() if value > others.max() else others.max()
    k = min(max(len(others) // 4, 2), _MOST_TAIL_VALUES)
    distances = np.partition(np.abs(others - far_end), -k - 1)[-k - 1 :]
    if distances[0] == 0:
        return 0.0  # nearly all the others are one value, which says nothing of a tail
    mean_log_excess = np.log(distances[1:] / distances[0]).mean()
    if mean_log_excess == 0:
        return 0.0  # the others end at a ceiling, as ratings do
    return float(np.exp(-np.log(abs(value - far_end) / distances.max()) / mean_log_excess))


def label_variants(column: Column) -> dict[str, str]:
    """Map each label that differs from a commoner one only by case or spaces to that one."""
    if isinstance(column, CategoryColumn) and len(column.levels) <= _MOST_LABELS:
        if len(set(map(fold_label, column.levels))) == len(column.levels):
            return {}
        counts = Counter(dict(zip(column.levels, column.counts().tolist(), strict=True)))
    elif isinstance(column, TextColumn) and len(column) <= _MOST_LABELS:
        counts = Counter(filter(None, column.values))
    else:
        return {}
    groups = defaultdict(list)
    for label, _ in counts.most_common():
        groups[fold_label(label)].append(label)
    return {variant: usual for usual, *variants in groups.values() for variant in variants}


def fold_label(label: str) -> str:
    """Return a label without the differences of case, spaces and Unicode form."""
    return "".join(unicodedata.normalize("NFKC", label).casefold().split())


def names_a_total(label: str) -> bool:
    """Say whether a label is a word for a total."""
    return bool(_TOTAL.fullmatch(label.strip()))


def totals_rows(table: Table) -> list[int]:
    """List the rows labelled as totals, and a first or last row that sums the others."""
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
