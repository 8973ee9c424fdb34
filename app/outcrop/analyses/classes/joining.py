"""Joining fitted classes that overlap, since a group that is not a bell takes several to cover."""

from itertools import combinations

import numpy as np

from outcrop.analyses.classes.features import drawn_from, features_of
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.mixture import Mixture, whole
from outcrop.analyses.classes.fitting.survey import survey
from outcrop.runtime.progress import Progress
from outcrop.statistics.gaps import FEWEST_ROWS, Line, valley_p_value
from outcrop.table.arrays import Floats, Integers, Mask

_HEAVY_OVERLAP = 0.2  # no valley keeps such a pair apart
_SLIGHT_OVERLAP = 0.005
_VALLEY_P = 0.025
_ROWS_FOR_VALLEYS = 6_000
_ROWS_TO_FILL_IN, _MATRIX_CELLS_TO_FILL_IN = 20_000, 4_000_000
_MOST_REALS_TO_FILL_IN = 100


def joined(
    cases: Cases,
    fit: Fit,
    overlaps: Floats,
    is_outlying: Mask,
    rng: np.random.Generator,
    progress: Progress,
) -> Integers:
    """Join the pair that overlaps most, as a share of the smaller, while that share is high.

    Two or three classes that overlap a little may well be distinct bells, but a dozen are slices,
    so the bar falls as the classes multiply. Returns, for each class, the one that leads its group.
    """
    leaders, weights = np.arange(fit.n_classes), fit.summary.weights.copy()
    least_share = np.clip(0.45 / np.count_nonzero(~is_outlying), 0.04, 0.15)
    overlaps = overlaps * np.outer(~is_outlying, ~is_outlying)
    np.fill_diagonal(overlaps, 0)

    def shares() -> Floats:
        return np.asarray(overlaps / np.minimum.outer(weights, weights))

    can_fill_in = cases.n_missing_reals and cases.n_reals <= _MOST_REALS_TO_FILL_IN
    if can_fill_in and shares().max() > least_share:
        # A row that lacks the telling column could be in either class, however far apart they are.
        filled = _filled_in(cases, fit.mixture, rng)
        own = survey(filled, fit.mixture, progress).overlaps * cases.n_rows / filled.n_rows
        overlaps = np.minimum(overlaps, own)
    if shares().max() > least_share:
        overlaps[_valleys(cases, fit.mixture, shares(), rng, progress)] = 0
    while shares().max() > least_share:
        a, b = np.unravel_index(shares().argmax(), overlaps.shape)
        overlaps[a] = overlaps[:, a] = overlaps[a] + overlaps[b]
        overlaps[b] = overlaps[:, b] = overlaps[a, a] = 0
        weights[a] += weights[b]
        leaders[leaders == b] = a
    return leaders


def _valleys(
    cases: Cases, mixture: Mixture, shares: Floats, rng: np.random.Generator, progress: Progress
) -> Mask:
    """The pairs of classes between which the rows thin out."""
    drawn = drawn_from(cases, _ROWS_FOR_VALLEYS, rng)
    features, labels = features_of(drawn, rng), survey(drawn, mixture, progress).labels
    members = [features.values[labels == c] for c in range(mixture.n_classes)]
    valleys = np.zeros(shares.shape, dtype=bool)
    for a, b in combinations(range(mixture.n_classes), 2):
        is_testable = min(len(members[a]), len(members[b])) >= FEWEST_ROWS
        if is_testable and _SLIGHT_OVERLAP < shares[a, b] < _HEAVY_OVERLAP:
            progress.check()
            counts = Line(members[a], members[b], features.categories).counts(features.values)
            valleys[a, b] = valleys[b, a] = valley_p_value(counts) < _VALLEY_P
    return valleys


def _filled_in(cases: Cases, mixture: Mixture, rng: np.random.Generator) -> Cases:
    """Some of the cases, with each missing number drawn from a class that is itself drawn."""
    n_affordable = _MATRIX_CELLS_TO_FILL_IN // cases.n_reals**2
    drawn = drawn_from(cases, min(_ROWS_TO_FILL_IN, n_affordable), rng)
    labels = steps.drawn_labels(steps.memberships(drawn, mixture, 0, drawn.n_rows)[0], rng)
    values = drawn.standardised()
    for c, whitener in enumerate(whole(mixture.whiteners)):
        rows = np.flatnonzero((labels == c) & np.isnan(values).any(axis=1))
        gaps, precision = np.isnan(values[rows]), whitener.T @ whitener
        # Given the known cells, the missing ones have their part of the precision matrix as theirs.
        pulls = rng.normal(size=gaps.shape) @ whitener
        pulls -= np.nan_to_num(values[rows] - mixture.means[c]) @ precision
        parts = np.where(gaps[:, :, None] & gaps[:, None], precision, np.eye(cases.n_reals))
        deviations = np.linalg.solve(parts, pulls[:, :, None])[:, :, 0]
        values[rows] = np.where(gaps, mixture.means[c] + deviations, values[rows])
    reals = [
        column if real.pile is not None else real.centre + real.scale * filled
        for real, column, filled in zip(cases.attributes.reals, drawn.reals, values.T, strict=True)
    ]
    return Cases(cases.attributes, reals, drawn.codes)
