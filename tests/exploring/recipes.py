"""Tables of 2,000 rows and 6 columns, with and without something in them."""

import numpy as np
from scipy.stats import rankdata

from tests.analyses.tables import without_some

N = 2_000


def _mixed(rng):
    return [
        rng.random(N),
        without_some(rng, rng.normal(size=N), 0.1),
        rng.lognormal(size=N),
        rng.normal(50, 10, N).round(),
        rng.poisson(3, N),
        rng.choice(list("abcd"), N),
    ]


UNRELATED = {
    "uniform": lambda rng: list(rng.random((6, N))),
    "normal": lambda rng: list(rng.normal(size=(6, N))),
    "lognormal": lambda rng: list(rng.lognormal(size=(6, N))),
    "rounded": lambda rng: list(rng.normal(0, [[1], [1], [2], [3], [5], [10]], (6, N)).round()),
    "counts": lambda rng: list(rng.poisson([[0.5], [1], [2], [4], [8], [30]], (6, N))),
    "categories": lambda rng: [rng.choice(list("abcdefg")[:k], N) for k in range(2, 8)],
    "some missing": lambda rng: list(without_some(rng, rng.normal(size=6 * N), 0.1).reshape(6, N)),
    "mixed": _mixed,
}


def clump(rng, columns):
    rows = rng.choice(N, N // 20, replace=False)
    for own in columns[:2]:
        own[rows] = rng.normal(
            np.nanquantile(own, rng.uniform(0.1, 0.9)), 0.1 * np.nanstd(own), len(rows)
        )
    return rows


def box(rng, columns):
    rows = rng.choice(N, N // 20, replace=False)
    for own in columns[:3]:
        own[rows] = np.nanquantile(own, rng.uniform(0, 0.8) + rng.uniform(0, 0.2, len(rows)))
    return rows


def two_groups(rng, columns):
    rows, direction = rng.choice(N, N // 2, replace=False), abs(rng.normal(size=2))
    for own, share in zip(columns, direction / np.linalg.norm(direction), strict=False):
        own[rows] += 5 * share * np.nanstd(own)
    return rows


def tied_categories(rng, columns):
    first, second = rng.choice(list("abcd"), (2, N))
    columns[-2:] = first, np.where(rng.random(N) < 0.2, first, second)
    return np.flatnonzero(columns[-1] == first)


PLANTS = {
    "a clump": clump,
    "a box": box,
    "two groups": two_groups,
    "tied categories": tied_categories,
}


def with_built_in_columns(rng, columns):
    """Name six columns, and add a total, a ratio and a town within a county, in any order."""
    named = dict(zip("abcdef", columns, strict=True))
    first, second, third = rng.permutation(4)[:3]
    town = rng.integers(30, size=N)
    named |= {
        "g": (columns[first] + columns[second]).round(3),
        "h": columns[second] / columns[third],
        "town": [f"town {k}" for k in town],
        "county": [f"county {k // 6}" for k in town],
    }
    return named


def wide_with_groups(rng, n_rows=600, n_columns=300):
    """Two groups that are 3 deviations apart in each of six columns, wherever those stand."""
    values = rng.normal(size=(n_columns, n_rows))
    is_second = rng.random(n_rows) < 0.4
    values[rng.choice(n_columns, 6, replace=False)] += 3 * is_second
    return {f"x{j}": own for j, own in enumerate(values)}, np.flatnonzero(is_second)


def correlated(rng, rho=0.9):
    x, noise = rng.normal(size=(2, N))
    return [rankdata(x), np.exp(rho * x + np.sqrt(1 - rho**2) * noise), *rng.random((4, N))]
