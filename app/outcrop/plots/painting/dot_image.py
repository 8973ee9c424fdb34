"""Many dots as one image. Of the rows that all but coincide, only one is painted."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QImage

from core_cy.raster import paint_discs, thin_points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.dots import Dots, radius_for
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.theme import Pixels
from outcrop.table.arrays import Floats, Integers

RING_RADIUS = 2.5
_RIM = 0.45
_SMALLEST_WITH_A_RIM = RING_RADIUS
_MOST_WITH_RIMS = 20_000
_N_LEVELS = 128
_DENSITY_RANGE = 20  # the levels are logarithmic down to the greatest density over this
_CELL = 2  # the side, in pixels, of the cells in which the density is estimated
_MOST_THINNED_BY_PIXEL = 100_000  # more rows are thinned to one in each cell, which is quicker
_FULL_CELL = 4  # so many rows would leave none of it blank
_LONE_OPACITY = 0.75
_CROWDED_OPACITY = 1.3
"""Both are multiples of the opacity that was asked for."""


@dataclass(frozen=True, eq=False)
class _Thinned:
    """These are the dots that are painted, in order, and the counts of all of them by cell."""

    dots: Dots
    across: Floats
    down: Floats
    """Both are shares of the frame, from its top left, (n_dots,)."""
    cells: Integers
    """Each dot's index into the flattened `counts`, (n_dots,)."""
    counts: NDArray[np.uint32]

    @classmethod
    def of(cls, dots: Dots, frame: Frame) -> "_Thinned":
        area = frame.area
        height, width = (max(math.ceil(side / _CELL), 1) for side in (area.height(), area.width()))
        fineness = _CELL if len(dots.x) <= _MOST_THINNED_BY_PIXEL else 1
        counts = np.zeros((height * fineness, width * fineness), dtype=np.uint32)
        keys = np.zeros(counts.shape, dtype=np.uint64)
        thin_points(dots.x, dots.y, *frame.across.ends, *frame.up.ends, dots.ranks, counts, keys)
        kept = dots.take(rows_of_keys(keys[counts > 0]))
        if 2 * len(kept.x) < len(dots.x):  # rounded values, or a zoom, leave room for larger dots
            kept = replace(kept, radius=max(kept.radius, 0.7 * radius_for(len(kept.x), area)))
        across, down = frame.across.place(kept.x), 1 - frame.up.place(kept.y)
        rows = np.minimum((down * height).astype(np.int64), height - 1)
        columns = np.minimum((across * width).astype(np.int64), width - 1)
        cells = rows * width + columns
        if fineness > 1:
            counts = counts[::2, ::2] + counts[1::2, ::2] + counts[::2, 1::2] + counts[1::2, 1::2]
        else:  # the smallest dot covers a cell only from its middle
            is_full = counts.take(cells) >= _FULL_CELL
            across = np.where(is_full, (columns + 0.5) / width, across)
            down = np.where(is_full, (rows + 0.5) / height, down)
        return cls(kept, across, down, cells, counts)

    def density_levels(self) -> NDArray[np.intp]:
        """Return each dot's level of a Gaussian kernel density estimate, (n_dots,)."""
        counts = self.counts.astype(np.float32)
        height, width = counts.shape
        # The bandwidth falls with the sixth root of the count, as in Scott's rule.
        share = 0.06 * float(counts.sum()) ** (-1 / 6)
        density = (_kernel(height, share) @ counts @ _kernel(width, share)).take(self.cells)
        # Not the very greatest, which may be a pile of rows at an instrument's limit.
        top = np.quantile(density[:: len(density) // 5_000 + 1], 0.995)
        shares = np.log1p(density * (_DENSITY_RANGE / top)) / math.log1p(_DENSITY_RANGE)
        return np.asarray(np.minimum(shares * _N_LEVELS, _N_LEVELS - 1).astype(np.intp))


def rows_of_keys(keys: NDArray[np.uint64]) -> Integers:
    """Return the indices in the keys that `thin_points` kept, (n_keys,), lowest rank first."""
    return np.sort(keys).view(np.int64) & 0xFFFFFFFF


def draw_dot_image(canvas: Canvas, frame: Frame, dots: Dots, opacity: float) -> None:
    """Draw dots in their colours, more strongly where they crowd unless those show values."""
    thinned = _Thinned.of(dots, frame)
    kept = thinned.dots
    if not len(kept.x):
        return
    palette = np.array([QColor(name).rgb() for name in dots.palette], dtype=np.uint32)
    codes = np.zeros(len(kept.x), dtype=np.intp) if kept.codes is None else kept.codes
    if dots.shows_values:
        colours = _premultiplied(palette, np.array(opacity)).take(codes)
    else:
        crowded = min(_CROWDED_OPACITY * opacity, 1)
        opacities = np.linspace(_LONE_OPACITY * opacity, crowded, _N_LEVELS)
        shades = _premultiplied(palette[:, None], opacities)
        colours = shades.take(codes * _N_LEVELS + thinned.density_levels())
    _paint(canvas, frame, thinned, colours)


def draw_density(canvas: Canvas, frame: Frame, dots: Dots) -> None:
    """Draw opaque dots in the colours of the density around them, so that a lone row is seen."""
    thinned = _Thinned.of(dots, frame)
    if len(thinned.dots.x):
        theme = canvas.theme
        shades = theme.shades(np.linspace(0, 1, _N_LEVELS), theme.density)
        _paint(canvas, frame, thinned, shades.take(thinned.density_levels()))


def _paint(canvas: Canvas, frame: Frame, thinned: _Thinned, colours: Pixels) -> None:
    dots = thinned.dots
    is_hollow = None
    if dots.radii is None:
        radii = np.full(len(dots.x), dots.radius)
    else:
        is_hollow = np.isnan(dots.radii).view(np.uint8)
        radii = np.nan_to_num(dots.radii, nan=RING_RADIUS)
    pixels = canvas.blank_pixels(frame.area)
    height, width = pixels.shape
    across, down = thinned.across, thinned.down
    if is_hollow is not None and len(radii) <= _MOST_WITH_RIMS:
        # A blank disc under each dot parts it from those that it overlaps.
        across, down, is_hollow = across.repeat(2), down.repeat(2), is_hollow.repeat(2)
        radii = np.c_[radii + _RIM * (radii > _SMALLEST_WITH_A_RIM), radii].ravel()
        colours = np.c_[np.zeros_like(colours), colours].ravel()
    paint_discs(
        (across * width).astype(np.float32),
        (down * height).astype(np.float32),
        (radii * canvas.resolution).astype(np.float32),
        colours,
        pixels,
        is_hollow,
    )
    image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32_Premultiplied)
    # Copied, since a PDF keeps the image until its page ends.
    canvas.painter.drawImage(frame.area, image.copy())


def _kernel(size: int, share: float) -> NDArray[np.float32]:
    """Return the matrix, (size, size), that smooths with a bandwidth of this share of `size`."""
    steps = np.arange(size)
    distances = steps / max(share * size, 1)
    weights = np.where(distances < 4, np.exp(-(distances**2) / 2), 0).astype(np.float32)
    return np.asarray(weights[abs(steps[:, None] - steps)])


def _premultiplied(colours: Pixels, opacities: Floats) -> Pixels:
    """Give opaque ARGB colours these opacities. The two arrays are broadcast together."""
    channels = (np.rint((colours >> shift & 255) * opacities) for shift in (0, 8, 16, 24))
    blue, green, red, alpha = (channel.astype(np.uint32) for channel in channels)
    return np.asarray(alpha << 24 | red << 16 | green << 8 | blue, dtype=np.uint32)
