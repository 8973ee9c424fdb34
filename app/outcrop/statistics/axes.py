"""A column as the axis of a figure."""

from dataclasses import replace

import numpy as np

from outcrop.figures import Axis
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import CategoryColumn, Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale

_SAMPLE_SIZE = 50_000
_ROWS_FOR_SKEW = 10_000
_SKEW = 3  # the upper tail over the lower
_LEAST_NEGATIVE_SHARE = 0.01  # fewer could be a handful of faulty rows
_JITTER = 0.3  # to each side; levels are 1 apart, so they stay distinct


def axis_of(
    column: QuantityColumn, table_rows: Integers | None = None, n_table_rows: int = 0
) -> Axis:
    """Make a linear axis of a column, with NaN for its missing and infinite values.

    If the column holds only the `table_rows` of a table, the axis is expanded to `n_table_rows`.
    """
    values = known = column.as_numbers()
    is_known = np.isfinite(values)
    if not is_known.all():
        known = values[is_known]
        values = np.where(is_known, values, np.nan) if np.isinf(values).any() else values
    known = known if len(known) else np.zeros(1)
    if len(values) < n_table_rows:
        expanded = np.full(n_table_rows, np.nan)
        expanded[table_rows] = values
        values = expanded
    sample = np.sort(known[:: len(known) // _SAMPLE_SIZE + 1])
    gaps = np.diff(np.unique(sample / 2))
    step = 2 * float(gaps.min()) if len(gaps) else 0
    extent = float(known.min()), float(known.max())
    return Axis(
        label=column.name,
        values=values,
        extent=extent,
        bulk=bulk_of(sample),
        step=step,
        is_date=column.kind == "date",
    )


def log_axis_of(column: QuantityColumn) -> Axis:
    """Make a logarithmic axis of a column. Values that are not above zero become NaN."""
    values = column.as_numbers()
    logs = np.log(values, out=np.full(len(values), np.nan), where=values > 0)
    axis = axis_of(NumberColumn(column.name, logs))
    return replace(axis, is_log=True, step=0, n_not_positive=int(np.count_nonzero(values <= 0)))


def scaled_axis_of(column: QuantityColumn, scale: Scale) -> Axis:
    """Make an axis of a column on a linear, logarithmic or arcsinh scale."""
    if isinstance(scale, ArcsinhScale):
        measures = NumberColumn(column.name, scale.transform(column.as_numbers()))
        return replace(axis_of(measures), cofactor=scale.cofactor, step=0)
    return log_axis_of(column) if isinstance(scale, LogScale) else axis_of(column)


def scale_of(column: Column) -> Scale:
    """Return a column's own scale or, where that is linear, a log scale if its values suit one."""
    if not isinstance(column, NumberColumn):
        return LinearScale()
    scale = column.meta.scale
    values = column.as_numbers()
    if isinstance(scale, LinearScale):
        return LogScale() if _suits_log_scale(values) else scale
    return scale if np.isfinite(scale.transform(values)).any() else LinearScale()


def _suits_log_scale(values: Floats) -> bool:
    """Say whether the values are all positive, with a long upper tail."""
    if not np.nanmin(values) > 0:
        return False
    sample = values[~np.isnan(values)]
    low, middle, high = np.quantile(sample[:: len(sample) // _ROWS_FOR_SKEW + 1], [0.02, 0.5, 0.98])
    return bool(high - middle > _SKEW * (middle - low) and high > 8 * low)


def on_scale(axis: Axis, measurement: Measurement) -> Axis:
    """Give an axis of a column's measures the ticks of that column's own values or levels."""
    scale = measurement.scale
    if measurement.ordered_levels:
        return replace(axis, levels=("", *map(measurement.words_for, measurement.ordered_levels)))
    if isinstance(scale, ArcsinhScale):
        return replace(axis, cofactor=scale.cofactor, step=0)
    if isinstance(scale, LogScale):
        return replace(axis, is_log=True, origin=scale.origin, step=0)
    return axis


def usual_cofactor(column: NumberColumn) -> float:
    """Return a round cofactor for an arcsinh scale, within which the noise about zero lies.

    Negative values show how wide that is: as for the logicle scale (Parks, Roederer and Moore
    2006), their 5th percentile is taken. With too few, it is that of the positive values.
    """
    if isinstance(column.meta.scale, ArcsinhScale):
        return column.meta.scale.cofactor
    values = column.as_numbers()[:: len(column) // _SAMPLE_SIZE + 1]
    values = values[np.isfinite(values) & (values != 0)]
    if not len(values):
        return 1
    is_negative = values < 0
    side = is_negative if is_negative.mean() >= _LEAST_NEGATIVE_SHARE else ~is_negative
    return float(f"{abs(np.quantile(values[side], 0.05, method='lower')):.2g}")


def axis_of_categories(column: CategoryColumn, is_jittered: bool) -> Axis:
    """Make an axis with the categories at 0, 1, 2 and so on."""
    values = np.where(column.missing(), np.nan, column.values)
    if is_jittered:
        values += jitter_for(column.name, len(values))
    levels = tuple(map(Measurement.of(column).words_for, column.levels))
    span = 0.0, max(len(column.levels) - 1.0, 0)
    return Axis(column.name, values, extent=span, bulk=span, step=1, levels=levels)


def jitter_for(name: str, n_rows: int) -> Floats:
    """Return (n_rows,) offsets that spread the rows of a level, which would hide each other.

    They are seeded by the column's name, so that they are the same in every figure.
    """
    rng = np.random.default_rng(list(name.encode(errors="replace")))
    return rng.uniform(-_JITTER, _JITTER, n_rows)
