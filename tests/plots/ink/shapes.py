"""Where ink is expected, in logical pixels from the top left of a picture."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np


@dataclass(frozen=True)
class Shape:
    """A mark, as points that lie close together on it."""

    points: np.ndarray
    reach: float
    """How far from the points its ink may spread."""
    slack: float = 1
    """How far from a point the nearest ink may be."""
    least_share: float = 0.9
    """The share of the points that must be inked. Other marks may cross the rest."""


def dots(places, radius=4.5):
    """Filled marks, every one of which must be there."""
    return Shape(np.reshape(places, (-1, 2)), reach=radius, least_share=1)


def line(corners, width=2):
    """A line through the corners, at most this wide."""
    pieces = [
        np.linspace(start, end, int(np.linalg.norm(end - start)) + 2)
        for start, end in pairwise(np.asarray(corners, dtype=float))
    ]
    return Shape(np.concatenate(pieces), reach=width / 2 + 1)


def dashed(shape):
    """The same line, with gaps of a few pixels."""
    return replace(shape, slack=2.5)


def polygon(centre, radius, n_corners=48):
    """The outline of a regular polygon with a corner at the top, or else of a circle."""
    angles = np.linspace(0, 2 * np.pi, n_corners + 1)
    return line(centre + radius * np.c_[np.sin(angles), -np.cos(angles)])


def outline(corner, opposite, width=2.5):
    """The four sides of a rectangle."""
    sides = [corner, (opposite[0], corner[1]), opposite, (corner[0], opposite[1]), corner]
    return line(sides, width)


def rectangle(corner, opposite):
    """A filled rectangle."""
    left, right = sorted([corner[0], opposite[0]])
    top, bottom = sorted([corner[1], opposite[1]])
    return band([left, right], [top, top], [bottom, bottom])


def band(xs, tops, bottoms):
    """The filled space between two lines, without the rim, which may have another colour."""
    points = []
    for x in _across(xs[0], xs[-1]):
        ys = _across(np.interp(x, xs, tops), np.interp(x, xs, bottoms))
        points.append(np.c_[np.full(len(ys), x), ys])
    return Shape(np.concatenate(points), reach=4)


def known_picture(top_left, bottom_right):
    """The coloured part of a known picture: all but a third of its width in its upper half."""
    size = bottom_right - top_left
    assert abs(size[0] - 1.5 * size[1]) < 2, f"a picture of {size} has lost its proportions"
    return [
        rectangle(top_left + size * [1 / 3, 0], bottom_right),
        rectangle(top_left + size * [0, 1 / 2], bottom_right),
    ]


def _across(start, stop):
    return np.linspace(start + 1.5, stop - 1.5, int((stop - start) / 3) + 2)
