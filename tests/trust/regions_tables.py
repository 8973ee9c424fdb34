"""Tables whose dense regions are all expected, and tables that hide a real one."""

import numpy as np
from scipy.special import ndtr

from outcrop import Table
from tests.trust.layouts import LABELS, MEASURES, N_ROWS, WITH_INDEPENDENT, discoveries, study

ALL_COLUMNS = [*MEASURES, *LABELS]


def table_of(points, **others):
    return Table.from_columns({f"x{j}": column for j, column in enumerate(points.T)} | others)


def cloud(rng, n_columns, n_rows=1000, r=0.6):
    trait = rng.normal(size=(n_rows, 1))
    return r**0.5 * trait + (1 - r) ** 0.5 * rng.normal(size=(n_rows, n_columns))


def _with_a_total(rng, n_columns):
    parts = rng.lognormal(sigma=0.6, size=(1000, n_columns - 1))
    return np.c_[parts, parts.sum(axis=1)].round(2)


def _with_a_ratio(rng, n_columns):
    parts = [75, 1.7, *[10] * (n_columns - 3)] * (1 + 0.1 * cloud(rng, n_columns - 1, r=0.4))
    return np.c_[parts, parts[:, 0] / parts[:, 1] ** 2]


def _with_limits(rng, n_columns):
    values = np.exp(0.7 * cloud(rng, n_columns))
    return np.where(values < 0.7, 0.35, values)


EXPECTED_SHAPES = {
    "bell": lambda rng, d: cloud(rng, d, r=0),
    "weak cloud": lambda rng, d: cloud(rng, d, r=0.12),
    "cloud": cloud,
    "close cloud": lambda rng, d: cloud(rng, d, r=0.95),
    "skewed cloud": lambda rng, d: np.exp(0.7 * cloud(rng, d)),
    "even cloud": lambda rng, d: ndtr(cloud(rng, d)),
    "Likert": lambda rng, d: np.digitize(cloud(rng, d, r=0.5), [-1.3, -0.5, 0.3, 1.1]) + 1.0,
    "total": _with_a_total,
    "ratio": _with_a_ratio,
    "limits": _with_limits,
}


def hidden_clump(rng, n_columns):
    """The first 50 rows are a clump off the cloud's diagonal."""
    points = cloud(rng, n_columns)
    centre = np.resize([1.0, -1.0], n_columns)
    points[:50] = centre + 0.1 * rng.normal(size=(50, n_columns))
    return points


def slow_seasons(seed):
    """Each of six daily columns has noise, and a cycle of its own that lasts 200 to 600 days."""
    rng = np.random.default_rng(seed)
    days = np.arange(N_ROWS)
    cycles = np.sin(2 * np.pi * (days[:, None] / rng.uniform(200, 600, 6) + rng.random(6)))
    noise = 0.5 * rng.normal(size=cycles.shape)
    return table_of(cycles + noise, date=np.datetime64("2020-01-01") + days)


def dependent_cloud(layout, seed, n_columns=6):
    """One correlated cloud, whose rows depend on one another."""
    columns, draw = WITH_INDEPENDENT[layout](np.random.default_rng(seed))
    trait = draw()
    points = np.array([0.6**0.5 * trait + 0.4**0.5 * draw() for _ in range(n_columns)]).T
    return table_of(points, **columns)


def planted_box(layout, seed):
    """Move 15% of a study's rows into a box on `a` and `b`. Also return those rows."""
    table = study(layout, seed)
    rng = np.random.default_rng([seed, 1])
    rows = rng.choice(table.n_rows, round(0.15 * table.n_rows), replace=False)
    moved = {name: table[name].values.copy() for name in "ab"}
    for values in moved.values():
        start = rng.uniform(0, 0.8)
        values[rows] = np.quantile(values, rng.uniform(start, start + 0.2, len(rows)))
    return table.replacing(*Table.from_columns(moved).columns), rows


def oversampled_corner(rng):
    """Even rows, of which those in one corner were five times as likely to be drawn."""
    points = rng.random((5000, 2))
    chances = np.where((points < 0.3).all(axis=1), 1, 0.2)
    is_drawn = rng.random(len(points)) < chances
    return table_of(points[is_drawn], w=1 / chances[is_drawn])


def finds(result, rows):
    """Say whether a discovery is made up of these rows by half or more."""
    return any(np.isin(finding.rows, rows).mean() >= 0.5 for finding in discoveries(result))
