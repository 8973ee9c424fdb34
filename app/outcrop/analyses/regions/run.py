"""One run of Regions, from the chosen columns to the result."""

import math
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions import calibrated, presentation, printed
from outcrop.analyses.regions.events import Events
from outcrop.analyses.regions.model import DENSE, ORDINARY, SPARSE, RegionsModel, region_columns
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.analyses.regions.partition import FEWEST_ROWS_TO_DIVIDE, Partition
from outcrop.errors import OutcropError
from outcrop.results.analysis import Run
from outcrop.results.figures import Axis
from outcrop.results.inputs import Inputs
from outcrop.results.result import Finding, Result
from outcrop.statistics.sorted_column import SortedColumn, sort_column
from outcrop.table import Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.threads import map_in_threads

_LARGEST_VALUE = 1e306  # beyond it, the width of a range overflows
_STRETCH_WORTH_A_NOTICE = 2


def find_regions(run: Run[RegionsParameters]) -> Result:
    inputs, parameters, progress = run.inputs, run.parameters, run.progress
    progress.report(0, "Sorting the columns")
    columns = _prepare(run)

    is_calibrated = parameters.algorithm == "calibrated"
    algorithm = calibrated if is_calibrated else printed
    discovery = algorithm.discover(Partition(columns, progress), parameters.significance)

    progress.report(0.8, "Describing the regions")
    table_rows = np.flatnonzero(inputs.used)[discovery.rows]
    labels = _label_rows(discovery.dense, table_rows, inputs.table.n_rows)
    densities = np.where(inputs.used, np.where(labels >= 0, DENSE, ORDINARY), -1)
    densities[_label_rows(discovery.sparse, table_rows, inputs.table.n_rows) >= 0] = SPARSE
    findings = [
        Finding(text, np.sort(table_rows[start:stop]), p_value, confirmed=is_calibrated)
        for text, start, stop, p_value in zip(
            presentation.sentences(discovery, inputs.columns, is_calibrated, progress),
            discovery.dense.cells.start.tolist(),
            discovery.dense.cells.stop.tolist(),
            discovery.dense.p_values.tolist(),
            strict=True,
        )
    ]
    progress.report(0.95, "Describing the regions")
    warnings = [] if is_calibrated else [printed.WARNING]
    return Result(
        summary=presentation.summary(discovery),
        findings=findings,
        labels=labels,
        tables=presentation.tables(discovery, inputs.columns),
        figures=presentation.figures(discovery, _axes(inputs, columns)),
        new_columns=region_columns(labels, densities),
        notices=[*warnings, *_cautions(run, columns), *inputs.notices()],
        model=RegionsModel.of(discovery, inputs.columns),
        provenance=run.provenance(),
    )


def _prepare(run: Run[RegionsParameters]) -> list[SortedColumn]:
    """Narrow the inputs to complete rows and to columns that vary among them."""
    inputs = run.inputs

    def sort_used_rows(column: Column) -> SortedColumn:
        values = _numbers(column)[inputs.used]
        if max(-values.min(), values.max()) > _LARGEST_VALUE:
            raise OutcropError(
                f"{phrases.quoted(column.name)} has values beyond ±{_LARGEST_VALUE:g}, which are "
                "too large to compute with. Rescale the column, or mark them as missing."
            )
        found = sort_column(values)
        if found.step and isinstance(column, NumberColumn) and column.step:
            return replace(found, step=column.step)
        return found

    inputs.keep_complete_rows()
    columns = map_in_threads(sort_used_rows, inputs.columns, run.progress)
    if run.parameters.strays == "set-aside":
        strays = np.zeros(inputs.table.n_rows, dtype=bool)
        strays[inputs.used] = _strays(columns)
        inputs.leave_out_rows(strays, "a stray value")
        columns = map_in_threads(sort_used_rows, inputs.columns, run.progress)

    if not any(column.step for column in columns):
        raise OutcropError(
            f"Nothing varies among the {phrases.counted(inputs.n_used, 'row')} with a value in "
            f"all of {phrases.listed(inputs.names)}. Choose columns with fewer missing cells."
        )
    for column, sorted_column in zip(list(inputs.columns), columns, strict=True):
        if not sorted_column.step:
            inputs.leave_out_column(column, "constant in the rows used")
    return [column for column in columns if column.step]


def _cautions(run: Run[RegionsParameters], columns: list[SortedColumn]) -> list[str]:
    n_rows = run.inputs.n_used
    if n_rows < FEWEST_ROWS_TO_DIVIDE:
        return [
            f"Too few rows to test: Regions needs at least {FEWEST_ROWS_TO_DIVIDE} "
            f"and has {n_rows}."
        ]
    stretch = math.prod(
        (column.extent[1] - column.extent[0]) / (column.bulk[1] - column.bulk[0])
        for column in columns
        if column.bulk[1] > column.bulk[0]
    )
    if stretch < _STRETCH_WORTH_A_NOTICE or run.parameters.strays == "set-aside":
        return []
    return [
        f"The space is {phrases.multiple(stretch)} times as large as it would be without "
        f"{phrases.counted(int(_strays(columns).sum()), 'stray row')}, which makes every region "
        "look denser. Set stray rows aside to compare with the bulk alone."
    ]


def _strays(columns: list[SortedColumn]) -> Mask:
    beyond = [(c.values < c.bulk[0]) | (c.values > c.bulk[1]) for c in columns]
    return np.asarray(np.any(beyond, axis=0))


def _label_rows(events: Events, table_rows: Integers, n_rows: int) -> Integers:
    """The event that each row of the table is in, or -1."""
    counts = events.cells.counts
    offsets = events.cells.start - (np.cumsum(counts) - counts)
    positions = np.arange(counts.sum()) + np.repeat(offsets, counts)
    labels = np.full(n_rows, -1)
    labels[table_rows[positions]] = np.repeat(np.arange(len(events)), counts)
    return labels


def _axes(inputs: Inputs, columns: list[SortedColumn]) -> tuple[Axis, ...]:
    def drawn(column: Column) -> Floats:
        numbers = _numbers(column)
        return np.where(inputs.used, numbers, np.nan) if inputs.rows_left_out else numbers

    return tuple(
        Axis(column.name, drawn(column), s.extent, s.bulk, s.step, column.kind == "date")
        for column, s in zip(inputs.columns, columns, strict=True)
    )


def _numbers(column: Column) -> Floats:
    assert isinstance(column, QuantityColumn)
    return column.as_numbers()
