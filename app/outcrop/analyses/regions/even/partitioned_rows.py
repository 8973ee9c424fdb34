"""Preparing and partitioning one set of rows: the whole table, or one group."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even import calibrated, printed
from outcrop.analyses.regions.even.effective_counts import EffectiveCounts
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.partition import RecursivePartition
from outcrop.analyses.regions.parameters import STRAY_ROWS, RegionsParameters
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import Axis
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.statistics.axes import on_scale
from outcrop.statistics.inference import benjamini_hochberg
from outcrop.statistics.measured_inputs import measures_of
from outcrop.statistics.rounding_intervals import RoundingIntervals
from outcrop.statistics.sorted_column import SortedColumn, sort_column
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.constancy import varies
from outcrop.table.measurement import Measurement

_LARGEST_VALUE = 1e306  # beyond it, the width of a range overflows
_STRETCH_WORTH_A_NOTICE = 2
_STRETCH_THAT_SETS_ASIDE = 5


@dataclass(frozen=True, eq=False)
class PartitionedRows:
    """Some rows of the table, their columns, and the events that partitioning found in them."""

    table_rows: Integers
    columns: list[SortedColumn]
    sampling: Sampling
    """That of these rows."""
    discovery: Discovery

    @classmethod
    def of(
        cls,
        rows: Integers,
        columns: list[SortedColumn],
        sampling: Sampling,
        settings: RegionsParameters,
        progress: Progress,
    ) -> "PartitionedRows":
        """Partition some rows of the table, whose values are `columns`, by the chosen algorithm."""
        algorithm = calibrated if settings.method == "calibrated" else printed
        partition = RecursivePartition(columns, progress, sampling.weights)
        return cls(rows, columns, sampling, algorithm.discover(partition, settings.significance))

    @cached_property
    def effective_counts(self) -> EffectiveCounts:
        """What the rows of each dense event are worth under the design."""
        return EffectiveCounts.of(self.discovery.dense.cells, self.discovery.rows, self.sampling)

    @cached_property
    def p_values(self) -> Floats:
        """Each dense event's p-value against an even spread, or the design's if that is larger."""
        events = self.discovery.dense
        if self.sampling.is_independent:
            return events.p_values
        tails = np.ones(len(self.discovery.leaves))
        tails[: len(events)] = self.effective_counts.upper_tails(events.shares)
        return np.maximum(events.p_values, 2 * benjamini_hochberg(tails)[: len(events)])

    @cached_property
    def rows_of_events(self) -> list[Integers]:
        """Return the rows of each dense event, as ascending positions in the table.

        They need sorting, as a cell that was divided and then pruned no longer has them in order.
        """
        cells = self.discovery.dense.cells
        rows = self.table_rows[self.discovery.rows]
        spans = zip(cells.start.tolist(), cells.stop.tolist(), strict=True)
        of_events = [rows[start:stop] for start, stop in spans]
        for own in of_events:
            own.sort()
        return of_events


def sorted_columns(columns: Sequence[Column], rows: Mask, progress: Progress) -> list[SortedColumn]:
    """Sort each column's measures in the rows of a mask, keeping any declared recording step."""

    def sort(column: Column) -> SortedColumn:
        values = measures_of(column)[rows]
        if max(-values.min(), values.max()) > _LARGEST_VALUE:
            raise OutcropError(
                f"{phrases.quoted(column.name)} has values beyond ±{_LARGEST_VALUE:g}, which are "
                "too large to compute with. Rescale the column, or mark them as missing."
            )
        found = sort_column(values)
        if intervals := RoundingIntervals.of(column, rows):
            return replace(found, intervals=intervals)
        if column.is_ordered:
            return replace(found, step=1)
        if found.step and isinstance(column, NumberColumn) and column.meta.step:
            return replace(found, step=column.meta.step)
        return found

    return map_in_threads(sort, columns, progress)


def keep_varying_columns(inputs: Inputs, columns: list[SortedColumn]) -> list[SortedColumn]:
    """Return the columns that vary, and leave the constant ones out of the inputs."""
    varying = [column for column in columns if varies(column.values)]
    if not varying:
        raise OutcropError(
            f"Nothing varies among the {phrases.counted(inputs.n_used, 'row')} with a value in "
            f"all of {phrases.listed([column.title for column in inputs.columns])}. Choose columns "
            "with fewer missing cells."
        )
    for column, sorted_column in zip(list(inputs.columns), columns, strict=True):
        if sorted_column not in varying:
            inputs.leave_out_column(column, "constant in the rows used")
    return varying


def strays_to_set_aside(
    rows: Mask, columns: list[SortedColumn], choice: str, where: str = ""
) -> tuple[Mask, list[str]]:
    """Return a mask of the outlying rows to set aside, over the table's rows, and notices.

    A stray lies beyond the bulk of some column. The stretch is how many times as large the strays
    make the bounding box; a stretched box makes every region look denser.
    """
    stretch = math.prod(
        (column.extent[1] - column.extent[0]) / (column.bulk[1] - column.bulk[0])
        for column in columns
        if column.bulk[1] > column.bulk[0]
    )
    strays = np.zeros(len(rows), dtype=bool)
    if choice != "set-aside" and stretch < _STRETCH_WORTH_A_NOTICE:
        return strays, []
    strays[rows] = np.any([(c.values < c.bulk[0]) | (c.values > c.bulk[1]) for c in columns], 0)
    if choice == "set-aside":
        return strays, []
    counted = phrases.counted(int(strays.sum()), "stray row") + where
    effect = f"the space {phrases.multiple(stretch)} times as large"
    remedy = f"change {phrases.quoted(STRAY_ROWS)} under Advanced"
    if choice == "auto" and stretch > _STRETCH_THAT_SETS_ASIDE:
        return strays, [f"Set aside {counted}, which made {effect}. To keep them, {remedy}."]
    warning = f"With {counted} making {effect}, every region looks denser."
    return np.zeros_like(strays), [f"{warning} To set them aside, {remedy}."]


def axes_of(inputs: Inputs, columns: list[SortedColumn]) -> tuple[Axis, ...]:
    """Return an axis for each column, on which the rows that were left out are missing."""

    def axis(column: Column, own: SortedColumn) -> Axis:
        values = measures_of(column)
        values = np.where(inputs.used, values, np.nan) if inputs.rows_left_out else values
        plain = Axis(column.name, values, own.extent, own.bulk, own.step, column.kind == "date")
        return on_scale(plain, Measurement.of(column))

    return tuple(map(axis, inputs.columns, columns))
