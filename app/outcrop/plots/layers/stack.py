"""All the layers of a figure, drawn together."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF

from outcrop.figures import (
    LayeredFigure,
)
from outcrop.plots.layers.drawer import Layout
from outcrop.plots.layers.registry import LAYER_DRAWERS
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.view import View


class LayerStack:
    """A stack holds a drawer for each of a figure's layers, and gathers what they answer.

    `shown` are the indices of the axes in view.
    """

    def __init__(
        self,
        canvas: Canvas,
        figure: LayeredFigure,
        view: View,
        layout: Layout,
        shown: Sequence[int],
    ) -> None:
        self._drawers = [
            LAYER_DRAWERS[type(layer)](
                layer, canvas=canvas, view=view, layout=layout, axes=figure.axes, shown=shown
            )
            for layer in figure.layers
        ]

    def caption(self) -> list[str]:
        """Return the layers' sentences, from the top layer down."""
        return [text for drawer in self._drawers[::-1] for text in drawer.caption() if text]

    def draw_keys(self, room: QRectF) -> QRectF:
        """Draw the layers' legends and colour bars, and return the room that is left."""
        for drawer in self._drawers:
            room = drawer.draw_key(room)
        return room

    def scale_up(self, bins: Bins) -> Scale:
        """Return the tallest scale that a layer asks for, or else one that holds every row."""
        scales = [scale for drawer in self._drawers if (scale := drawer.scale_up(bins))]
        if not scales:
            return Scale.of_counts(bins.counts(), headroom=1.1)
        return max(scales, key=lambda scale: scale.span[1])

    def draw(self, subplot: Subplot) -> None:
        """Draw every layer in a subplot, pass after pass."""
        for drawer in self._drawers:
            drawer.draw_background(subplot)
        for drawer in self._drawers:
            drawer.draw_rows(subplot)
        for drawer in self._drawers:
            drawer.draw_selection(subplot)
        for drawer in self._drawers:
            drawer.draw_outlines(subplot)
        for drawer in self._drawers:
            drawer.draw_labels(subplot)

    def rectangles(self, subplots: Sequence[Subplot]) -> FindingRectangles | None:
        """Return where a click chooses a finding. Top layers and the first subplot are on top."""
        placed = [
            rectangles
            for subplot in reversed(subplots)
            for drawer in self._drawers
            if (rectangles := drawer.rectangles(subplot))
        ]
        if not placed:
            return None
        return FindingRectangles(
            np.concatenate([part.findings for part in placed]),
            np.concatenate([part.edges for part in placed]),
        )
