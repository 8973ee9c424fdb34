"""Making and reading tables, for the tests of every analysis."""

import numpy as np

from outcrop import Table


def table_of(columns):
    if isinstance(columns, np.ndarray):
        columns = {f"x{j + 1}": column for j, column in enumerate(columns.T)}
    return Table.from_columns(columns)


def records(table):
    columns = (column.to_list() for column in table.columns)
    return [dict(zip(table.names, row, strict=True)) for row in zip(*columns, strict=True)]


def over_seeds(measure, n_seeds=200):
    return np.array([measure(np.random.default_rng(seed), seed) for seed in range(n_seeds)])


def without_some(rng, values, share):
    return np.where(rng.random(len(values)) < share, np.nan, values)


def mixed_noise(rng, n):
    labels = {name: rng.choice(list("abcd"), n, p=[0.4, 0.3, 0.2, 0.1]) for name in "uv"}
    return labels | {"x": without_some(rng, rng.random(n), 0.2), "y": rng.random(n)}


NOISE = {
    "uniform": lambda rng, n: rng.random((n, 2)),
    "normal": lambda rng, n: rng.normal(size=(n, 3)),
    "lognormal": lambda rng, n: rng.lognormal(size=(n, 3)) - 1,
    "ratings and counts": lambda rng, n: np.c_[rng.integers(1, 8, n), rng.poisson(2, (n, 2))],
    "categories": lambda rng, n: rng.choice(list("abc"), (n, 4)),
    "mixed": mixed_noise,
}
