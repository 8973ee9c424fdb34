"""Taking an analysis's columns as measures: on their scales, or by the ranks of their levels."""

from collections.abc import Iterable, Sequence

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.measurement import Measurement, numbers_of
from outcrop.table.metadata import ColumnMeta
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale

_MOST_NAMED = 3


def is_plain(column: Column) -> bool:
    """Say whether a column's measures are its own numbers."""
    return isinstance(column.meta.scale, LinearScale) and not column.is_ordered


def may_share_a_unit(columns: Sequence[Column]) -> bool:
    """Say whether some columns have one scale, and no two declare different units."""
    units = {column.unit for column in columns if column.unit}
    scales = {(column.meta.scale, column.is_ordered) for column in columns}
    return len(units) <= 1 and len(scales) == 1


def measures_of(column: Column) -> Floats:
    """Return a column's measures, (n_rows,), with NaN where there is none."""
    if is_plain(column):
        return numbers_of(column, column.kind)
    return Measurement.of(column).measures_in(Table([column]))


def kinds_of_measures(columns: Iterable[Column]) -> dict[str, Kind]:
    """Map each column's name to the kind of its measures, which are dates or numbers."""
    return {column.name: "date" if column.kind == "date" else "number" for column in columns}


def keep_measurable_rows(inputs: Inputs, measured: Sequence[Column] | None = None) -> None:
    """Leave out each row that is incomplete, or has a value that a log scale cannot take.

    `measured` has the columns whose scales matter, if not all do.
    """
    inputs.keep_complete_rows()
    for column in measured or inputs.columns:
        if isinstance(scale := column.meta.scale, LogScale):
            reason = f"{column.title} of {scale.origin:g} or less, which its log scale cannot take"
            inputs.leave_out_rows(np.isnan(measures_of(column)), reason)
            if not inputs.used.any():
                raise OutcropError(
                    f"Every complete row has {reason}. Choose another scale under Prepare > Set "
                    "the scale."
                )


def varying_measures(inputs: Inputs) -> list[Floats]:
    """Return each column's measures in the rows in use, leaving out any that is constant."""
    if all(map(is_plain, inputs.columns)):
        return inputs.varying_numbers()
    inputs.columns = [Measurement.of(column).column_in(inputs.table) for column in inputs.columns]
    measures = inputs.varying_numbers()
    inputs.columns = [inputs.table[name] for name in inputs.names]
    return measures


def in_own_units(name: str, measures: Floats, measurement: Measurement, digits: int = 10) -> Column:
    """Make a column of the numbers that have these measures, or of the nearest ordered levels."""
    if levels := measurement.ordered_levels:
        codes = np.nan_to_num(np.clip(np.rint(measures), 1, len(levels))).astype(np.int32) - 1
        meta = ColumnMeta(is_ordered=True, level_labels=measurement.level_labels)
        return CategoryColumn(name, codes, levels, meta=meta)
    column = NumberColumn(name, measurement.scale.inverse(measures), digits=digits)
    return column.with_meta(unit=measurement.unit) if measurement.unit else column


def notices_of_measures(columns: Sequence[Column]) -> list[str]:
    """Say which columns were not taken as plain numbers."""
    ways = {
        "on a log scale": [c for c in columns if isinstance(c.meta.scale, LogScale)],
        "on an arcsinh scale": [c for c in columns if isinstance(c.meta.scale, ArcsinhScale)],
        "by rank, with each level one step from the next": [c for c in columns if c.is_ordered],
    }
    return [
        f"Analysed {phrases.listed([column.title for column in own], _MOST_NAMED)} {way}."
        for way, own in ways.items()
        if own
    ]


def notices_of_unmeasurable(table: Table, measurements: Iterable[Measurement]) -> list[str]:
    """Count the new rows with a value that a model's scale or order of levels cannot take."""
    notices = []
    for own in measurements:
        if own.is_plain:
            continue
        if count := int(np.sum(np.isnan(own.measures_in(table)) & ~table[own.name].missing())):
            fault = "is none of its levels" if own.ordered_levels else "its log scale cannot take"
            rows = phrases.counted(count, "row")
            notices.append(f"No place for {rows} with a value of {own.title} that {fault}.")
    return notices
