"""From the chosen columns to the standardised points, and to the features for the gap test."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.features import (
    Feature,
    by_column,
    features_of,
    notices_of_unmeasured,
    standardised,
)
from outcrop.analyses.clusters.methods import too_many_clusters
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.circularity import circular_among
from outcrop.statistics.gap_features import Features
from outcrop.statistics.heaping import heaping_step
from outcrop.statistics.latent_values import RecordedValues, latent_values
from outcrop.statistics.one_trait import has_few_values, which_are_items
from outcrop.statistics.rounding import dithered
from outcrop.statistics.sorted_column import bulk_of
from outcrop.statistics.unmeasured import leave_out_unmeasured, off_scale, reason_for_blank_rows
from outcrop.table import Column, NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats, Mask
from outcrop.table.formatting import format_number
from outcrop.table.measurement import Measurement
from outcrop.table.recording_step import inferred_step

_MOST_CELLS = 500_000_000
_STRAYS_SHARE = 0.5  # of a column's scatter, at which they are worth a notice


@dataclass(frozen=True, eq=False)
class PreparedPoints:
    """The rows and columns in use, as the points that are clustered."""

    table: Table
    features: list[Feature]
    points: Floats
    """(n_features, n_rows), standardised."""
    notices: list[str]


@dataclass(frozen=True, eq=False)
class _Strays:
    """The rows beyond the bulk of one column."""

    rows: Mask
    share_of_scatter: float


def prepare(run: Run[ClustersParameters]) -> PreparedPoints:
    """Leave out the rows and columns that cannot be used, and standardise the rest."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    weights = {inputs.table[name].name: weight for name, weight in parameters.weights}
    leave_out_unmeasured(inputs)
    _leave_out_missing(run)
    stray_notices = _treat_strays(run)
    table = _table_in_use(inputs)
    case_weights = inputs.sampling_in_use().weights
    normalises = parameters.categories == "normalised"

    def own_features(column: Column) -> list[Feature]:
        return features_of(column, weights.get(column.name, 1), normalises, case_weights)

    features = [one for own in map_in_threads(own_features, table.columns, progress) for one in own]
    if len(features) * table.n_rows > _MOST_CELLS:
        raise OutcropError(
            f"With a column for each category, the table would have {len(features):,} columns, "
            f"which is too many for {table.n_rows:,} rows. Choose fewer, or merge categories."
        )
    points = standardised(features, table, progress=progress)
    _check_count(points, parameters.n_clusters)
    notices = [*stray_notices, *_notices_of_columns(table, features, progress)]
    return PreparedPoints(table, features, points, notices)


def _leave_out_missing(run: Run[ClustersParameters]) -> None:
    """Leave out the rows with no value or, if the settings say so, with any cell missing."""
    inputs = run.inputs
    if run.parameters.missing_cells == "leave-out":
        inputs.keep_complete_rows()
        for column in inputs.columns:
            reason = f"a value of {column.title} that its log scale cannot take"
            inputs.leave_out_rows(off_scale(column, Measurement.of(column)), reason)
    blank = reduce(np.logical_and, map_in_threads(_is_missing, inputs.columns, run.progress))
    inputs.leave_out_rows(blank, reason_for_blank_rows(inputs.columns))


def _treat_strays(run: Run[ClustersParameters]) -> list[str]:
    """Set stray rows aside if the settings say so, or else return a notice if they matter."""
    inputs = run.inputs
    strays = map_in_threads(_strays, inputs.columns, run.progress)
    if run.parameters.strays == "set-aside":
        inputs.leave_out_rows(np.any([own.rows for own in strays], axis=0), "a stray value")
        return []
    dominated = [
        column.title
        for column, own in zip(inputs.columns, strays, strict=True)
        if own.share_of_scatter > _STRAYS_SHARE
    ]
    if not dominated:
        return []
    return [
        f"A few stray values make up most of the spread of {phrases.listed(dominated, 5)}, which "
        "hides the other rows' differences there. “Stray rows”, under Advanced, can set them aside."
    ]


def _table_in_use(inputs: Inputs) -> Table:
    """Return the rows in use, and leave out the columns that are constant in them."""
    table = Table(inputs.columns)
    if inputs.rows_left_out:
        table = table.take(inputs.used)
        for column in list(inputs.columns):
            if why_useless(Measurement.of(column).column_in(table)):
                inputs.leave_out_column(column, "constant in the rows used")
        table = Table(table[name] for name in inputs.names)
    if not table.columns:
        raise OutcropError(
            f"Nothing varies among the {phrases.counted(inputs.n_used, 'row')} in use."
        )
    return table


def _notices_of_columns(table: Table, features: list[Feature], progress: Progress) -> list[str]:
    notices = notices_of_unmeasured(features, table)
    if n_missing := sum(map_in_threads(_n_missing, table.columns, progress)):
        notices.append(f"Counted {phrases.counted(n_missing, 'missing cell')} as average.")
    if circular := [table[name].title for name in circular_among(table.columns)]:
        notices.append(
            f"The test for gaps leaves out {phrases.listed(circular, 5)}, which came from other "
            "columns here and would confirm any groups in them."
        )
    if coded := [column.title for column in table.columns if _is_a_labelled_code(column)]:
        notices.append(
            f"Took the labelled codes of {phrases.listed(coded, 5)} as amounts. If they name "
            "kinds, change the type to category."
        )
    if pooled := [feature.measurement.title for feature in features if len(feature.labels) > 1]:
        notices.append(f"Pooled the rarest categories of {phrases.listed(pooled, 5)}.")
    return notices


def gap_features(
    table: Table, features: list[Feature], rng: np.random.Generator, progress: Progress
) -> Features:
    """Return the features for the gap test.

    Numbers are dithered over their recording steps, or over the distance between their heaps. One
    with two values counts as a category.
    Censored cells and ordered levels are drawn within their intervals, as if from one cloud.
    """
    circular = circular_among(table.columns)
    features = [feature for feature in features if feature.column not in circular]
    values = standardised(features, table, missing=np.nan)
    categories = np.full(len(features), -1)
    recorded: dict[int, RecordedValues] = {}
    levels: dict[int, list[str]] = {}
    items = np.zeros(len(features), dtype=bool)
    are_plain = True
    for number, (name, places) in enumerate(by_column(features).items()):
        column = table[name]
        feature = features[places[0]]
        own = values[places[0]]
        has_limits = column.meta.limits is not None
        if feature.labels or (len(np.unique(own[~np.isnan(own)])) <= 2 and not has_limits):
            values[places] = values[places] > 0
            categories[places] = number
            levels[number] = [label for v in places for label in features[v].labels]
        else:
            recorded[places[0]] = _recorded(column, feature.measurement)
            items[places] = has_few_values(own)
            are_plain &= feature.measurement.is_plain and not has_limits
    codes = {v: values[v].copy() for v in recorded if items[v] and not recorded[v].is_ordered}
    if are_plain:
        for v, numbers in recorded.items():
            values[v] = dithered(values[v], float(numbers.step) / features[v].divisor, rng)
    else:
        values[list(recorded)] = latent_values(list(recorded.values()), rng, progress).T
    for number, is_item in zip(levels, which_are_items(list(levels.values())), strict=True):
        items[categories == number] = is_item
    return Features(np.ascontiguousarray(values.T), categories, items, codes)


def _recorded(column: Column, measurement: Measurement) -> RecordedValues:
    if not isinstance(column, QuantityColumn):
        return RecordedValues(values=measurement.measures_in(Table([column])), is_ordered=True)
    numbers = column.as_numbers()
    declared = column.meta.step if isinstance(column, NumberColumn) else None
    measured = numbers if column.meta.limits is None else column.values
    return RecordedValues(
        values=numbers,
        step=heaping_step(measured, declared or inferred_step(measured) or 0),
        scale=measurement.scale,
        limits=column.meta.limits,
    )


def _is_a_labelled_code(column: Column) -> bool:
    """Say whether a column of numbers has three values or more, and a label for each."""
    labels = column.meta.level_labels
    if column.kind != "number" or not labels:
        return False
    codes = np.unique(column.values[np.isfinite(column.values)])
    return len(codes) > 2 and all(format_number(float(code)) in labels for code in codes)


def _is_missing(column: Column) -> Mask:
    if column.kind != "number":
        return column.missing()
    return ~np.isfinite(Measurement.of(column).measures_in(Table([column])))


def _n_missing(column: Column) -> int:
    return int(np.count_nonzero(_is_missing(column)))


def _strays(column: Column) -> _Strays:
    if not isinstance(column, QuantityColumn):
        return _Strays(np.zeros(len(column), dtype=bool), 0)
    values = Measurement.of(column).measures_in(Table([column]))
    known = np.sort(values[np.isfinite(values)])
    low, high = bulk_of(known)
    scaled = known / max(-known[0], known[-1])
    squares = (scaled - scaled.mean()) ** 2
    share = squares[(known < low) | (known > high)].sum() / (squares.sum() or 1)
    return _Strays(np.isfinite(values) & ((values < low) | (values > high)), float(share))


def _check_count(points: Floats, count: int | None) -> None:
    """Refuse more clusters than there are different rows. The first rows mostly settle that."""
    if count and len(np.unique(points[:, : 20 * count], axis=1).T) < count:
        direction = np.random.default_rng(0).random(len(points))
        n_different = len(np.unique((direction @ points).round(12)))
        if n_different < count:
            raise too_many_clusters(count, n_different)
