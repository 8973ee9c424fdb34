"""A table's numbers as one grid of cells, on a scale that all its columns share."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.multiresolution.columns import why_unsuitable
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.statistics.measured_inputs import (
    keep_measurable_rows,
    may_share_a_unit,
    varying_measures,
)
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.identifiers import naming_column
from outcrop.table.measurement import Measurement

# Columns further apart than this are hardly in one unit, and their blocks would only sort them.
_MOST_RATIO_OF_SPREADS = 10
_MOST_SPREADS_BETWEEN_MEANS = 20


@dataclass(frozen=True, eq=False)
class Cells:
    """The rows and columns in use. A value is its measure less a centre, over a scale."""

    values: Floats
    """(n_rows, n_columns)"""
    measurements: list[Measurement]
    centres: Floats
    scales: Floats
    """Both are (n_columns,)."""
    is_standardised: bool
    table_rows: Integers
    names: Column | None
    """What each row in use is called, if a column says so."""

    @property
    def row_names(self) -> Column:
        """The rows' names, or else their numbers in the table."""
        return NumberColumn("Row", self.table_rows + 1.0) if self.names is None else self.names


def cells_of(inputs: Inputs, scaling: str) -> Cells:
    """Choose the cells and their scale, and record in `inputs` what is left out."""
    _leave_out_unfit_columns(inputs)
    _require_two_columns(inputs)
    keep_measurable_rows(inputs)
    measures = np.column_stack(varying_measures(inputs))
    _require_two_columns(inputs)

    largest = np.abs(measures).max(axis=0)  # dividing by it keeps the squares finite
    centres = largest * (measures / largest).mean(axis=0)
    scales = largest * (measures / largest).std(axis=0)
    is_standardised = scaling == "standard" or (
        scaling == "auto" and not _are_alike(inputs.columns, centres, scales)
    )
    if not is_standardised:
        centres = np.zeros_like(centres)
        scales = np.ones_like(scales)
    table_rows = np.flatnonzero(inputs.used)
    names = naming_column(inputs.table, set(inputs.names))
    if names is not None and names.name in inputs.columns_left_out:
        inputs.columns_left_out[names.name] = "the names of the rows"
    return Cells(
        values=(measures - centres) / scales,
        measurements=[Measurement.of(column) for column in inputs.columns],
        centres=centres,
        scales=scales,
        is_standardised=is_standardised,
        table_rows=table_rows,
        names=None if names is None else names.take(table_rows),
    )


def _leave_out_unfit_columns(inputs: Inputs) -> None:
    for column in list(inputs.columns):
        if reason := why_unsuitable(column, allows_an_identifier=inputs.were_chosen):
            inputs.leave_out_column(column, reason)
        elif not inputs.were_chosen and 2 * column.n_missing > len(column):
            inputs.leave_out_column(column, "mostly missing")


def _require_two_columns(inputs: Inputs) -> None:
    if len(inputs.columns) < 2:
        raise OutcropError(
            "Splitting by rows and columns is for pictures, or for two or more columns of numbers "
            "that vary. Tick more columns, or split a signal at the best cut or in halves. "
            f"{' '.join(inputs.notices())}".rstrip()
        )


def _are_alike(columns: list[Column], means: Floats, deviations: Floats) -> bool:
    """Say whether the columns look as if they were in one unit."""
    widest = deviations.max()
    return bool(
        may_share_a_unit(columns)
        and deviations.min() >= widest / _MOST_RATIO_OF_SPREADS
        and np.ptp(means / widest) <= _MOST_SPREADS_BETWEEN_MEANS
    )
