"""Edge corrections (section 4). A flat density looks peaked near the box, or an inner edge."""

import math
from functools import cache
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from core_cy.volumes import volumes_inside
from outcrop.analyses.peaks.tails import log_mean_tail
from outcrop.table.arrays import Floats, Mask

Shape = Literal["peak", "edge", "ridge", "plateau"]
Walls = tuple[Floats, Floats]
"""The distances to the bounding box, down and up each column: each is (n_points, n_columns)."""

# With these, the error in a mean share is under 0.002; with 1,024 it is 0.009.
_N_RAYS = 8_192
_MOST_DIRECTIONS = 100  # with more, the gentlest slope would count as an edge
# This labels nearly all the false peaks at edges and ridges, and in a plane few true peaks.
_SHAPE_P = 0.005


@cache
def rays(n_dimensions: int) -> Floats:
    """Return fixed unit vectors in opposite pairs, (n_dimensions, n_rays)."""
    if n_dimensions == 1:
        half = np.ones((1, 1))
    elif n_dimensions == 2:
        angles = np.pi * (np.arange(256) + 0.5) / 256
        half = np.array([np.cos(angles), np.sin(angles)])
    else:
        half = np.random.default_rng(0).normal(size=(n_dimensions, _N_RAYS // 2))
    half /= np.linalg.norm(half, axis=0)
    return np.hstack([half, -half])


def volume_shares(distances: Floats, n_dimensions: int, walls: Walls | None) -> Floats:
    """Return each neighbour's share of the volume (the paper's Y2), (n_points, size - 1).

    `distances` is (n_points, size), with the farthest last, which gets no share. Only the volume
    inside the walls counts.
    """
    reach = np.maximum(distances[:, -1:], 1e-150)  # identical rows all have a share of 0
    radii = distances[:, :-1] / reach
    shares = radii**n_dimensions
    if walls is not None:
        cut = np.flatnonzero(is_cut(walls, distances))
        if len(cut):
            inside = radii[cut]
            with np.errstate(over="ignore"):
                below, above = (side[cut] / reach[cut] for side in walls)
            volumes_inside(below, above, rays(n_dimensions), inside)
            shares[cut] = inside
    return np.asarray(shares)


def is_cut(walls: Walls, distances: Floats) -> Mask:
    """Return a mask of the neighbourhoods that reach beyond a wall, (n_points,)."""
    return np.asarray(np.minimum(*walls).min(axis=1) < distances[:, -1])


def log_p_along_a_line(offsets: Floats) -> Floats:
    """Return the log p of the mean test as if the rows lay on a line, as an array of one.

    No edge or ridge can be thinner than a line. A flat line that ends within the neighbourhood
    lowers the mean radius too: by under half the mean resultant length of the farther neighbours'
    directions, and by 17% at most. `offsets` is as for `shape_of`.
    """
    lengths = np.maximum(np.linalg.norm(offsets, axis=1), 1e-150)
    resultant = np.linalg.norm((offsets / lengths[:, None])[len(offsets) // 2 :].mean(axis=0))
    mean_radius = lengths[:-1].mean(keepdims=True) / lengths.max()
    return log_mean_tail(mean_radius / (1 - min(resultant / 2, 0.172)), len(offsets) - 1)


def shape_of(offsets: Floats, walls: Walls | None) -> Shape:
    """Label a peak by two chi-square tests of the directions to its farther neighbours.

    Around a true peak, they lie in all directions that the box allows. Rayleigh's test of their
    mean finds an edge, and Bingham's test of their second moments finds a ridge.

    `offsets`, (size, n_columns), run from the peak to its neighbours, nearest first.
    """
    farther = offsets[len(offsets) // 2 :]
    d = offsets.shape[1]
    lengths = np.linalg.norm(farther, axis=1)
    if not lengths.all():
        return "peak"
    stride = math.ceil(len(farther) / _MOST_DIRECTIONS)
    units = (farther / lengths[:, None])[::stride]

    directions = rays(d).T
    weights = np.ones(rays(d).shape[1])
    if walls is not None:
        below, above = (np.maximum(side[0] / lengths[-1], 1e-9) for side in walls)
        reaches = 1 / np.maximum(np.maximum(directions / above, -directions / below).max(axis=1), 1)
        weights = np.maximum(reaches**d - (lengths[0] / lengths[-1]) ** d, 0) + 1e-12
    weights /= weights.sum()
    mean = weights @ directions
    moments = directions.T * weights @ directions

    excess_mean = units.mean(axis=0) - mean
    covariance = moments - np.outer(mean, mean) + 1e-6 * np.eye(d)
    rayleigh = len(units) * excess_mean @ np.linalg.solve(covariance, excess_mean)
    bingham = len(units) * d * (d + 2) / 2 * np.sum((units.T @ units / len(units) - moments) ** 2)
    edge_p = chdtrc(d, rayleigh)
    ridge_p = chdtrc((d - 1) * (d + 2) / 2, bingham) if d > 1 else 1
    if min(edge_p, ridge_p) >= _SHAPE_P:
        return "peak"
    return "edge" if edge_p < ridge_p else "ridge"
