"""Synthetic data for Regions. Each function returns (n_rows, n_columns)."""

import re

import numpy as np
from scipy.special import ndtri

import outcrop

N_CURVE = 1000


def table_of(points):
    return outcrop.Table.from_columns({f"x{j}": column for j, column in enumerate(points.T)})


def regions_in(points, **settings):
    return outcrop.find_regions(table_of(points), **settings)


def intensity(angle):
    """The paper's eq. 24."""
    return (1 + np.cos(2 * angle) ** 2) * np.exp(-np.sin(angle)) / np.sin(angle) ** 2


def curve_in_noise(seed):
    """The paper's section 6.1.2: N_CURVE rows on the curve, then 250 of background."""
    rng = np.random.default_rng(seed)
    angle = rng.uniform(0.89, 2.24, N_CURVE)
    curve = np.c_[angle, intensity(angle) + rng.normal(0, 0.001, N_CURVE)]
    return np.r_[curve, rng.uniform([0.89, 0.69], [2.24, 0.79], (250, 2))]


def plateau(seed):
    """1000 rows on the unit square, then 1000 on a small square in its middle."""
    rng = np.random.default_rng(seed)
    return np.r_[rng.uniform(size=(1000, 2)), rng.uniform(0.4, 0.6, (1000, 2))]


def planted_square(seed, n_planted):
    """Also says which rows lie in the square."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(size=(1000, 2))
    corner = rng.uniform(0, 0.8, 2)
    points[:n_planted] = rng.uniform(corner, corner + 0.2, (n_planted, 2))
    return points, ((corner <= points) & (points <= corner + 0.2)).all(axis=1)


def four_clumps(seed, n_rows, n_columns):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(n_rows, n_columns))
    centres = np.array([[0, 0], [6, 0], [0, 6], [6, 6]])[:, :n_columns]
    points[:, :2] += rng.choice(centres, n_rows, p=[0.4, 0.3, 0.2, 0.1])
    return points


def planted_boxes(rng, n_planted, boxes=((2, 7, 11),), shape=(5000, 20)):
    """Uniform rows, of which some are redrawn in a cube of side 0.2 in each box's columns."""
    points = rng.uniform(size=shape)
    for number, columns in enumerate(boxes):
        corner, rows = rng.uniform(0, 0.8, 3), slice(number * n_planted, (number + 1) * n_planted)
        points[rows, columns] = rng.uniform(corner, corner + 0.2, (n_planted, 3))
    return points


def skewed_and_categorical(rng, n_planted):
    """Lognormal columns and six of four levels. The third level of x11 is a side of the box."""
    points = planted_boxes(rng, n_planted)
    points[:n_planted, 11], points[n_planted:, 11] = 0.8, rng.uniform(size=5000 - n_planted)
    columns = {f"x{j}": np.exp(ndtri(column)) for j, column in enumerate(points.T)}
    for j in range(11, 17):
        columns[f"x{j}"] = np.array(list("abcd"))[np.searchsorted([0.4, 0.7, 0.9], points[:, j])]
    return outcrop.Table.from_columns(columns)


def columns_in(finding):
    return {int(number) for number in re.findall(r"x(\d+)", finding.text)}
