"""Choosing which positive columns go on a log scale.

One class says little about this, since several groups look skewed together. So short searches on
each scale compete; the recording steps make their scores comparable.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from outcrop.analyses.classes.attributes import Attributes, RealAttribute
from outcrop.analyses.classes.fitting.assignments import assign
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.fitting.structure import ModelType
from outcrop.analyses.classes.searching.initialisation import Initialiser, plain_structure
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers

_CLASS_COUNTS = (1, 2, 3, 5, 8)
_CYCLES = 30
_RESTART_BUDGET = 0.03
_PENALTY = 3.0  # taken from the score for each column that goes on a log scale
_LEAST_GAIN_PER_CELL = 0.1
"""That of a lognormal with a skewness of 1.2. Below it, the data's own units are easier to read,
and joining classes that overlap mends what the skew does."""


def with_best_scales(
    attributes: Attributes,
    logged: dict[int, RealAttribute],
    sample: Table,
    case_weights: Floats | None,
    models: Sequence[ModelType],
    rng: np.random.Generator,
    progress: Progress,
) -> Attributes:
    """Return the attributes with each real on the scale that scores better.

    `logged` has the log version of each real that has one, by its index.
    """

    def cases_with(chosen: frozenset[int]) -> Cases:
        reals = (logged[k] if k in chosen else real for k, real in enumerate(attributes.reals))
        return Cases.of(Attributes(tuple(reals), attributes.discretes), sample, case_weights)

    none = frozenset[int]()
    raw = cases_with(none)
    logs = cases_with(frozenset(logged))
    on_raw, on_logs = (_short_search(cases, models, rng, progress) for cases in (raw, logs))
    scores = {none: on_raw.score}
    for cases, fit in [(raw, on_raw), (logs, on_logs)]:
        labels = assign(cases, fit.mixture, progress).labels
        skewed = frozenset(k for k in logged if _is_skewed(raw, logs, k, labels))
        if not skewed:
            continue
        # Both scales start from the same classes, so that luck in the search decides nothing.
        for option in (skewed, none):
            score = _refit(cases_with(option), fit, labels, progress).score - _PENALTY * len(option)
            scores[option] = max(scores.get(option, -np.inf), score)
    return cases_with(max(scores, key=scores.__getitem__)).attributes


def _short_search(
    cases: Cases, models: Sequence[ModelType], rng: np.random.Generator, progress: Progress
) -> MixtureFit:
    initialiser = Initialiser(cases)
    fitter = partial(Fitter, cases, progress, _RESTART_BUDGET)
    counts = [count for count in _CLASS_COUNTS if count <= cases.n_rows]
    fits = [
        initialiser.restart(fitter(), model, count, rng) for model in models for count in counts
    ]
    return max(fits, key=lambda fit: fit.score)


def _refit(cases: Cases, like: MixtureFit, labels: Integers, progress: Progress) -> MixtureFit:
    fitter = Fitter(cases, progress, _RESTART_BUDGET)
    structure = plain_structure(like.model, like.n_classes, cases.n_levels)
    return fitter.converge_from(structure, fitter.hard_statistics(like.mixture, labels), _CYCLES)


def _is_skewed(raw: Cases, logs: Cases, k: int, labels: Integers) -> bool:
    gain = _log_likelihood(logs, k, labels) - _log_likelihood(raw, k, labels)
    n_cells = raw.weighted(np.isfinite(raw.measured(k)).astype(float)).sum()
    return bool(gain > _PENALTY + _LEAST_GAIN_PER_CELL * n_cells)


def _log_likelihood(cases: Cases, k: int, labels: Integers) -> float:
    """Return the log likelihood of real `k` under a normal in each class, but for a constant.

    Censored cells are left out. This only proposes a scale, and the scores that decide count them.
    """
    real = cases.attributes.reals[k]
    known = np.isfinite(cases.measured(k))
    values: Floats = np.clip(cases.reals[k][known], *real.extent)
    values = (values - real.centre) / real.scale
    labels = labels[known]
    weights = cases.weighted(np.ones(cases.n_rows))[known]
    counts = np.bincount(labels, weights)
    divisors = np.where(counts > 0, counts, 1)
    means = np.bincount(labels, weights * values) / divisors
    squares = np.bincount(labels, weights * (values - means[labels]) ** 2)
    floors = cases.floors(means[:, None])[:, k]
    variances = np.maximum(squares / divisors, floors**2)
    by_class = -(counts * np.log(variances) + squares / variances) / 2
    log_cell_sizes = real.log_cell_sizes(cases.measured(k), cases.case_weights)
    return float(by_class[counts > 0].sum()) + log_cell_sizes
