"""Bolton and Hand's artificial data, and places on the globe."""

import numpy as np

from tests.analyses.tables import table_of

AS_PRINTED = {"edges": "wrap", "scaling": "none"}


def art1(seed):
    return table_of(np.random.default_rng(seed).random((2000, 2)))


def art2(seed, centre=(0.3, 0.3)):
    rng = np.random.default_rng(seed)
    return table_of(np.r_[rng.random((2000, 2)), rng.normal(centre, 0.025, (50, 2))])


def finds_the_clump(result, centre=(0.3, 0.3)):
    peaks = result.tables["Peaks"]
    is_near = np.hypot(peaks["x1"].values - centre[0], peaks["x2"].values - centre[1]) < 0.05
    return any(
        near and finding.confirmed for near, finding in zip(is_near, result.findings, strict=True)
    )


def on_the_globe(rng, n, longitudes, latitudes):
    """Evenly by area, with longitudes written from -180 to 180."""
    heights = rng.uniform(*np.sin(np.radians(latitudes)), n)
    return {
        "lon": (rng.uniform(*longitudes, n) + 180) % 360 - 180,
        "lat": np.degrees(np.arcsin(heights)),
    }


def four_squares(rng, n=10_000):
    """Figure 2 of the paper."""
    return rng.random((n, 2)) + 1.5 * rng.integers(2, size=(n, 2))


def disc(rng, n, radius=1.0, hole=0.0):
    angles = rng.uniform(0, 2 * np.pi, n)
    radii = np.sqrt(rng.uniform(hole**2, radius**2, (n, 1)))
    return radii * np.c_[np.cos(angles), np.sin(angles)]


def among_noise(rng, rows, n=2000):
    return np.r_[rows, rng.uniform(-1, 1, (n, rows.shape[1]))]


FLAT_TOPPED = {
    "four squares": four_squares,
    "four squares of 500": lambda rng: four_squares(rng, 2000),
    "two discs": lambda rng: disc(rng, 3000) + 3 * rng.integers(2, size=(3000, 1)),
    "a ring": lambda rng: disc(rng, 4000, hole=0.6),
    "a triangle": lambda rng: np.sort(rng.random((4000, 2))),
    "a disc in noise": lambda rng: among_noise(rng, disc(rng, 600, 0.2)),
    "a low square in noise": lambda rng: among_noise(rng, rng.uniform(0, 0.6, (1000, 2))),
    "two intervals": lambda rng: four_squares(rng, 2000)[:, :1],
    "two cubes": lambda rng: rng.random((4000, 3)) + 1.5 * rng.integers(2, size=(4000, 1)),
}
POINTED = {
    "a small clump": lambda rng: among_noise(rng, rng.normal(0, 0.05, (50, 2))),
    "a clump of 200": lambda rng: among_noise(rng, rng.normal(0, 0.05, (200, 2))),
    "a low hump": lambda rng: among_noise(rng, rng.normal(0, 0.2, (600, 2)), 6000),
    "a bell": lambda rng: rng.normal(size=(5000, 2)),
    "a long bell": lambda rng: rng.multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]], 3000),
    "four bells": lambda rng: rng.normal(6 * rng.integers(2, size=(2000, 2))),
    "two bells in a column": lambda rng: rng.normal(6 * rng.integers(2, size=(2000, 1))),
    "a bell in five columns": lambda rng: rng.normal(size=(2000, 5)),
    "rounded bells": lambda rng: rng.normal(4 * rng.integers(2, size=(2000, 2)), 0.5).round(),
}
