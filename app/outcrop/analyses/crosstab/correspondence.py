"""Correspondence analysis: the rows and columns of a crosstab as points on one map."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from outcrop.statistics.contingency_table import NEGLIGIBLE, ContingencyTable, ratio_or_zero
from outcrop.table.arrays import Floats

_MOST_AXES = 10


@dataclass(frozen=True, eq=False)
class Correspondence:
    """The leading axes of a correspondence analysis."""

    singular_values: Floats
    """The square of each is the scatter along its axis."""
    rows: Floats
    """(n_rows, n_axes) principal coordinates."""
    columns: Floats
    """(n_columns, n_axes) principal coordinates."""

    @property
    def scores(self) -> tuple[Floats, Floats]:
        """The rows' and the columns' coordinates on the first axis, or zeros if there is none."""
        return self.rows[:, :1].sum(axis=1), self.columns[:, :1].sum(axis=1)


def correspondence_of(table: ContingencyTable) -> Correspondence:
    """Decompose the table's standardised residuals, by the eigenvectors of its shorter side."""
    residuals = table.changes * np.sqrt(table.expected)
    is_tall = residuals.shape[0] > residuals.shape[1]
    wide = residuals.T if is_tall else residuals
    n_axes = min(len(wide) - 1, _MOST_AXES)
    inertias, vectors = eigh(wide @ wide.T, subset_by_index=(len(wide) - n_axes, len(wide) - 1))
    axes = np.flatnonzero(inertias > max(1e-12 * inertias[-1], NEGLIGIBLE))[::-1]
    values = np.sqrt(inertias[axes])
    vectors = vectors[:, axes]
    short, long = vectors * values, wide.T @ vectors
    down, across = (long, short) if is_tall else (short, long)
    # Either sign is right, and libraries differ.
    signs = np.sign(down[np.argmax(abs(down).round(12), axis=0), np.arange(len(axes))])
    return Correspondence(
        values,
        signs * ratio_or_zero(down, np.sqrt(table.row_masses)[:, None]),
        signs * ratio_or_zero(across, np.sqrt(table.column_masses)[:, None]),
    )
