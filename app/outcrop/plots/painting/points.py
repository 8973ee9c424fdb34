"""Rows as dots, which are vector shapes while they are few and one image when they are many."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from core_cy.raster import count_points, paint_points
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.theme import Pixels
from outcrop.table.arrays import Codes, Floats

PointSet = tuple[Floats, Floats, str]
"""The values across and up, each (n_points,), and the colour of the points."""

MOST_SHAPES = 5_000
"""More dots than this are drawn as one image, and not each as a vector shape."""
_COUNT_LEVELS = 4096
_LARGEST_DOT = 6  # times the radius of one row


def dot_radius(n_rows: int, frame: Frame) -> float:
    """Return a radius so small that the dots would cover a few hundredths of the frame."""
    area_per_row = frame.area.width() * frame.area.height() / max(n_rows, 1)
    return min(max(math.sqrt(0.012 * abs(area_per_row)), 0.7), 2.8)


def draw_points(
    canvas: Canvas,
    frame: Frame,
    x: Floats,
    y: Floats,
    colour: str,
    radius: float,
    opacity: float,
    as_image: bool = False,
) -> None:
    """Draw dots of one colour at the values `x` and `y`, each (n_points,)."""
    draw_point_sets(
        canvas, frame, [(x, y, colour)], radius=radius, opacity=opacity, as_image=as_image
    )


def draw_point_sets(
    canvas: Canvas,
    frame: Frame,
    sets: Sequence[PointSet],
    radius: float,
    opacity: float,
    as_image: bool = False,
) -> None:
    """Draw sets of dots, each in its own colour. As shapes, repeated points make a larger dot."""
    if as_image or sum(len(x) for x, _, _ in sets) > MOST_SHAPES:
        canvas.draw_pixels(_rasterise(canvas, frame, sets, radius, opacity), frame.area)
        return
    for x, y, colour in sets:
        across, up = frame.across.place(x), frame.up.place(y)
        in_view = (across >= 0) & (across <= 1) & (up >= 0) & (up <= 1)
        painter = canvas.style(fill=with_opacity(colour, opacity))
        places, repeats = np.unique(np.c_[x, y][in_view], axis=0, return_counts=True)
        sizes = radius * np.minimum(repeats**0.35, _LARGEST_DOT)
        for left, top, size in np.c_[frame.x(places[:, 0]), frame.y(places[:, 1]), sizes].tolist():
            painter.drawEllipse(QPointF(left, top), size, size)


def draw_coloured_points(
    canvas: Canvas,
    frame: Frame,
    x: Floats,
    y: Floats,
    codes: Codes,
    palette: Sequence[str],
    radius: float,
    opacity: float,
) -> None:
    """Draw dots in any number of colours. `x`, `y` and `codes` are each (n_points,).

    `codes` are indices into `palette`. In an image, a pixel takes the colour of the last row on it.
    """
    if len(x) <= MOST_SHAPES:
        sets = [(x[codes == code], y[codes == code], palette[code]) for code in np.unique(codes)]
        draw_point_sets(canvas, frame, sets[::-1], radius=radius, opacity=opacity)
        return
    counts = canvas.blank_pixels(frame.area)
    colours = canvas.blank_pixels(frame.area)
    spans = (*frame.across.span, *frame.up.span)
    pixel_radius = radius * canvas.resolution
    count_points(x, y, *spans, counts)
    rgb_palette = np.array([QColor(name).rgb() & 0xFFFFFF for name in palette], dtype=np.uint32)
    paint_points(x, y, *spans, codes, rgb_palette, int(pixel_radius), colours)
    canvas.draw_pixels(
        _alpha_channel(_convolve_with_disc(counts, pixel_radius), opacity) | colours, frame.area
    )


def _rasterise(
    canvas: Canvas, frame: Frame, sets: Sequence[PointSet], radius: float, opacity: float
) -> Pixels:
    """Rasterise sets of dots. A pixel takes the colour of the set that has most points there."""
    greatest_counts = canvas.blank_pixels(frame.area)
    colours = canvas.blank_pixels(frame.area)
    for x, y, colour in sets:
        counts = canvas.blank_pixels(frame.area)
        count_points(x, y, *frame.across.span, *frame.up.span, counts)
        # Rounded values pile up on few pixels, which leaves room for larger dots.
        n_places = int(np.count_nonzero(counts)) * len(sets)
        set_radius = max(radius, 0.6 * dot_radius(n_places, frame))
        counts = _convolve_with_disc(counts, set_radius * canvas.resolution)
        colours[counts > greatest_counts] = QColor(colour).rgb() & 0xFFFFFF
        np.maximum(greatest_counts, counts, out=greatest_counts)
    return _alpha_channel(greatest_counts, opacity) | colours


def repeats_caption(x: Floats, y: Floats) -> list[str]:
    """Return a sentence that explains the larger dots, if enough points are repeated."""
    if len(x) > MOST_SHAPES:
        return []
    n_distinct = len(np.unique(x + 1j * y))
    return ["A larger dot is several rows."] if n_distinct < 0.95 * np.isfinite(x).sum() else []


def _convolve_with_disc(counts: Pixels, radius: float) -> Pixels:
    """Convolve the counts with a disc, so that dots keep their size at any resolution."""
    reach = int(radius)
    if reach == 0:
        return counts
    height, width = counts.shape
    running = np.pad(counts, ((reach, reach), (reach + 1, reach))).cumsum(axis=1, dtype=np.uint32)
    spread = np.zeros_like(counts)
    for down in range(-reach, reach + 1):
        half = int(math.sqrt(radius**2 - down**2))
        strip = running[reach + down : reach + down + height]
        spread += strip[:, reach + half + 1 :][:, :width]
        spread -= strip[:, reach - half :][:, :width]
    return spread


def _alpha_channel(counts: Pixels, opacity: float) -> Pixels:
    """Return the alpha channel of each pixel, which grows with the logarithm of its count.

    It starts high enough for a lone point to be seen.
    """
    most = min(max(int(counts.max()), 2), _COUNT_LEVELS)
    crowding = np.log(np.arange(1, most + 1)) / math.log(most)
    alphas = 255 * (0.55 * opacity + (min(1.3 * opacity, 1) - 0.55 * opacity) * crowding)
    palette = np.r_[0, alphas].astype(np.uint32) << np.uint32(24)
    return np.asarray(palette.take(counts, mode="clip"))
