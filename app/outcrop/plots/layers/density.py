"""A density that is flat within each cell: as shades on two axes, or as steps along one."""

from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from outcrop import phrases
from outcrop.figures import Density, Span
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import legends
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.value_scales import ValueScale
from outcrop.table.arrays import Floats

_LABEL = "Times as dense as average"
_RANGE_OF_SHADES = 1_000
_N_STEPS = 1_000
_N_CELLS = 300


class DensityDrawer(LayerDrawer[Density]):
    """It draws the marginal density on two axes as an image, or on one axis as steps."""

    def caption(self) -> list[str]:
        caption = [] if self.layout == "histogram" else ["Blank areas have no rows."]
        if self.hidden_labels:
            caption.append(f"The density is summed over {phrases.listed(self.hidden_labels)}.")
        return caption

    def draw_key(self, room: QRectF) -> QRectF:
        if self.layout == "histogram":
            return room
        return legends.draw_ratio_bar(self.canvas, self._ramp, room)

    def scale_up(self, bins: Bins) -> Scale:
        return Scale(_LABEL, (0, 1.1 * self._steps(bins).max() or 1), key="density")

    def draw_background(self, subplot: Subplot) -> None:
        if subplot.bins:
            return
        shape = self.canvas.blank_pixels(subplot.area).shape[::-1]
        plot = subplot.frame
        spans = [plot.across.span, plot.up.span]
        ratios = ratios_on_a_grid(self.layer, subplot.shown, spans, shape).T
        ratios = ratios[
            :: 1 if plot.up.is_reversed else -1, :: -1 if plot.across.is_reversed else 1
        ]
        palette = self.canvas.theme.shades(np.linspace(0, 1, 256))
        pixels = palette[(255 * self._ramp.places(ratios)).astype(np.uint8)] * (ratios > 0)
        self.canvas.draw_pixels(np.ascontiguousarray(pixels), subplot.area)

    def draw_selection(self, subplot: Subplot) -> None:
        if not subplot.bins:  # counts have no place on a scale of ratios
            subplot.draw_selection(self.view)

    def draw_outlines(self, subplot: Subplot) -> None:
        if subplot.bins:
            edges = subplot.frame.x(np.linspace(*subplot.bins.span, _N_STEPS + 1))
            heights = subplot.frame.y(self._steps(subplot.bins))
            edges = np.clip(edges, subplot.area.left(), subplot.area.right())
            line = np.c_[np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)]
            subplot.draw_line(line, self.canvas.theme.foreground)

    @cached_property
    def _ramp(self) -> ValueScale:
        """The scale of the shades. It suits the first view, so that a zoom does not change them."""
        pair = list(self.shown[:2])
        first_spans = [self.view.span(self.axes[index]) for index in pair]
        first_view = ratios_on_a_grid(self.layer, pair, first_spans, shape=(_N_CELLS, _N_CELLS))
        top = max(float(first_view.max()), 2)
        least = min(float(first_view.min(where=first_view > 0, initial=top)), top / 4)
        # A cell too narrow for the grid was spread out, and a zoom may show it to be denser.
        widths = (self.layer.upper - self.layer.lower)[:, pair]
        has_finer_cells = (widths < np.ptp(first_spans, axis=1) / _N_CELLS).any()
        span = max(least, top / _RANGE_OF_SHADES), top
        return ValueScale(_LABEL, span, (least, np.inf if has_finer_cells else top), kind="log")

    def _steps(self, bins: Bins) -> Floats:
        """Return the ratios at equal steps across a histogram, (n_steps,)."""
        return ratios_on_a_grid(self.layer, list(self.shown), [bins.span], (_N_STEPS,))


def ratios_on_a_grid(
    density: Density, axes: list[int], spans: list[Span], shape: tuple[int, ...]
) -> Floats:
    """Return the marginal density over its average, on a grid of `shape` that covers `spans`.

    Each cell is added at its corners, with alternating signs, and cumulative sums fill it in, as in
    a summed-area table. A cell narrower than the grid's step spreads its rows over a whole step.
    """
    heights = density.shares
    ends = []
    for axis, (low, high), size in zip(axes, spans, shape, strict=True):
        lower, upper = density.lower[:, axis], density.upper[:, axis]
        step = (high - low) / size
        whole = upper.max() - lower.min()
        heights = heights * (whole / np.maximum(upper - lower, step))
        with np.errstate(over="ignore"):
            first, last = (np.rint(np.clip((end - low) / step, -1, size)) for end in (lower, upper))
        ends.append(np.clip([first, np.maximum(last, first + 1)], 0, size).astype(np.int64))
    sums = np.zeros([size + 1 for size in shape])
    for corner in np.ndindex(*[2] * len(axes)):
        places = tuple(axis_ends[side] for axis_ends, side in zip(ends, corner, strict=True))
        np.add.at(sums, places, (-1) ** sum(corner) * heights)
    for direction in range(len(axes)):
        sums = sums.cumsum(axis=direction)
    return np.where(sums > 1e-10 * sums.max(), sums, 0)[tuple(map(slice, shape))]
