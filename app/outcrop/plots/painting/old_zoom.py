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
    """The viewport that a view asks for, in whichever way it was stored."""
    if view.zoom == View.zoom:
        return first.restored(view.ranges)
    (left, right), (_, top) = view.zoom
    # A picture took both its sides from the share across.
    up = (top - (right - left), top) if first.aspect else view.zoom[1]
    shares = zip(first.dimensions, (view.zoom[0], up), strict=False)
    return first.showing([own.held(own.part_of(own.first, part)) for own, part in shares])


def spans_in_proportion(
    wholes: Sequence[Span],
    zoom: tuple[Span, Span],
    aspect: float,
    area_for: Callable[[Sequence[Span]], QRectF],
) -> list[Span]:
    """What a zoom showed in true proportions, where the first view filled the data area.

    `wholes` are the axes' own first views, and `area_for` lays out the data area for some spans.
    """
    with np.errstate(all="ignore"):
        lengths = np.diff(wholes)
        spans = np.array(wholes)[:, :1] + lengths * zoom
        reach = np.ptp(zoom, axis=1).max() * np.array([-0.5, 0.5])
        shares = np.mean(zoom, axis=1, keepdims=True) - 0.5 + reach
        for _ in range(2):  # the ticks take room, and depend on the spans
            if not _are_usable(spans):
                break
            area = area_for(spans.tolist())
            sides = np.array([[area.width() * aspect], [max(area.height(), 1)]])
            spans = (
                np.mean(wholes, axis=1, keepdims=True) + sides * np.max(lengths / sides) * shares
            )
        return [(low, high) for low, high in spans.tolist()] if _are_usable(spans) else []


def _are_usable(spans: Floats) -> bool:
    lengths = np.diff(spans)
    return bool(np.all(np.isfinite(lengths) & (lengths > 0)))
