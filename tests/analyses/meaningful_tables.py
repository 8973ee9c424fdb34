"""Tables whose columns have limits, scales and ordered answers, for Classes and Clusters."""

import numpy as np
from scipy.special import ndtri
from sklearn.metrics import adjusted_rand_score

from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from outcrop.table.scales import LinearScale, LogScale
from tests.analyses.survey import LIKENESS

SCALES = {"linear": LinearScale(), "log": LogScale()}
EVEN = (1, 2, 3, 3, 2, 1)
HEAPED = (12, 2, 3, 4, 4, 25, 5, 7, 8, 3, 15)
FLOORED = (60, 20, 10, 6, 4)


def censored(name, values, limits, **meta):
    """A column in which each value under its limit is known only to be under it."""
    is_below = values < limits
    found = DetectionLimits(-is_below.astype(np.int8), np.where(is_below, limits, np.nan))
    cells = np.where(is_below, np.nan, values)
    return NumberColumn(name, cells, meta=ColumnMeta(limits=found, **meta))


def normals(rng, n_rows, n_columns, correlation):
    shared = np.sqrt(correlation) * rng.normal(size=(n_rows, 1))
    return shared + np.sqrt(1 - correlation) * rng.normal(size=(n_rows, n_columns))


def two_groups(rng, scale, n_columns=3, n_rows=400):
    """Lognormal groups. Of the first, 72% lie below the limit of 1 in each column."""
    truth = rng.integers(2, size=n_rows)
    values = np.exp(0.3 * rng.normal(size=(n_rows, n_columns)) - 0.175 + 2.2 * truth[:, None])
    columns = [
        censored(f"x{k}", x.round(2), 1, scale=SCALES[scale]) for k, x in enumerate(values.T)
    ]
    return Table(columns), truth


def one_cloud(rng, scale, n_columns=3, n_limits=1, correlation=0.5, n_rows=500):
    """A lognormal cloud with 30 to 60% below its limits, which are drawn row by row."""
    quantiles = rng.uniform(0.3, 0.6) + np.linspace(-0.15, 0.15, n_limits) * (n_limits > 1)
    limits = np.exp(ndtri(quantiles)).round(2)[rng.integers(n_limits, size=n_rows)]
    values = np.exp(normals(rng, n_rows, n_columns, correlation)).round(2)
    return Table(censored(f"x{k}", x, limits, scale=SCALES[scale]) for k, x in enumerate(values.T))


def answers(latent, weights, is_ordered=True):
    """Items, whose levels hold these shares of each column of `latent`."""
    levels = LIKENESS if len(weights) == len(LIKENESS) else tuple(map(str, range(len(weights))))
    shares = np.cumsum(weights)[:-1] / np.sum(weights)
    return Table(
        CategoryColumn(
            f"q{k}",
            np.searchsorted(np.quantile(x, shares), x).astype(np.int32),
            levels,
            meta=ColumnMeta(is_ordered=is_ordered),
        )
        for k, x in enumerate(latent.T)
    )


def two_kinds_of_respondent(rng, weights=EVEN, is_ordered=True, n_rows=400, shift=2):
    """Eight items, of which the groups differ in six: three each way."""
    truth = rng.integers(2, size=n_rows)
    shifts = shift * np.array([1, 1, 1, -1, -1, -1, 0, 0])
    latent = normals(rng, n_rows, 8, correlation=0.2) + truth[:, None] * shifts
    return answers(latent, weights, is_ordered), truth


def agreement(result, truth):
    return adjusted_rand_score(truth, result.labels)
