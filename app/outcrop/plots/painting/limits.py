"""Which values a figure's axes span, and how many rows that leaves beyond them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.figures import Axis, Span
from outcrop.figures.projections import MapAxis
from outcrop.plots.painting import old_zoom
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport


@dataclass(frozen=True)
class AxisLimits:
    """This chooses the limits of a figure's axes, and counts the rows that lie beyond them.

    Both the figure's caption and its tick box for strays get their counts here.
    """

    axes: Sequence[Axis]
    n_zoomable: int = 0
    """How many of the axes, from the first, can be zoomed."""
    aspect: float | None = None
    """How much across is as long as one unit up, if the two are kept in proportion."""
    is_pairwise: bool = False
    """Whether a row is drawn wherever it has two values, and not only if it has them all."""
    finding: int | None = None
    """The finding that is shown, if each has its own figure. A zoom is not passed to another."""
    linked: Axis | None = None
    """The axis of a map's time line, which is zoomed with the others but leaves no row out."""

    def first_viewport(self, view: View) -> Viewport:
        """Return the viewport before any zoom."""
        dimensions = [
            Dimension.of(axis, view, self.finding) for axis in self.axes[: self.n_zoomable]
        ]
        if self.linked:
            dimensions.append(Dimension.of(self.linked, view, self.finding))
        if isinstance(self.axes[0], MapAxis) and not self.axes[0].is_polar:
            return Viewport.first_in_degrees(dimensions)
        return Viewport.first(dimensions, self.aspect)

    def apply(
        self, canvas: Canvas, view: View, viewport: Viewport | None = None
    ) -> tuple[list[Span], list[str]]:
        """Return the span of each axis, and a caption on the rows beyond them, if there are any.

        The canvas is told of the viewport, and of how many rows the bulk's first view cuts off.
        """
        viewport = viewport or old_zoom.restore(self.first_viewport(view), view)
        spans = self._spans(view, viewport)
        n_beyond = self.count_beyond(spans)
        bulk_view = replace(view, shows_strays=False)
        bulk_spans = self._spans(bulk_view, self.first_viewport(bulk_view))
        shows_the_bulk = spans == bulk_spans
        canvas.n_strays = n_beyond if shows_the_bulk else self.count_beyond(bulk_spans)
        canvas.viewport = viewport if self.n_zoomable else None
        return spans, beyond_caption(n_beyond, are_strays=shows_the_bulk)

    def count_beyond(self, spans: Sequence[Span]) -> int:
        """Count the rows that wider axes would show, which leaves out those with missing values."""
        is_beyond = np.zeros(len(self.axes[0].values), dtype=bool)
        for axis, (low, high) in zip(self.axes, spans, strict=True):
            is_beyond |= axis.values < low
            is_beyond |= axis.values > high
        gaps = [np.isnan(axis.values) for axis in self.axes if axis.has_gaps]
        most_gaps = len(self.axes) - 2 if self.is_pairwise else 0
        if len(gaps) > most_gaps:
            is_beyond &= np.sum(gaps, axis=0, dtype=np.int32) <= most_gaps
        return int(np.count_nonzero(is_beyond))

    def _spans(self, view: View, viewport: Viewport) -> list[Span]:
        return [*viewport.spans[: self.n_zoomable], *map(view.span, self.axes[self.n_zoomable :])]


def zoomed_scales(canvas: Canvas, view: View, scales: Sequence[Scale]) -> list[Scale]:
    """Let some scales with distinct keys be zoomed, and return them with the spans in view."""
    dimensions = [Dimension(scale.key, scale.span, scale.span) for scale in scales]
    canvas.viewport = Viewport.first(dimensions).restored(view.ranges)
    spans = canvas.viewport.spans
    return [replace(scale, span=span) for scale, span in zip(scales, spans, strict=True)]


def beyond_caption(n_beyond: int, are_strays: bool) -> list[str]:
    """Return a sentence that counts the rows beyond the axes, if there are any."""
    verb = "lies" if n_beyond == 1 else "lie"
    if n_beyond == 0:
        return []
    if are_strays:
        return [f"The axes frame the bulk of the rows; {n_beyond:,} {verb} beyond them."]
    return [f"{phrases.counted(n_beyond, 'row')} {verb} beyond the axes."]
