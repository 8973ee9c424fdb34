"""Rows as dots: each one a shape while they are few, and all of them an image when many."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from core_cy.raster import count_points, paint_points
from outcrop.figures import RowsFigure
from outcrop.plots.painting.canvas import Canvas, tinted
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.theme import Pixels
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Codes, Floats

PointSet = tuple[Floats, Floats, str]
"""Across, up, and a colour."""

MOST_SHAPES = 5_000
_COUNT_LEVELS = 4096
_LARGEST_DOT = 6  # times the radius of one row


def dot_radius(n_rows: int, frame: Frame) -> float:
    """Small enough that the dots would cover a few hundredths of the frame."""
    room = frame.area.width() * frame.area.height() / max(n_rows, 1)
    return min(max(math.sqrt(0.012 * abs(room)), 0.7), 2.8)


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
    draw_point_sets(canvas, frame, [(x, y, colour)], radius, opacity, as_image)


def draw_selection(canvas: Canvas, frame: Frame, figure: RowsFigure, view: View) -> None:
    if (rows := view.selected_rows) is not None:
        x, y = figure.axes[view.across].values, figure.axes[view.up].values
        colour, radius = canvas.theme.colour_of(view.selected_finding), dot_radius(len(x), frame)
        draw_points(canvas, frame, x[rows], y[rows], colour, radius + 0.5, opacity=1)


def draw_point_sets(
    canvas: Canvas,
    frame: Frame,
    sets: Sequence[PointSet],
    radius: float,
    opacity: float,
    as_image: bool = False,
) -> None:
    if as_image or sum(len(x) for x, _, _ in sets) > MOST_SHAPES:
        canvas.paste(_as_pixels(canvas, frame, sets, radius, opacity), frame.area)
        return
    for x, y, colour in sets:
        across, up = frame.across.place(x), frame.up.place(y)
        in_view = (across >= 0) & (across <= 1) & (up >= 0) & (up <= 1)
        painter = canvas.style(fill=tinted(colour, opacity))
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
    """For any number of colours. In an image, a pixel takes that of the last row on it."""
    if len(x) <= MOST_SHAPES:
        sets = [(x[codes == code], y[codes == code], palette[code]) for code in np.unique(codes)]
        draw_point_sets(canvas, frame, sets[::-1], radius, opacity)
        return
    counts, colours = canvas.blank_pixels(frame.area), canvas.blank_pixels(frame.area)
    spans, reach = (*frame.across.span, *frame.up.span), radius * canvas.resolution
    count_points(x, y, *spans, counts)
    plain = np.array([QColor(name).rgb() & 0xFFFFFF for name in palette], dtype=np.uint32)
    paint_points(x, y, *spans, codes, plain, int(reach), colours)
    canvas.paste(_opacities(_spread(counts, reach), opacity) | colours, frame.area)


def _as_pixels(
    canvas: Canvas, frame: Frame, sets: Sequence[PointSet], radius: float, opacity: float
) -> Pixels:
    """A pixel takes the colour of the set that has most points there."""
    most, colours = canvas.blank_pixels(frame.area), canvas.blank_pixels(frame.area)
    for x, y, colour in sets:
        counts = canvas.blank_pixels(frame.area)
        count_points(x, y, *frame.across.span, *frame.up.span, counts)
        # Rounded values pile up on few pixels, which leaves room for larger dots.
        n_places = int(np.count_nonzero(counts)) * len(sets)
        own_radius = max(radius, 0.6 * dot_radius(n_places, frame))
        counts = _spread(counts, own_radius * canvas.resolution)
        colours[counts > most] = QColor(colour).rgb() & 0xFFFFFF
        np.maximum(most, counts, out=most)
    return _opacities(most, opacity) | colours


def repeats_caption(x: Floats, y: Floats) -> list[str]:
    are_repeated = (
        len(x) <= MOST_SHAPES and len(np.unique(x + 1j * y)) < 0.95 * np.isfinite(x).sum()
    )
    return ["A larger dot is several rows."] if are_repeated else []


def _spread(counts: Pixels, radius: float) -> Pixels:
    """Give each point a disc, so that dots keep their size at any resolution."""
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


def _opacities(counts: Pixels, opacity: float) -> Pixels:
    """A lone point is still seen; beyond that, the ink grows with the logarithm of the count."""
    most = min(max(int(counts.max()), 2), _COUNT_LEVELS)
    crowding = np.log(np.arange(1, most + 1)) / math.log(most)
    alphas = 255 * (0.55 * opacity + (min(1.3 * opacity, 1) - 0.55 * opacity) * crowding)
    palette = np.r_[0, alphas].astype(np.uint32) << np.uint32(24)
    return np.asarray(palette.take(counts, mode="clip"))
