"""Tables with known groups. Each recipe takes a generator and gives columns and true labels."""

import numpy as np

from tests.analyses.tables import without_some


def two_groups(rng, n=500):
    """Six deviations apart, on two columns together."""
    truth = rng.integers(2, size=n)
    return {name: rng.normal(6 / np.sqrt(2) * truth) for name in "xy"}, truth


def beside(nuisance):
    def recipe(rng, n=500):
        columns, truth = two_groups(rng, n)
        return columns | nuisance(rng, n, columns), truth

    recipe.__name__ = nuisance.__name__
    return recipe


@beside
def wild_value(rng, n, columns):
    return {"x": np.r_[1000, columns["x"][1:]]}


@beside
def wilder_values(rng, n, columns):
    return {"x": np.r_[1e12, columns["x"][1:]], "y": np.r_[columns["y"][:-1], -9999]}


@beside
def rounding(rng, n, columns):
    return {name: values.round() for name, values in columns.items()}


@beside
def ratings_and_counts(rng, n, columns):
    return {
        "rating": rng.integers(1, 6, n),
        "opinion": rng.choice([1, 2, 3, 4, 5], n, p=[0.05, 0.1, 0.2, 0.4, 0.25]),
        "visits": rng.poisson(1, n),
        "smokes": rng.integers(2, size=n),
    }


@beside
def missing_cells(rng, n, columns):
    holed = {name: without_some(rng, values, 0.1) for name, values in columns.items()}
    return holed | {"z": without_some(rng, rng.normal(size=n), 0.3)}


@beside
def missing_together(rng, n, columns):
    gaps = without_some(rng, np.zeros(n), 0.3)
    return {name: rng.normal(size=n) + gaps for name in "uvw"}


@beside
def many_zeros(rng, n, columns):
    return {name: np.where(rng.random(n) < 0.4, 0, rng.normal(10, 2, n)) for name in "uv"}


@beside
def lognormal_shape(rng, n, columns):
    return {name: np.exp(values) for name, values in columns.items()}


@beside
def lognormal_noise(rng, n, columns):
    return {name: rng.lognormal(size=n) for name in "uv"}


@beside
def copied_column(rng, n, columns):
    noise = rng.normal(size=n)
    return {"celsius": noise, "fahrenheit": 1.8 * noise + 32, "x again": columns["x"]}


@beside
def constant_column(rng, n, columns):
    return {"constant": np.full(n, 7), "empty": np.full(n, np.nan)}


@beside
def identifier(rng, n, columns):
    return {"name": [f"case {i}" for i in range(n)], "id": rng.permutation(n)}


@beside
def many_levels(rng, n, columns):
    return {"town": [f"town {i}" for i in rng.integers(100, size=n)]}


NUISANCES = [
    wild_value,
    wilder_values,
    rounding,
    ratings_and_counts,
    missing_cells,
    missing_together,
    many_zeros,
    lognormal_shape,
    lognormal_noise,
    copied_column,
    constant_column,
    identifier,
    many_levels,
]


def _three_groups(rng, n, noise, apart):
    truth = rng.choice(3, n, p=[0.5, 0.3, 0.2])
    return noise + apart * np.eye(3)[truth], truth


def gaussian(rng, n):
    return _three_groups(rng, n, rng.normal(size=(n, 3)), 4)


def close_gaussian(rng, n):
    return _three_groups(rng, n, rng.normal(size=(n, 3)), 3 / np.sqrt(2))


def skewed(rng, n):
    return _three_groups(rng, n, rng.gamma(2, size=(n, 3)) - 2, 8)


def heavy_tailed(rng, n):
    return _three_groups(rng, n, rng.standard_t(3, size=(n, 3)), 7)


def boxy(rng, n):
    return _three_groups(rng, n, rng.random((n, 3)), 1.3)


def curved(rng, n):
    truth, along = rng.integers(2, size=n), rng.normal(size=n)
    return np.c_[along, along**2 / 2 + 4 * truth] + rng.normal(0, 0.25, (n, 2)), truth


def ratings(rng, n):
    """Nine items from 1 to 5, which also share each person's habit of agreeing."""
    truth = rng.choice(3, n, p=[0.5, 0.3, 0.2])
    leaning = 2 + 2.2 * np.repeat(np.eye(3), 3, axis=1)[truth] + rng.normal(0, 0.4, (n, 1))
    return np.clip(rng.normal(leaning, 0.8).round(), 1, 5), truth


def counts(rng, n):
    """Overdispersed."""
    truth = rng.choice(3, n, p=[0.5, 0.3, 0.2])
    means = 2 + 18 * np.repeat(np.eye(3), 2, axis=1)[truth]
    return rng.poisson(means * rng.gamma(6, 1 / 6, means.shape)), truth


def categorical(rng, n):
    """Eight questions, answered by one's group with a loyalty that varies from person to person."""
    truth, loyalty = rng.choice(3, n, p=[0.5, 0.3, 0.2]), rng.uniform(0.45, 0.95, (n, 1))
    answers = np.where(rng.random((n, 8)) < loyalty, truth[:, None], rng.integers(4, size=(n, 8)))
    return np.array(list("abcd"))[answers], truth


SHAPES = [
    gaussian,
    close_gaussian,
    skewed,
    heavy_tailed,
    boxy,
    curved,
    ratings,
    counts,
    categorical,
]


def rings(rng, n=600):
    truth = rng.integers(2, size=n)
    angles = rng.uniform(0, 2 * np.pi, n)
    radii = rng.normal(1 + truth, 0.06)
    return np.c_[radii * np.cos(angles), radii * np.sin(angles)], truth


def linked_rings(rng, n=600):
    """Two rings at right angles, each through the centre of the other."""
    truth = rng.integers(2, size=n)
    angles = rng.uniform(0, 2 * np.pi, n)
    rows = np.c_[np.cos(angles) + truth, np.sin(angles) * truth, np.sin(angles) * (1 - truth)]
    return rng.normal(rows, 0.05), truth


def spirals(rng, n=800):
    truth = rng.integers(2, size=n)
    along = 3 * np.pi * np.sqrt(rng.uniform(0.05, 1, n))
    angles = along + np.pi * truth
    return rng.normal(np.c_[along * np.cos(angles), along * np.sin(angles)], 0.15), truth


def dense_beside_sparse(rng, n=600):
    """Two crescents, one with a fifth of the rows."""
    truth = (rng.random(n) < 0.2).astype(int)
    angles = rng.uniform(0, np.pi, n)
    rows = np.c_[np.cos(angles) + truth, np.where(truth, 0.4 - np.sin(angles), np.sin(angles))]
    return rng.normal(rows, 0.06), truth


def hairline_spirals(rng, n=800):
    """So thin that the widest gaps of chance are many times their width."""
    truth = rng.integers(2, size=n)
    along = rng.uniform(1, 4 * np.pi, n)
    angles = along + np.pi * truth
    return rng.normal(np.c_[along * np.cos(angles), along * np.sin(angles)], 0.01), truth


THIN_SHAPES = [rings, linked_rings, spirals, hairline_spirals, dense_beside_sparse]


def centred_survey(rng, n=900):
    """Return 12 ratings from 1 to 6 less each respondent's mean, the segments, and who is erratic.

    Each of three segments rates four items of its own 1.5 higher. Whatever their segment, some
    respondents agree more with everything, and the erratic quarter answer with thrice the noise.
    """
    segments = rng.integers(3, size=n)
    profiles = 1.5 * np.repeat(np.eye(3), 4, axis=1)
    is_erratic = rng.random(n) < 0.25
    acquiescence = rng.normal(3, 0.5, (n, 1))
    noise = np.where(is_erratic, 2, 0.7)[:, None]
    answers = np.clip(rng.normal(acquiescence + profiles[segments], noise).round(), 1, 6)
    return (answers - answers.mean(axis=1, keepdims=True)).round(2), segments, is_erratic


def triangle(rng, n=600, side=3):
    truth = rng.integers(3, size=n)
    corners = side * np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])
    return rng.normal(corners[truth]), truth


def tree(rng, n=1200):
    """Four columns that all share, three that tell two branches apart, and three the leaves."""
    truth = rng.integers(4, size=n)
    values = rng.normal(size=(n, 10))
    for first, correlation in [
        (0, 0.8),
        (4, 0.8 - 1.6 * (truth // 2)),
        (7, 0.7 - 1.4 * (truth % 2)),
    ]:
        values[:, first + 1] *= np.sqrt(1 - correlation**2)
        values[:, first + 1] += correlation * values[:, first]
    values[:, 4:7] += 3 * (truth[:, None] // 2)
    values[:, 7:] += np.array([[0, 0, 0], [3, 3, 3], [0, 3, 6], [3, 0, 9]])[truth]
    return values.round(2), truth


def lattice(rng, n):
    """Nine Gaussians, 3.5 deviations from their neighbours."""
    truth = rng.integers(9, size=n)
    return rng.normal(3.5 * np.c_[truth % 3, truth // 3]), truth


def is_the_tree(structure):
    def shape(node):
        return sorted(node.blocks), [shape(child) for child in node.children]

    leaf = [(7, 8), (9,)], []
    branch = [(4, 5), (6,)], [leaf, leaf]
    return shape(structure.root) == ([(0, 1), (2,), (3,)], [branch, branch])


def _autoregressive(rng, n, n_columns):
    values = rng.normal(size=(n, n_columns))
    for j in range(1, n_columns):
        values[:, j] = 0.7 * values[:, j - 1] + np.sqrt(1 - 0.7**2) * values[:, j]
    return values


def _in_blocks(size, correlation):
    def draw(rng, n, n_columns):
        common = rng.normal(size=(n, n_columns))[:, np.arange(n_columns) // size]
        own = rng.normal(size=(n, n_columns))
        return np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own

    return draw


def _three_factors(rng, n, n_columns):
    loadings = rng.normal(0, 0.6, (3, n_columns))
    values = rng.normal(size=(n, 3)) @ loadings + rng.normal(size=(n, n_columns))
    return values / np.sqrt(1 + (loadings**2).sum(axis=0))


CORRELATION_PATTERNS = {
    "pairs": _in_blocks(2, 0.8),
    "tens": _in_blocks(10, 0.6),
    "chain": _autoregressive,
    "one factor": _in_blocks(10_000, 0.5),
    "three factors": _three_factors,
}


def wide(rng, pattern, n_columns, n=1_500, apart=4, are_adjacent=False):
    """Three classes that differ in four columns of many. All have a deviation of 1 in a class."""
    values = CORRELATION_PATTERNS[pattern](rng, n, n_columns)
    truth = rng.integers(3, size=n)
    differing = np.arange(4) if are_adjacent else rng.choice(n_columns, 4, replace=False)
    values[:, differing] += apart * truth[:, None]
    return {f"x{j}": values[:, j].round(3) for j in range(n_columns)}, truth
