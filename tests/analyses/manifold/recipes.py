"""The paper's two examples, and stand-ins for its pictures."""

import numpy as np

import outcrop
from tests.analyses.tables import table_of

AS_PUBLISHED = {"scaling": "none", "index": "contiguity", "n_neighbours": 1, "ridge": 0}


def helix(rng, n=100):
    x = rng.uniform(-3 * np.pi, 3 * np.pi, n)
    return np.c_[x, np.sin(x), np.cos(x)]


def surface(rng, n=1000):
    x, y = rng.uniform(-0.5, 0.5, n), rng.uniform(-1, 1, n)
    squares = x**2 + y**2
    return np.c_[x, y, np.cos(np.pi * np.sqrt(squares)) * (1 - np.exp(-64 * squares))]


def pictures(motion):
    y, x = np.mgrid[-31.5:32, -31.5:32].reshape(2, 1, -1)
    step = np.arange(45)[:, None]
    if "turn" in motion:
        angle = np.radians(step * (90 / 44 if motion == "quarter turn" else 8))
        u, v = x * np.cos(angle) + y * np.sin(angle) - 12, y * np.cos(angle) - x * np.sin(angle)
    else:
        u, v = 2 * (x + 16 - 32 * step / 44), y
    noise = 5 * np.random.default_rng(0).normal(size=(45, 4096)) if "noisy" in motion else 0
    return 255 * np.exp(-(u**2 / 64 + v**2 / 9) / 2) + noise


def fitted(rows, **settings):
    return outcrop.fit_manifold(table_of(rows), **settings)


def ratios(result, name="Held-out information ratio"):
    return np.array([value for value in result.tables["Information"][name].to_list() if value])


def in_sample(result):
    return ratios(result, "Ratio on the rows fitted")


def matrix(columns):
    return np.array([column.to_list() for column in columns], dtype=float).T


def axes(result):
    return matrix(result.tables["Directions"].columns[1:]).T
