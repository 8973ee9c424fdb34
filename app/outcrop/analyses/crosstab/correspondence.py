"""Correspondence analysis: the rows and columns of a crosstab as points on one map."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from outcrop.analyses.crosstab.contingency_table import NEGLIGIBLE, ContingencyTable, ratio
from outcrop.table.arrays import Floats

_MOST_AXES = 10


@dataclass(frozen=True, eq=False)
class Correspondence:
    singular_values: Floats
    """The square of each is the scatter along its axis."""
    rows: Floats
    """(n_rows, n_axes) principal coordinates."""
    columns: Floats

    @property
    def scores(self) -> tuple[Floats, Floats]:
        """Along the first axis, if there is one."""
        return self.rows[:, :1].sum(axis=1), self.columns[:, :1].sum(axis=1)


def correspondence_of(flows: ContingencyTable) -> Correspondence:
    scores = flows.changes * np.sqrt(flows.expected)
    is_tall = scores.shape[0] > scores.shape[1]
    wide = scores.T if is_tall else scores
    n_axes = min(len(wide) - 1, _MOST_AXES)
    scatters, vectors = eigh(wide @ wide.T, subset_by_index=(len(wide) - n_axes, len(wide) - 1))
    axes = np.flatnonzero(scatters > max(1e-12 * scatters[-1], NEGLIGIBLE))[::-1]
    values, vectors = np.sqrt(scatters[axes]), vectors[:, axes]
    short, long = vectors * values, wide.T @ vectors
    down, across = (long, short) if is_tall else (short, long)
    # Either sign is right, and libraries differ.
    signs = np.sign(down[np.argmax(abs(down).round(12), axis=0), np.arange(len(axes))])
    return Correspondence(
        values,
        signs * ratio(down, np.sqrt(flows.row_masses)[:, None]),
        signs * ratio(across, np.sqrt(flows.column_masses)[:, None]),
    )
