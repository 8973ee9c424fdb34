"""Rows as dots, which are vector shapes while they are few and one image when they are many."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.dot_image import RING_RADIUS, draw_dot_image
from outcrop.plots.painting.dots import LARGEST_RADIUS, SMALLEST_RADIUS, Dots, radius_for
from outcrop.plots.painting.frame import Frame
from outcrop.table.arrays import Floats

MOST_SHAPES = 5_000
"""More dots than this are drawn as one image, and not each as a vector shape."""
_LARGEST_PILE = 2.5  # times the radius of one row


def dot_radius(n_rows: int, frame: Frame) -> float:
    """Return the radius that suits so many dots in a frame."""
    return radius_for(n_rows, frame.area)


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
    draw_dots(canvas, frame, Dots(x, y, [colour], radius), opacity, as_image=as_image)


def draw_dots(
    canvas: Canvas, frame: Frame, dots: Dots, opacity: float, as_image: bool = False
) -> None:
    """Draw dots, from 3 to 8 pixels across. As shapes, repeated points make a larger dot."""
    dots = replace(dots, radius=min(max(dots.radius, SMALLEST_RADIUS), LARGEST_RADIUS))
    if not as_image and len(dots.x) * canvas.share_in_view <= MOST_SHAPES:
        across, up = frame.across.place(dots.x), frame.up.place(dots.y)
        dots = dots.take(np.flatnonzero((across >= 0) & (across <= 1) & (up >= 0) & (up <= 1)))
    if as_image or len(dots.x) > MOST_SHAPES:
        draw_dot_image(canvas, frame, dots, opacity)
        return
    if dots.codes is None:
        dots = replace(dots, codes=np.zeros(len(dots.x), dtype=np.int32))
    has_rims = dots.radii is not None  # or a large dot would merge with those under it
    _draw_shapes(canvas, frame, dots if has_rims else _piled(dots), opacity, has_rims)


def repeats_caption(x: Floats, y: Floats) -> list[str]:
    """Return a sentence that explains the larger dots, if enough points are repeated."""
    if len(x) > MOST_SHAPES:
        return []
    n_distinct = len(np.unique(x + 1j * y))
    return ["A larger dot is several rows."] if n_distinct < 0.95 * np.isfinite(x).sum() else []


def _piled(dots: Dots) -> Dots:
    """Replace the dots that share a place and a colour by one larger dot."""
    _, firsts, repeats = np.unique(
        np.c_[dots.x, dots.y, dots.codes], axis=0, return_index=True, return_counts=True
    )
    return replace(dots.take(firsts), radii=dots.radius * np.minimum(repeats**0.3, _LARGEST_PILE))


def _draw_shapes(canvas: Canvas, frame: Frame, dots: Dots, opacity: float, has_rims: bool) -> None:
    """Draw the dots by rank, and then with the first colour on top."""
    assert dots.codes is not None
    assert dots.radii is not None
    order = np.lexsort((-dots.codes, -dots.codes if dots.ranks is None else dots.ranks))
    marks = np.c_[frame.x(dots.x), frame.y(dots.y), dots.radii][order].tolist()
    styles = np.c_[dots.codes, np.isnan(dots.radii)][order].tolist()
    rim = with_opacity(canvas.theme.background, opacity) if has_rims else None
    previous = None
    for (left, top, radius), style in zip(marks, styles, strict=True):
        code, is_hollow = style
        if style != previous:
            colour = with_opacity(dots.palette[code], opacity)
            if is_hollow:
                canvas.style(edge=colour)
            else:
                canvas.style(fill=colour, edge=rim, width=0.5)
            previous = style
        size = RING_RADIUS if is_hollow else radius
        canvas.painter.drawEllipse(QPointF(left, top), size, size)
