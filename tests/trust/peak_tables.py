"""Tables for Peaks: clouds that hold nothing, and crowds that are real."""

import numpy as np

from outcrop import Table
from tests.analyses.tables import table_of
from tests.trust.layouts import MEASURES, WITH_INDEPENDENT

CLUMP = np.array([1, -1, 1, -1, 1, -1]) * 0.8


def cloud(rng, n_rows=1_000, n_columns=6, correlation=0.6):
    trait = rng.normal(size=(n_rows, 1))
    return correlation**0.5 * trait + (1 - correlation) ** 0.5 * rng.normal(
        size=(n_rows, n_columns)
    )


def _derived(rng):
    height = rng.normal(1.7, 0.09, 1_000)
    weight = rng.lognormal(np.log(25), 0.16, 1_000) * height**2
    return np.c_[height, weight, weight / height**2]


def _with_total(rows):
    return np.c_[rows, rows.sum(axis=1)]


EXPECTED = {
    "bell": lambda rng: cloud(rng, 2_000, 5, correlation=0),
    "large bell": lambda rng: cloud(rng, 10_000, 2, correlation=0),
    "cloud": cloud,
    "thin cloud": lambda rng: cloud(rng, 2_000, 2, correlation=0.99),
    "skewed cloud": lambda rng: np.exp(cloud(rng, 1_000, 4)),
    "one skewed column": lambda rng: rng.lognormal(size=(2_000, 1)),
    "Likert items": lambda rng: 1 + np.digitize(cloud(rng, 1_000, 8), [-1.3, -0.5, 0.3, 1.1]),
    "ratio": _derived,
    "total": lambda rng: _with_total(cloud(rng, 1_000, 3, correlation=0.3)),
    "detection limits": lambda rng: np.maximum(cloud(rng, 1_000, 3), -0.5),
}


def cloud_with_a_clump(rng):
    """The first 50 of 1,000 rows lie off the diagonal."""
    rows = cloud(rng)
    rows[:50] = rng.normal(CLUMP, 0.1, (50, 6))
    return table_of(rows)


def groups_in_one_column(rng, n_columns):
    rows = rng.normal(size=(2_000, n_columns))
    rows[:1_000, 0] += 6
    return table_of(rows)


def study_with_a_clump(layout, seed, correlation=0.0):
    """The measures share a correlation, and a random tenth of the rows form a clump."""
    rng = np.random.default_rng(seed)
    columns, draw = WITH_INDEPENDENT[layout](rng)
    trait = draw()
    rows = np.transpose(
        [correlation**0.5 * trait + (1 - correlation) ** 0.5 * draw() for _ in "abcd"]
    )
    members = rng.permutation(len(rows))[: len(rows) // 10]
    clump = rng.normal(CLUMP[:4], 0.1, (len(members), 4))
    plain = Table.from_columns(columns | dict(zip(MEASURES, rows.T.copy(), strict=True)))
    rows[members] = clump
    return plain, Table.from_columns(columns | dict(zip(MEASURES, rows.T, strict=True))), members
