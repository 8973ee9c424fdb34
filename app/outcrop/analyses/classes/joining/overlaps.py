"""How far the fitted classes overlap: the products of their responsibilities, summed over rows."""

import numpy as np

from outcrop.analyses.classes.features import drawn_from
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture, as_matrices
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

_ROWS_TO_IMPUTE = 20_000
_MATRIX_CELLS_TO_IMPUTE = 4_000_000
_MOST_REALS_TO_IMPUTE = 100


def overlaps_if_complete(
    cases: Cases, mixture: Mixture, overlaps: Floats, rng: np.random.Generator, progress: Progress
) -> Floats:
    """Lower the overlaps, (n_classes, n_classes), to what they would be with no number missing.

    A row that lacks the telling column could be in either class, however far apart they are.
    """
    if not cases.n_missing_reals or cases.n_reals > _MOST_REALS_TO_IMPUTE:
        return overlaps
    imputed = _imputed(cases, mixture, rng)
    own = assign(imputed, mixture, progress).overlaps * cases.total_weight / imputed.n_rows
    return np.asarray(np.minimum(overlaps, own))


def _imputed(cases: Cases, mixture: Mixture, rng: np.random.Generator) -> Cases:
    """Return a sample of the cases, with each missing number drawn from its posterior.

    Each row draws a class, and then its missing cells from their conditional normal in that class.
    """
    n_affordable = _MATRIX_CELLS_TO_IMPUTE // cases.n_reals**2
    drawn = drawn_from(cases, min(_ROWS_TO_IMPUTE, n_affordable), rng)
    labels = steps.drawn_labels(steps.responsibilities_of(drawn, mixture, 0, drawn.n_rows)[0], rng)
    values = drawn.standardised()
    for c, cholesky in enumerate(as_matrices(mixture.precision_cholesky)):
        rows = np.flatnonzero((labels == c) & np.isnan(values).any(axis=1))
        is_missing = np.isnan(values[rows])
        precision = cholesky.T @ cholesky
        # The conditional precision of the missing cells is their part of the precision matrix.
        right_sides = rng.normal(size=is_missing.shape) @ cholesky
        right_sides -= np.nan_to_num(values[rows] - mixture.means[c]) @ precision
        parts = np.where(
            is_missing[:, :, None] & is_missing[:, None], precision, np.eye(cases.n_reals)
        )
        deviations = np.linalg.solve(parts, right_sides[:, :, None])[:, :, 0]
        values[rows] = np.where(is_missing, mixture.means[c] + deviations, values[rows])
    reals = [
        column if real.pile is not None else real.centre + real.scale * imputed
        for real, column, imputed in zip(cases.attributes.reals, drawn.reals, values.T, strict=True)
    ]
    return Cases(cases.attributes, reals, drawn.codes, drawn.limits)
