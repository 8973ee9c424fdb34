"""Columns with scales, ordered answers and detection limits, and clouds to put in them."""

import numpy as np
from scipy.special import ndtri

from outcrop import Table
from outcrop.table import CategoryColumn, NumberColumn
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from outcrop.table.scales import ArcsinhScale, LogScale

ANSWERS = ("Very much like me", "Like me", "Somewhat like me", "Not like me", "Not like me at all")
N_ROWS = 2_000
N_IN_THE_CLUMP = 120


def numbers(name, values, **meta):
    return NumberColumn(name, np.asarray(values, dtype=float), meta=ColumnMeta(**meta))


def answers(name, codes, label=""):
    meta = ColumnMeta(label=label, is_ordered=True)
    return CategoryColumn(name, np.asarray(codes, dtype=np.int32), ANSWERS, meta=meta)


def censored(name, values, limits, side=-1, **meta):
    is_beyond = side * values > side * limits
    cells = DetectionLimits((side * is_beyond).astype(np.int8), np.where(is_beyond, limits, np.nan))
    return numbers(name, np.where(is_beyond, np.nan, values), limits=cells, **meta)


# Each turns uniform numbers into a smooth column, and gives that column's metadata.
CLOUDS = {
    "even": (lambda u: 10 * u, {}),
    "normal": (lambda u: 10 + ndtri(u), {}),
    "lognormal": (lambda u: np.exp(ndtri(u)), {}),
    "even in logarithms": (lambda u: 1000**u, {"scale": LogScale()}),
    "normal in logarithms": (lambda u: np.exp(ndtri(u)), {"scale": LogScale()}),
}
# The side, and the share of the cloud that lies beyond each batch's limit.
LIMITS = {
    "20% below": (-1, [0.2]),
    "60% below": (-1, [0.6]),
    "three limits": (-1, [0.2, 0.4, 0.6]),
    "40% above": (1, [0.4]),
}


def censored_cloud(seed, cloud, limits, has_clump=False):
    """Two unrelated columns, of which x is censored. The last rows are any clump."""
    rng = np.random.default_rng(seed)
    quantile, meta = CLOUDS[cloud]
    side, shares = LIMITS[limits]
    u, v = rng.random((2, N_ROWS))
    if has_clump:
        u[-N_IN_THE_CLUMP:] = rng.normal(0.5 - 0.3 * side, 0.01, N_IN_THE_CLUMP)
        v[-N_IN_THE_CLUMP:] = rng.normal(0.3, 0.015, N_IN_THE_CLUMP)
    beyond = rng.choice(shares, N_ROWS)
    bounds = quantile(beyond if side < 0 else 1 - beyond)
    x = censored("x", quantile(u), bounds, side, **meta)
    return Table([x, numbers("y", quantile(v), **meta)])


def finds_the_clump(result):
    return any(
        finding.confirmed and np.mean(finding.rows >= N_ROWS - N_IN_THE_CLUMP) > 0.5
        for finding in result.findings
    )


def to_digits(values, n_digits):
    return np.array([float(f"{value:.{n_digits}g}") for value in values])


# Each turns uniform numbers into a rounded column that was even on its scale.
ROUNDINGS = {
    "whole numbers": (lambda u: np.rint(0.5 * 201**u), LogScale()),
    "one decimal": (lambda u: np.round(0.05 * 401**u, 1), LogScale()),
    "two digits": (lambda u: to_digits(0.1 * 1000**u, 2), LogScale()),
    "dilutions": (lambda u: 10 * 2 ** np.floor(8 * u), LogScale()),
    "counts": (lambda u: np.rint(np.sinh(np.arcsinh(-0.5) + 5.8 * u)), ArcsinhScale(1)),
}


def rounded_cloud(seed, rounding, n_rows=N_ROWS):
    rounded, scale = ROUNDINGS[rounding]
    uniform = np.random.default_rng(seed).random((2, n_rows))
    return Table(
        numbers(name, rounded(u), scale=scale) for name, u in zip("xy", uniform, strict=True)
    )


def raises_alarm(result):
    return any(finding.confirmed for finding in result.findings)
