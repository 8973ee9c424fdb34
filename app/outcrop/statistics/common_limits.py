"""Detection limits in analyses of density, where substituted values would make a pile.

A column with several limits is censored again at the highest (Helsel 2012), since below it some
rows were measured and others were not. Upper limits mirror lower ones.
"""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import Span
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Mask
from outcrop.table.formatting import format_number
from outcrop.table.measurement import Measurement

# In standard deviations of the count below a limit. A smaller loss is hidden by sampling noise.
_NEGLIGIBLE_LOSS = 0.5
_LEAST_SHARE_KEPT = 0.25  # of the rows, where the columns are chosen automatically
_FEWEST_COLUMNS_KEPT = 2
_MOST_NAMED = 4


def common_limits(column: Column) -> Span:
    """Return the values between which every row could be measured. An open end is infinite."""
    if (limits := column.meta.limits) is None:
        return -np.inf, np.inf
    detected = column.values[np.isfinite(column.values)]
    return (
        _highest_limit(limits.bounds[limits.sides < 0], detected),
        -_highest_limit(-limits.bounds[limits.sides > 0], -detected),
    )


def _highest_limit(bounds: Floats, detected: Floats) -> float:
    """Return the highest of the cells' lower limits, passing over any that very few cells have."""
    distinct, counts = np.unique(bounds, return_counts=True)
    n_at_or_above = counts[::-1].cumsum()[::-1]
    n_below = np.searchsorted(np.sort(detected), distinct) + counts.cumsum()
    matters = n_at_or_above > _NEGLIGIBLE_LOSS * np.sqrt(n_below)
    return float(distinct[matters].max(initial=-np.inf))


def censored_among(columns: Sequence[Column]) -> list[NumberColumn]:
    """Return the columns that have a cell beyond a detection limit."""
    return [
        column
        for column in columns
        if column.meta.limits is not None
        and isinstance(column, NumberColumn)
        and column.censored().any()
    ]


def keep_rows_within_limits(inputs: Inputs) -> list[str]:
    """Leave out the rows beyond any column's common limits, and return a notice of that.

    Unless the columns were chosen, the most censored of them are left out first, for as long as
    too few rows would remain.
    """
    beyond = {column: _is_beyond(column) for column in censored_among(inputs.columns)}
    while beyond and not inputs.were_chosen and len(inputs.columns) > _FEWEST_COLUMNS_KEPT:
        is_kept = inputs.used & ~np.any(list(beyond.values()), axis=0)
        if is_kept.sum() >= _LEAST_SHARE_KEPT * inputs.n_used:
            break
        worst = max(beyond, key=lambda column: int(beyond[column].sum()))
        inputs.leave_out_column(worst, "often beyond a detection limit")
        del beyond[worst]
    for column, rows in beyond.items():
        inputs.leave_out_rows(rows, f"{column.title} beyond a detection limit")
        if not inputs.used.any():
            raise OutcropError(
                f"No complete row is within the detection limits of {format_limits(list(beyond))}. "
                "Choose fewer columns, or ones with more measured values."
            )
    if not beyond:
        return []
    return [
        "Values beyond a detection limit are not known exactly, and any one substitute would look "
        f"like a crowd of rows. So the search leaves out {format_limits(list(beyond))}."
    ]


def _is_beyond(column: NumberColumn) -> Mask:
    low, high = common_limits(column)
    return np.asarray(column.censored() | (column.values < low) | (column.values > high))


def format_limits(columns: Sequence[Column]) -> str:
    """Word what lies beyond the common limits, as in `Cd below 0.1 mg/kg and Fe above 15%`."""
    clauses = []
    for column in columns:
        sides = [
            f"{word} {Measurement.of(column).with_unit(format_number(limit))}"
            for word, limit in zip(("below", "above"), common_limits(column), strict=True)
            if np.isfinite(limit)
        ]
        clauses.append(f"{column.title} {' or '.join(sides) or 'beyond a limit'}")
    return phrases.listed(clauses, _MOST_NAMED)


def detected_measures(table: Table, measurements: Sequence[Measurement]) -> Table:
    """Put these columns' measures in their places, with none for a cell beyond a limit."""
    for column in censored_among([table[own.name] for own in measurements]):
        table = table.replacing(column.with_meta(limits=None))
    return table.replacing(*(own.column_in(table) for own in measurements))


def notices_of_substitution(columns: Sequence[Column], rows: Mask) -> list[str]:
    """Say how many cells in these rows were beyond a limit, and what stood in for them."""
    counts = {c.title: int(c.censored()[rows].sum()) for c in censored_among(columns)}
    parts = [f"{count:,} of {title}" for title, count in counts.items() if count]
    if not parts:
        return []
    return [
        f"Values beyond a detection limit ({phrases.listed(parts, _MOST_NAMED)}) were taken as "
        "half the limit if they are below a positive one, and otherwise as the limit."
    ]
