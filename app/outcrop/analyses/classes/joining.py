"""Joining fitted classes that overlap, since a group that is not Gaussian takes several to fit."""

from itertools import combinations

import numpy as np

from outcrop.analyses.classes.features import drawn_from, features_of
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.mixture import Mixture, as_matrices
from outcrop.runtime.progress import Progress
from outcrop.statistics.discriminant import Discriminant
from outcrop.statistics.gaps import FEWEST_ROWS
from outcrop.statistics.valleys import valley_p_value
from outcrop.table.arrays import Floats, Integers, Mask

_HEAVY_OVERLAP = 0.2  # no valley keeps such a pair apart
_SLIGHT_OVERLAP = 0.005  # a pair that overlaps less is not tested for a valley
_VALLEY_P = 0.025
_ROWS_FOR_VALLEYS = 6_000
_ROWS_TO_IMPUTE = 20_000
_MATRIX_CELLS_TO_IMPUTE = 4_000_000
_MOST_REALS_TO_IMPUTE = 100


def join_overlapping(
    cases: Cases,
    fit: MixtureFit,
    overlaps: Floats,
    is_outlying: Mask,
    rng: np.random.Generator,
    progress: Progress,
) -> Integers:
    """Join the pair that overlaps most, as a share of the smaller, while that share is high.

    Two or three classes that overlap a little may well be distinct Gaussians, but a dozen are
    slices of something else, so the threshold falls as the classes multiply. `overlaps` is
    (n_classes, n_classes). Returns the class that represents each one's group, (n_classes,).
    """
    representatives = np.arange(fit.n_classes)
    weights = fit.statistics.weights.copy()
    threshold = np.clip(0.45 / np.count_nonzero(~is_outlying), 0.04, 0.15)
    overlaps = overlaps * np.outer(~is_outlying, ~is_outlying)
    np.fill_diagonal(overlaps, 0)

    def relative_overlaps() -> Floats:
        return np.asarray(overlaps / np.minimum.outer(weights, weights))

    can_impute = cases.n_missing_reals and cases.n_reals <= _MOST_REALS_TO_IMPUTE
    if can_impute and relative_overlaps().max() > threshold:
        # A row that lacks the telling column could be in either class, however far apart they are.
        imputed = _imputed(cases, fit.mixture, rng)
        own = assign(imputed, fit.mixture, progress).overlaps * cases.total_weight / imputed.n_rows
        overlaps = np.minimum(overlaps, own)
    if relative_overlaps().max() > threshold:
        overlaps[_valleys(cases, fit.mixture, relative_overlaps(), rng, progress)] = 0
    while relative_overlaps().max() > threshold:
        a, b = np.unravel_index(relative_overlaps().argmax(), overlaps.shape)
        overlaps[a] = overlaps[:, a] = overlaps[a] + overlaps[b]
        overlaps[b] = overlaps[:, b] = overlaps[a, a] = 0
        weights[a] += weights[b]
        representatives[representatives == b] = a
    return representatives


def _valleys(
    cases: Cases,
    mixture: Mixture,
    relative_overlaps: Floats,
    rng: np.random.Generator,
    progress: Progress,
) -> Mask:
    """Return which pairs of classes have a valley of density between them, as a square mask."""
    drawn = drawn_from(cases, _ROWS_FOR_VALLEYS, rng)
    features = features_of(drawn, rng, progress)
    labels = assign(drawn, mixture, progress).labels
    members = [features.values[labels == c] for c in range(mixture.n_classes)]
    valleys = np.zeros(relative_overlaps.shape, dtype=bool)
    for a, b in combinations(range(mixture.n_classes), 2):
        is_testable = min(len(members[a]), len(members[b])) >= FEWEST_ROWS
        if is_testable and _SLIGHT_OVERLAP < relative_overlaps[a, b] < _HEAVY_OVERLAP:
            progress.check()
            counts = Discriminant(members[a], members[b], features.categories).counts(
                features.values
            )
            valleys[a, b] = valleys[b, a] = valley_p_value(counts) < _VALLEY_P
    return valleys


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
