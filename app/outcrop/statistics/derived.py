"""Columns that were computed from others, such as a total or a ratio.

With its parts such a column lies on a thin sheet, which is dense against any baseline.
"""

from collections.abc import Sequence

import numpy as np

from outcrop.table.arrays import Floats

_ROWS_SAMPLED = 2_000
_SPARE_ROWS = 20  # beyond two for each column; with fewer, a regression fits by chance
# Rounding leaves this much of a formula's variance, and separate measurements far more.
_MOST_UNEXPLAINED = 0.002
_LEAST_COEFFICIENT = 0.03  # standardised; a part with less makes no sheet
_SHARE_TRIMMED = 0.02  # one far-off row would make any columns collinear


def derived_columns(columns: Sequence[Floats]) -> dict[int, set[int]]:
    """Map each column that is a weighted sum of earlier ones, or a product of powers, to them.

    The columns are (n_rows,), with NaN for a missing value.
    """
    if len(columns) < 2:
        return {}
    values = np.array([column[:: len(column) // _ROWS_SAMPLED + 1] for column in columns])
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < 2 * len(values) + _SPARE_ROWS:
        return {}
    logs = np.array([np.log(own) if own.min() > 0 else own for own in values])
    return _linear_combinations(logs) | _linear_combinations(values)


def _linear_combinations(values: Floats) -> dict[int, set[int]]:
    """Regress each of (n_columns, n_rows) on the earlier ones that are not themselves derived."""
    scores = _standardised(values / np.maximum(abs(values).max(axis=1, keepdims=True), 1e-300))
    reach = abs(scores).max(axis=0)
    scores = _standardised(scores[:, reach <= np.quantile(reach, 1 - _SHARE_TRIMMED)])
    correlations = scores @ scores.T / scores.shape[1]
    free = list[int]()
    derived = {}
    for column in np.flatnonzero(np.diag(correlations) > 0.5).tolist():
        with_free = correlations[free, column]
        coefficients = np.linalg.solve(correlations[np.ix_(free, free)], with_free)
        if 1 - coefficients @ with_free > _MOST_UNEXPLAINED:
            free.append(column)
        else:
            parts = np.flatnonzero(abs(coefficients) > _LEAST_COEFFICIENT)
            derived[column] = {free[part] for part in parts}
    return derived


def _standardised(values: Floats) -> Floats:
    deviations = values - values.mean(axis=1, keepdims=True)
    return np.asarray(deviations / np.maximum(deviations.std(axis=1, keepdims=True), 1e-12))
