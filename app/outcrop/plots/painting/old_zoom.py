"""Zooms that older projects hold as shares of the first view, converted to data units."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QRectF

from outcrop.figures import Span
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Viewport
from outcrop.table.arrays import Floats

USUAL_CANVAS = QRectF(0, 0, 754, 492)
"""The figure's size in a window of 1280 by 800, the size at which it opens."""


def restore(first: Viewport, view: View) -> Viewport:
    """Return the viewport that a view asks for, whether it holds ranges or an old zoom."""
    if view.zoom == View.zoom:
        return first.restored(view.ranges)
    (left, right), (_, top) = view.zoom
    # A picture took both its sides from the share across.
    up = (top - (right - left), top) if first.aspect else view.zoom[1]
    if any(dimension.is_reversed for dimension in first.dimensions):
        up = 1 - up[1], 1 - up[0]
    shares = zip(first.dimensions, (view.zoom[0], up), strict=False)
    spans = [
        dimension.clamped(dimension.part_of(dimension.first, part)) for dimension, part in shares
    ]
    return first.showing(spans)


def spans_in_proportion(
    first_spans: Sequence[Span],
    zoom: tuple[Span, Span],
    aspect: float,
    area_for: Callable[[Sequence[Span]], QRectF],
) -> list[Span]:
    """Return the spans that an old zoom showed in true proportions, or none if they overflow.

    The first view then filled the data area. `first_spans` are the axes' own first views, and
    `area_for` lays out the data area for some spans.
    """
    with np.errstate(all="ignore"):
        lengths = np.diff(first_spans)
        spans = np.array(first_spans)[:, :1] + lengths * zoom
        reach = np.ptp(zoom, axis=1).max() * np.array([-0.5, 0.5])
        shares = np.mean(zoom, axis=1, keepdims=True) - 0.5 + reach
        for _ in range(2):  # the ticks take room, and depend on the spans
            if not _are_usable(spans):
                break
            area = area_for(spans.tolist())
            sides = np.array([[area.width() * aspect], [max(area.height(), 1)]])
            spans = (
                np.mean(first_spans, axis=1, keepdims=True)
                + sides * np.max(lengths / sides) * shares
            )
        return [(low, high) for low, high in spans.tolist()] if _are_usable(spans) else []


def _are_usable(spans: Floats) -> bool:
    lengths = np.diff(spans)
    return bool(np.all(np.isfinite(lengths) & (lengths > 0)))
