"""The picture of groups of rows, on the axes that best show them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from outcrop import figures as kinds
from outcrop.figures.layered import scatter_or_histogram
from outcrop.statistics.axes import axis_of, jitter_for, on_scale
from outcrop.statistics.rounding import winsorised_moments
from outcrop.table import Column, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement

_MOST_AXES = 30
_AXES_PAIRED = 12
_ROWS_OF_A_GROUP = 5_000


def order_by_separation(sizes: Floats, means: Floats, covariances: Floats) -> list[int]:
    """Order the axes by how well they separate the groups, with the best pair first.

    Overlap is the Bhattacharyya coefficient of two Gaussians, without its term for unequal
    covariances. `sizes` is (n_groups,), `means` is (n_groups, n_axes), and `covariances` is
    (n_groups, n_axes, n_axes).
    """
    roots = np.sqrt(sizes)

    def overlap(axes: tuple[int, ...]) -> float:
        marginal = covariances[:, axes][:, :, axes] + 1e-9 * np.eye(len(axes))
        shifts = (means[:, None, axes] - means[:, axes])[..., None]
        distances = shifts.mT @ np.linalg.pinv((marginal[:, None] + marginal) / 2) @ shifts
        return float(roots @ np.exp(-distances[..., 0, 0] / 8) @ roots)

    order = sorted(range(means.shape[1]), key=lambda k: overlap((k,)))[:_MOST_AXES]
    pair = min(combinations(order[:_AXES_PAIRED], 2), key=overlap, default=())
    return list(dict.fromkeys([*pair, *order]))


def correlations_of(covariances: Floats) -> Floats:
    """Convert (..., n, n) covariance matrices to correlation matrices."""
    deviations = np.sqrt(covariances.diagonal(axis1=-2, axis2=-1)) + 1e-150
    return np.asarray(covariances / deviations[..., None] / deviations[..., None, :])


def axis_of_measures(axis: kinds.Axis, measurement: Measurement) -> kinds.Axis:
    """Give an axis its column's own ticks. Ranks are jittered, or rows would hide each other."""
    if measurement.ordered_levels:
        jitter = jitter_for(measurement.name, len(axis.values))
        axis = replace(axis, values=axis.values + jitter, bulk=axis.extent)
    return on_scale(axis, measurement)


def figure_of_groups(
    title: str,
    columns: Sequence[Column],
    members: Sequence[Integers],
    table_rows: Integers,
    n_table_rows: int,
    noun: str,
) -> kinds.LayeredFigure:
    """Make a scatter plot of the groups, or a histogram if there is only one column.

    `columns` come with the most promising first, and hold only the `table_rows` of a table of
    `n_table_rows`. `members` has the rows of each group, as positions in those columns. Each is
    drawn on its own scale, and ordered levels by their ranks.
    """
    measurements = [Measurement.of(column) for column in columns[:_MOST_AXES]]
    axes = []
    for measurement, column in zip(measurements, columns, strict=False):
        measures = measurement.column_in(Table([column]))
        assert isinstance(measures, QuantityColumn)
        axes.append(axis_of(measures, table_rows, n_table_rows))
    is_other = np.ones(len(table_rows), dtype=bool)
    is_other[np.concatenate(members)] = False
    rows = [table_rows[group] for group in members]
    others = table_rows[is_other]

    moments = [winsorised_moments(np.array(axis.bulk), *axis.bulk) for axis in axes]
    centres, scales = np.array(moments).T
    sets = [*rows, others] if len(others) > 1 else rows
    sizes = np.array(list(map(len, sets)), dtype=float)
    means, covariances = _standardised_moments(sets, axes, centres, scales)
    # Rows pile up on a coarse axis, and hide each other.
    coarseness = np.array([axis.step for axis in axes]) / scales
    order = order_by_separation(sizes, means, covariances + np.diag(coarseness**2))
    shown = covariances[: len(rows), order][:, :, order]
    ellipses = kinds.Ellipses(
        means=(centres + scales * means)[: len(rows), order],
        deviations=scales[order] * np.sqrt(shown.diagonal(axis1=1, axis2=2)),
        correlations=correlations_of(shown),
        noun=noun,
    )
    layers = (kinds.GroupedRows(rows, others, are_others_outliers=False), ellipses)
    shown_axes = tuple(axis_of_measures(axes[k], measurements[k]) for k in order)
    return scatter_or_histogram(title, shown_axes, layers)


def _standardised_moments(
    sets: Sequence[Integers], axes: Sequence[kinds.Axis], centres: Floats, scales: Floats
) -> tuple[Floats, Floats]:
    """Estimate from a sample each set's mean and covariance matrix, in standard units."""
    means = []
    covariances = []
    for rows in sets:
        sample = rows[:: len(rows) // _ROWS_OF_A_GROUP + 1]
        values = np.array([axis.values[sample] for axis in axes]).T
        with np.errstate(over="ignore"):
            scores = np.clip((values - centres) / scales, -1e4, 1e4)
        mean = np.nansum(scores, axis=0) / np.maximum(np.isfinite(scores).sum(axis=0), 1)
        deviations = np.nan_to_num(scores - mean)
        means.append(mean)
        covariances.append(deviations.T @ deviations / len(sample))
    return np.array(means), np.array(covariances)
