"""Edges, near which a flat density looks peaked (section 4): the box, and those within it."""

from functools import cache
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from core_cy.volumes import shares_inside
from outcrop.analyses.peaks.tails import log_mean_tail
from outcrop.table.arrays import Floats, Mask

Shape = Literal["peak", "edge", "ridge"]
Walls = tuple[Floats, Floats]
"""The lengths to the box, down and up each column."""

_N_RAYS = 8_192
_MOST_DIRECTIONS = 100  # with more, the gentlest slope would count as an edge
_SHAPE_P = 0.005


@cache
def rays(n_dimensions: int) -> Floats:
    """(n_dimensions, n_rays): fixed unit vectors, in opposite pairs."""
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
    """For all neighbours but the last, which is farthest. Only what is inside the walls counts."""
    reach = np.maximum(distances[:, -1:], 1e-150)  # identical rows all have a share of 0
    radii = distances[:, :-1] / reach
    shares = radii**n_dimensions
    if walls is not None:
        cut = np.flatnonzero(is_cut(walls, distances))
        if len(cut):
            inside = radii[cut]
            with np.errstate(over="ignore"):
                below, above = (side[cut] / reach[cut] for side in walls)
            shares_inside(below, above, rays(n_dimensions), inside)
            shares[cut] = inside
    return np.asarray(shares)


def is_cut(walls: Walls, distances: Floats) -> Mask:
    return np.asarray(np.minimum(*walls).min(axis=1) < distances[:, -1])


def log_p_along_a_line(offsets: Floats) -> Floats:
    """The mean test as if the rows lay on a line, which no edge or ridge can be thinner than.

    A flat line that ends within the neighbourhood lowers the mean radius too: by under half the
    lean of the farther neighbours, and by 17% at most.
    """
    lengths = np.maximum(np.linalg.norm(offsets, axis=1), 1e-150)
    lean = np.linalg.norm((offsets / lengths[:, None])[len(offsets) // 2 :].mean(axis=0))
    mean_radius = lengths[:-1].mean(keepdims=True) / lengths.max()
    return log_mean_tail(mean_radius / (1 - min(lean / 2, 0.172)), len(offsets) - 1)


def shape_of(offsets: Floats, walls: Walls | None) -> Shape:
    """Around a true peak, the farther neighbours lie in all directions that the box allows.

    `offsets` run from the peak to its neighbours, nearest first.
    """
    farther, d = offsets[len(offsets) // 2 :], offsets.shape[1]
    lengths = np.linalg.norm(farther, axis=1)
    if not lengths.all():
        return "peak"
    units = (farther / lengths[:, None])[:: -(len(farther) // -_MOST_DIRECTIONS)]

    directions, weights = rays(d).T, np.ones(rays(d).shape[1])
    if walls is not None:
        below, above = (np.maximum(side[0] / lengths[-1], 1e-9) for side in walls)
        reaches = 1 / np.maximum(np.maximum(directions / above, -directions / below).max(axis=1), 1)
        weights = np.maximum(reaches**d - (lengths[0] / lengths[-1]) ** d, 0) + 1e-12
    weights /= weights.sum()
    mean = weights @ directions
    moments = directions.T * weights @ directions

    lean = units.mean(axis=0) - mean
    one_sided = (
        len(units) * lean @ np.linalg.solve(moments - np.outer(mean, mean) + 1e-6 * np.eye(d), lean)
    )
    flattened = len(units) * d * (d + 2) / 2 * np.sum((units.T @ units / len(units) - moments) ** 2)
    edge_p = chdtrc(d, one_sided)
    ridge_p = chdtrc((d - 1) * (d + 2) / 2, flattened) if d > 1 else 1
    if min(edge_p, ridge_p) >= _SHAPE_P:
        return "peak"
    return "edge" if edge_p < ridge_p else "ridge"
