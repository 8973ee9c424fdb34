"""The cells that are not plain measurements: beyond a detection limit, or off a log scale."""

from collections.abc import Iterable

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Mask
from outcrop.table.constancy import varies
from outcrop.table.measurement import Measurement, numbers_of
from outcrop.table.scales import LogScale

SUBSTITUTION_RULE = "half the limit if below a positive one, and otherwise the limit"


def off_scale(column: Column, measurement: Measurement) -> Mask:
    """Mark the numbers that have no logarithm, if the column is measured on a log scale."""
    if not isinstance(measurement.scale, LogScale):
        return np.zeros(len(column), dtype=bool)
    numbers = numbers_of(column, measurement.kind)
    return np.asarray(np.isfinite(numbers) & (numbers <= measurement.scale.origin))


def off_scale_notice(measurement: Measurement, n_rows: int) -> str:
    """Say in how many rows a column on a log scale has no logarithm."""
    assert isinstance(measurement.scale, LogScale)
    return (
        f"{phrases.quoted(measurement.title)} is on a log scale, but is "
        f"{measurement.scale.origin:g} or less in {phrases.counted(n_rows, 'row')}."
    )


def reason_for_blank_rows(columns: Iterable[Column]) -> str:
    """Say why rows with no measure in any of these columns are left out."""
    if any(off_scale(column, Measurement.of(column)).any() for column in columns):
        return "no value in any of the columns, or only ones that a log scale cannot take"
    return "no value in any of the columns"


def leave_out_unmeasured(inputs: Inputs) -> None:
    """Leave out the columns that vary only in their limits, or in values that are off the scale."""
    in_use = zip(inputs.columns, inputs.in_use().columns, strict=True)
    reasons = {column: reason for column, used in in_use if (reason := _why_unmeasured(used))}
    if len(reasons) == len(inputs.columns):
        column, reason = next(iter(reasons.items()))
        raise OutcropError(
            f"{phrases.quoted(column.title)} cannot be used ({reason}). Choose other columns."
        )
    for column, reason in reasons.items():
        inputs.leave_out_column(column, reason)


def _why_unmeasured(column: Column) -> str:
    if not isinstance(column, NumberColumn):
        return ""
    limits = column.meta.limits
    if limits is not None and not np.isfinite(column.values).any():
        return "" if {-1, 1} <= set(limits.sides.tolist()) else "all beyond a detection limit"
    if isinstance(column.meta.scale, LogScale):
        measures = column.meta.scale.transform(column.as_numbers())
        known = measures[np.isfinite(measures)]
        return "" if len(known) and varies(known) else "too few values that its log scale can take"
    return ""


def censored_cells(columns: Iterable[Column]) -> str:
    """Count the censored cells, as in `12 cells of a and b`; empty if there are none."""
    counts = {
        column.title: count
        for column in columns
        if column.meta.limits and (count := int(np.count_nonzero(column.meta.limits.sides)))
    }
    if not counts:
        return ""
    return f"{phrases.counted(sum(counts.values()), 'cell')} of {phrases.listed(list(counts), 4)}"
