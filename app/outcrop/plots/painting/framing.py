"""Which values a figure's axes span, and how many rows that leaves beyond them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.figures import Axis, Span
from outcrop.plots.painting import old_zoom
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport


@dataclass(frozen=True)
class Framing:
    """The axes that a figure draws. Both its caption and its tick box get their counts here."""

    axes: Sequence[Axis]
    n_zoomable: int = 0
    """How many of the axes, from the first, can be zoomed."""
    aspect: float | None = None
    is_pairwise: bool = False
    """Whether a row is drawn wherever it has two values, and not only if it has them all."""
    finding: int | None = None
    """The one that the figure is of, if each has its own. A zoom is not passed on to another."""

    def first_viewport(self, view: View) -> Viewport:
        dimensions = [
            Dimension.of(axis, view, self.finding) for axis in self.axes[: self.n_zoomable]
        ]
        return Viewport.first(dimensions, self.aspect)

    def apply(
        self, canvas: Canvas, view: View, viewport: Viewport | None = None
    ) -> tuple[list[Span], list[str]]:
        """Returns the span of each axis, and a caption on the rows beyond them, if there are any.

        The canvas is told of the viewport, and of how many rows the bulk's first view cuts off.
        """
        viewport = viewport or old_zoom.restore(self.first_viewport(view), view)
        spans = self._spans(view, viewport)
        n_beyond = self.count_beyond(spans)
        of_the_bulk = replace(view, shows_strays=False)
        bulk = self._spans(of_the_bulk, self.first_viewport(of_the_bulk))
        canvas.n_strays = n_beyond if spans == bulk else self.count_beyond(bulk)
        canvas.viewport = viewport if self.n_zoomable else None
        return spans, caption_on(n_beyond, are_strays=spans == bulk)

    def count_beyond(self, spans: Sequence[Span]) -> int:
        """Counts the rows that wider axes would show. One without a place is beyond nothing."""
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
        return [*viewport.spans, *map(view.span, self.axes[self.n_zoomable :])]


def caption_on(n_beyond: int, are_strays: bool) -> list[str]:
    verb = "lies" if n_beyond == 1 else "lie"
    if n_beyond == 0:
        return []
    if are_strays:
        return [f"The axes frame the bulk of the rows; {n_beyond:,} {verb} beyond them."]
    return [f"{phrases.counted(n_beyond, 'row')} {verb} beyond the axes."]
