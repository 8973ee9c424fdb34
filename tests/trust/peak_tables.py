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
    "skewed total": lambda rng: _with_total(rng.lognormal(0, 0.6, (1_000, 2))),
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


def _study(layout, rng, correlation):
    columns, draw = WITH_INDEPENDENT[layout](rng)
    trait = correlation**0.5 * draw()
    return columns, np.transpose([trait + (1 - correlation) ** 0.5 * draw() for _ in MEASURES])


def _table(columns, rows):
    return Table.from_columns(columns | dict(zip(MEASURES, rows.T, strict=True)))


def correlated_study(layout, rng):
    """One cloud, whose rows depend on one another."""
    return _table(*_study(layout, rng, correlation=0.6))


def study_with_a_clump(layout, rng, members=None):
    """Return that cloud with a clump, by default of a random tenth of the rows, and its members."""
    columns, rows = _study(layout, rng, correlation=0.6)
    if members is None:
        members = rng.permutation(len(rows))[: len(rows) // 10]
    rows[members] = rng.normal(CLUMP[:4], 0.1, (len(members), 4))
    return _table(columns, rows), members


def smooth_field(rng, n_crowded=0):
    """Two smooth measures at evenly spread places, of which the first few may crowd together."""
    places = rng.random((1_000, 2))
    places[:n_crowded] = rng.normal(0.3, 0.02, (n_crowded, 2))
    waves = np.cos(places @ rng.normal(0, 4, (2, 40)) + rng.uniform(0, 2 * np.pi, 40))
    a, b = (waves @ rng.normal(size=(40, 2)) + rng.normal(0, 0.2, (1_000, 2))).T
    return Table.from_columns({"lon": places[:, 0], "lat": places[:, 1], "a": a, "b": b})


def oversampled(rng, is_real):
    """An even square with 200 more rows in a clump, which the weights undo unless it is real."""
    rows = np.r_[rng.random((1_800, 2)), rng.normal(0.3, 0.025, (200, 2))]
    clump = np.exp(-((rows - 0.3) ** 2).sum(axis=1) / (2 * 0.025**2)) / (2 * np.pi * 0.025**2)
    weights = rng.lognormal(0, 0.5, 2_000) / (1 if is_real else 0.9 + 0.1 * clump)
    columns = {"x1": rows[:, 0], "x2": rows[:, 1], "w": weights}
    return Table.from_columns(columns).with_design(case_weights="w")
